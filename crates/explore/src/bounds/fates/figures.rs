//! What outcomes mean in money.

use super::books::{At, Books, Swap};
use crate::algebra::Interval;
use crate::answer::Ranges;

/// One bank's figures, over one outcome or many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Figures {
    pub(crate) rate: Interval,
    /// What other banks owe it and do not pay.
    pub(crate) loss: Interval,
    /// What it owes and does not pay.
    pub(crate) unpaid: Interval,
}

impl Figures {
    pub(crate) fn hull(self, other: Self) -> Self {
        let (rate, loss) = (self.rate.hull(other.rate), self.loss.hull(other.loss));
        Self { rate, loss, unpaid: self.unpaid.hull(other.unpaid) }
    }

    pub(crate) fn ranges(self) -> Ranges {
        let [rate, loss, unpaid] = [self.rate, self.loss, self.unpaid].map(Interval::decimals);
        Ranges { rate, loss, unpaid }
    }

    /// What all these banks leave unpaid.
    pub(crate) fn total_unpaid(banks: &[Self]) -> Interval {
        banks.iter().fold(Interval::ZERO, |total, bank| total + bank.unpaid)
    }
}

impl Books {
    /// Every bank's figures, given its rate and the rates at which the swaps are valued.
    pub(crate) fn figures(
        &self,
        rate: impl Fn(usize) -> Interval,
        reference: impl Fn(&Swap) -> Interval,
    ) -> Vec<Figures> {
        let of = |bank: usize| {
            let sheet = &self.sheets[bank];
            let debts =
                sheet.debtors.iter().map(|&(debtor, owed)| (debtor, Interval::around(owed)));
            let value = |swap: &Swap| Interval::around(swap.weight) * reference(swap).shortfall();
            let claims = debts.chain(sheet.bought.iter().map(|swap| (swap.seller, value(swap))));
            let lost = claims.map(|(debtor, claim)| claim * rate(debtor).shortfall());
            let liabilities = self.sums(bank, &At(&rate, &reference)).liabilities;
            Figures {
                rate: rate(bank),
                loss: lost.fold(Interval::ZERO, |sum, lost| sum + lost),
                unpaid: liabilities * rate(bank).shortfall(),
            }
        };
        (0..self.sheets.len()).map(of).collect()
    }
}
