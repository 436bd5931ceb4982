//! The operators on owned numbers, each in terms of the one on references.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::rc::Rc;
use std::sync::Arc;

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

/// A right operand is coerced to `&Number` only while that is its one possible type. These keep
/// code compiling that relies on it.
macro_rules! coerced {
    (@ $right:ty: $($trait:ident $method:ident),*) => {$(
        #[doc(hidden)]
        impl $trait<$right> for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: $right) -> Number {
                <&Number as $trait<&Number>>::$method(self, other)
            }
        }
    )*};
    (@= $right:ty: $($trait:ident $method:ident),*) => {$(
        #[doc(hidden)]
        impl $trait<$right> for Number {
            #[inline]
            fn $method(&mut self, other: $right) {
                <Number as $trait<&Number>>::$method(self, other);
            }
        }
    )*};
    ($($right:ty),*) => {$(
        coerced!(@ $right: Add add, Sub sub, Mul mul, Div div);
        coerced!(@= $right: AddAssign add_assign, SubAssign sub_assign);
    )*};
}

coerced!(&&Number, &&&Number, &mut Number, &&mut Number, &Box<Number>, &Rc<Number>, &Arc<Number>);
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
