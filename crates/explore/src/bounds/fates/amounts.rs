//! Amounts and rates of any size, as floats whose products neither overflow nor underflow.
//!
//! A target is a ratio of one bank's amounts. So each balance sheet can have a unit of its own, and
//! an extreme amount concerns only the sheets that it is on.

use std::ops::RangeInclusive;

use num_rational::BigRational;
use seqclear_model::Number;

use crate::algebra::{Interval, Side, power_of_ten};

/// Stands for every amount or share that is above 0 and no larger.
pub(super) const SMALLEST: f64 = 1e-50;
/// No contract is larger, in the unit of its sheet.
const LARGEST: f64 = 1e150;
/// Stands for all external assets that are no smaller. They exceed any sum of contracts.
const AMPLE: f64 = 1e200;
/// No end of a rate's interval lies between 0 and this.
pub(super) const LOWEST_RATE: f64 = 1e-150;

/// The nearest float, or one of the two that stand for more.
pub(super) fn float(amount: &Number) -> f64 {
    if amount.is_zero() { 0.0 } else { amount.to_f64().clamp(SMALLEST, AMPLE) }
}

/// Holds what [`float`] made this of, unless that is [`AMPLE`].
#[inline]
pub(crate) fn enclose(amount: f64) -> Interval {
    let around = Interval::around(amount);
    if amount == SMALLEST { Interval::new(0.0, around.high) } else { around }
}

/// A power of ten in which amounts are counted, by its exponent.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Unit(i32);

impl Unit {
    /// 1 if that will do. Otherwise the one that leaves most room below the largest amount.
    pub(super) fn fitting<'a>(amounts: impl Iterator<Item = &'a Number> + Clone) -> Self {
        let fits = |amount: f64| amount != SMALLEST && amount <= LARGEST;
        if amounts.clone().map(float).all(fits) {
            return Self(0);
        }
        let largest = BigRational::from(amounts.max().expect("one does not fit"));
        let bits = largest.numer().bits() as f64 - largest.denom().bits() as f64;
        Self((bits * std::f64::consts::LOG10_2) as i32 - 147)
    }

    /// How many of it the amount is, as by [`float`].
    pub(super) fn count(self, amount: &Number) -> f64 {
        if self.0 == 0 { float(amount) } else { float(&(amount / &power_of_ten(self.0))) }
    }

    /// How many of a unit that is no smaller it is.
    pub(super) fn share_of(self, other: Self) -> Interval {
        if self == other { Interval::ONE } else { Interval::of(&power_of_ten(self.0 - other.0)) }
    }

    /// The amount that so many of it are.
    pub(crate) fn times(self, count: Number) -> Number {
        if self.0 == 0 { count } else { &count * &power_of_ten(self.0) }
    }

    /// Short decimals that hold so many of it.
    pub(crate) fn decimals(self, count: Interval) -> RangeInclusive<Number> {
        let (low, high) = count.decimals().into_inner();
        self.times(low)..=self.times(high)
    }
}

/// The interval, with ends that are too close to 0 moved away from the middle.
pub(crate) fn in_range(rate: Interval) -> Interval {
    Interval::new(in_range_at(Side::Low, rate.low), in_range_at(Side::High, rate.high))
}

#[inline]
pub(super) fn in_range_at(side: Side, rate: f64) -> f64 {
    match side {
        Side::Low if rate < LOWEST_RATE => 0.0,
        Side::High if 0.0 < rate && rate < LOWEST_RATE => LOWEST_RATE,
        _ => rate,
    }
}
