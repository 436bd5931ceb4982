//! The two halves of a round in one process: expanding states, and storing their successors.

use std::collections::VecDeque;
use std::sync::Mutex;

use rayon::prelude::*;
use seqclear_model::Number;

use super::frontier::Span;
use super::piece::{Piece, Round};
use super::{Searcher, Space, Visited, frontier};
use crate::answer::StopReason;
use crate::engine::packed::{Link, SHARDS, Shard, StateId, Store};
use crate::support::Stopped;

/// A round of fewer states than this is inserted one state at a time.
const BULK_ROUND: usize = 256;
const PIECES_PER_THREAD: usize = 4;

/// What a round leaves to be expanded.
pub(crate) struct Progress {
    pub(crate) new: Vec<Span>,
    /// States to expand again, now that the layout has the values that they lacked.
    pub(crate) deferred: Vec<Span>,
}

impl<S: Space> Searcher<'_, S> {
    pub(super) fn local_round(
        &mut self,
        spans: VecDeque<Span>,
        count: usize,
    ) -> Result<Progress, Stopped> {
        let buckets = if count < BULK_ROUND { 1 } else { SHARDS };
        self.with_pieces(spans, buckets, |this, expanded| {
            let (pieces, visited) = (expanded?, &mut this.visited);
            for piece in pieces.iter_mut() {
                visited.transitions += piece.transitions;
                visited.endstates.append(&mut piece.endstates);
                visited.endless = visited.endless.or(piece.endless.take());
            }
            let records =
                |bucket: usize| pieces.iter().map(move |piece| &piece.buckets[bucket][..]);
            let new = this.insert(buckets, pieces.len() > 1, records)?;
            this.extend_layout(pieces.iter_mut().flat_map(|piece| piece.missing.drain(..)))?;
            Ok(Progress {
                new,
                deferred: pieces.iter_mut().flat_map(|p| p.deferred.drain(..)).collect(),
            })
        })
    }

    /// Expands the states, and hands over the pieces that hold the result.
    pub(crate) fn with_pieces<T>(
        &mut self,
        spans: VecDeque<Span>,
        buckets: usize,
        absorb: impl FnOnce(&mut Self, Result<&mut [Piece], Stopped>) -> T,
    ) -> T {
        let used = self.expand(spans, buckets);
        let mut pieces = std::mem::take(&mut self.pieces);
        let absorbed = absorb(self, used.map(|used| &mut pieces[..used]));
        self.pieces = pieces;
        absorbed
    }

    /// Returns the number of pieces that it filled.
    fn expand(&mut self, mut spans: VecDeque<Span>, buckets: usize) -> Result<usize, Stopped> {
        let count: usize = spans.iter().map(|span| span.len as usize).sum();
        let worthwhile = count / self.space.grain();
        let pool = if worthwhile > 1 { self.threads.pool() } else { None };
        let threads = pool.map_or(1, |pool| pool.current_num_threads());
        let used = if threads > 1 { worthwhile.min(threads * PIECES_PER_THREAD) } else { 1 };
        self.pieces.resize_with(used.max(self.pieces.len()), Piece::default);
        let workers = threads.max(self.workers.len());
        self.workers.resize_with(workers, || Mutex::new(self.space.worker()));
        let pieces = &mut self.pieces[..used];
        for piece in pieces.iter_mut() {
            piece.spans.clear();
            frontier::take(&mut spans, count.div_ceil(used), &mut piece.spans);
        }

        let Visited { layout, store, .. } = &self.visited;
        let round = Round { space: &*self.space, layout, store, budget: self.budget, buckets };
        let workers = &self.workers;
        let expand = |piece: &mut Piece, thread: usize| {
            round.expand(piece, &mut workers[thread].lock().expect("never poisoned"))
        };
        match pool {
            None => expand(&mut pieces[0], 0)?,
            Some(pool) => pool.install(|| {
                let thread = || pool.current_thread_index().expect("inside the pool");
                pieces.par_iter_mut().with_max_len(1).try_for_each(|piece| expand(piece, thread()))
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
    ) -> Result<Vec<Span>, Stopped> {
        let Visited { store, states, .. } = &mut self.visited;
        let width = store.width();
        let offered = (0..buckets).flat_map(records).map(<[u64]>::len).sum::<usize>() / (width + 1);
        self.budget.reserve(offered * (8 * width + 12))?;
        let most = self.budget.limits.max_states.min(Store::CAPACITY);
        if buckets == 1 || *states + offered as u64 > most {
            let mut new = Vec::new();
            for record in (0..buckets).flat_map(records).flat_map(|all| all.chunks(width + 1)) {
                let (state, link) = (&record[..width], Link(record[width]));
                if *states >= most && store.find(state).is_none() {
                    return Err(self.budget.stop(StopReason::States));
                }
                if let Some(id) = store.insert(state, link) {
                    *states += 1;
                    new.push(Span::single(id));
                }
            }
            return Ok(new);
        }

        let fill = |(number, shard): (usize, &mut Shard)| {
            let before = shard.len();
            records(number).for_each(|records| shard.insert_all(records));
            Span { first: StateId::new(number, before), len: (shard.len() - before) as u32 }
        };
        let shards = store.shards_mut();
        let mut new: Vec<Span> = match parallel.then(|| self.threads.pool()).flatten() {
            None => shards.iter_mut().enumerate().map(fill).collect(),
            Some(pool) => pool
                .install(|| shards.par_iter_mut().with_max_len(1).enumerate().map(fill).collect()),
        };
        new.retain(|span| span.len > 0);
        *states += new.iter().map(|span| u64::from(span.len)).sum::<u64>();
        Ok(new)
    }

    pub(crate) fn extend_layout(
        &mut self,
        missing: impl Iterator<Item = (usize, Number)>,
    ) -> Result<(), Stopped> {
        let mut missing = missing.peekable();
        if missing.peek().is_none() {
            return Ok(());
        }
        let Visited { layout, store, states, .. } = &mut self.visited;
        let mut result = Ok(());
        for (slot, value) in missing {
            result = self.budget.admit(&value);
            if result.is_err() {
                break;
            }
            let growth = layout.width_after_adding() - store.width();
            if growth > layout.width() - store.width() {
                result = self.budget.reserve(*states as usize * 8 * growth);
                if result.is_err() {
                    break;
                }
            }
            layout.add(slot, value);
        }
        if layout.width() > store.width() {
            store.widen(layout.width());
        }
        self.space.adopt(layout);
        result
    }
}
