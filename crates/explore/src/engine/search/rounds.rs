//! The two halves of a round in one process: expanding states, and storing their successors.

use std::collections::VecDeque;
use std::sync::Mutex;

use rayon::prelude::*;
use seqclear_model::Number;

use super::frontier::IdRange;
use super::share::{Round, Share};
use super::{Searcher, Space, Visited, frontier};
use crate::answer::StopReason;
use crate::engine::packed::{COMPACT_BITS, SHARDS, Shard, StateId, Store};
use crate::support::{Budget, Stopped};
use crate::tuning::Tuning;

/// Into how many shares a round is cut for each thread, to even out their load.
const SHARES_PER_THREAD: usize = 4;
/// A slice of a round may be one of this many parts of the store, as larger ones miss the cache less.
const SLICES_OF_STORE: usize = 256;

/// What a round leaves to be expanded.
pub(crate) struct RoundEnd {
    pub(crate) new: Vec<IdRange>,
    /// States to expand again, now that the layout has the values that they lacked.
    pub(crate) deferred: Vec<IdRange>,
}

impl<S: Space> Searcher<'_, S> {
    pub(super) fn local_round(
        &mut self,
        mut ranges: VecDeque<IdRange>,
        count: usize,
    ) -> Result<RoundEnd, Stopped> {
        let buckets = if count < self.budget.tuning.bulk_round { 1 } else { SHARDS };
        let slices = self.slices(count);
        if slices > 1 {
            self.budget.monitor.note("round in slices");
        }
        let (mut new, mut deferred, mut missing) = (Vec::new(), Vec::new(), Vec::new());
        while !ranges.is_empty() {
            let mut slice = VecDeque::new();
            match slices {
                1 => slice = std::mem::take(&mut ranges),
                _ => _ = frontier::take(&mut ranges, count.div_ceil(slices), &mut slice),
            }
            let stored = self.with_shares(slice, buckets, |this, expanded| {
                let (shares, visited) = (expanded?, &mut this.visited);
                for share in shares.iter_mut() {
                    visited.transitions += share.transitions;
                    visited.endstates.append(&mut share.endstates);
                    visited.endless = visited.endless.or(share.endless.take());
                    deferred.append(&mut share.deferred);
                    missing.append(&mut share.missing);
                }
                let records =
                    |bucket: usize| shares.iter().map(move |share| &share.buckets[bucket][..]);
                this.insert(buckets, shares.len() > 1, records)
            })?;
            new = if new.is_empty() { stored } else { frontier::join(new, stored) };
        }
        self.extend_layout(missing.into_iter())?;
        Ok(RoundEnd { new, deferred })
    }

    /// In how many slices a round is expanded and stored. Beside a compact store, the successors of
    /// a whole round would be much of the memory. Near the limit on states, most would be wasted. Each
    /// shard gets the same records in the same order either way.
    fn slices(&self, count: usize) -> usize {
        let Visited { store, states, .. } = &self.visited;
        let Tuning { slice_states, bulk_round, .. } = *self.budget.tuning;
        let least = bulk_round.max(*states as usize / SLICES_OF_STORE);
        if states + (count * self.space.fanout()) as u64 > self.most_states() {
            count.div_ceil(least.max(slice_states / 8))
        } else if store.is_compact() {
            count.div_ceil(least.max(slice_states))
        } else {
            1
        }
    }

    fn most_states(&self) -> u64 {
        self.budget.limits.max_states.min(Store::CAPACITY)
    }

    /// Expands the states, and hands over the shares that hold the result.
    pub(crate) fn with_shares<T>(
        &mut self,
        ranges: VecDeque<IdRange>,
        buckets: usize,
        absorb: impl FnOnce(&mut Self, Result<&mut [Share], Stopped>) -> T,
    ) -> T {
        let used = self.expand_in_a_form_that_fits(ranges, buckets);
        let mut shares = std::mem::take(&mut self.shares);
        let absorbed = absorb(self, used.map(|used| &mut shares[..used]));
        self.shares = shares;
        absorbed
    }

    /// As [`Self::expand`], but a compact store that cannot hold the successors is made plain.
    fn expand_in_a_form_that_fits(
        &mut self,
        ranges: VecDeque<IdRange>,
        buckets: usize,
    ) -> Result<usize, Stopped> {
        if self.visited.store.is_compact() && self.visited.layout.bit_count() <= COMPACT_BITS {
            let used = self.expand(ranges.clone(), buckets)?;
            if !self.visited.store.steps().is_some_and(|steps| steps.ran_out()) {
                return Ok(used);
            }
        }
        self.visited.store.make_plain(self.threads, self.budget)?;
        self.expand(ranges, buckets)
    }

    /// Returns the number of shares that it filled.
    fn expand(&mut self, mut ranges: VecDeque<IdRange>, buckets: usize) -> Result<usize, Stopped> {
        let count: usize = ranges.iter().map(|range| range.len as usize).sum();
        let worthwhile = count / self.space.grain();
        let pool = if worthwhile > 1 { self.threads.pool() } else { None };
        let threads = pool.map_or(1, |pool| pool.current_num_threads());
        let used = if threads > 1 { worthwhile.min(threads * SHARES_PER_THREAD) } else { 1 };
        self.shares.resize_with(used.max(self.shares.len()), Share::default);
        let workers = threads.max(self.workers.len());
        self.workers.resize_with(workers, || Mutex::new(self.space.worker()));
        let shares = &mut self.shares[..used];
        for share in shares.iter_mut() {
            share.ranges.clear();
            frontier::take(&mut ranges, count.div_ceil(used), &mut share.ranges);
        }

        let Visited { layout, store, states, .. } = &self.visited;
        // A search from a checkpoint may be past its limit already, and know that many successors.
        let enough = self.budget.limits.max_states.max(*states).try_into().ok();
        let round =
            Round { space: &*self.space, layout, store, budget: self.budget, enough, buckets };
        let workers = &self.workers;
        let expand = |share: &mut Share, thread: usize| {
            round.expand(share, &mut workers[thread].lock().expect("never poisoned"))
        };
        match pool {
            None => expand(&mut shares[0], 0)?,
            Some(pool) => pool.install(|| {
                let thread = || pool.current_thread_index().expect("inside the pool");
                shares.par_iter_mut().with_max_len(1).try_for_each(|share| expand(share, thread()))
            })?,
        }
        Ok(used)
    }

    /// Stores the records of each bucket: one for each shard, or one for all.
    pub(crate) fn insert<'r, I: Iterator<Item = &'r [u64]>>(
        &mut self,
        buckets: usize,
        parallel: bool,
        records: impl Fn(usize) -> I + Copy + Sync,
    ) -> Result<Vec<IdRange>, Stopped> {
        let most = self.most_states();
        let Visited { store, states, .. } = &mut self.visited;
        let len = store.record_len();
        let offered = (0..buckets).flat_map(records).map(<[u64]>::len).sum::<usize>() / len;
        self.budget.reserve(offered * store.bytes_per_state())?;
        if buckets == 1 || *states + offered as u64 > most {
            let mut new = Vec::new();
            for record in (0..buckets).flat_map(records).flat_map(|all| all.chunks(len)) {
                if *states >= most && !store.has(record) {
                    return Err(self.budget.stop(StopReason::States));
                }
                if let Some(id) = store.insert(record) {
                    *states += 1;
                    new.push(IdRange::single(id));
                }
            }
            return Ok(new);
        }

        self.budget.monitor.note("bulk insertion");
        let fill = |(number, shard): (usize, &mut Shard)| {
            let before = shard.len();
            shard.insert_all(&Vec::from_iter(records(number)));
            IdRange { first: StateId::new(number, before), len: (shard.len() - before) as u32 }
        };
        let shards = store.shards_mut();
        let mut new: Vec<IdRange> = match parallel.then(|| self.threads.pool()).flatten() {
            None => shards.iter_mut().enumerate().map(fill).collect(),
            Some(pool) => pool
                .install(|| shards.par_iter_mut().with_max_len(1).enumerate().map(fill).collect()),
        };
        new.retain(|range| range.len > 0);
        *states += new.iter().map(|range| u64::from(range.len)).sum::<u64>();
        Ok(new)
    }

    /// Gives codes to the values that some states lacked.
    pub(crate) fn extend_layout(
        &mut self,
        missing: impl Iterator<Item = (usize, Number)>,
    ) -> Result<(), Stopped> {
        self.adopting(|visited, budget| visited.extend_layout(missing, budget))
    }

    /// Runs a step that may add values to the layout, and then tells the space.
    pub(super) fn adopting<T>(&mut self, step: impl FnOnce(&mut Visited, &Budget) -> T) -> T {
        let values = self.visited.layout.value_count();
        let result = step(&mut self.visited, self.budget);
        if self.visited.layout.value_count() > values {
            self.space.adopt(&self.visited.layout);
        }
        result
    }
}
