//! How fast an insolvent bank's target moves with the rates that it reads.

use super::amounts::enclose;
use super::books::{Books, Rates, Sums, Swap};
use crate::algebra::Interval;

/// One contract's share of a partial derivative.
pub(crate) struct Slope {
    /// The bank whose rate is read.
    pub(crate) of: usize,
    /// Whether it is read as a reference, and not as a debtor.
    pub(crate) is_reference: bool,
    pub(crate) value: Interval,
}

impl Books {
    /// Visits the slopes wherever the rates lie within `at` and the bank's target within `target`.
    /// Returns false, and visits none, if its liabilities may vanish there and make the target jump.
    pub(crate) fn slopes(
        &self,
        bank: usize,
        target: Interval,
        at: &impl Rates,
        is_frozen: impl Fn(&Swap) -> bool,
        mut visit: impl FnMut(Slope),
    ) -> bool {
        let (sheet, Sums { incoming, liabilities }) = (&self.sheets[bank], self.sums(bank, at));
        let payout = sheet.enclosed_payout();
        let payable = sheet.has_seniors().then(|| payout.estate(&incoming) - *payout.senior());
        if payable.is_some_and(|payable| payable.high < 0.0 || liabilities.high == 0.0) {
            return true;
        } else if liabilities.low == 0.0 {
            return false;
        }
        let mut per_income = payout.passed_on(&liabilities.inverse());
        // The target has a kink where the senior creditors take all, and is flat beyond it.
        if payable.is_some_and(|payable| payable.low < 0.0) {
            per_income = per_income.hull(Interval::ZERO);
        }
        let mut visit = |of, is_reference, value: Interval| {
            if value != Interval::ZERO {
                visit(Slope { of, is_reference, value });
            }
        };
        for &(debtor, amount) in &sheet.debtors {
            visit(debtor, false, per_income * enclose(amount));
        }
        for swap in &sheet.bought {
            let weight = per_income * enclose(swap.weight);
            visit(swap.seller, false, weight * at.reference(swap).shortfall());
            if !is_frozen(swap) {
                visit(swap.reference, true, -(weight * at.paid(swap.seller)));
            }
        }
        for swap in sheet.sold.iter().filter(|swap| !is_frozen(swap)) {
            visit(swap.reference, true, target * enclose(swap.weight) / liabilities);
        }
        true
    }
}
