//! A bank's [`Accounts`], on intervals of floats.
//!
//! A bank is in default by its announced rate. It then bears its default costs and has no equity.
//! One that pays in full bears them only if it has a capital floor, and is below it.

use std::sync::{Arc, LazyLock};

use seqclear_model::{Assets, BankId, Number};

use super::amounts::{Unit, enclose, float};
use super::books::{At, Books, Rates, Sums, Swap};
use crate::algebra::Interval;
use crate::answer::Accounts;

/// Most banks of a large network share these.
static UNHARMED: LazyLock<Arc<Accounts>> = LazyLock::new(|| Arc::new(Accounts::ZERO));

/// The fields of [`Accounts`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ledger {
    pub(crate) destroyed: Interval,
    pub(crate) equity_fall: Interval,
    pub(crate) senior_loss: Interval,
    pub(crate) outside_loss: Interval,
}

impl Ledger {
    pub(crate) const ZERO: Self = Self {
        destroyed: Interval::ZERO,
        equity_fall: Interval::ZERO,
        senior_loss: Interval::ZERO,
        outside_loss: Interval::ZERO,
    };

    /// Joins each figure with the other's.
    pub(crate) fn zip(self, other: Self, join: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self {
            destroyed: join(self.destroyed, other.destroyed),
            equity_fall: join(self.equity_fall, other.equity_fall),
            senior_loss: join(self.senior_loss, other.senior_loss),
            outside_loss: join(self.outside_loss, other.outside_loss),
        }
    }

    pub(crate) fn accounts(self, unit: Unit) -> Arc<Accounts> {
        if self == Self::ZERO {
            return Arc::clone(&UNHARMED);
        }
        let Interval { low, high } = self.equity_fall;
        let fall = unit.decimals(positive(self.equity_fall));
        let rise = unit.decimals(positive(-self.equity_fall));
        let least = if low < 0.0 { -rise.end() } else { fall.start().clone() };
        let most = if high < 0.0 { -rise.start() } else { fall.end().clone() };
        Arc::new(Accounts {
            destroyed: unit.decimals(self.destroyed),
            equity_fall: least..=most,
            senior_loss: unit.decimals(self.senior_loss),
            outside_loss: unit.decimals(self.outside_loss),
        })
    }
}

/// What [`Books::ledger`] finds of one bank.
pub(super) struct Entry {
    pub(super) ledger: Ledger,
    pub(super) unpaid: Interval,
    pub(super) is_below_floor: Option<bool>,
}

impl Books {
    /// For a bank that is not paid `loss` of what it is owed.
    pub(super) fn ledger(&self, bank: usize, loss: Interval, at: &impl Rates) -> Entry {
        let (sheet, rate) = (&self.sheets[bank], at.paid(bank));
        let own = self.system.network().bank(BankId::new(bank));
        let value = |swaps: &[Swap]| {
            let values = swaps.iter().map(|it| enclose(it.weight) * at.reference(it).shortfall());
            values.fold(Interval::ZERO, |sum, value| sum + value)
        };
        let mut fall = loss + value(&sheet.sold) - value(&sheet.bought);
        let mut entry = Entry {
            ledger: Ledger { equity_fall: fall, ..Ledger::ZERO },
            unpaid: Interval::ZERO,
            is_below_floor: Some(false),
        };
        let has_floor = !own.capital_floor.is_zero();
        let Assets::Finite(external) = &own.assets else { return entry };
        if !has_floor && !self.is_at_risk(bank) {
            return entry;
        }

        // Amounts outside the network may dwarf the contracts, so they are set off exactly.
        let count = |amount: &Number| match amount.is_negative() {
            true => -enclose(sheet.unit.count(&-amount)),
            false => enclose(sheet.unit.count(amount)),
        };
        let Sums { incoming, liabilities } = self.sums(bank, at);
        let (free, payout) = (external - &own.senior_liabilities, self.payout(bank));
        let mut is_below = Some(false);
        if has_floor && rate.high == 1.0 {
            let headroom = count(&(&free - &own.capital_floor)) + incoming - liabilities;
            let has_seniors = !own.senior_liabilities.is_zero();
            if headroom.low < 0.0 && (has_seniors || liabilities.high > 0.0) {
                let owes = has_seniors || liabilities.low > 0.0;
                is_below = (headroom.high < 0.0 && owes).then_some(true);
            }
        }
        entry.is_below_floor = is_below.filter(|&is_below| !is_below || rate.low == 1.0);

        let ledger = &mut entry.ledger;
        if rate.low < 1.0 || is_below != Some(false) {
            let surely = |is_sure: bool, amount: Interval| match is_sure {
                true => positive(amount),
                false => positive(amount).hull(Interval::ZERO),
            };
            let (kept, passed_on) =
                (payout.estate(&Number::ZERO), sheet.enclosed_payout().passed_on(&incoming));
            let lost_share = enclose(float(&(&Number::ONE - &payout.passed_on(&Number::ONE))));
            let costs = count(&(external - &kept)) + incoming * lost_share;
            ledger.destroyed = surely(rate.high < 1.0 || is_below == Some(true), costs);
            if is_below != Some(false) {
                fall += surely(is_below.is_some(), costs);
            }
            if rate.low < 1.0 && !own.senior_liabilities.is_zero() {
                let uncovered = count(&(&own.senior_liabilities - &kept)) - passed_on;
                ledger.senior_loss = surely(rate.high < 1.0, uncovered);
            }
            ledger.outside_loss = positive(count(&own.external_liabilities) * rate.shortfall());
            entry.unpaid = liabilities * rate.shortfall() + ledger.senior_loss;
        }

        // Owners lose no more than they have, and all of it in a default.
        ledger.equity_fall = fall;
        if self.is_at_risk(bank) {
            let start = self.sums(bank, &At(|_| Interval::ONE, |_: &Swap| Interval::ONE));
            let equity = count(&free) + start.incoming - start.liabilities;
            let least = if rate.high < 1.0 { equity.low } else { fall.low.min(equity.low) };
            let most = if rate.low < 1.0 { equity.high } else { fall.high.min(equity.high) };
            ledger.equity_fall = Interval::new(least, most);
        }
        entry
    }
}

/// Each number in it, or 0 if that is more.
fn positive(amount: Interval) -> Interval {
    Interval::new(amount.low.max(0.0), amount.high.max(0.0))
}
