//! A search between two rounds, as records of a checkpoint.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{CheckpointFault, Saver};
use crate::answer::StopReason;
use crate::engine::packed::{Link, SHARDS, SlotValue, StateId, Store, hash, shard_of};
use crate::engine::search::{
    Backend, IdRange, Journal, Occasion, SearchKey, Snapshot, Traversal, Visited,
};
use crate::support::Budget;

/// A search that ends sooner is not worth a save: there may be thousands of them.
const BRIEF_SEARCH: Duration = Duration::from_millis(20);
/// How many states are read from a checkpoint at a time.
const LOADED_STATES: usize = 4096;

/// How much a search had at some moment. All of it only grows.
#[derive(Clone, PartialEq)]
struct Marks {
    shards: Vec<usize>,
    values: usize,
    endstates: usize,
    endless: Option<StateId>,
    transitions: u64,
}

impl Marks {
    fn new(visited: &Visited) -> Self {
        Self {
            shards: visited.store.lens().collect(),
            values: visited.layout.value_count(),
            endstates: visited.endstates.len(),
            endless: visited.endless,
            transitions: visited.transitions,
        }
    }
}

/// The part of a checkpoint that one search writes.
struct Saving {
    saver: Arc<Saver>,
    key: SearchKey,
    began: Instant,
    saved: Marks,
    before_round: Marks,
    /// Whether a stop cut the last round short.
    is_torn: bool,
}

/// The start of a record. Each shard's new states follow, each with five bytes of its link.
#[derive(Serialize, Deserialize)]
struct Header {
    width: usize,
    new_values: Vec<SlotValue>,
    new_states: Vec<usize>,
    new_endstates: Vec<StateId>,
    endless: Option<StateId>,
    transitions: u64,
    pause: u64,
    frontier: [Vec<IdRange>; 2],
    risen: Vec<u32>,
}

const MALFORMED: CheckpointFault = CheckpointFault::Damaged("a record does not fit the search");

fn check(holds: bool) -> Result<(), CheckpointFault> {
    holds.then_some(()).ok_or(MALFORMED)
}

impl Backend for Arc<Saver> {
    fn has_saved(&self, key: SearchKey) -> bool {
        !self.journal().records(key).is_empty()
    }

    fn has_short_edges(&self) -> bool {
        self.journal().has_short_edges()
    }

    /// Takes up what the checkpoint has of this search, as far as the budget allows.
    fn take_charge(&self, key: SearchKey, search: &mut Traversal, budget: &Budget) {
        let mut journal = self.journal();
        let slots = search.visited.layout.slots();
        let labels = &|label: u32| match key {
            SearchKey::Full => (label as usize) < self.banks_at_risk,
            SearchKey::Part(_) => slots.bank(label as usize).is_some(),
        };
        for record in journal.records(key) {
            // The index adds up to half as much again.
            let room = budget.reserve(record.len as usize / 2 * 3);
            if room.and_then(|()| budget.poll()).is_err() {
                return;
            }
            let loaded = journal
                .read(record)
                .map_err(Into::into)
                .and_then(|mut r| load(search, &mut r, labels));
            if let Err(fault) = loaded {
                self.refuse(fault);
                budget.monitor.cancel();
                budget.stop(StopReason::Interrupted);
                // The run ends in the error, so what was read must only be safe to look at.
                (search.visited.endstates, search.visited.endless) = (Vec::new(), None);
                search.visited.store = Store::with_root(search.visited.layout.width());
                return;
            }
            search.visited.show_progress(&budget.monitor);
        }
        let saved = Marks::new(&search.visited);
        search.journal = Some(Box::new(Saving {
            saver: Arc::clone(self),
            key,
            began: Instant::now(),
            before_round: saved.clone(),
            saved,
            is_torn: false,
        }));
    }
}

