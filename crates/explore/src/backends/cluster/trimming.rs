//! One process's part in finding a loop, by the method of topological sorting.
//!
//! Every state counts the edges into it. States whose count is zero are removed with their edges,
//! until there are none. If any state remains, each has a remaining predecessor, and following
//! those must come round.

use super::ClusterFault;
use super::messages::{Line, Pass, Reply, Words};
use crate::engine::packed::{SHARDS, StateId, Store, hash, shard_of};
use crate::engine::search::{Expansion, Searcher, Space};
use crate::support::Stopped;

/// A step of a cluster's search for a loop expands up to this many times the space's grain.
const TRIMMING_GRAINS: usize = 128;
/// It also ends once it has this many words to send.
const TRIMMING_WORDS: usize = 1 << 19;

#[derive(Default)]
pub(super) struct Trimming {
    pass: Option<Pass>,
    /// By shard and position: the remaining edges into each state.
    counts: Vec<Vec<u32>>,
    predecessors: Vec<Vec<StateId>>,
    /// The next of all own states that the pass has to look at.
    cursor: (usize, usize),
    /// Removed states whose edges are still counted.
    removed: Vec<StateId>,
}

/// The count of a state that has been removed.
const GONE: u32 = u32::MAX;

impl Trimming {
    pub(super) fn predecessor(&self, id: StateId) -> Option<StateId> {
        let (shard, position) = id.split();
        self.predecessors.get(shard)?.get(position).copied()
    }

    pub(super) fn step<S: Space>(
        &mut self,
        start: Option<Pass>,
        line: &mut Line,
        searcher: &Searcher<S>,
    ) -> Result<Reply, ClusterFault> {
        let (store, mut records) = (&searcher.visited.store, vec![Words::new(); SHARDS]);
        // After a stop, the processes may differ in their layouts.
        let running = searcher.budget.reason().map_or(Ok(()), |reason| Err(Stopped { reason }));
        let begun =
            running.and_then(|()| start.map_or(Ok(()), |pass| self.begin(pass, line, searcher)));
        let sent = begun.and_then(|()| self.edges(searcher, &mut records));
        let (records, _) = line.deliver(|shard| std::iter::once(&records[shard][..]), &())?;
        if let Err(stopped) = sent {
            return Ok(Reply::stopped(Some(stopped.reason)));
        }
        for record in records.iter().flat_map(|records| records.chunks_exact(store.width() + 1)) {
            self.receive(store, record);
        }
        let busy = self.cursor.0 < SHARDS || !self.removed.is_empty();
        let mut reply = Reply { busy, ..Reply::default() };
        if !reply.busy && self.pass == Some(Pass::Remove) {
            let remaining = |(shard, counts): (usize, &Vec<u32>)| {
                Some(StateId::new(shard, counts.iter().position(|&count| count != GONE)?))
            };
            reply.next = self.counts.iter().enumerate().find_map(remaining);
        }
        Ok(reply)
    }

    fn begin<S: Space>(
        &mut self,
        pass: Pass,
        line: &Line,
        searcher: &Searcher<S>,
    ) -> Result<(), Stopped> {
        let (visited, budget) = (&searcher.visited, searcher.budget);
        let lens = || {
            visited
                .store
                .lens()
                .enumerate()
                .map(|(shard, len)| if line.owns(shard) { len } else { 0 })
        };
        (self.pass, self.cursor) = (Some(pass), (0, 0));
        if pass != Pass::Remove {
            budget.reserve(4 * lens().sum::<usize>())?;
        }
        match pass {
            Pass::Count => self.counts = lens().map(|len| vec![0; len]).collect(),
            Pass::Remove => {}
            Pass::Point => self.predecessors = lens().map(|len| vec![visited.root; len]).collect(),
        }
        Ok(())
    }

    /// The next state whose edges this pass sends.
    fn next(&mut self) -> Option<StateId> {
        if let Some(id) = self.removed.pop() {
            return Some(id);
        }
        loop {
            let (shard, position) = self.cursor;
            let Some(count) = self.counts.get_mut(shard)?.get_mut(position) else {
                self.cursor = (shard + 1, 0);
                continue;
            };
            self.cursor.1 += 1;
            match self.pass? {
                Pass::Remove if *count == 0 => *count = GONE,
                Pass::Count => {}
                Pass::Point if *count != GONE => {}
                _ => continue,
            }
            return Some(StateId::new(shard, position));
        }
    }

    /// Appends each successor, and then the state that it comes from, to its shard's records.
    fn edges<S: Space>(
        &mut self,
        searcher: &Searcher<S>,
        records: &mut [Words],
    ) -> Result<(), Stopped> {
        let (space, visited) = (searcher.space(), &searcher.visited);
        let (mut worker, mut out, mut words) = (searcher.first_worker(), Expansion::default(), 0);
        for done in 0..TRIMMING_GRAINS * space.grain() {
            if done % space.grain() == 0 {
                searcher.budget.poll()?;
            }
            let Some(id) = (words < TRIMMING_WORDS).then(|| self.next()).flatten() else { break };
            space.expand(&mut worker, &visited.layout, &visited.store.state(id), None, &mut out)?;
            for (_, next) in out.edges(visited.layout.width()).filter(|_| out.missing.is_empty()) {
                records[shard_of(hash(next))].extend(next.iter().chain([&(id.index() as u64)]));
                words += next.len() + 1;
            }
        }
        Ok(())
    }

    fn receive(&mut self, store: &Store, record: &[u64]) {
        let Some((&from, state)) = record.split_last() else { return };
        // A search that was not exhausted has edges to states that it never stored.
        let Some(id) = store.find(state) else { return };
        let (shard, position) = id.split();
        let count = &mut self.counts[shard][position];
        match self.pass {
            Some(Pass::Count) => *count += 1,
            Some(Pass::Remove) if *count > 1 => *count -= 1,
            Some(Pass::Remove) => {
                *count = GONE;
                self.removed.push(id);
            }
            _ => {
                self.predecessors[shard][position] =
                    StateId::new(from as usize % SHARDS, from as usize / SHARDS)
            }
        }
    }
}
