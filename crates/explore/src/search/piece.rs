//! One thread's share of a round: states to expand, and what came of them.

use seqclear_model::Number;

use super::frontier::Span;
use super::{Expansion, Leaf, Space};
use crate::budget::{Budget, Stopped};
use crate::packed::{Layout, Link, StateId, Store, hash, shard_of};

/// Aligned so that threads that fill neighbouring pieces share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Piece {
    pub(super) spans: Vec<Span>,
    /// Successors, each followed by its link: one bucket for each shard, or one for all.
    pub(super) buckets: Vec<Vec<u64>>,
    pub(super) transitions: u64,
    pub(super) endstates: Vec<StateId>,
    pub(super) endless: Option<StateId>,
    /// States to expand again once the layout has the `missing` values.
    pub(super) deferred: Vec<Span>,
    pub(super) missing: Vec<(usize, Number)>,
    expansion: Expansion,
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
        piece.transitions = 0;
        match self.layout.width() {
            1 => self.expand_spans(piece, worker, 1),
            width => self.expand_spans(piece, worker, width),
        }
    }

    #[inline(always)]
    fn expand_spans(
        &self,
        piece: &mut Piece,
        worker: &mut S::Worker,
        width: usize,
    ) -> Result<(), Stopped> {
        let (out, grain) = (&mut piece.expansion, self.space.grain());
        let mut until_poll = 0;
        for id in piece.spans.iter().flat_map(|span| span.ids()) {
            if until_poll == 0 {
                self.budget.poll()?;
                until_poll = grain;
            }
            until_poll -= 1;
            let (state, reached_by) = (&self.store.state(id)[..width], self.store.link(id).label());
            self.space.expand(worker, self.layout, state, reached_by, out)?;
            if !out.missing.is_empty() {
                piece.missing.append(&mut out.missing);
                piece.deferred.push(Span::single(id));
                continue;
            }
            if out.transitions == 0 {
                match out.leaf {
                    Leaf::Endstate => piece.endstates.push(id),
                    Leaf::Endless => _ = piece.endless.get_or_insert(id),
                    Leaf::Pruned => {}
                }
            }
            piece.transitions += out.transitions as u64;
            for (label, next) in out.edges(width) {
                let bucket = &mut piece.buckets[shard_of(hash(next)) & (self.buckets - 1)];
                bucket.extend_from_slice(next);
                bucket.push(Link::new(id, label).0);
            }
        }
        Ok(())
    }
}
