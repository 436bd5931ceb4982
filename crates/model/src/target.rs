//! A bank's assets and liabilities, and its target: the rate that it would announce.

use crate::number::Sum;
use crate::{Assets, BankId, Interrupted, Number, State, System};

/// A sum with a longer denominator takes milliseconds, so a poll follows each.
const COSTLY_BITS: usize = 1 << 16;

/// A bank's position at the announced rates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BalanceSheet {
    /// External assets and incoming payments, before default costs.
    pub assets: Assets,
    /// Senior and other external liabilities, debts and the current value of the swaps that it owes.
    pub liabilities: Number,
    /// Whether it owes something, and its assets are below its liabilities and its capital floor.
    /// With a floor, a short bank may still pay in full.
    pub is_short: bool,
    /// What its default costs destroy: nothing unless it is short.
    pub destroyed: Number,
}

impl BalanceSheet {
    /// What the bank keeps after its default costs and its creditors: nothing if it is insolvent.
    pub fn equity(&self) -> Assets {
        match &self.assets {
            Assets::Finite(assets) => {
                let left = &(assets - &self.liabilities) - &self.destroyed;
                Assets::Finite(left.max(Number::ZERO))
            }
            Assets::Infinite => Assets::Infinite,
        }
    }
}

/// A closed interval for each bank's rate.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bounds {
    pub low: Vec<Number>,
    pub high: Vec<Number>,
}

impl Bounds {
    pub fn point(state: &State) -> Self {
        Self { low: state.rates.clone(), high: state.rates.clone() }
    }

    #[inline]
    pub fn is_point(&self, bank: BankId) -> bool {
        self.low[bank.index()] == self.high[bank.index()]
    }
}

/// The rates at which contracts are valued. Targets fall with `harmful` and rise with the others,
/// so one formula gives exact targets (all the announced rates) and bounds over intervals.
#[derive(Clone, Copy)]
pub(crate) struct Valuation<'a> {
    pub(crate) debtors: &'a [Number],
    /// Rates of the references of swaps that the bank owes.
    pub(crate) helpful: &'a [Number],
    /// Rates of the references of swaps that the bank is owed.
    pub(crate) harmful: &'a [Number],
    pub(crate) state: &'a State,
}

impl<'a> Valuation<'a> {
    pub(crate) fn announced(state: &'a State) -> Self {
        Self { debtors: &state.rates, helpful: &state.rates, harmful: &state.rates, state }
    }
}

/// Those of the swaps that are frozen or whose reference is in default.
#[inline(always)]
fn paying(
    swaps: &[usize],
    references: &[BankId],
    rates: &[Number],
    state: &State,
) -> impl Iterator<Item = usize> {
    let pays = |&(&swap, reference): &(&usize, &BankId)| {
        !rates[reference.index()].is_one() || state.frozen(swap).is_some()
    };
    swaps.iter().zip(references).filter(pays).map(|(&swap, _)| swap)
}

impl System {
    /// The rate that each of these banks would announce: under the smart and optimistic rules, its
    /// tentative rate. A bank is updatable when this differs from its rate.
    pub fn targets(&self, state: &State, banks: &[BankId]) -> Result<Vec<Number>, Interrupted> {
        self.targets_at(banks, Valuation::announced(state))
    }

    /// The bank's assets and liabilities at the announced rates.
    pub fn balance_sheet(&self, state: &State, bank: BankId) -> BalanceSheet {
        let at = Valuation::announced(state);
        self.sheet_with(bank, || self.incoming(bank, at), self.liabilities(bank, at))
    }

    /// The sheet of a bank that receives this, and has these liabilities besides the senior ones.
    #[doc(hidden)]
    pub fn sheet_with(
        &self,
        bank: BankId,
        incoming: impl FnOnce() -> Number,
        mut liabilities: Number,
    ) -> BalanceSheet {
        let own = self.network().bank(bank);
        liabilities += &own.senior_liabilities;
        let Assets::Finite(external) = &own.assets else {
            let (assets, destroyed) = (Assets::Infinite, Number::ZERO);
            return BalanceSheet { assets, liabilities, is_short: false, destroyed };
        };
        let (incoming, payout) = (incoming(), self.payout(bank));
        let assets = external + &incoming;
        let is_short = !liabilities.is_zero() && assets < &liabilities + &own.capital_floor;
        let destroyed = match is_short && !payout.is_costless() {
            true => &assets - &payout.estate(&incoming),
            false => Number::ZERO,
        };
        BalanceSheet { assets: Assets::Finite(assets), liabilities, is_short, destroyed }
    }

    /// Lower bounds on these banks' targets wherever the rates lie within `bounds`, the swaps that
    /// are frozen in `state` stay so, and any other has frozen at a rate within `bounds`, or not.
    #[doc(hidden)]
    pub fn lowest_targets(
        &self,
        state: &State,
        bounds: &Bounds,
        banks: &[BankId],
    ) -> Result<Vec<Number>, Interrupted> {
        self.targets_at(
            banks,
            Valuation { debtors: &bounds.low, helpful: &bounds.low, harmful: &bounds.high, state },
        )
    }

