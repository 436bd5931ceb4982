//! What outcomes mean in money.

use std::ops::RangeInclusive;

use seqclear_model::{Number, State};

use super::amounts::{Unit, enclose, in_range};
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
    unit: Unit,
}

impl Figures {
    pub(crate) fn hull(self, other: Self) -> Self {
        let (rate, loss) = (self.rate.hull(other.rate), self.loss.hull(other.loss));
        Self { rate, loss, unpaid: self.unpaid.hull(other.unpaid), ..self }
    }

    pub(crate) fn ranges(self) -> Ranges {
        let [loss, unpaid] = [self.loss, self.unpaid].map(|it| self.unit.decimals(it));
        Ranges { rate: self.rate.decimals(), loss, unpaid }
    }

    fn meet(self, other: Self) -> Self {
        let (rate, loss) = (self.rate.meet(other.rate), self.loss.meet(other.loss));
        Self { rate, loss, unpaid: self.unpaid.meet(other.unpaid), ..self }
    }
}

/// Intervals that hold the figures of some states.
#[derive(Clone)]
pub(crate) struct Hull {
    pub(crate) banks: Vec<Figures>,
    pub(crate) unpaid: Interval,
    unit: Unit,
}

impl Hull {
    /// What all banks together leave unpaid.
    pub(crate) fn total(&self) -> RangeInclusive<Number> {
        self.unit.decimals(self.unpaid)
    }

    /// Also holds the states of the other.
    pub(crate) fn with(mut self, other: &Self) -> Self {
        self.banks.iter_mut().zip(&other.banks).for_each(|(own, &other)| *own = own.hull(other));
        Self { unpaid: self.unpaid.hull(other.unpaid), ..self }
    }

    /// Holds the states that both do. There must be one.
    pub(crate) fn within(mut self, other: &Self) -> Self {
        self.banks.iter_mut().zip(&other.banks).for_each(|(own, &other)| *own = own.meet(other));
        Self { unpaid: self.unpaid.meet(other.unpaid), ..self }
    }

    /// Makes `hull`, which may hold nothing yet, hold these states too.
    pub(crate) fn add_to(&self, hull: &mut Option<Self>) {
        *hull = Some(hull.take().map_or_else(|| self.clone(), |hull| hull.with(self)));
    }
}

impl Books {
    /// Every bank's figures, given its rate and the rates at which the swaps are valued.
    pub(crate) fn figures(
        &self,
        rate: impl Fn(usize) -> Interval,
        reference: impl Fn(&Swap) -> Interval,
    ) -> Hull {
        let of = |bank: usize| {
            let sheet = &self.sheets[bank];
            let debts = sheet.debtors.iter().map(|&(debtor, owed)| (debtor, enclose(owed)));
            let value = |swap: &Swap| enclose(swap.weight) * reference(swap).shortfall();
            let claims = debts.chain(sheet.bought.iter().map(|swap| (swap.seller, value(swap))));
            let lost = claims.map(|(debtor, claim)| claim * rate(debtor).shortfall());
            let liabilities = self.sums(bank, &At(&rate, &reference)).liabilities;
            Figures {
                rate: rate(bank),
                loss: lost.fold(Interval::ZERO, |sum, lost| sum + lost),
                unpaid: liabilities * rate(bank).shortfall(),
                unit: sheet.unit,
            }
        };
        let banks: Vec<Figures> = (0..self.sheets.len()).map(of).collect();
        let shares = banks.iter().zip(&self.scales).map(|(bank, &scale)| match scale {
            Interval::ONE => bank.unpaid,
            _ => bank.unpaid * scale,
        });
        Hull { unpaid: shares.fold(Interval::ZERO, |sum, it| sum + it), banks, unit: self.unit }
    }

    /// The figures of one exact state.
    pub(crate) fn figures_of(&self, state: &State) -> Hull {
        let rates: Vec<_> = state.rates().iter().map(|rate| in_range(Interval::of(rate))).collect();
        let frozen = |swap: &Swap| state.frozen(swap.id).map(|rate| in_range(Interval::of(rate)));
        self.figures(|bank| rates[bank], |swap| frozen(swap).unwrap_or(rates[swap.reference]))
    }
}
