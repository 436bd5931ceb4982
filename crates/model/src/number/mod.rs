//! Exact rational numbers that stay in two machine words while they fit.

mod arithmetic;
mod owned;
mod serde;
mod sum;
mod text;

use std::num::NonZeroI64;
use std::sync::Arc;

use dashu_int::ops::{BitTest, DivEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_bigint::BigInt;
use num_rational::BigRational;

pub(crate) use sum::Sum;
pub use text::ParseNumberError;

/// An exact rational number: an amount, a weight or a recovery rate.
///
/// It converts to and from [`BigRational`] without loss, parses from `0.1`, `1.5e9` or `3/4`, and
/// displays as a fraction in lowest terms. The operators take numbers or references to them.
/// Dividing by zero panics. With serde it is a string such as `"3/4"`, and never a float.
///
/// ```
/// use num_rational::BigRational;
/// use seqclear_model::Number;
///
/// let tenth: Number = "0.1".parse()?;
/// assert_eq!((&tenth + Number::fraction(2, 5)).to_string(), "1/2");
/// assert_eq!(BigRational::from(&tenth), BigRational::new(1.into(), 10.into()));
/// # Ok::<(), seqclear_model::ParseNumberError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// In lowest terms, with a positive denominator, and `Small` whenever that fits, so that equal
/// numbers have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, NonZeroI64),
    Big(Arc<RBig>),
}

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl Number {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small(0, UNIT));
    /// One.
    pub const ONE: Self = Self(Repr::Small(1, UNIT));

    /// `numerator / denominator`. Panics if the denominator is zero.
    pub fn fraction(numerator: i64, denominator: i64) -> Self {
        &Self::from(numerator) / &Self::from(denominator)
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, UNIT))
    }

    /// Whether this is below 0.
    pub fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    /// The length of the denominator in bits, which is what makes a rate costly to compute with.
    #[inline]
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(_, denominator) => (64 - denominator.leading_zeros()) as usize,
            Repr::Big(big) => big.denominator().bit_len(),
        }
    }

    /// The greatest multiple of a positive `step` that is not above this number.
    #[must_use]
    pub fn round_down(&self, step: &Self) -> Self {
        if let (Some((a, b)), Some((c @ 1.., d))) = (self.small(), step.small()) {
            let [a, b, c, d] = [a, b, c, d].map(i128::from);
            if let Ok(steps) = i64::try_from((a * d).div_euclid(b * c)) {
                return &Self::from(steps) * step;
            }
        }
        // The quotient is not reduced first, as that takes far longer than to divide.
        let (own, unit) = (self.to_big(), step.to_big());
        let steps =
            (own.numerator() * unit.denominator()).div_euclid(unit.numerator() * own.denominator());
        let steps = Self::from_big(steps.into());
        &steps * step
    }

    /// The least multiple of a positive `step` that is not below this number.
    #[must_use]
    pub fn round_up(&self, step: &Self) -> Self {
        -&(-self).round_down(step)
    }

    /// The nearest float, for drawing and for heuristics.
    pub fn to_f64(&self) -> f64 {
        match self.small() {
            // Both are floats exactly, so only the division rounds.
            Some((top, bottom)) if top.unsigned_abs() | bottom.unsigned_abs() < 1 << 53 => {
                top as f64 / bottom as f64
            }
            _ => self.to_big().to_f64().value(),
        }
    }

    #[inline]
    pub(crate) fn small(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(numerator, denominator) => Some((numerator, denominator.get())),
            Repr::Big(_) => None,
        }
    }

    pub(crate) fn to_big(&self) -> std::borrow::Cow<'_, RBig> {
        match &self.0 {
            Repr::Small(numerator, denominator) => std::borrow::Cow::Owned(RBig::from_parts(
                (*numerator).into(),
                denominator.unsigned_abs().get().into(),
            )),
            Repr::Big(big) => std::borrow::Cow::Borrowed(big),
        }
    }

    pub(crate) fn from_big(big: RBig) -> Self {
        let denominator = i64::try_from(big.denominator()).ok().and_then(NonZeroI64::new);
        match (i64::try_from(big.numerator()), denominator) {
            (Ok(numerator), Some(denominator)) => Self(Repr::Small(numerator, denominator)),
            _ => Self(Repr::Big(Arc::new(big))),
        }
    }

    pub(crate) fn from_parts(numerator: IBig, denominator: UBig) -> Self {
        Self::from_big(RBig::from_parts(numerator, denominator))
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(integer: i64) -> Self {
        Self(Repr::Small(integer, UNIT))
    }
}

impl From<&BigRational> for Number {
    fn from(ratio: &BigRational) -> Self {
        let convert = |integer: &BigInt| IBig::from_le_bytes(&integer.to_signed_bytes_le());
        Self::from_big(RBig::from_parts_signed(convert(ratio.numer()), convert(ratio.denom())))
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Self {
        Self::from(&ratio)
    }
}

impl From<&Number> for BigRational {
    fn from(number: &Number) -> Self {
        let convert = |integer: &IBig| BigInt::from_signed_bytes_le(&integer.to_le_bytes());
        let big = number.to_big();
        Self::new_raw(convert(big.numerator()), convert(big.denominator().as_ibig()))
    }
}
