//! One thread's share of a round: states to expand, and what came of them.

use seqclear_model::Number;

use super::frontier::IdRange;
use super::{Expansion, FEW_WORDS, Leaf, Space};
use crate::engine::packed::{Layout, Link, StateId, Store, hash, shard_of};
use crate::support::{Budget, Stopped};
use crate::tuning::USUAL_EDGES;

/// Aligned so that threads that fill neighbouring shares share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Share {
    pub(crate) ranges: Vec<IdRange>,
    /// Successors, each followed by its link: one bucket for each shard, or one for all.
    pub(crate) buckets: Vec<Vec<u64>>,
    pub(crate) transitions: u64,
    pub(crate) endstates: Vec<StateId>,
    pub(crate) endless: Option<StateId>,
    /// States to expand again once the layout has the `missing` values.
    pub(crate) deferred: Vec<IdRange>,
    pub(crate) missing: Vec<(usize, Number)>,
    expansion: Expansion,
    since_poll: usize,
}

pub(super) struct Round<'a, S> {
    pub(super) space: &'a S,
    pub(super) layout: &'a Layout,
    pub(super) store: &'a Store,
    pub(super) budget: &'a Budget,
    /// See [`Expansion::enough`].
    pub(super) enough: Option<usize>,
    /// A power of two.
    pub(super) buckets: usize,
}

impl<S: Space> Round<'_, S> {
    pub(super) fn expand(&self, share: &mut Share, worker: &mut S::Worker) -> Result<(), Stopped> {
        if share.buckets.len() < self.buckets {
            share.buckets.resize(self.buckets, Vec::new());
        }
        // Threads that regrow each other's buckets wait on the allocator's locks.
        let states: usize = share.ranges.iter().map(|range| range.len as usize).sum();
        let usual = states * self.space.fanout().min(USUAL_EDGES) * (self.layout.width() + 1);
        for bucket in &mut share.buckets[..self.buckets] {
            bucket.clear();
            if bucket.capacity() < usual / self.buckets {
                *bucket = Vec::with_capacity(2 * usual / self.buckets);
            }
        }
        (share.transitions, share.since_poll) = (0, 0);
        share.expansion.enough = self.enough;
        let grain = self.space.grain();
        for at in 0..share.ranges.len() {
            let IdRange { mut first, len } = share.ranges[at];
            let mut left = len as usize;
            while left > 0 {
                if share.since_poll == 0 {
                    self.budget.poll()?;
                }
                let most = left.min(grain - share.since_poll);
                let done = match self.layout.width() {
                    1 => self.expand_run::<1>(share, worker, first, most)?,
                    2 => self.expand_run::<2>(share, worker, first, most)?,
                    FEW_WORDS => self.expand_run::<FEW_WORDS>(share, worker, first, most)?,
                    _ => self.expand_state(share, worker, first).map(|()| 1)?,
                };
                (first, left) = (first.later(done), left - done);
                share.since_poll = (share.since_poll + done) % grain;
            }
        }
        Ok(())
    }

    /// Returns how many states it expanded.
    #[inline(never)]
    fn expand_run<const W: usize>(
        &self,
        share: &mut Share,
        worker: &mut S::Worker,
        first: StateId,
        most: usize,
    ) -> Result<usize, Stopped> {
        let (states, labels) = self.store.run(first, most);
        let (states, last_bucket) = (states.as_chunks::<W>().0, self.buckets - 1);
        for (at, (&state, label)) in states.iter().zip(labels).enumerate() {
            let (id, buckets) = (first.later(at), &mut share.buckets[..=last_bucket]);
            let emit = |label, next: [u64; W]| {
                let mut record = [Link::new(id, label).0; FEW_WORDS + 1];
                record[..W].copy_from_slice(&next);
                buckets[shard_of(hash(&next)) & last_bucket].extend_from_slice(&record[..=W]);
            };
            match self.space.expand_words(worker, self.layout, state, label, emit)? {
                Some(0) => share.endstates.push(id),
                Some(transitions) => share.transitions += u64::from(transitions),
                None => self.expand_state(share, worker, id)?,
            }
        }
        Ok(states.len())
    }

    #[inline(never)]
    fn expand_state(
        &self,
        share: &mut Share,
        worker: &mut S::Worker,
        id: StateId,
    ) -> Result<(), Stopped> {
        let (state, out) = (self.store.state(id), &mut share.expansion);
        self.space.expand(worker, self.layout, state, self.store.link(id).label(), out)?;
        if !out.missing.is_empty() {
            share.missing.append(&mut out.missing);
            share.deferred.push(IdRange::single(id));
            return Ok(());
        }
        if out.transitions == 0 {
            match out.leaf {
                Leaf::Endstate => share.endstates.push(id),
                Leaf::Endless => _ = share.endless.get_or_insert(id),
                Leaf::Pruned => {}
            }
        }
        share.transitions += out.transitions as u64;
        for (label, next) in out.edges(state.len()) {
            let bucket = &mut share.buckets[shard_of(hash(next)) & (self.buckets - 1)];
            bucket.extend_from_slice(next);
            bucket.push(Link::new(id, label).0);
        }
        Ok(())
    }
}
