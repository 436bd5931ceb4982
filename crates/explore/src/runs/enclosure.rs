//! What a run on intervals shows of itself: ranges of short decimals, rounded outward.

use std::ops::RangeInclusive;

use seqclear_model::{Assets, BankId, Number};

use super::enclosed::EnclosedRun;
use crate::algebra::Interval;
use crate::answer::{EnclosedDefaults, EnclosedSheet, EnclosedState};
use crate::bounds::fates::{At, Rates, Swap};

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
