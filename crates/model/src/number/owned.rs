//! The operators on owned numbers, each in terms of the one on references.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::Number;

macro_rules! by_value {
    ($trait:ident, $method:ident, $assign_trait:ident, $assign:ident) => {
        impl $trait for Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: Number) -> Number {
                $trait::$method(&self, &other)
            }
        }

        impl $trait<&Number> for Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: &Number) -> Number {
                $trait::$method(&self, other)
            }
        }

        impl $trait<Number> for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: Number) -> Number {
                $trait::$method(self, &other)
            }
        }

        impl $assign_trait for Number {
            #[inline]
            fn $assign(&mut self, other: Number) {
                self.$assign(&other);
            }
        }
    };
}

by_value!(Add, add, AddAssign, add_assign);
by_value!(Sub, sub, SubAssign, sub_assign);
by_value!(Mul, mul, MulAssign, mul_assign);
by_value!(Div, div, DivAssign, div_assign);

impl Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        -&self
    }
}

macro_rules! fold {
    ($trait:ident, $method:ident, $start:ident, $operator:path) => {
        impl $trait for Number {
            fn $method<I: Iterator<Item = Number>>(numbers: I) -> Number {
                numbers.fold(Number::$start, $operator)
            }
        }

        impl<'a> $trait<&'a Number> for Number {
            fn $method<I: Iterator<Item = &'a Number>>(numbers: I) -> Number {
                numbers.fold(Number::$start, $operator)
            }
        }
    };
}

fold!(Sum, sum, ZERO, Add::add);
fold!(Product, product, ONE, Mul::mul);
