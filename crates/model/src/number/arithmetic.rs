//! Operators on [`Number`]: in machine words where they suffice, in big integers otherwise.

use std::cmp::Ordering;
use std::num::NonZeroI64;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_integer::Integer;

use super::{Number, Repr, UNIT};

type Fraction = (i64, i64);

#[inline]
fn gcd(numerator: i64, denominator: i64) -> i64 {
    let (a, b) = (numerator.unsigned_abs(), denominator.unsigned_abs());
    if a == 1 || b == 1 {
        return 1;
    }
    // One division first: the binary algorithm is slow on operands of very different lengths.
    let (long, short) = (a.max(b), a.min(b));
    (if short == 0 { long } else { (long % short).gcd(&short) }) as i64
}

#[inline]
fn add_small((a, b): Fraction, (c, d): Fraction) -> Option<Fraction> {
    if b == 1 || d == 1 {
        return Some((a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?, b * d));
    }
    let shared = gcd(b, d);
    let numerator = a.checked_mul(d / shared)?.checked_add(c.checked_mul(b / shared)?)?;
    let cancels = gcd(numerator, shared);
    Some((numerator / cancels, (b / shared).checked_mul(d / cancels)?))
}

#[inline]
fn multiply_small((a, b): Fraction, (c, d): Fraction) -> Option<Fraction> {
    let (left, right) = (gcd(a, d), gcd(c, b));
    if left == 1 && right == 1 {
        return Some((a.checked_mul(c)?, b.checked_mul(d)?));
    }
    Some(((a / left).checked_mul(c / right)?, (b / right).checked_mul(d / left)?))
}

#[inline]
fn subtract_small(left: Fraction, (c, d): Fraction) -> Option<Fraction> {
    add_small(left, (c.checked_neg()?, d))
}

#[inline]
fn divide_small(left: Fraction, (c, d): Fraction) -> Option<Fraction> {
    (c != 0).then_some(())?;
    multiply_small(left, (d * c.signum(), c.checked_abs()?))
}

macro_rules! operator {
    ($trait:ident, $method:ident, $small:ident) => {
        impl $trait for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: Self) -> Number {
                #[cold]
                fn big(left: &Number, right: &Number) -> Number {
                    Number::from_big($trait::$method(&*left.to_big(), &*right.to_big()))
                }
                if let (Some(left), Some(right)) = (self.small(), other.small())
                    && let Some((numerator, denominator)) = $small(left, right)
                    && let Some(denominator) = NonZeroI64::new(denominator)
                {
                    return Number(Repr::Small(numerator, denominator));
                }
                big(self, other)
            }
        }
    };
}

operator!(Add, add, add_small);
operator!(Sub, sub, subtract_small);
operator!(Mul, mul, multiply_small);
operator!(Div, div, divide_small);

impl AddAssign<&Number> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Number) {
        if let (Repr::Small(a, UNIT), Repr::Small(b, UNIT)) = (&mut self.0, &other.0)
            && let Some(sum) = a.checked_add(*b)
        {
            *a = sum;
        } else {
            *self = &*self + other;
        }
    }
}

impl SubAssign<&Number> for Number {
    #[inline]
    fn sub_assign(&mut self, other: &Number) {
        *self = &*self - other;
    }
}

impl MulAssign<&Number> for Number {
    #[inline]
    fn mul_assign(&mut self, other: &Number) {
        *self = &*self * other;
    }
}

impl DivAssign<&Number> for Number {
    #[inline]
    fn div_assign(&mut self, other: &Number) {
        *self = &*self / other;
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        #[cold]
        fn big(left: &Number, right: &Number) -> Ordering {
            left.to_big().cmp(&right.to_big())
        }
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => big(self, other),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
