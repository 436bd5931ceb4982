//! A search between two rounds, as records of a checkpoint.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::frontier::IdRange;
use super::{SearchKey, Searcher, Space, Visited};
use crate::answer::StopReason;
use crate::backends::checkpoint::{CheckpointFault, Saver};
use crate::engine::packed::{Link, SHARDS, SlotValue, StateId, Store, hash, shard_of};

/// A search that ends sooner than this is not worth a save: there may be thousands of them.
const BRIEF: Duration = Duration::from_millis(20);
/// How many states are read at a time.
const BATCH: usize = 4096;

/// How much a search had at some moment. All of it only grows.
#[derive(Clone, PartialEq)]
pub(super) struct Marks {
    shards: Vec<usize>,
    values: usize,
    endstates: usize,
    endless: Option<StateId>,
    transitions: u64,
}

impl Marks {
    pub(super) fn new(visited: &Visited) -> Self {
        Self {
            shards: visited.store.lens().collect(),
            values: visited.layout.value_count(),
            endstates: visited.endstates.len(),
            endless: visited.endless,
            transitions: visited.transitions,
        }
    }
}

pub(super) struct Saving {
    saver: Arc<Saver>,
    key: SearchKey,
    began: Instant,
    saved: Marks,
    /// Before the last round, if a stop cut that short.
    pub(super) intact: Option<Marks>,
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

impl<S: Space> Searcher<'_, S> {
    /// Takes up what the checkpoint has of this search, as far as the budget allows.
    pub(super) fn resume(&mut self, saver: &Arc<Saver>, key: SearchKey) {
        let mut journal = saver.journal();
        for record in journal.records(key) {
            // The index adds up to half as much again.
            let room = self.budget.reserve(record.len as usize / 2 * 3);
            if room.and_then(|()| self.budget.poll()).is_err() {
                return;
            }
            let loaded =
                journal.read(record).map_err(Into::into).and_then(|mut r| self.load(&mut r));
            if let Err(fault) = loaded {
                saver.refuse(fault);
                self.budget.monitor.cancel();
                self.budget.stop(StopReason::Interrupted);
                // The run ends in the error, so what was read must only be safe to look at.
                (self.visited.endstates, self.visited.endless) = (Vec::new(), None);
                self.visited.store = Store::with_root(self.visited.layout.width());
                return;
            }
            self.space.adopt(&self.visited.layout);
            self.show_progress();
        }
        let saved = Marks::new(&self.visited);
        self.saving = Some(Saving {
            saver: Arc::clone(saver),
            key,
            began: Instant::now(),
            saved,
            intact: None,
        });
    }

    fn load(&mut self, input: &mut impl Read) -> Result<(), CheckpointFault> {
        let (mut len, mut bytes) = ([0; 8], Vec::new());
        input.read_exact(&mut len)?;
        input.take(u64::from_le_bytes(len)).read_to_end(&mut bytes)?;
        let header: Header = postcard::from_bytes(&bytes).map_err(|_| MALFORMED)?;
        let Visited { layout, store, states, .. } = &mut self.visited;
        for value in &header.new_values {
            let (slot, value) = value.read(layout.slots().len()).ok_or(MALFORMED)?;
            layout.add(slot, value);
        }
        let width = layout.width();
        if width > store.width() {
            store.widen(width);
        }
        check(header.width == width && header.new_states.len() == SHARDS)?;
        let mut records = Vec::new();
        for (number, (shard, &count)) in
            store.shards_mut().iter_mut().zip(&header.new_states).enumerate()
        {
            let expected = shard.len().saturating_add(count);
            while shard.len() < expected {
                let (before, batch) = (shard.len(), (expected - shard.len()).min(BATCH));
                bytes.resize(batch * (8 * width + 5), 0);
                input.read_exact(&mut bytes)?;
                records.clear();
                for row in bytes.chunks_exact(8 * width + 5) {
                    let (words, link) = row.as_chunks::<8>();
                    records.extend(words.iter().map(|&word| u64::from_le_bytes(word)));
                    check(shard_of(hash(&records[records.len() - width..])) == number)?;
                    records
                        .push(link.iter().rev().fold(0, |link, &byte| link << 8 | u64::from(byte)));
                }
                shard.insert_all(&records);
                check(shard.len() == before + batch)?;
            }
            *states += count as u64;
        }

        let ranges =
            header.frontier.iter().flatten().all(|range| store.holds(range.first, range.len));
        check(
            ranges
                && header.new_endstates.iter().chain(&header.endless).all(|&id| store.holds(id, 1)),
        )?;
        self.visited.endstates.extend(header.new_endstates);
        (self.visited.endless, self.visited.transitions) = (header.endless, header.transitions);
        self.frontier.restore(header.frontier);
        self.space.note_risen(&header.risen);
        self.pause = header.pause;
        Ok(())
    }

    /// Saves if it is time to or, at the `end` of the search, if there is anything worth it.
    pub(super) fn save(&mut self, end: bool) {
        let Some(saving) = &mut self.saving else { return };
        let last_chance = end && (self.budget.reason().is_some() || saving.began.elapsed() > BRIEF);
        if !last_chance && !saving.saver.is_due() {
            return;
        }
        let (Visited { layout, store, endstates, .. }, old) = (&self.visited, &saving.saved);
        let new = saving.intact.clone().unwrap_or_else(|| Marks::new(&self.visited));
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
            pause: self.pause,
            frontier: self.frontier.ranges(),
            risen: self.space.risen(),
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
        if saving.saver.save(|journal| journal.append(saving.key, len, contents)) {
            saving.saved = new;
        }
    }
}
