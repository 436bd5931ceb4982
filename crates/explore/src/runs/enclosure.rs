//! What a run on intervals shows of itself: ranges of short decimals, rounded outward.

use std::ops::RangeInclusive;

use seqclear_model::{Assets, BankId, Number, State, System};

use super::enclosed::EnclosedRun;
use crate::algebra::Interval;
use crate::answer::{EnclosedDefaults, EnclosedSheet, EnclosedState};
use crate::bounds::fates::{AMPLE, At, Books, Rates, Sheet, Swap, enclose};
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
        let own = &self.books.system.network().bank(BankId::new(bank)).assets;
        let Sheet { payout, unit, .. } = self.books.sheets[bank];
        let external = *payout.external();
        let liabilities = unit.decimals(sums.liabilities);
        let (assets, equity) = match own {
            Assets::Infinite => None,
            Assets::Finite(own) if external == AMPLE => {
                let (low, high) = unit.decimals(sums.incoming).into_inner();
                let (low, high) = (own + &low, own + &high);
                let equity = &low - liabilities.end()..=&high - liabilities.start();
                Some((low..=high, equity))
            }
            Assets::Finite(_) => {
                let assets = enclose(external) + sums.incoming;
                let Interval { low, high } = assets - sums.liabilities;
                let equity = Interval::new(low.max(0.0), high.max(0.0));
                Some((unit.decimals(assets), unit.decimals(equity)))
            }
        }
        .unzip();
        EnclosedSheet { assets, liabilities, equity }
    }

    pub(crate) fn enclosed_state(&self) -> EnclosedState {
        let sheets = (0..self.books.sheets.len()).map(|bank| self.enclosed_sheet(bank)).collect();
        EnclosedState { defaults: self.enclosed_defaults(), sheets }
    }
}
