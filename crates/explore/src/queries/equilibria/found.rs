//! What is known of a network's equilibria.

use std::fmt;
use std::ops::RangeInclusive;

use num_bigint::BigUint;
use seqclear_model::{BalanceSheet, BankId, Number};

use crate::answer::{Defaults, Endstate, StopReason};

/// Banks, in order, each with an interval for its rate.
pub type Ranges = Vec<(BankId, RangeInclusive<Number>)>;

/// The answer of [`find`](super::find).
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Equilibria {
    /// The limit that left a default set untried, or a listed equilibrium's reach undecided.
    pub stop_reason: Option<StopReason>,
    /// Whether every default set was solved, ruled out or counted as unsolved.
    pub all_tried: bool,
    /// The number of equilibria found that lie on none of the continua.
    pub points: BigUint,
    /// The number of continua found. None lies within another, but they may share points.
    pub continua: BigUint,
    /// Up to [`Options::list`](crate::Options::list) of both, fewest defaults first.
    pub listed: Vec<Equilibrium>,
    /// The number of non-linear cases that may hold further equilibria.
    pub unsolved_count: usize,
    /// Up to [`Options::list`](crate::Options::list) of those.
    pub unsolved: Vec<Unsolved>,
    /// Unless all were tried: bounds on every equilibrium, listed or not, with endstates among them.
    pub untried: Option<Unsolved>,
    /// The number of cases tried.
    pub cases: u64,
    /// The number of states visited to decide what is reachable.
    pub states: u64,
    /// The number of endstates under the model, if the search happened to find them all.
    pub endstate_count: Option<BigUint>,
    /// An endstate that is not an equilibrium, if one was seen. Freezing, a precision and expected
    /// swaps allow them.
    pub other_endstate: Option<Endstate>,
}

impl Equilibria {
    /// Whether `points` and `continua` count every equilibrium.
    pub fn is_exhaustive(&self) -> bool {
        self.all_tried && self.unsolved_count == 0
    }

    /// Whether every equilibrium is counted, and the reach of each listed one is decided.
    pub fn is_complete(&self) -> bool {
        self.is_exhaustive() && self.stop_reason.is_none()
    }
}

/// One equilibrium, or a continuum of them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Equilibrium {
    /// The banks with one fixed rate below 1. Those that are neither here nor in the continuum's
    /// ranges have rate 1.
    pub defaults: Defaults,
    /// The rates that vary, if any do.
    pub continuum: Option<Continuum>,
    /// Whether an ordering ends here.
    pub reach: Reach,
}

/// All the rates from 0 to 1 that meet some linear constraints. There are infinitely many.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Continuum {
    /// How many of the rates can be chosen freely.
    pub dimension: usize,
    /// The lowest and highest rate of each bank that varies. A strict constraint may exclude an end.
    pub ranges: Ranges,
    /// The equations and inequalities, which name only those banks.
    pub constraints: Vec<Constraint>,
}

/// A sum of weighted rates, compared with a constant.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Constraint {
    /// The banks, in order, each with its weight.
    pub terms: Vec<(BankId, Number)>,
    /// How the sum compares.
    pub relation: Relation,
    /// What it is compared with.
    pub constant: Number,
}

/// How the sum of a [`Constraint`] compares with its constant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// `=`
    Equal,
    /// `<=`
    AtMost,
    /// `<`
    Below,
}

impl fmt::Display for Relation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Equal => "=",
            Self::AtMost => "<=",
            Self::Below => "<",
        })
    }
}

/// A default set, or a part of one, whose equations are not linear and were not solved. It may hold
/// any number of equilibria, or none. Banks that its own do not depend on may be left undecided.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unsolved {
    /// The banks, in order, that are in default in each of its equilibria.
    pub in_default: Vec<BankId>,
    /// Bounds on the rate of each bank that may be in default. The others have rate 1.
    pub ranges: Ranges,
    /// Whether it is proven that each of its equilibria has an irrational rate.
    pub irrational: bool,
    /// Whether an ordering ends at one of its equilibria, as far as a few seconds' search tells.
    pub reach: Reach,
}

/// The endstates among some equilibria.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Reach {
    /// Those that were found, up to [`Options::list`](crate::Options::list) but at least one.
    pub endstates: Vec<Endstate>,
    /// Whether there are others. None if a limit left that open.
    pub more: Option<bool>,
}

impl Reach {
    /// Whether there is any. None if a limit left that open.
    pub fn reachable(&self) -> Option<bool> {
        if self.endstates.is_empty() { self.more } else { Some(true) }
    }
}

/// The answer of [`check`](super::check).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Check {
    /// The rates that were tested.
    pub defaults: Defaults,
    /// The banks, in order, that keep them from being an equilibrium.
    pub mismatches: Vec<Mismatch>,
    /// Whether an ordering ends there. None if they are not an equilibrium.
    pub reach: Option<Reach>,
    /// The limit that left that undecided.
    pub stop_reason: Option<StopReason>,
}

/// A bank whose given rate is not the one that it can pay.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mismatch {
    /// The bank.
    pub bank: BankId,
    /// The rate that it was given.
    pub rate: Number,
    /// The rate that it can pay at the given rates.
    pub target: Number,
    /// Its assets and liabilities at the given rates.
    pub balance_sheet: BalanceSheet,
}
