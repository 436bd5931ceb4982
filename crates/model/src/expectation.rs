//! What the author of a network expects of it.

use std::fmt;

use num_bigint::BigUint;

use crate::Condition;

/// A verdict that can be expected, which "unknown" cannot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stabilizes {
    /// Every ordering is finite.
    Always,
    /// There are both an endstate and an infinite ordering.
    Sometimes,
    /// No endstate is reachable.
    Never,
}

impl fmt::Display for Stabilizes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
        })
    }
}

/// A claim about all the orderings of a network.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expectation {
    /// It has this verdict.
    Stabilizes(Stabilizes),
    /// It has this many endstates.
    Endstates(BigUint),
    /// The fewest defaults in an endstate are this many.
    Fewest(usize),
    /// The most defaults in an endstate are this many.
    Most(usize),
    /// The condition holds in some reachable state. The text is how its author wrote it.
    Reachable(Condition, String),
    /// The condition holds in no reachable state. The text is how its author wrote it.
    Unreachable(Condition, String),
}

impl Expectation {
    /// Its field in a network file.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Stabilizes(_) => "stabilizes",
            Self::Endstates(_) => "endstates",
            Self::Fewest(_) => "fewest",
            Self::Most(_) => "most",
            Self::Reachable(..) => "reachable",
            Self::Unreachable(..) => "unreachable",
        }
    }

    /// The verdict, the count or the condition, as text.
    pub fn value(&self) -> String {
        match self {
            Self::Stabilizes(verdict) => verdict.to_string(),
            Self::Endstates(count) => count.to_string(),
            Self::Fewest(count) | Self::Most(count) => count.to_string(),
            Self::Reachable(_, text) | Self::Unreachable(_, text) => text.clone(),
        }
    }
}