    /// The upper bounds that go with [`Self::lowest_targets`].
    #[doc(hidden)]
    pub fn highest_targets(
        &self,
        state: &State,
        bounds: &Bounds,
        banks: &[BankId],
    ) -> Result<Vec<Number>, Interrupted> {
        self.targets_at(
            banks,
            Valuation { debtors: &bounds.high, helpful: &bounds.high, harmful: &bounds.low, state },
        )
    }

    /// The lower and upper bounds, with other intervals for a bank as a reference than as a debtor.
    #[doc(hidden)]
    pub fn target_bounds(
        &self,
        state: &State,
        debtors: &Bounds,
        references: &Bounds,
        banks: &[BankId],
    ) -> Result<[Vec<Number>; 2], Interrupted> {
        let at = |debtors, helpful, harmful| Valuation { debtors, helpful, harmful, state };
        let Bounds { low, high } = references;
        let lowest = self.targets_at(banks, at(&debtors.low, low, high))?;
        Ok([lowest, self.targets_at(banks, at(&debtors.high, high, low))?])
    }

    fn targets_at(&self, banks: &[BankId], at: Valuation) -> Result<Vec<Number>, Interrupted> {
        let stays = |bank: &BankId| {
            let book = self.book(*bank);
            book.pinned || book.is_final && !at.debtors[bank.index()].is_one()
        };
        let cleared =
            |bank: &BankId| self.can_default(*bank) && !self.book(*bank).local && !stays(bank);
        let to_clear: Vec<BankId> = banks.iter().copied().filter(cleared).collect();
        let mut tentative = self.tentative_rates(&to_clear, at)?.into_iter();
        let mut targets = Vec::with_capacity(banks.len());
        for bank in banks {
            targets.push(if stays(bank) {
                at.debtors[bank.index()].clone()
            } else if !self.can_default(*bank) {
                Number::ONE
            } else if cleared(bank) {
                self.model().rounded(tentative.next().expect("one for each cleared bank"))
            } else if let Some(whole) = &self.book(*bank).whole
                && self.has_whole_targets
                && let Some(rate) = whole.recovery_rate(at)
            {
                self.model().rounded(rate)
            } else {
                let (incoming, liabilities) =
                    (self.incoming(*bank, at), self.liabilities(*bank, at));
                if incoming.bits().max(liabilities.bits()) > COSTLY_BITS {
                    self.poll()?;
                }
                self.model().rounded(self.payout(*bank).rate(&incoming, &liabilities))
            });
            if targets.len() % 256 == 0 {
                self.poll()?;
            }
        }
        Ok(targets)
    }

    pub(crate) fn liabilities(&self, bank: BankId, at: Valuation) -> Number {
        let book = self.book(bank);
        let mut total = book.fixed_liabilities.clone();
        for swap in paying(&book.swaps_out, &book.references_out, at.helpful, at.state) {
            if let Some(value) = self.swap_value(swap, at.helpful, at.state) {
                total += &value;
            }
        }
        total
    }

    pub(crate) fn incoming(&self, bank: BankId, at: Valuation) -> Number {
        let mut total = Sum::new(&Number::ZERO);
        self.for_each_claim(bank, at, |debtor, claim| {
            total.add_product(claim, &at.debtors[debtor.index()]);
        });
        total.total()
    }

    /// Visits what each contract would bring the bank if its debtor paid in full, unless nothing.
    #[inline]
    pub(crate) fn for_each_claim(
        &self,
        bank: BankId,
        at: Valuation,
        mut visit: impl FnMut(BankId, &Number),
    ) {
        let book = self.book(bank);
        for &debt in &book.debts_in {
            let debt = &self.network().obligations()[debt];
            visit(debt.debtor, &debt.amount);
        }
        if let Some(share) = self.model().expected_swaps() {
            let swaps = book.swaps_in.iter().map(|&swap| &self.network().swaps()[swap]);
            swaps.filter(|_| !share.is_zero()).for_each(|s| visit(s.debtor, &(share * &s.amount)));
            return;
        }
        for swap in paying(&book.swaps_in, &book.references_in, at.harmful, at.state) {
            if let Some(claim) = self.swap_value(swap, at.harmful, at.state) {
                visit(self.network().swaps()[swap].debtor, &claim);
            }
        }
    }

    /// What the swap obliges its debtor to pay, unless nothing.
    #[inline]
    pub(crate) fn swap_value(&self, at: usize, rates: &[Number], state: &State) -> Option<Number> {
        let swap = &self.network().swaps()[at];
        let rate = state.frozen(at).unwrap_or(&rates[swap.reference.index()]);
        if rate.is_one() {
            None
        } else if rate.is_zero() {
            Some(swap.amount.clone())
        } else {
            Some(&swap.amount * &(&Number::ONE - rate))
        }
    }
}
