//! Intervals of floats that are rounded outward, so that they always hold the exact result.
//!
//! Adding or multiplying by an exact zero stays exact, which lets a sum show that nothing changed.
//! No end is ever subnormal, as a host process may have told the processor to take those for zero.

use std::ops::{Add, AddAssign, Div, Mul, Neg, RangeInclusive, Sub};
use std::sync::LazyLock;

use num_rational::BigRational;
use seqclear_model::{Amount, Number};

/// How many digits of an end are reported. Rounding errors fill the few that follow.
const DIGITS: i32 = 13;
/// An end that is nearer to 0 is moved outward, to this or its negative.
const TINY: f64 = 2.0 * f64::MIN_POSITIVE;

/// The values of the last digit that is reported, from the smallest.
static STEPS: LazyLock<Vec<(Number, Interval)>> = LazyLock::new(|| {
    let steps = (-DIGITS..f64::MAX_10_EXP).map(power_of_ten);
    steps.map(|step| (step.clone(), Interval::around(step.to_f64()))).collect()
});

/// One end of an interval.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Low,
    High,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Low, Self::High];

    #[inline(always)]
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Low => Self::High,
            Self::High => Self::Low,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// The value of a finite float.
pub(crate) fn exact(float: f64) -> Number {
    let scaled = float * (1_i64 << 62) as f64;
    if float.abs() <= 1.0 && scaled as i64 as f64 == scaled {
        return Number::fraction(scaled as i64, 1 << 62);
    }
    BigRational::from_float(float).expect("the float is finite").into()
}

pub(crate) fn power_of_ten(exponent: i32) -> Number {
    BigRational::from_integer(10.into()).pow(exponent).into()
}

impl Interval {
    pub(crate) const ZERO: Self = Self::point(0.0);
    pub(crate) const ONE: Self = Self::point(1.0);

    pub(crate) const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub(crate) const fn point(float: f64) -> Self {
        Self::new(float, float)
    }

    /// Holds every number whose nearest float this is. Zero stands for itself alone.
    #[inline]
    pub(crate) fn around(float: f64) -> Self {
        if float == 0.0 { Self::ZERO } else { Self::outward(float, float) }
    }

    /// The narrowest interval that holds the number, unless that is all but 0.
    pub(crate) fn of(number: &Number) -> Self {
        let mut interval = Self::point(number.to_f64().clamp(f64::MIN, f64::MAX));
        if interval.magnitude() < TINY {
            let end = |is_past_zero: bool| if is_past_zero { TINY } else { 0.0 };
            return Self::new(0.0 - end(*number < Number::ZERO), end(*number > Number::ZERO));
        }
        while interval.low.is_finite() && exact(interval.low) > *number {
            interval.low = interval.low.next_down();
        }
        while interval.high.is_finite() && exact(interval.high) < *number {
            interval.high = interval.high.next_up();
        }
        interval
    }

    #[inline]
    fn outward(low: f64, high: f64) -> Self {
        Self::new(
            if low.abs() < TINY { -TINY } else { low.next_down() },
            if high.abs() < TINY { TINY } else { high.next_up() },
        )
    }

    #[inline(always)]
    pub(crate) fn end(self, side: Side) -> f64 {
        match side {
            Side::Low => self.low,
            Side::High => self.high,
        }
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// What both have in common. Its ends are crossed if that is nothing.
    pub(crate) fn meet(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub(crate) fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub(crate) fn holds(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// The greatest absolute value within it.
    pub(crate) fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    /// The least absolute value within it.
    pub(crate) fn mignitude(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    /// 1 divided by an interval that is positive, and not so small that this overflows.
    #[inline]
    pub(crate) fn inverse(self) -> Self {
        debug_assert!(self.low > 0.0);
        Self::outward(1.0 / self.high, 1.0 / self.low)
    }

    /// 1 minus a rate.
    #[inline]
    pub(crate) fn shortfall(self) -> Self {
        if self.low == 1.0 { Self::ZERO } else { (Self::ONE - self).meet(Self::new(0.0, 1.0)) }
    }

    /// Short decimals that hold it, for an interval that is finite and not negative.
    pub(crate) fn decimals(self) -> RangeInclusive<Number> {
        // `log10` differs between platforms.
        let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0));
        let (step, float) = &STEPS[powers.take_while(|&power| power < self.high).count()];
        let steps = self / *float;
        let end = |float: f64, steps: f64| match float {
            ..=0.0 => Number::ZERO,
            1.0 => Number::ONE,
            _ => &Number::from(steps as i64) * step,
        };
        let high = end(self.high, steps.high.ceil());
        end(self.low, steps.low.floor())..=if self.high < 1.0 {
            high.min(Number::ONE)
        } else {
            high
        }
    }
}

impl Amount for Interval {
    type Share = Self;

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    #[inline]
    fn scaled(&self, share: &Self) -> Self {
        *share * *self
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match (self == Self::ZERO, other == Self::ZERO) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::outward(self.low + other.low, self.high + other.high),
        }
    }
}

impl AddAssign for Interval {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    /// Both must be finite.
    #[inline]
    fn mul(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        let [a, b] = [self.low * other.low, self.low * other.high];
        let [c, d] = [self.high * other.low, self.high * other.high];
        Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }
}

impl Div for Interval {
    type Output = Self;

