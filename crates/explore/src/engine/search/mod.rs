//! Visits every state of a [`Space`], in rounds.
//!
//! A round expands some of the frontier in parallel while nothing is written, and then fills the
//! shards in parallel, each in the order of the frontier. So which states are visited, in what
//! order and by which edges never depends on the threads.

mod frontier;
mod rounds;
mod saving;
mod share;
mod space;

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard};

use seqclear_model::System;

use crate::answer::Search;
use crate::backends::checkpoint::Saver;
use crate::backends::cluster::{Leader, Remote};
use crate::engine::packed::{Layout, StateId, Store};
use crate::support::{Budget, Stopped, Threads};
use frontier::Frontier;
pub(crate) use frontier::IdRange;
pub(crate) use rounds::RoundEnd;
use saving::{Marks, Saving};
use share::Share;
pub(crate) use space::{Expansion, FEW_WORDS, Leaf, Space};

/// The most words of successors that one round can produce, at first.
const ROUND_WORDS: usize = 1 << 22;
/// Rounds grow with the search: the more lookups a shard gets at once, the fewer miss the cache.
const STATES_PER_GROWTH: u64 = 1 << 19;
const MOST_GROWTH: u64 = 6;
const CHEAP_GRAIN: usize = 16;

/// Where a run keeps its states.
#[derive(Clone, Default)]
pub(crate) enum Home {
    #[default]
    Memory,
    Saved(Arc<Saver>),
    Cluster(Arc<Leader>),
}

impl fmt::Debug for Home {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Memory => "Memory",
            Self::Saved(_) => "Saved",
            Self::Cluster(_) => "Cluster",
        })
    }
}

/// Which of a run's searches this is: the full one, or the reduced one of a part.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct SearchKey(pub(crate) u64);

impl SearchKey {
    pub(crate) const FULL: Self = Self(0);

    pub(crate) fn of_part(number: usize) -> Self {
        Self(number as u64 + 1)
    }

    pub(crate) fn part(self) -> Option<usize> {
        (self.0 as usize).checked_sub(1)
    }
}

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
    /// If the states are spread over several processes. The store then has only copies of the
    /// endstates and a few others, without links.
    pub(crate) remote: Option<Remote>,
}

impl Visited {
    fn new(layout: Layout) -> Self {
        let store = Store::with_root(1);
        let root = store.find(&[0]).expect("the initial state");
        Self {
            layout,
            store,
            root,
            states: 1,
            transitions: 0,
            endstates: Vec::new(),
            endless: None,
            remote: None,
        }
    }
}

pub(crate) struct Searcher<'a, S: Space> {
    space: &'a mut S,
    pub(crate) budget: &'a Budget,
    threads: &'a Threads,
    pub(crate) visited: Visited,
    frontier: Frontier,
    /// The number of states that it was last asked to run to.
    pause: u64,
    /// The states that the monitor has been told of.
    shown: u64,
    saving: Option<Saving>,
    workers: Vec<Mutex<S::Worker>>,
    shares: Vec<Share>,
}

impl<'a, S: Space> Searcher<'a, S> {
    pub(crate) fn new(
        system: &System,
        space: &'a mut S,
        order: Search,
        threads: &'a Threads,
        budget: &'a Budget,
    ) -> Self {
        let visited = Visited::new(Layout::new(system));
        Self {
            workers: vec![Mutex::new(space.worker())],
            space,
            budget,
            threads,
            frontier: Frontier::new(order, visited.root),
            visited,
            pause: 0,
            shown: 0,
            saving: None,
            shares: Vec::new(),
        }
    }

    /// Moves a new search to its home. From a checkpoint it goes on where it was.
    pub(crate) fn at(mut self, home: &Home, key: SearchKey) -> Self {
        match home {
            Home::Memory => {}
            Home::Saved(saver) => self.resume(saver, key),
            Home::Cluster(leader) => self.visited.remote = Some(leader.begin(key, self.budget)),
        }
        self
    }

    pub(crate) fn space(&self) -> &S {
        self.space
    }

    pub(crate) fn visited(&self) -> &Visited {
        &self.visited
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
        self.pause = states;
        let mut more = true;
        while more && self.visited.states < states {
            // Handing each half of a round to the pool would wake two threads, which can take
            // longer than the round.
            if let Some(pool) = self.threads.to_enter().filter(|_| self.visited.remote.is_none()) {
                return pool.install(|| self.run_to(states));
            }
            more = self.budget.reason().is_none() && self.round() == Ok(true);
            self.show_progress();
            self.save(!more);
        }
        self.gather();
        more
    }

    /// A run may be many searches, so each adds its own states to the count.
    fn show_progress(&mut self) {
        self.budget.monitor.add_states(self.visited.states.saturating_sub(self.shown));
        self.shown = self.shown.max(self.visited.states);
    }

    pub(crate) fn into_visited(mut self) -> Visited {
        self.save(true);
        self.visited.remote.iter().for_each(Remote::end);
        self.visited
    }

    /// The most states that the next round may expand.
    fn round_size(&self) -> usize {
        let record = self.visited.layout.width() + 1;
        let first = (ROUND_WORDS / (self.space.fanout().max(1) * record)).clamp(1, 1 << 16);
        // Only cheap states wait on memory, and a cluster would hold each round several times.
        if self.space.grain() < CHEAP_GRAIN || self.visited.remote.is_some() {
            return first;
        }
        first * (self.visited.states / STATES_PER_GROWTH).clamp(1, MOST_GROWTH) as usize
    }

    /// Returns false if there was nothing left to expand. A stop leaves the frontier as it was.
    fn round(&mut self) -> Result<bool, Stopped> {
        let mut ranges = VecDeque::new();
        let expanded = self.visited.states as usize / self.space.fanout().max(1);
        let count = self.frontier.take(self.round_size(), expanded, &mut ranges);
        if count == 0 {
            return Ok(false);
        }
        let before = self.saving.as_ref().map(|_| Marks::new(&self.visited));
        let progress = match self.visited.remote.clone() {
            None => self.local_round(ranges.clone(), count),
            Some(remote) => self.remote_round(&remote, ranges.iter().copied().collect()),
        };
        let RoundEnd { new, deferred } = progress.inspect_err(|_| {
            self.frontier.put_back(ranges.make_contiguous());
            if let Some(saving) = &mut self.saving {
                saving.intact = before;
            }
        })?;
        self.frontier.add_successors(&new);
        self.frontier.put_back(&deferred);
        Ok(true)
    }
}
