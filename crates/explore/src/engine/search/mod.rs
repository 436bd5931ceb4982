//! Visits every state of a [`Space`], in rounds.
//!
//! A round expands some of the frontier in parallel while nothing is written, and then fills the
//! shards in parallel, each in the order of the frontier. So which states are visited, in what
//! order and by which edges never depends on the threads.

mod backend;
mod frontier;
mod rounds;
mod share;
mod space;
mod visited;

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard};

use crate::engine::packed::COMPACT_BITS;
use crate::support::{Budget, Stopped, Threads};
pub(crate) use backend::{Backend, InMemory, Journal, Occasion, Remote, SearchKey, Snapshot};
pub(crate) use frontier::{Frontier, IdRange};
pub(crate) use rounds::RoundEnd;
use share::Share;
pub(crate) use space::{Expansion, FEW_WORDS, Leaf, Space, Stretch};
pub(crate) use visited::{Traversal, Visited};

/// The most that a round grows by, as a factor.
const MOST_ROUND_GROWTH: u64 = 6;
/// Rounds grow only in a space with at least this grain, as only cheap states wait on memory.
const CHEAP_GRAIN: usize = 16;

/// A [`Traversal`] while it runs on a space.
pub(crate) struct Searcher<'a, S: Space> {
    space: &'a mut S,
    pub(crate) budget: &'a Budget,
    threads: &'a Threads,
    pub(crate) visited: Visited,
    frontier: Frontier,
    /// The number of states that it was last asked to run to.
    pause: u64,
    /// The most successors that a round may have.
    successors: u64,
    journal: Option<Box<dyn Journal>>,
    workers: Vec<Mutex<S::Worker>>,
    shares: Vec<Share>,
}

impl<'a, S: Space> Searcher<'a, S> {
    pub(crate) fn new(
        search: Traversal,
        space: &'a mut S,
        threads: &'a Threads,
        budget: &'a Budget,
    ) -> Self {
        let Traversal { visited, frontier, pause, risen, journal } = search;
        if visited.layout.value_count() > 0 {
            space.adopt(&visited.layout);
        }
        space.note_risen(&risen);
        let (workers, shares) = (vec![Mutex::new(space.worker())], Vec::new());
        let successors = u64::MAX;
        Self {
            space,
            budget,
            threads,
            visited,
            frontier,
            pause,
            successors,
            journal,
            workers,
            shares,
        }
    }

    /// A search pauses only between rounds, and one level can have many times the states before it.
    /// So this keeps a round to about so many successors. It changes the order of the states.
    pub(crate) fn in_rounds_of(self, successors: u64) -> Self {
        Self { successors, ..self }
    }

    pub(crate) fn space(&self) -> &S {
        self.space
    }

