//! What [`outcomes`](crate::outcomes) takes and gives.

use std::fmt;
use std::ops::RangeInclusive;

use num_bigint::BigUint;
use seqclear_model::{BankId, Number};

use super::{Accounts, Fate, Options, Ranges, StopReason, Verdict};

/// The settings of [`outcomes`](crate::outcomes). Start from the default and change fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OutcomeOptions {
    /// Of these it uses `threads`, `limits`, `list`, `max_ordering` and `monitor`, and `reduce` and
    /// `engine` for its searches of states. Each ordering that is tried, and each step of a proof, counts as a state.
    pub search: Options,
    /// Decides which orderings are tried. The same seed gives the same result. Default: 0.
    pub seed: u64,
    /// How many random orderings to follow for [`Outcomes::observed`]. By default it is 200, or
    /// fewer where they are costly.
    pub samples: Option<u64>,
}

/// How an ordering comes to its outcome.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutcomeKind {
    /// After it, no bank is updatable.
    Endstate,
    /// After it, every fair ordering converges with the same banks in default.
    Limit,
    /// After it, banks take turns in a fixed order for ever: see [`Witness::cycle`].
    Loop,
}

impl fmt::Display for OutcomeKind {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Endstate => "endstate",
            Self::Limit => "limit",
            Self::Loop => "loop",
        })
    }
}

/// Turns that banks take for ever, and what comes of them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cycle {
    /// In its turn a bank announces if it is updatable. No bank without a turn becomes updatable.
    pub turns: Vec<BankId>,
    /// The banks that come to stay in default, in order. The outcome's others keep falling back.
    pub lasting: Vec<BankId>,
    /// Whether the rates converge under these turns, if that is proven either way.
    pub settles: Option<bool>,
}

/// An outcome, and an ordering that leads to it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Witness {
    /// How the ordering comes to it.
    pub kind: OutcomeKind,
    /// The banks that default in the long run, in order.
    pub banks: Vec<BankId>,
    /// None if it is longer than [`Options::max_ordering`]. Empty for a limit of any fair ordering.
    pub ordering: Option<Vec<BankId>>,
    /// What follows the ordering in an [`OutcomeKind::Loop`].
    pub cycle: Option<Cycle>,
    /// Holds what all banks together leave unpaid. None as for [`BankOutcomes::proven`].
    pub unpaid: Option<RangeInclusive<Number>>,
    /// Those of all banks together. None likewise.
    pub accounts: Option<Box<Accounts>>,
    /// The banks that are proven to pay in full below their capital floor, in order.
    pub below_floor: Vec<BankId>,
}

/// The fewest or the most defaults lie between `bound` and the count of `best`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OutcomeExtreme {
    /// No outcome has fewer defaults, or more.
    pub bound: usize,
    /// The best outcome that was found.
    pub best: Option<Witness>,
    /// Each bank's figures in it, by [`BankId::index`]. Given for [`Outcomes::fewest`] and
    /// [`Outcomes::most`], if several default sets were found. Otherwise see [`BankOutcomes::seen`].
    pub banks: Option<Vec<Ranges>>,
}

/// What becomes of one bank.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BankOutcomes {
    /// Whether it defaults, over all fair orderings.
    pub fate: Fate,
    /// Holds its figures in every outcome: all values that they keep coming back to. None if
    /// nothing is proven of them.
    pub proven: Option<Ranges>,
    /// Holds its figures in the outcomes that were found, if any.
    pub seen: Option<Ranges>,
}

/// The figures of the orderings that end or converge. They are often much tighter than those of all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AtRest {
    /// The fewest defaults among them.
    pub fewest: OutcomeExtreme,
    /// The most defaults among them.
    pub most: OutcomeExtreme,
    /// Whether each bank defaults in them, by [`BankId::index`].
    pub fates: Vec<Fate>,
}

impl AtRest {
    /// The banks with this fate, in order.
    pub fn banks_with(&self, fate: Fate) -> Vec<BankId> {
        (0..self.fates.len()).filter(|&at| self.fates[at] == fate).map(BankId::new).collect()
    }
}

