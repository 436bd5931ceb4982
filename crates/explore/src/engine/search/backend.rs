//! Where a search keeps its states, as far as the engine has to know.
//!
//! By default they are in this process's memory alone. A checkpoint also writes them to a
//! [`Journal`]. On a cluster they are [`Remote`], and the search only leads the rounds.

use serde::{Deserialize, Serialize};

use super::{Frontier, IdRange, RoundEnd, Traversal, Visited};
use crate::engine::packed::Store;
use crate::support::{Budget, Stopped};

/// Which of a run's searches this is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum SearchKey {
    Full,
    /// The reduced search of the independent part with this number.
    Part(usize),
}

pub(crate) trait Backend: Sync {
    /// Takes charge of a search that has not begun. It may fill in what an earlier run found.
    fn take_charge(&self, key: SearchKey, search: &mut Traversal, budget: &Budget);

    /// Whether it holds states of this search from before.
    fn has_saved(&self, _key: SearchKey) -> bool {
        false
    }

    /// Whether the reduced searches that it holds are of the graph in which no edge grows.
    fn has_short_edges(&self) -> bool {
        false
    }
}

pub(crate) struct InMemory;

impl Backend for InMemory {
    fn take_charge(&self, _: SearchKey, _: &mut Traversal, _: &Budget) {}
}

/// Why a [`Journal`] is offered a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Occasion {
    AfterRound,
    /// Every state is visited, or no more are wanted.
    Ended,
    /// A limit has stopped it, or another method has a turn.
    Halted,
}

/// A search between two rounds, lent to a [`Journal`].
pub(crate) struct Snapshot<'a> {
    pub(crate) visited: &'a Visited,
    pub(crate) frontier: &'a Frontier,
    pub(crate) pause: u64,
    /// Gives [`Space::risen`](super::Space::risen), which is not worth asking for in every round.
    pub(crate) risen: &'a dyn Fn() -> Vec<u32>,
}

/// Saves one search as it goes.
pub(crate) trait Journal: Send {
    fn before_round(&mut self, visited: &Visited);

    /// A stop has cut that round short, so nothing of it may be saved.
    fn round_failed(&mut self);

    /// Saves what is new, if the occasion is worth it.
    fn offer(&mut self, search: Snapshot, occasion: Occasion);
}

/// One search whose states are with other processes. States are given by their words.
pub(crate) trait Remote: Send + Sync {
    /// Has these states expanded, and adds to `visited` the counts, endstates and new values.
    fn round(
        &self,
        ranges: Vec<IdRange>,
        visited: &mut Visited,
        budget: &Budget,
    ) -> Result<RoundEnd, Stopped>;

    /// Copies the newest states into the store, and returns the marks of the rates that rose.
    fn gather(&self, store: &mut Store) -> Vec<u32>;

    /// The state, and up to `most` in all of those before it on the path that first reached it.
    fn ancestors(
        &self,
        state: &[u64],
        most: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<u64>>, Stopped>;

    /// The states of a loop, with the first again at the end.
    fn find_loop(&self, budget: &Budget) -> Result<Option<Vec<Vec<u64>>>, Stopped>;

    /// There will be no more rounds. [`Self::ancestors`] still works.
    fn end(&self);
}
