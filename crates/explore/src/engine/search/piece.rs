//! One thread's share of a round: states to expand, and what came of them.

use seqclear_model::Number;

use super::frontier::Span;
use super::{Expansion, FEW_WORDS, Leaf, Space};
use crate::engine::packed::{Layout, Link, StateId, Store, hash, shard_of};
use crate::support::{Budget, Stopped};

/// About how many successors of a state are looked up.
const USUAL_EDGES: usize = 4;

/// Aligned so that threads that fill neighbouring pieces share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Piece {
    pub(crate) spans: Vec<Span>,
    /// Successors, each followed by its link: one bucket for each shard, or one for all.
    pub(crate) buckets: Vec<Vec<u64>>,
    pub(crate) transitions: u64,
    pub(crate) endstates: Vec<StateId>,
    pub(crate) endless: Option<StateId>,
    /// States to expand again once the layout has the `missing` values.
    pub(crate) deferred: Vec<Span>,
    pub(crate) missing: Vec<(usize, Number)>,
    expansion: Expansion,
    since_poll: usize,
}

pub(super) struct Round<'a, S> {
    pub(super) space: &'a S,
    pub(super) layout: &'a Layout,
    pub(super) store: &'a Store,
    pub(super) budget: &'a Budget,
    /// A power of two.
    pub(super) buckets: usize,
}

impl<S: Space> Round<'_, S> {
    pub(super) fn expand(&self, piece: &mut Piece, worker: &mut S::Worker) -> Result<(), Stopped> {
        if piece.buckets.len() < self.buckets {
            piece.buckets.resize(self.buckets, Vec::new());
        }
        // Threads that regrow each other's buckets wait on the allocator's locks.
        let states: usize = piece.spans.iter().map(|span| span.len as usize).sum();
        let usual = states * self.space.fanout().min(USUAL_EDGES) * (self.layout.width() + 1);
        for bucket in &mut piece.buckets[..self.buckets] {
            bucket.clear();
            if bucket.capacity() < usual / self.buckets {
                *bucket = Vec::with_capacity(2 * usual / self.buckets);
            }
        }
        (piece.transitions, piece.since_poll) = (0, 0);
        let grain = self.space.grain();
        for at in 0..piece.spans.len() {
            let Span { mut first, len } = piece.spans[at];
            let mut left = len as usize;
            while left > 0 {
                if piece.since_poll == 0 {
                    self.budget.poll()?;
                }
                let most = left.min(grain - piece.since_poll);
                let done = match self.layout.width() {
                    1 => self.expand_run::<1>(piece, worker, first, most)?,
                    2 => self.expand_run::<2>(piece, worker, first, most)?,
                    FEW_WORDS => self.expand_run::<FEW_WORDS>(piece, worker, first, most)?,
                    _ => self.expand_state(piece, worker, first).map(|()| 1)?,
                };
                (first, left) = (first.later(done), left - done);
                piece.since_poll = (piece.since_poll + done) % grain;
            }
        }
        Ok(())
    }

    /// Returns how many states it expanded.
    #[inline(never)]
    fn expand_run<const W: usize>(
        &self,
        piece: &mut Piece,
        worker: &mut S::Worker,
        first: StateId,
        most: usize,
    ) -> Result<usize, Stopped> {
        let (states, labels) = self.store.run(first, most);
        let (states, last_bucket) = (states.as_chunks::<W>().0, self.buckets - 1);
        for (at, (&state, label)) in states.iter().zip(labels).enumerate() {
            let (id, buckets) = (first.later(at), &mut piece.buckets[..=last_bucket]);
            let emit = |label, next: [u64; W]| {
                let mut record = [Link::new(id, label).0; FEW_WORDS + 1];
                record[..W].copy_from_slice(&next);
                buckets[shard_of(hash(&next)) & last_bucket].extend_from_slice(&record[..=W]);
            };
            match self.space.expand_words(worker, self.layout, state, label, emit)? {
                Some(0) => piece.endstates.push(id),
                Some(transitions) => piece.transitions += u64::from(transitions),
                None => self.expand_state(piece, worker, id)?,
            }
        }
        Ok(states.len())
    }

    #[inline(never)]
    fn expand_state(
        &self,
        piece: &mut Piece,
        worker: &mut S::Worker,
        id: StateId,
    ) -> Result<(), Stopped> {
        let (state, out) = (self.store.state(id), &mut piece.expansion);
        self.space.expand(worker, self.layout, state, self.store.link(id).label(), out)?;
        if !out.missing.is_empty() {
            piece.missing.append(&mut out.missing);
            piece.deferred.push(Span::single(id));
            return Ok(());
        }
        if out.transitions == 0 {
            match out.leaf {
                Leaf::Endstate => piece.endstates.push(id),
                Leaf::Endless => _ = piece.endless.get_or_insert(id),
                Leaf::Pruned => {}
            }
        }
        piece.transitions += out.transitions as u64;
        for (label, next) in out.edges(state.len()) {
            let bucket = &mut piece.buckets[shard_of(hash(next)) & (self.buckets - 1)];
            bucket.extend_from_slice(next);
            bucket.push(Link::new(id, label).0);
        }
        Ok(())
    }
}
