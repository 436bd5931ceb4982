//! One thread's share of a round: states to expand, and what came of them.

use seqclear_model::Number;

use super::frontier::Span;
use super::{Expansion, Leaf, Space};
use crate::budget::{Budget, Stopped};
use crate::packed::{Layout, Link, StateId, Store, hash, shard_of};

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
        piece.buckets[..self.buckets].iter_mut().for_each(Vec::clear);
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
                    1 => self.expand_run(piece, worker, first, most, 1)?,
                    width => self.expand_run(piece, worker, first, most, width)?,
                };
                (first, left) = (first.later(done), left - done);
                piece.since_poll = (piece.since_poll + done) % grain;
            }
        }
        Ok(())
    }

    /// Returns how many states it expanded.
    #[inline(always)]
    fn expand_run(
        &self,
        piece: &mut Piece,
        worker: &mut S::Worker,
        first: StateId,
        most: usize,
        width: usize,
    ) -> Result<usize, Stopped> {
        let (states, labels) = self.store.run(first, most);
        let last_bucket = self.buckets - 1;
        for (at, (state, label)) in states.chunks_exact(width).zip(labels).enumerate() {
            let (id, buckets) = (first.later(at), &mut piece.buckets[..=last_bucket]);
            let emit = |label, next| {
                let record = [next, Link::new(id, label).0];
                buckets[shard_of(hash(&[next])) & last_bucket].extend_from_slice(&record);
            };
            let transitions = match *state {
                [word] => self.space.expand_word(worker, self.layout, word, label, emit)?,
                _ => None,
            };
            match transitions {
                Some(0) => piece.endstates.push(id),
                Some(transitions) => piece.transitions += u64::from(transitions),
                None => self.expand_state(piece, worker, id, state)?,
            }
        }
        Ok(states.len() / width)
    }

    #[inline(always)]
    fn expand_state(
        &self,
        piece: &mut Piece,
        worker: &mut S::Worker,
        id: StateId,
        state: &[u64],
    ) -> Result<(), Stopped> {
        let out = &mut piece.expansion;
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
