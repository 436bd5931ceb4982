//! Targets in machine integers, for banks whose amounts are small multiples of one unit.
//!
//! Gadgets are made of such banks. Their sums need no lowest terms until the end, and mostly not
//! even then, as most targets are 0 or 1.

use crate::system::Book;
use crate::target::Valuation;
use crate::{BankId, Model, Network, Number, Solvency, State};

/// The most that a bank's amounts may add up to, and the largest denominator of a sum. Their
/// product fits an `i64`, so nothing can overflow.
const MOST: i64 = 1 << 30;
/// With more debtors than this, some rate is likely to be long and the attempt wasted.
const MOST_DEBTS: usize = 8;

#[derive(Debug, Clone)]
struct WholeSwap {
    at: u32,
    debtor: BankId,
    reference: BankId,
    amount: i32,
}

impl WholeSwap {
    /// The rate at which it is valued.
    #[inline(always)]
    fn rate<'a>(&self, rates: &'a [Number], state: &'a State) -> &'a Number {
        state.frozen(self.at as usize).unwrap_or(&rates[self.reference.index()])
    }
}

/// A [`Book`] in a unit that makes every amount whole.
#[derive(Debug, Clone)]
pub(crate) struct WholeBook {
    /// Without its incoming payments and the swaps that it owes.
    fixed: Solvency<i64>,
    debts_in: Box<[(BankId, i32)]>,
    swaps_in: Box<[WholeSwap]>,
    swaps_out: Box<[WholeSwap]>,
    /// Whether the target of the insolvent bank is the ratio of the two sides.
    is_ratio: bool,
}

/// The two sides of a [`Solvency`] over one denominator.
struct Totals {
    sums: [i64; 2],
    denominator: i64,
}

const ASSETS: usize = 0;
const NEEDED: usize = 1;

impl Totals {
    /// Adds a share of an amount, unless the denominator gets too large.
    #[inline(always)]
    fn add(&mut self, sum: usize, amount: i32, (above, below): (i64, i64)) -> Option<()> {
        let mut scale = self.denominator;
        if below != 1 && (scale == 1 || scale % below != 0) {
            self.denominator = scale.checked_mul(below).filter(|&product| product <= MOST)?;
            self.sums = self.sums.map(|sum| sum * below);
        } else if below != 1 {
            scale /= below;
        }
        self.sums[sum] += i64::from(amount) * above * scale;
        Some(())
    }
}

/// None if it is long, or is no rate.
#[inline(always)]
fn short(rate: &Number) -> Option<(i64, i64)> {
    rate.small().filter(|&(above, below)| below <= MOST && above.cast_unsigned() <= below as u64)
}

impl WholeBook {
    pub(crate) fn new(network: &Network, model: &Model, book: &Book) -> Option<Self> {
        if model.expected_swaps().is_some()
            || book.debts_in.len() > MOST_DEBTS
            || book.payout.has_second_test()
        {
            return None;
        }
        let debts = || book.debts_in.iter().map(|&at| &network.obligations()[at]);
        let swaps =
            book.swaps_in.iter().chain(&book.swaps_out).map(|&at| &network.swaps()[at].amount);
        let amounts = swaps.chain(debts().map(|debt| &debt.amount));
        let Solvency { assets, needed } =
            book.payout.solvency(&Number::ZERO, &book.fixed_liabilities);
        let (mut unit, mut total) = (Number::ONE, Number::ZERO);
        for amount in [&assets, &needed].into_iter().chain(amounts) {
            unit = &unit * &Number::from((amount * &unit).small()?.1);
            total += amount;
            (&total * &unit <= Number::from(MOST)).then_some(())?;
        }
        let whole = |amount: &Number| (amount * &unit).small().expect("at most the total").0 as i32;
        let swap = |&at: &usize| {
            let swap = &network.swaps()[at];
            let (debtor, reference, amount) = (swap.debtor, swap.reference, whole(&swap.amount));
            Some(WholeSwap { at: at.try_into().ok()?, debtor, reference, amount })
        };
        Some(Self {
            fixed: Solvency { assets: whole(&assets).into(), needed: whole(&needed).into() },
            debts_in: debts().map(|debt| (debt.debtor, whole(&debt.amount))).collect(),
            swaps_in: book.swaps_in.iter().map(swap).collect::<Option<_>>()?,
            swaps_out: book.swaps_out.iter().map(swap).collect::<Option<_>>()?,
            is_ratio: book.payout.is_costless() && book.payout.senior().is_zero(),
        })
    }

    /// As [`Payout::rate`](crate::Payout::rate), unless that takes longer numbers or the estate.
    #[inline]
    pub(crate) fn recovery_rate(&self, at: Valuation) -> Option<Number> {
        let mut totals = Totals { sums: [self.fixed.assets, self.fixed.needed], denominator: 1 };
        for swap in &self.swaps_out {
            let rate = swap.rate(at.helpful, at.state);
            if !rate.is_one() {
                let (above, below) = short(rate)?;
                totals.add(NEEDED, swap.amount, (below - above, below))?;
            }
        }
        for &(debtor, amount) in &self.debts_in {
            totals.add(ASSETS, amount, short(&at.debtors[debtor.index()])?)?;
        }
        for swap in &self.swaps_in {
            let rate = swap.rate(at.harmful, at.state);
            if !rate.is_one() {
                let ((above, below), paid) =
                    (short(rate)?, short(&at.debtors[swap.debtor.index()])?);
                totals.add(ASSETS, swap.amount, ((below - above) * paid.0, below * paid.1))?;
            }
        }
        match totals.sums {
            [assets, needed] if assets >= needed => Some(Number::ONE),
            [0, _] => Some(Number::ZERO),
            _ if !self.is_ratio => None,
            [assets, needed] => Some(Number::fraction(assets, needed)),
        }
    }
}
