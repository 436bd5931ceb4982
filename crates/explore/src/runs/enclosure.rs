//! What a run on intervals shows of itself: ranges of short decimals, rounded outward.

use std::ops::RangeInclusive;

use seqclear_model::{Assets, BankId, Number, State, System};

use super::enclosed::EnclosedRun;
use crate::answer::{EnclosedDefaults, EnclosedSheet, EnclosedState};
use crate::bounds::fates::{At, Books, Rates, Swap};
use crate::support::is_large;
use crate::tuning::SHORT_BITS;

/// Intervals for the last state of a stopped run, if its exact balance sheets would take seconds.
pub(crate) fn enclosed_in_haste(system: &System, state: &State) -> Option<EnclosedState> {
    let is_long = || state.rates().iter().any(|rate| rate.bits() > SHORT_BITS);
    let books = (is_large(system) && is_long()).then(|| Books::unlinked(system))?;
    Some(EnclosedRun::at(&books, state)?.enclosed_state())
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
        let unit = self.books.sheets[bank].unit;
        let (least_paid, most_paid) = unit.decimals(sums.incoming).into_inner();
        let (least_owed, most_owed) = unit.decimals(sums.liabilities).into_inner();
        let sheet = |paid, owed| self.books.system.sheet_with(BankId::new(bank), || paid, owed);
        let (worst, best) = (sheet(least_paid, most_owed), sheet(most_paid, least_owed));
        let range = |low, high| match (low, high) {
            (Assets::Finite(low), Assets::Finite(high)) => Some(low..=high),
            _ => None,
        };
        EnclosedSheet {
            equity: range(worst.equity(), best.equity()),
            assets: range(worst.assets, best.assets),
            liabilities: best.liabilities..=worst.liabilities,
        }
    }

    pub(crate) fn enclosed_state(&self) -> EnclosedState {
        let sheets = (0..self.books.sheets.len()).map(|bank| self.enclosed_sheet(bank)).collect();
        EnclosedState { defaults: self.enclosed_defaults(), sheets }
    }
}