    /// The divisor must be positive, and not so small that its inverse overflows.
    #[inline]
    fn div(self, other: Self) -> Self {
        self.mul(other.inverse())
    }
}

#[cfg(test)]
mod tests {
    use seqclear_model::{Bank, DefaultCosts, Model, NetworkBuilder, System};

    use super::*;

    fn holds(interval: Interval, number: &Number) -> bool {
        exact(interval.low) <= *number && *number <= exact(interval.high)
    }

    #[test]
    fn every_result_holds_the_exact_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let a = Number::fraction(rng.i64(-50..=50), rng.i64(1..=97));
            let b = Number::fraction(rng.i64(1..=1 << 60), rng.i64(1..=1 << 60));
            let (x, y) = (Interval::of(&a), Interval::around(b.to_f64()));
            assert!(holds(x, &a) && holds(y, &b) && x.high <= x.low.next_up());
            assert!(holds(x + y, &(&a + &b)) && holds(x - y, &(&a - &b)));
            assert!(holds(x * y, &(&a * &b)) && holds(x / y, &(&a / &b)));
            assert!(y.decimals().contains(&b));
        }
    }

    #[test]
    fn a_payout_on_intervals_holds_the_exact_one() {
        let mut rng = fastrand::Rng::with_seed(2);
        let mut up_to = |most: i64| Number::fraction(rng.i64(0..=7 * most), 7);
        for _ in 0..500 {
            let mut builder = NetworkBuilder::new();
            let bank = Bank::new("u").with_assets(up_to(9)).with_senior_liabilities(up_to(2));
            let bank = builder.bank(bank.with_capital_floor(up_to(2))).unwrap();
            builder.default_costs(DefaultCosts::new(up_to(1), up_to(1)).unwrap());
            let system = System::new(&builder.build().unwrap(), Model::reversible());
            let (payout, incoming, owed) = (system.payout(bank), up_to(9), up_to(20));
            let enclosed = payout.convert(Interval::of, Interval::of);
            let own = enclosed.solvency(&Interval::of(&incoming), &Interval::of(&owed));
            let sides = payout.solvency(&incoming, &owed);
            assert!(holds(own.assets, &sides.assets) && holds(own.needed, &sides.needed));
            let payable = enclosed.estate(&Interval::of(&incoming));
            assert!(holds(payable, &payout.estate(&incoming)) && payable.width() < 1e-13);
            let rate = payout.rate(&incoming, &owed);
            if !rate.is_one() {
                let payable = payable - *enclosed.senior();
                assert!(rate.is_zero() || holds(payable / Interval::of(&owed), &rate));
                assert!(rate <= payout.highest_recovery([&owed, &owed]));
            }
        }
    }

    #[test]
    fn only_zero_is_taken_for_zero() {
        let tiny = Interval::of(&"1e-400".parse().unwrap());
        assert!(tiny.low == 0.0 && tiny.high > 0.0);
        let square = tiny * tiny;
        assert!([tiny.high, square.low, square.high].iter().all(|end| end.is_normal()));
        assert_eq!(tiny * Interval::ONE.shortfall() + Interval::ZERO, Interval::ZERO);
    }
}