    pub(crate) fn first_worker(&self) -> MutexGuard<'_, S::Worker> {
        self.workers[0].lock().expect("never poisoned")
    }

    /// The last argument of [`Self::run_to`], also from before a checkpoint.
    pub(crate) fn pause(&self) -> u64 {
        self.pause
    }

    /// Searches until there are this many states. Returns false if it ends before, because the
    /// space is exhausted or the budget has a reason to stop.
    pub(crate) fn run_to(&mut self, states: u64) -> bool {
        self.run_to_unless(states, &|_| false)
    }

    /// The same, but it also pauses once `is_spent`.
    pub(crate) fn run_to_unless(
        &mut self,
        states: u64,
        is_spent: &(dyn Fn(&Visited) -> bool + Sync),
    ) -> bool {
        self.pause = states;
        self.run_until(&|visited| visited.states >= states || is_spent(visited))
    }

    /// As [`Self::run_to`], up to the first round after which it has enough.
    pub(crate) fn run_until(&mut self, has_enough: &(dyn Fn(&Visited) -> bool + Sync)) -> bool {
        let mut more = true;
        while more && !has_enough(&self.visited) {
            // Handing each half of a round to the pool would wake two threads, which can take
            // longer than the round.
            if let Some(pool) = self.threads.to_enter().filter(|_| self.visited.remote.is_none()) {
                return pool.install(|| self.run_until(has_enough));
            }
            more = self.budget.reason().is_none() && self.round() == Ok(true);
            self.visited.show_progress(&self.budget.monitor);
            self.offer(if more { Occasion::AfterRound } else { self.ending() });
        }
        if let Some(remote) = &self.visited.remote {
            self.space.note_risen(&remote.gather(&mut self.visited.store));
        }
        more
    }

    /// Whether there is no checkpoint and no cluster. Both need the links of a plain store.
    pub(crate) fn is_in_memory_alone(&self) -> bool {
        self.journal.is_none() && self.visited.remote.is_none()
    }

    /// Makes the store compact if its states fit. It must be small, and in memory alone. The search
    /// makes it plain again when it has to, and no result depends on the form.
    pub(crate) fn make_compact(&mut self) {
        debug_assert!(self.is_in_memory_alone());
        if self.budget.tuning.has_compact_store && self.visited.layout.bit_count() <= COMPACT_BITS {
            self.budget.monitor.note("compact store");
            self.visited.store.make_compact();
        }
    }

    /// Sets the search aside, to go on later with a space of the same kind.
    pub(crate) fn suspend(mut self) -> Traversal {
        self.offer(Occasion::Halted);
        let Self { space, visited, frontier, pause, journal, .. } = self;
        Traversal { visited, frontier, pause, risen: space.risen(), journal }
    }

    pub(crate) fn into_visited(mut self) -> Visited {
        self.offer(self.ending());
        self.visited.remote.iter().for_each(|remote| remote.end());
        self.visited
    }

    fn ending(&self) -> Occasion {
        if self.budget.reason().is_some() { Occasion::Halted } else { Occasion::Ended }
    }

    fn offer(&mut self, occasion: Occasion) {
        let Self { space, visited, frontier, pause, journal: Some(journal), .. } = self else {
            return;
        };
        let risen = &|| space.risen();
        journal.offer(Snapshot { visited, frontier, pause: *pause, risen }, occasion);
    }

    /// The most states that the next round may expand.
    fn round_size(&self) -> usize {
        let record = self.visited.layout.width() + 1;
        let first = (self.budget.tuning.round_words / (self.space.fanout().max(1) * record))
            .clamp(1, 1 << 16);
        // Only cheap states wait on memory, and a cluster would hold each round several times.
        if self.space.grain() < CHEAP_GRAIN || self.visited.remote.is_some() {
            return first;
        }
        first
            * (self.visited.states / self.budget.tuning.states_per_growth)
                .clamp(1, MOST_ROUND_GROWTH) as usize
    }

    /// Returns false if there was nothing left to expand. A stop leaves the frontier as it was.
    fn round(&mut self) -> Result<bool, Stopped> {
        let mut ranges = VecDeque::new();
        let expanded = self.visited.states as usize / self.space.fanout().max(1);
        let most = self.successors.div_ceil(self.space.fanout().max(1) as u64);
        let most = most.min(self.round_size() as u64) as usize;
        let count = self.frontier.take(most, expanded, &mut ranges);
        if count == 0 {
            return Ok(false);
        }
        self.journal.iter_mut().for_each(|journal| journal.before_round(&self.visited));
        let end = match self.visited.remote.clone() {
            None => self.local_round(ranges.clone(), count),
            Some(remote) => self.adopting(|visited, budget| {
                remote.round(ranges.iter().copied().collect(), visited, budget)
            }),
        };
        let RoundEnd { new, deferred } = end.inspect_err(|_| {
            self.frontier.put_back(ranges.make_contiguous());
            self.journal.iter_mut().for_each(|journal| journal.round_failed());
        })?;
        debug_assert_eq!(self.visited.layout.width(), self.visited.store.width());
        self.frontier.add_successors(&new);
        self.frontier.put_back(&deferred);
        Ok(true)
    }
}
