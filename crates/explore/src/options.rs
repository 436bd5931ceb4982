//! What to search for, and how hard to try.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::search::Home;

/// The order in which states are visited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Search {
    /// Breadth first: in an unreduced search every witness is a shortest one.
    #[default]
    Bfs,
    /// Depth first: reaches endstates early.
    Dfs,
}

/// Whether the search may leave out states that cannot change the endstates or the verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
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
    /// The most states to visit. Default: one billion.
    pub max_states: u64,
    /// The most resident memory for the whole process, in bytes. Default: 4 GiB.
    pub max_memory: u64,
    /// The most virtual memory for the whole process, in bytes. Under a limit such as that of
    /// `ulimit -v`, set it well below: an allocation that fails aborts. Default: no limit.
    pub max_address_space: u64,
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
            timeout: Duration::from_secs(600),
            max_bits: 16_384,
        }
    }
}

/// How far the bounds and the witnesses of a running search have closed in on each other.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Every outcome has this many defaults. For [`explore`](crate::explore) and
    /// [`optimize`](crate::optimize), every endstate.
    pub proven: RangeInclusive<usize>,
    /// The fewest and the most defaults in the outcomes that were found, if any.
    pub seen: Option<RangeInclusive<usize>>,
}

/// A handle on a running search, for another thread. Clones refer to the same search.
#[derive(Debug, Clone, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    states: Arc<AtomicU64>,
    longest_rate: Arc<AtomicUsize>,
    progress: Arc<Mutex<Option<Progress>>>,
    fuse: Option<Arc<Fuse>>,
}

/// Stands in for the clock in tests.
#[derive(Debug)]
struct Fuse {
    polls: AtomicI64,
    has_grace: bool,
}

impl Monitor {
    /// Asks the search to stop and report what it has found.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// The number of states visited so far, by all the methods that were tried. It never falls.
    pub fn states(&self) -> u64 {
        self.states.load(Ordering::Relaxed)
    }

    /// The most bits in the denominator of a rate that the search has come to.
    pub fn longest_rate(&self) -> usize {
        self.longest_rate.load(Ordering::Relaxed)
    }

    /// One for which time runs out after this many polls of the limits. Without grace, none is left
    /// even for the partial report.
    #[doc(hidden)]
    pub fn expiring(polls: u32, has_grace: bool) -> Self {
        let fuse = Fuse { polls: i64::from(polls).into(), has_grace };
        Self { fuse: Some(Arc::new(fuse)), ..Self::default() }
    }

    /// Whether the time of [`Self::expiring`] has run out.
    #[doc(hidden)]
    pub fn has_expired(&self) -> bool {
        self.fuse.as_ref().is_some_and(|fuse| fuse.polls.load(Ordering::Relaxed) < 0)
    }

    /// Counts a poll, and tells whether it is too late.
    pub(crate) fn expires(&self, in_grace: bool) -> bool {
        self.fuse.as_ref().is_some_and(|fuse| {
            fuse.polls.fetch_sub(1, Ordering::Relaxed) <= 0 && !(in_grace && fuse.has_grace)
        })
    }

    pub(crate) fn see_rate(&self, bits: usize) {
        if bits > self.longest_rate() {
            self.longest_rate.fetch_max(bits, Ordering::Relaxed);
        }
    }

    /// What is known so far of the number of defaults, once anything is.
    pub fn progress(&self) -> Option<Progress> {
        self.progress.lock().expect("never poisoned").clone()
    }

    pub(crate) fn set_progress(&self, progress: Progress) {
        *self.progress.lock().expect("never poisoned") = Some(progress);
    }

    pub(crate) fn set_states(&self, states: u64) {
        self.states.fetch_max(states, Ordering::Relaxed);
    }

    pub(crate) fn add_states(&self, states: u64) {
        self.states.fetch_add(states, Ordering::Relaxed);
    }

    /// One that is cancelled with this one, but has its own count.
    pub(crate) fn child(&self) -> Self {
        Self { cancelled: Arc::clone(&self.cancelled), fuse: self.fuse.clone(), ..Self::default() }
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
    /// The number of threads; 0, the default, means one for each core. It never changes the result
    /// of a search that completes.
    pub threads: usize,
    /// Where to give up.
    pub limits: Limits,
    /// How many endstates, and how many loops, to list with a witness. Default: 20.
    pub list: usize,
    /// Works out run lengths and the number of orderings even past 100,000 states.
    pub path_stats: bool,
    /// The longest witness to write out, in steps. Default: 100,000.
    pub max_ordering: usize,
    /// How many states to return in [`Exploration::graph`](crate::Exploration::graph). Default: 0.
    pub graph_states: usize,
    /// Whether an endstate or a limit may be given by intervals, where exact rates would pass
    /// [`Limits::max_bits`] or take long: see [`Endstate::enclosure`](crate::Endstate::enclosure).
    /// Default: false.
    pub enclose: bool,
    /// Shows progress and cancels the search.
    pub monitor: Monitor,
    pub(crate) home: Home,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            search: Search::default(),
            reduce: Reduce::default(),
            threads: 0,
            limits: Limits::default(),
            list: 20,
            path_stats: false,
            max_ordering: 100_000,
            graph_states: 0,
            enclose: false,
            monitor: Monitor::default(),
            home: Home::default(),
        }
    }
}
