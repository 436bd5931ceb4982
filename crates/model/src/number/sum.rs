//! Sums of products that reduce to lowest terms once, at the end.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};

use super::Number;

/// Rates that come from one linear system share nearly all of their denominator. A common
/// denominator is then cheap to keep, while reducing after each term is not.
pub(crate) struct Sum {
    small: Number,
    big: Option<(IBig, UBig)>,
}

impl Sum {
    #[inline]
    pub(crate) fn new(start: &Number) -> Self {
        Self { small: start.clone(), big: None }
    }

    #[inline]
    pub(crate) fn add_product(&mut self, weight: &Number, rate: &Number) {
        if rate.is_one() {
            self.small += weight;
        } else if rate.small().is_none() {
            self.add_big(weight, rate);
        } else if !rate.is_zero() {
            self.small += &(weight * rate);
        }
    }

    fn add_big(&mut self, weight: &Number, rate: &Number) {
        let (weight, rate) = (weight.to_big(), rate.to_big());
        let numerator = weight.numerator() * rate.numerator();
        let denominator = weight.denominator() * rate.denominator();
        self.big = Some(match self.big.take() {
            None => (numerator, denominator),
            Some((total, common)) => {
                let shared = (&common).gcd(&denominator);
                let extra = denominator / &shared;
                (total * &extra + numerator * (&common / shared), common * extra)
            }
        });
    }

    #[inline]
    pub(crate) fn total(self) -> Number {
        match self.big {
            None => self.small,
            Some((total, common)) => &self.small + &Number::from_parts(total, common),
        }
    }
}
