//! Visits every state of a [`Space`], in rounds.
//!
//! A round expands some of the frontier in parallel while nothing is written, and then fills the
//! shards in parallel, each in the order of the frontier. So which states are visited, in what
//! order and by which edges never depends on the threads.

mod frontier;
mod piece;
mod space;
mod threads;

use std::collections::VecDeque;
use std::sync::Mutex;

use rayon::prelude::*;
use seqclear_model::System;

use crate::budget::{Budget, Stopped};
use crate::packed::{Layout, Link, SHARDS, Shard, StateId, Store};
use crate::{Search, StopReason};
use frontier::{Frontier, Span};
use piece::{Piece, Round};
pub(crate) use space::{Expansion, Leaf, Space};
pub(crate) use threads::Threads;

/// The most words of successors that one round can produce.
const ROUND_WORDS: usize = 1 << 22;
/// A round of fewer states than this is inserted one state at a time.
const BULK_ROUND: usize = 256;
const PIECES_PER_THREAD: usize = 8;

/// What a search has found so far.
pub(crate) struct Visited {
    pub(crate) layout: Layout,
    pub(crate) store: Store,
    pub(crate) root: StateId,
    pub(crate) states: u64,
    pub(crate) transitions: u64,
    /// In the order found. Under freezing, several may have the same rates.
    pub(crate) endstates: Vec<StateId>,
    /// The first state that no endstate can follow, as the space proved.
    pub(crate) endless: Option<StateId>,
}

pub(crate) struct Searcher<'a, S: Space> {
    space: &'a mut S,
    budget: &'a Budget,
    threads: &'a Threads,
    visited: Visited,
    frontier: Frontier,
    workers: Vec<Mutex<S::Worker>>,
    pieces: Vec<Piece>,
}

impl<'a, S: Space> Searcher<'a, S> {
    pub(crate) fn new(
        system: &System,
        space: &'a mut S,
        order: Search,
        threads: &'a Threads,
        budget: &'a Budget,
    ) -> Self {
        let mut store = Store::new();
        let root = store.insert(&[0], Link::ROOT).expect("the store is empty");
        let layout = Layout::new(system);
        Self {
            workers: vec![Mutex::new(space.worker())],
            space,
            budget,
            threads,
            visited: Visited {
                layout,
                store,
                root,
                states: 1,
                transitions: 0,
                endstates: Vec::new(),
                endless: None,
            },
            frontier: Frontier::new(order, root),
            pieces: Vec::new(),
        }
    }

    pub(crate) fn space(&self) -> &S {
        self.space
    }

    pub(crate) fn visited(&self) -> &Visited {
        &self.visited
    }

    /// Searches until there are this many states. Returns false if it ends before, because the
    /// space is exhausted or the budget has a reason to stop.
    pub(crate) fn run_to(&mut self, states: u64) -> bool {
        while self.visited.states < states {
            if self.budget.reason().is_some() || self.round() != Ok(true) {
                return false;
            }
            self.budget.monitor.set_states(self.visited.states);
        }
        true
    }

    pub(crate) fn into_visited(self) -> Visited {
        self.visited
    }

    /// Returns false if there was nothing left to expand.
    fn round(&mut self) -> Result<bool, Stopped> {
        let record = self.visited.layout.width() + 1;
        let most = (ROUND_WORDS / (self.space.fanout().max(1) * record)).clamp(1, 1 << 16);
        let mut spans = VecDeque::new();
        let expanded = self.visited.states as usize / self.space.fanout().max(1);
        let count = self.frontier.take(most, expanded, &mut spans);
        if count == 0 {
            return Ok(false);
        }
        let buckets = if count < BULK_ROUND { 1 } else { SHARDS };
        let used = self.expand(spans, count, buckets)?;
        let mut pieces = std::mem::take(&mut self.pieces);
        let absorbed = self.absorb(&mut pieces[..used], buckets);
        self.pieces = pieces;
        absorbed.map(|()| true)
    }

    /// Returns the number of pieces that it filled.
    fn expand(
        &mut self,
        mut spans: VecDeque<Span>,
        count: usize,
        buckets: usize,
    ) -> Result<usize, Stopped> {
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

    fn absorb(&mut self, pieces: &mut [Piece], buckets: usize) -> Result<(), Stopped> {
        for piece in pieces.iter_mut() {
            self.visited.transitions += piece.transitions;
            self.visited.endstates.append(&mut piece.endstates);
            self.visited.endless = self.visited.endless.or(piece.endless.take());
        }
        let new = self.insert(pieces, buckets)?;
        self.frontier.add_successors(&new);
        for piece in pieces.iter_mut().rev() {
            self.frontier.put_back(&piece.deferred);
            piece.deferred.clear();
        }
        if pieces.iter().any(|piece| !piece.missing.is_empty()) {
            self.extend_layout(pieces)?;
        }
        Ok(())
    }

    fn insert(&mut self, pieces: &[Piece], buckets: usize) -> Result<Vec<Span>, Stopped> {
        let Visited { store, states, .. } = &mut self.visited;
        let width = store.width();
        let records = |bucket: usize| pieces.iter().map(move |piece| &piece.buckets[bucket][..]);
        let offered = (0..buckets).flat_map(records).map(<[u64]>::len).sum::<usize>() / (width + 1);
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
        let mut new: Vec<Span> = match (pieces.len() > 1).then(|| self.threads.pool()).flatten() {
            None => shards.iter_mut().enumerate().map(fill).collect(),
            Some(pool) => pool.install(|| shards.par_iter_mut().enumerate().map(fill).collect()),
        };
        new.retain(|span| span.len > 0);
        *states += new.iter().map(|span| u64::from(span.len)).sum::<u64>();
        Ok(new)
    }

    fn extend_layout(&mut self, pieces: &mut [Piece]) -> Result<(), Stopped> {
        let Visited { layout, store, states, .. } = &mut self.visited;
        let mut result = Ok(());
        for (slot, value) in pieces.iter_mut().flat_map(|piece| piece.missing.drain(..)) {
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
