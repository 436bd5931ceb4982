//! What to search for, and how hard to try.

use std::sync::Arc;
use std::time::Duration;

use super::{Engine, Monitor};
use crate::tuning::{GraphTuning, Tuning};

/// The order in which states are visited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Search {
    /// Breadth first: in an unreduced search every witness is a shortest one.
    #[default]
    Bfs,
    /// Depth first: reaches endstates early.
    Dfs,
}

/// Whether the search may leave out states that cannot change the endstates or the verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Reduce {
    /// Gives the full figures where the space is small, and reduces otherwise.
    #[default]
    Auto,
    /// Uses every reduction and shortcut.
    On,
    /// Visits every state.
    Off,
}

/// Which extreme to look for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// An endstate with the fewest defaults.
    Fewest,
    /// An endstate with the most defaults.
    Most,
}

impl Goal {
    pub(crate) const BOTH: [Self; 2] = [Self::Fewest, Self::Most];

    /// What is to be minimised, given the defaults among `banks` banks. It is its own inverse.
    pub(crate) fn cost(self, defaults: u32, banks: u32) -> u32 {
        match self {
            Self::Fewest => defaults,
            Self::Most => banks - defaults,
        }
    }
}

/// Where a search gives up and reports what it has. Under the defaults every search ends.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most states to visit, or nodes of decision diagrams to hold. Default: one billion.
    pub max_states: u64,
    /// The most resident memory for the whole process, in bytes. A program that is already large adds
    /// [`resident_size`](crate::resident_size) to what a search may take. Default: 4 GiB.
    pub max_memory: u64,
    /// The most virtual memory for the whole process, in bytes. Under a limit such as that of
    /// `ulimit -v`, set it well below: an allocation that fails aborts. Default: no limit.
    pub max_address_space: u64,
    /// The same for `ulimit -d`, which counts only memory that is private and writable. Default: no
    /// limit.
    pub max_data: u64,
    /// The longest time to take. Default: ten minutes.
    pub timeout: Duration,
    /// The longest denominator, in bits, of a rate in a visited state. Default: 16,384.
    pub max_bits: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_states: 1_000_000_000,
            max_memory: 4 << 30,
            max_address_space: u64::MAX,
            max_data: u64::MAX,
            timeout: Duration::from_secs(600),
            max_bits: 16_384,
        }
    }
}

impl Limits {
    /// The lower of the limits that memory counts against even before it is used.
    #[doc(hidden)]
    pub fn max_mapped(&self) -> u64 {
        self.max_address_space.min(self.max_data)
    }
}

/// The settings of a search. Start from [`Options::default`] and change fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The order in which states are visited.
    pub search: Search,
    /// Whether states may be left out.
    pub reduce: Reduce,
    /// The engine for [`explore`](crate::explore), [`optimize`](crate::optimize) and
    /// [`reach`](crate::reach). Where [`Engine::Symbolic`] does not apply, and under [`Reduce::Off`],
    /// the explicit one answers and the log has a warning. Default: none, to choose by the network.
    pub engine: Option<Engine>,
    /// The number of threads; 0, the default, means one for each core. It never changes the result
    /// of a search that completes.
    pub threads: usize,
    /// Where to give up.
    pub limits: Limits,
    /// How many endstates, and how many loops, to list with a witness. Default: 20.
    pub list: usize,
    /// Works out run lengths and the number of orderings even past 100,000 states. Makes
    /// [`Engine::Symbolic`] count the reachable states even where the verdict does not need them.
    pub path_stats: bool,
    /// The longest witness to write out, in steps. Default: 100,000.
    pub max_ordering: usize,
    /// How many states to return in [`Exploration::graph`](crate::Exploration::graph). Default: 0.
    pub graph_states: usize,
    /// Whether an endstate or a limit may be given by intervals, where exact rates would pass
    /// [`Limits::max_bits`] or take long: see [`DefaultRates`](crate::DefaultRates).
    /// Default: false.
    pub enclose: bool,
    /// Shows progress and cancels the search.
    pub monitor: Monitor,
    /// The switches and thresholds of the methods, for tests.
    #[doc(hidden)]
    pub tuning: Arc<Tuning>,
}

impl Options {
    /// The same with the only graph that a checkpoint or a cluster knows.
    pub(crate) fn with_default_graph(&self) -> Self {
        let tuning = Tuning { graph: GraphTuning::default(), ..Tuning::clone(&self.tuning) };
        Self { tuning: Arc::new(tuning), ..self.clone() }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            search: Search::default(),
            reduce: Reduce::default(),
            engine: None,
            threads: 0,
            limits: Limits::default(),
            list: 20,
            path_stats: false,
            max_ordering: 100_000,
            graph_states: 0,
            enclose: false,
            monitor: Monitor::default(),
            tuning: Arc::default(),
        }
    }
}
