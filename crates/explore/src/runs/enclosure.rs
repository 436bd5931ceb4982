//! What a run on intervals shows of itself: ranges of short decimals, rounded outward.

use std::ops::RangeInclusive;

use seqclear_model::{Assets, BankId, Number};

use super::enclosed::EnclosedRun;
use crate::algebra::Interval;
use crate::bounds::{At, Rates, Swap};

/// The banks below rate 1, in order, each with an interval that holds its rate.
pub type EnclosedDefaults = Vec<(BankId, RangeInclusive<Number>)>;

/// Intervals that hold a bank's [`BalanceSheet`](seqclear_model::BalanceSheet).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EnclosedSheet {
    /// None where they are infinite.
    pub assets: Option<RangeInclusive<Number>>,
    /// All that it owes.
    pub liabilities: RangeInclusive<Number>,
    /// None where it is infinite.
    pub equity: Option<RangeInclusive<Number>>,
}

/// A state whose rates are too long to write out. Who is in default is exact all the same.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EnclosedState {
    /// The banks in default.
    pub defaults: EnclosedDefaults,
    /// By [`BankId::index`].
    pub sheets: Vec<EnclosedSheet>,
}

impl EnclosedState {
    /// Holds the bank's rate.
    pub fn rate(&self, bank: BankId) -> RangeInclusive<Number> {
        let at = self.defaults.binary_search_by_key(&bank, |&(bank, _)| bank);
        at.map_or(Number::ONE..=Number::ONE, |at| self.defaults[at].1.clone())
    }
}

impl EnclosedRun<'_> {
    pub(crate) fn enclosed_rate(&self, bank: usize) -> RangeInclusive<Number> {
        self.rate(bank).interval.decimals()
    }

    pub(crate) fn enclosed_defaults(&self) -> EnclosedDefaults {
        let entry = |bank| (BankId::new(bank), self.enclosed_rate(bank));
        self.defaults().into_iter().map(entry).collect()
    }

    /// The bank's position at the announced rates.
    pub(crate) fn enclosed_sheet(&self, bank: usize) -> EnclosedSheet {
        let at = At(|debtor| self.rate(debtor).interval, |swap: &Swap| self.reference(swap));
        let sums = self.books.sums(bank, &at);
        let own = &self.books.system.network().bank(BankId::new(bank)).assets;
        let external = Interval::around(self.books.sheets[bank].external);
        let assets = (*own != Assets::Infinite).then(|| external + sums.incoming);
        let equity = assets.map(|assets| assets - sums.liabilities);
        EnclosedSheet {
            assets: assets.map(Interval::decimals),
            liabilities: sums.liabilities.decimals(),
            equity: equity.map(|it| Interval::new(it.low.max(0.0), it.high.max(0.0)).decimals()),
        }
    }

    pub(crate) fn enclosed_state(&self) -> EnclosedState {
        let sheets = (0..self.books.sheets.len()).map(|bank| self.enclosed_sheet(bank)).collect();
        EnclosedState { defaults: self.enclosed_defaults(), sheets }
    }
}
