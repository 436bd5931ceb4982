//! What outcomes mean in money.
//!
//! Each figure is a range that is proven to hold it. The range is one number where the state is known
//! exactly and the network is small, and is otherwise rounded outward.

use std::ops::RangeInclusive;
use std::sync::Arc;

use seqclear_model::{BankId, BankImpact, Impact, Number};

type Range = RangeInclusive<Number>;

/// One bank's figures.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ranges {
    /// Its recovery rate.
    pub rate: Range,
    /// What other banks owe it and do not pay. Under expected swaps, one that it bought counts at
    /// its expected value.
    pub loss: Range,
    /// What it owes, to banks or outside, and does not pay. That includes its senior liabilities.
    pub unpaid: Range,
    /// Whether it pays in full and is below its capital floor. None if that varies, or is unknown.
    pub is_below_floor: Option<bool>,
    /// What it destroys, and what its owners and its outside creditors lose.
    pub accounts: Arc<Accounts>,
}

/// What one bank or all banks cost, beyond any shock that the network has already taken.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Accounts {
    /// What default costs destroy, at banks that are in default or below their floor.
    pub destroyed: Range,
    /// Equity at the start, with every rate at 1, less equity in the outcome. It is negative where
    /// swaps bring a gain, or where creditors take over a deficit. [`Split::owners`] adds the shock.
    pub equity_fall: Range,
    /// What senior creditors are not paid.
    pub senior_loss: Range,
    /// What the other creditors outside the network are not paid.
    pub outside_loss: Range,
}

/// Where a loss comes from, and who bears it.
///
/// In an outcome that is at rest, `shock + destroyed = owners + senior + outside`, unless the model
/// rounds rates or counts swaps at an expected value.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Split {
    /// The external assets that are lost before the first step.
    pub shock: Number,
    /// As [`Accounts::destroyed`].
    pub destroyed: Range,
    /// What banks' owners lose: equity before the shock, less equity in the outcome.
    pub owners: Range,
    /// As [`Accounts::senior_loss`].
    pub senior: Range,
    /// As [`Accounts::outside_loss`].
    pub outside: Range,
}

/// Why the banks of one outcome default. Each list is in order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Causes {
    /// Those that [fail from the shock alone](BankImpact::fails_alone).
    pub shock: Vec<BankId>,
    /// The others.
    pub contagion: Vec<BankId>,
}

impl Causes {
    /// Sorts these defaults.
    pub fn new(impact: &Impact, defaults: &[BankId]) -> Self {
        let fails_alone = |bank: &&BankId| impact.banks[bank.index()].fails_alone;
        let (shock, contagion) = defaults.iter().partition(fails_alone);
        Self { shock, contagion }
    }
}

impl Accounts {
    pub(crate) const ZERO: Self = Self {
        destroyed: Number::ZERO..=Number::ZERO,
        equity_fall: Number::ZERO..=Number::ZERO,
        senior_loss: Number::ZERO..=Number::ZERO,
        outside_loss: Number::ZERO..=Number::ZERO,
    };

    /// The accounts of all banks together, with the shock.
    pub fn split(&self, impact: &Impact) -> Split {
        // What a swap on an outside reference costs one bank, it brings another.
        let (shock, fall) = (&impact.shock, &self.equity_fall);
        Split {
            shock: shock.clone(),
            destroyed: self.destroyed.clone(),
            owners: shock + fall.start()..=shock + fall.end(),
            senior: self.senior_loss.clone(),
            outside: self.outside_loss.clone(),
        }
    }

    /// Joins each figure with the other's.
    pub(crate) fn zip(&self, other: &Self, join: impl Fn(&Range, &Range) -> Range) -> Self {
        Self {
            destroyed: join(&self.destroyed, &other.destroyed),
            equity_fall: join(&self.equity_fall, &other.equity_fall),
            senior_loss: join(&self.senior_loss, &other.senior_loss),
            outside_loss: join(&self.outside_loss, &other.outside_loss),
        }
    }
}

impl Ranges {
    /// The bank's equity in the outcome, which is 0 in default. None if it is infinite.
    pub fn equity_after(&self, impact: &BankImpact) -> Option<Range> {
        let (start, fall) =
            (impact.equity_before.as_ref()? - &impact.direct_loss, &self.accounts.equity_fall);
        let left = |rate: &Number, fall: &Number| match rate.is_one() {
            true => (&start - fall).max(Number::ZERO),
            false => Number::ZERO,
        };
        Some(left(self.rate.start(), fall.end())..=left(self.rate.end(), fall.start()))
    }

    /// What its owners lose: its equity before the shock, less that in the outcome.
    pub fn owners_loss(&self, impact: &BankImpact) -> Range {
        let (direct, fall) = (&impact.direct_loss, &self.accounts.equity_fall);
        match impact.equity_before.as_ref().zip(self.equity_after(impact)) {
            Some((before, after)) => before - after.end()..=before - after.start(),
            None => direct + fall.start()..=direct + fall.end(),
        }
    }

    /// Holds the figures of both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self {
            rate: hull(&self.rate, &other.rate),
            loss: hull(&self.loss, &other.loss),
            unpaid: hull(&self.unpaid, &other.unpaid),
            is_below_floor: self.is_below_floor.filter(|&own| other.is_below_floor == Some(own)),
            accounts: Arc::new(self.accounts.zip(&other.accounts, hull)),
        }
    }
}

/// The figures of each bank and of all together, over some states.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Losses {
    /// By [`BankId::index`].
    pub banks: Vec<Ranges>,
    /// What all banks together leave unpaid.
    pub unpaid: Range,
    /// Of all banks together.
    pub accounts: Accounts,
}

impl Losses {
    /// Holds the figures of both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self {
            banks: self.banks.iter().zip(&other.banks).map(|(a, b)| a.hull(b)).collect(),
            unpaid: hull(&self.unpaid, &other.unpaid),
            accounts: self.accounts.zip(&other.accounts, hull),
        }
    }
}

fn hull(a: &Range, b: &Range) -> Range {
    a.start().min(b.start()).clone()..=a.end().max(b.end()).clone()
}
