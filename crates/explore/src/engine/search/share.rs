//! One thread's share of a round: states to expand, and what came of them.

use seqclear_model::Number;

use super::frontier::IdRange;
use super::{Expansion, FEW_WORDS, Leaf, Space, Stretch};
use crate::engine::packed::{Layout, Link, StateId, Store, hash, shard_of};
use crate::support::{Budget, Stopped};

/// About how many successors of a state are looked up, for the size of buffers.
const USUAL_EDGES: usize = 4;

/// How many words ahead a bucket is prefetched. A processor does not follow 128 streams unasked.
const WRITE_AHEAD: usize = 16;

/// Aligned so that threads that fill neighbouring shares share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Share {
    pub(crate) ranges: Vec<IdRange>,
    /// The records of successors: one bucket for each shard, or one for all.
    pub(crate) buckets: Vec<Vec<u64>>,
    pub(crate) transitions: u64,
    pub(crate) endstates: Vec<StateId>,
    pub(crate) endless: Option<StateId>,
    /// States to expand again once the layout has the `missing` values.
    pub(crate) deferred: Vec<IdRange>,
    pub(crate) missing: Vec<(usize, Number)>,
    expansion: Expansion,
    /// The states at hand, and the labels that first reached them.
    run: (Vec<u64>, Vec<u8>),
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
        let usual = states * self.space.fanout().min(USUAL_EDGES) * self.store.record_len();
        for bucket in &mut share.buckets[..self.buckets] {
            bucket.clear();
            if bucket.capacity() < usual / self.buckets {
                *bucket = Vec::with_capacity(2 * usual / self.buckets);
            }
        }
        // A round may be expanded twice.
        (share.transitions, share.since_poll, share.endless) = (0, 0, None);
        share.endstates.clear();
        share.deferred.clear();
        share.missing.clear();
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
        let (mut words, mut labels) = std::mem::take(&mut share.run);
        self.store.read_run(first, most, &mut words, &mut labels);
        let (states, mut done) = (words.as_chunks::<W>().0, 0);
        while done < states.len() {
            let (id, buckets) = (first.later(done), &mut share.buckets[..self.buckets]);
            let stretch =
                self.expand_words(buckets, worker, id, &states[done..], &labels[done..])?;
            share.transitions += stretch.transitions;
            done += stretch.states;
            if stretch.meets_endstate {
                share.endstates.push(first.later(done));
            } else if done < states.len() {
                self.expand_state(share, worker, first.later(done))?;
            }
            done += 1;
        }
        let len = states.len();
        share.run = (words, labels);
        Ok(len)
    }

    /// Has the space expand the first few states, and files the records of their successors.
    #[inline(always)]
    fn expand_words<const W: usize>(
        &self,
        buckets: &mut [Vec<u64>],
        worker: &mut S::Worker,
        first: StateId,
        states: &[[u64; W]],
        labels: &[u8],
    ) -> Result<Stretch, Stopped> {
        let last_bucket = buckets.len() - 1;
        if W == 1
            && let Some(steps) = self.store.steps()
        {
            let emit = move |_, state: [u64; W], label, next: [u64; W]| {
                let record = steps.record(state[0], label, next[0]);
                let bucket = &mut buckets[shard_of(hash(&next)) & last_bucket];
                prefetch_index::prefetch_index(&*bucket, bucket.len() + WRITE_AHEAD);
                bucket.push(record);
            };
            return self.space.expand_words(worker, self.layout, states, labels, emit);
        }
        let emit = move |at, _, label: u8, next: [u64; W]| {
            let mut record = [Link::new(first.later(at), label.into()).0; FEW_WORDS + 1];
            record[..W].copy_from_slice(&next);
            buckets[shard_of(hash(&next)) & last_bucket].extend_from_slice(&record[..=W]);
        };
        self.space.expand_words(worker, self.layout, states, labels, emit)
    }

    #[inline(never)]
    fn expand_state(
        &self,
        share: &mut Share,
        worker: &mut S::Worker,
        id: StateId,
    ) -> Result<(), Stopped> {
        let (state, out) = (&*self.store.state(id), &mut share.expansion);
        self.space.expand(worker, self.layout, state, self.store.label(id), out)?;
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
            if let Some(steps) = self.store.steps() {
                bucket.push(steps.record(state[0], label.min(255) as u8, next[0]));
            } else {
                bucket.extend_from_slice(next);
                bucket.push(Link::new(id, label).0);
            }
        }
        Ok(())
    }
}