/// Refuses whatever would be out of range. The checksum is the only proof that the rest is true.
fn load(
    search: &mut Traversal,
    input: &mut impl Read,
    is_label: &impl Fn(u32) -> bool,
) -> Result<(), CheckpointFault> {
    let (mut len, mut bytes) = ([0; 8], Vec::new());
    input.read_exact(&mut len)?;
    input.take(u64::from_le_bytes(len)).read_to_end(&mut bytes)?;
    let header: Header = postcard::from_bytes(&bytes).map_err(|_| MALFORMED)?;
    let Visited { layout, store, states, endstates, endless, transitions, .. } =
        &mut search.visited;
    for value in &header.new_values {
        let (slot, value) = value.read(layout.slots().len()).ok_or(MALFORMED)?;
        check(layout.slots().allows(slot, &value))?;
        layout.add(slot, value);
    }
    let width = layout.width();
    if width > store.width() {
        store.widen(width);
    }
    check(header.width == width && header.new_states.len() == SHARDS)?;
    let (mut records, is_state) = (Vec::new(), layout.checker());
    let lens: Vec<_> =
        store.lens().zip(&header.new_states).map(|(old, &new)| old.saturating_add(new)).collect();
    let is_link = |link: Link| {
        let parent = link.parent().map(StateId::split);
        parent.is_some_and(|(shard, at)| at < lens[shard]) && link.label().is_none_or(is_label)
    };
    for (number, (shard, &count)) in
        store.shards_mut().iter_mut().zip(&header.new_states).enumerate()
    {
        let expected = lens[number];
        while shard.len() < expected {
            let (before, batch) = (shard.len(), (expected - shard.len()).min(LOADED_STATES));
            bytes.resize(batch * (8 * width + 5), 0);
            input.read_exact(&mut bytes)?;
            records.clear();
            for row in bytes.chunks_exact(8 * width + 5) {
                let (words, link) = row.as_chunks::<8>();
                records.extend(words.iter().map(|&word| u64::from_le_bytes(word)));
                let state = &records[records.len() - width..];
                let link = link.iter().rev().fold(0, |link, &byte| link << 8 | u64::from(byte));
                check(shard_of(hash(state)) == number && is_state(state) && is_link(Link(link)))?;
                records.push(link);
            }
            shard.insert_all(&[&records]);
            check(shard.len() == before + batch)?;
        }
        *states += count as u64;
    }
    let ranges = header.frontier.iter().flatten().all(|range| store.holds(range.first, range.len));
    check(
        ranges && header.new_endstates.iter().chain(&header.endless).all(|&id| store.holds(id, 1)),
    )?;
    endstates.extend(header.new_endstates);
    (*endless, *transitions) = (header.endless, header.transitions);
    search.frontier.restore(header.frontier);
    search.risen = header.risen;
    search.pause = header.pause;
    Ok(())
}

impl Journal for Saving {
    fn before_round(&mut self, visited: &Visited) {
        self.before_round = Marks::new(visited);
    }

    fn round_failed(&mut self) {
        self.is_torn = true;
    }

    fn offer(&mut self, search: Snapshot, occasion: Occasion) {
        let is_last_chance = match occasion {
            Occasion::AfterRound => false,
            Occasion::Ended => self.began.elapsed() > BRIEF_SEARCH,
            Occasion::Halted => true,
        };
        if !is_last_chance && !self.saver.is_due() {
            return;
        }
        let (Visited { layout, store, endstates, .. }, old) = (search.visited, &self.saved);
        let new = if self.is_torn { self.before_round.clone() } else { Marks::new(search.visited) };
        if new == *old {
            return;
        }
        let width = layout.width_with(new.values);
        let values = layout.values(old.values..new.values);
        let header = Header {
            width,
            new_values: values.map(|(slot, value)| SlotValue::new(slot, value)).collect(),
            new_states: new.shards.iter().zip(&old.shards).map(|(new, old)| new - old).collect(),
            new_endstates: endstates[old.endstates..new.endstates].to_vec(),
            endless: new.endless,
            transitions: new.transitions,
            pause: search.pause,
            frontier: search.frontier.ranges(),
            risen: (search.risen)(),
        };
        let rows = header.new_states.iter().sum::<usize>() * (8 * width + 5);
        let header = postcard::to_allocvec(&header).expect("numbers serialise");
        let contents = |out: &mut dyn Write| -> io::Result<()> {
            out.write_all(&(header.len() as u64).to_le_bytes())?;
            out.write_all(&header)?;
            let mut bytes = Vec::new();
            for (shard, (&old, &new)) in old.shards.iter().zip(&new.shards).enumerate() {
                for id in (old..new).map(|position| StateId::new(shard, position)) {
                    store.state(id)[..width]
                        .iter()
                        .for_each(|word| bytes.extend(word.to_le_bytes()));
                    let Link(link) = store.link(id);
                    bytes.extend(&link.to_le_bytes()[..5]);
                    if bytes.len() > 1 << 18 {
                        out.write_all(&bytes)?;
                        bytes.clear();
                    }
                }
            }
            out.write_all(&bytes)
        };
        let len = (8 + header.len() + rows) as u64;
        if self.saver.save(|journal| journal.append(self.key, len, contents)) {
            self.saved = new;
        }
    }
}
