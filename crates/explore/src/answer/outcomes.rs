//! What [`outcomes`](crate::outcomes) takes and gives.

use std::fmt;
use std::ops::RangeInclusive;

use seqclear_model::{BankId, Number};

use super::{Fate, Options, StopReason};

/// The settings of [`outcomes`](crate::outcomes). Start from the default and change fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OutcomeOptions {
    /// Of these it uses `threads`, `limits`, `list`, `max_ordering` and `monitor`. Each ordering
    /// that is tried, and each step of a proof, counts as a state.
    pub search: Options,
    /// Decides which orderings are tried. The same seed gives the same result. Default: 0.
    pub seed: u64,
    /// How many random orderings to follow for [`Outcomes::observed`]. Default: 0.
    pub samples: u64,
}

/// How an ordering comes to its outcome.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutcomeKind {
    /// After it, no bank is updatable.
    Endstate,
    /// After it, every fair ordering converges with the same banks in default.
    Limit,
}

impl fmt::Display for OutcomeKind {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Endstate => "endstate",
            Self::Limit => "limit",
        })
    }
}

/// Which outcomes the bounds hold for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Covers {
    /// Every outcome.
    All,
    /// Every outcome that was found, and every other but a *knife edge*: an outcome that some banks
    /// move away from after the least change to their rates.
    Stable,
}

impl fmt::Display for Covers {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::All => "all",
            Self::Stable => "stable",
        })
    }
}

/// An outcome, and an ordering that leads to it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// How the ordering comes to it.
    pub kind: OutcomeKind,
    /// The banks in default, in order.
    pub banks: Vec<BankId>,
    /// None if it is longer than [`Options::max_ordering`].
    pub ordering: Option<Vec<BankId>>,
    /// Holds what all banks together leave unpaid. None as for [`BankOutcomes::proven`].
    pub unpaid: Option<RangeInclusive<Number>>,
}

/// The fewest or the most defaults lie between `bound` and the count of `best`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutcomeExtreme {
    /// No outcome that is [covered](Outcomes::covers) has fewer defaults, or more.
    pub bound: usize,
    /// The best outcome that was found.
    pub best: Option<Witness>,
}

/// Intervals for one bank's figures, rounded outward.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ranges {
    /// Its recovery rate.
    pub rate: RangeInclusive<Number>,
    /// What other banks owe it and do not pay. Under expected swaps, one that it bought counts at
    /// its expected value.
    pub loss: RangeInclusive<Number>,
    /// What it owes, to banks or outside, and does not pay.
    pub unpaid: RangeInclusive<Number>,
}

/// What becomes of one bank.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BankOutcomes {
    /// Whether it defaults, over the outcomes that are covered.
    pub fate: Fate,
    /// Holds its figures in every outcome that is covered. None if there is no outcome, or if the
    /// network has an amount above 10⁵⁰ or between 0 and 10⁻⁵⁰.
    pub proven: Option<Ranges>,
    /// Holds its figures in the outcomes that were found, if any.
    pub seen: Option<Ranges>,
}

/// What came up in random orderings. They are followed in floats, so none of this is proven.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Observed {
    /// How many orderings were followed.
    pub samples: u64,
    /// How many of them did not come to rest, and are counted nowhere below.
    pub unsettled: u64,
    /// How often each bank ended in default, by [`BankId::index`].
    pub defaults: Vec<u64>,
    /// Up to [`Options::list`] default sets, each with how often it came up, the commonest first.
    pub default_sets: Vec<(Vec<BankId>, u64)>,
}

/// The answer of [`outcomes`](crate::outcomes).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcomes {
    /// What ended the search early. None if both witnesses meet their bounds, or it is proven that
    /// there is no outcome.
    pub stop_reason: Option<StopReason>,
    /// Which outcomes the bounds, the fates and the proven ranges hold for.
    pub covers: Covers,
    /// Whether every fair ordering has an outcome, if that is proven either way.
    pub settles: Option<bool>,
    /// The fewest defaults. None if it is proven that there is no outcome.
    pub fewest: Option<OutcomeExtreme>,
    /// The most defaults. None if it is proven that there is no outcome.
    pub most: Option<OutcomeExtreme>,
    /// By [`BankId::index`].
    pub banks: Vec<BankOutcomes>,
    /// Holds what all banks together leave unpaid, in every outcome that is covered.
    pub unpaid: Option<RangeInclusive<Number>>,
    /// The same in the outcomes that were found.
    pub unpaid_seen: Option<RangeInclusive<Number>>,
    /// Up to [`Options::list`] of the default sets that were found, fewest defaults first.
    pub default_sets: Vec<Witness>,
    /// How many default sets were found. There may be more.
    pub default_sets_found: usize,
    /// None unless [`OutcomeOptions::samples`] asked for it.
    pub observed: Option<Observed>,
}

impl Outcomes {
    /// Whether both witnesses meet their bounds, or it is proven that there is no outcome.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }

    /// The banks with this fate, in order.
    pub fn banks_with(&self, fate: Fate) -> Vec<BankId> {
        let banks = self.banks.iter().enumerate().filter(|(_, bank)| bank.fate == fate);
        banks.map(|(at, _)| BankId::new(at)).collect()
    }
}