/// An amount over some random orderings, to six digits.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Spread {
    /// The least.
    pub lowest: Number,
    /// At least half of them have this or less, and half this or more.
    pub median: Number,
    /// The most.
    pub highest: Number,
}

/// What came up in random orderings. They are followed in floats, so none of this is proven.
#[derive(Debug, Clone, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub struct Observed {
    /// How many orderings are counted below.
    pub samples: u64,
    /// How many of them did not come to rest. Such a one counts the banks in default late in it.
    pub unsettled: u64,
    /// How many more were followed, and are proven not to have shown an outcome: they were cut off
    /// too soon, or rounding misled them.
    pub discarded: u64,
    /// Each number of defaults with how often it came up, the lowest first.
    pub counts: Vec<(usize, u64)>,
    /// What all banks together left unpaid: in the end, or late in the ordering on average. None
    /// without a sample.
    pub unpaid: Option<Spread>,
    /// How often each bank defaulted, by [`BankId::index`].
    pub defaults: Vec<u64>,
    /// Up to [`Options::list`] default sets, each with how often it came up, the commonest first.
    pub default_sets: Vec<(Vec<BankId>, u64)>,
}

impl Observed {
    /// The commonest number of defaults, with how often it came up. Of equals it is the highest.
    pub fn usual(&self) -> Option<(usize, u64)> {
        self.counts.iter().copied().max_by_key(|&(_, times)| times)
    }
}

/// The answer of [`outcomes`](crate::outcomes). All that it proves holds for every fair ordering,
/// except in [`Self::at_rest`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outcomes {
    /// None if both witnesses meet their bounds. [`StopReason::Inconclusive`] says that the search
    /// ended by itself with a range, and any other reason that a limit stopped it.
    pub stop_reason: Option<StopReason>,
    /// Whether every fair ordering comes to rest, if that is proven either way.
    pub settles: Option<bool>,
    /// Whether the process ends, where that came out on the way.
    pub stabilizes: Verdict,
    /// The number of endstates, likewise.
    pub endstate_count: Option<BigUint>,
    /// The fewest defaults.
    pub fewest: OutcomeExtreme,
    /// The most defaults.
    pub most: OutcomeExtreme,
    /// The same for the orderings that come to rest. None if it is proven that none does.
    pub at_rest: Option<AtRest>,
    /// Of the orderings found that never come to rest, one with the most defaults.
    pub restless: Option<Witness>,
    /// By [`BankId::index`].
    pub banks: Vec<BankOutcomes>,
    /// Holds what all banks together leave unpaid, in every outcome.
    pub unpaid: Option<RangeInclusive<Number>>,
    /// The same in the outcomes that were found.
    pub unpaid_seen: Option<RangeInclusive<Number>>,
    /// Holds the accounts of all banks together, in every outcome.
    pub accounts: Option<Accounts>,
    /// The same in the outcomes that were found.
    pub accounts_seen: Option<Accounts>,
    /// Up to [`Options::list`] of the default sets that were found, fewest defaults first.
    pub default_sets: Vec<Witness>,
    /// How many default sets were found. There may be more.
    pub default_sets_found: usize,
    /// None if [`OutcomeOptions::samples`] is 0, and as for [`BankOutcomes::proven`].
    pub observed: Option<Observed>,
}

impl Outcomes {
    /// Whether both witnesses meet their bounds.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }

    /// The limit that stopped the search, unless it ended by itself.
    pub fn limit_reached(&self) -> Option<StopReason> {
        self.stop_reason.filter(|reason| reason.is_limit())
    }

    /// The banks with this fate, in order.
    pub fn banks_with(&self, fate: Fate) -> Vec<BankId> {
        let banks = self.banks.iter().enumerate().filter(|(_, bank)| bank.fate == fate);
        banks.map(|(at, _)| BankId::new(at)).collect()
    }

    /// Whether orderings are known to differ in who defaults, even if only one has a witness here.
    pub fn depends_on_order(&self) -> bool {
        self.default_sets_found > 1 || self.banks.iter().any(|it| it.fate == Fate::DependsOnOrder)
    }
}
