//! Whether a condition can come to hold.

use std::fmt;

use seqclear_model::BankId;

use super::{DefaultRates, StopReason};

/// A reachable state.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Arrival {
    /// The banks in default there, with their rates.
    pub defaults: DefaultRates,
    /// An ordering that leads there. None if it is longer than
    /// [`Options::max_ordering`](crate::Options::max_ordering).
    pub ordering: Option<Vec<BankId>>,
}

/// The method that answered, or that was stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReachMethod {
    /// A search of every state. Its witness is a shortest one.
    Full,
    /// A search that leaves out orderings that cannot matter to the condition.
    Reduced,
    /// Intervals that hold every rate, and algebra.
    Bounds,
    /// A random ordering.
    Sample,
    /// The [symbolic](crate::Engine::Symbolic) search of every state.
    Symbolic,
}

impl fmt::Display for ReachMethod {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Full => "full",
            Self::Reduced => "reduced",
            Self::Bounds => "bounds",
            Self::Sample => "sample",
            Self::Symbolic => "symbolic",
        })
    }
}

/// The answer of [`reach`](crate::reach).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reach {
    /// What ended the search before it had an answer.
    pub stop_reason: Option<StopReason>,
    /// A state in which the condition holds.
    pub witness: Option<Arrival>,
    /// How the answer was found.
    pub method: ReachMethod,
    /// The number of states that this method visited.
    pub states: u64,
}

impl Reach {
    /// Whether the condition holds in some reachable state. None if neither is proven.
    pub fn reachable(&self) -> Option<bool> {
        self.stop_reason.is_none().then_some(self.witness.is_some())
    }

    /// Whether there is a witness, and it is proven that none has fewer steps.
    pub fn is_shortest(&self) -> bool {
        self.witness.is_some() && self.method == ReachMethod::Full
    }
}
