//! The rule for what a bank pays, written once for every kind of number.
//!
//! Exact targets, floats, intervals and polynomials all work out a bank's incoming payments and its
//! liabilities in their own way. What follows from those two is decided here.

use crate::{DefaultCosts, Number};

/// A kind of number in which a [`Payout`] can be worked out.
///
/// There is no subtraction. The bounds in floats rest on that: as no term is negative, the rounding
/// error of a sum is a known share of it. A rule that subtracts has to say how each kind rounds.
pub trait Amount: Clone {
    /// A factor from 0 to 1.
    type Share;

    /// The sum of both.
    fn plus(&self, other: &Self) -> Self;

    /// This share of it.
    fn scaled(&self, share: &Self::Share) -> Self;
}

impl Amount for Number {
    type Share = Self;

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline]
    fn scaled(&self, share: &Self) -> Self {
        if share.is_one() { self.clone() } else { share * self }
    }
}

impl Amount for f64 {
    type Share = Self;

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn scaled(&self, share: &Self) -> Self {
        share * self
    }
}

/// The two sides of the test of solvency. A bank is solvent if `assets` are at least `needed`.
#[derive(Debug, Clone, Copy)]
pub struct Solvency<T> {
    /// Rises one for one with the incoming payments.
    pub assets: T,
    /// Rises one for one with the liabilities.
    pub needed: T,
}

/// One bank's payout rule: the paper's function R, with the default costs of Rogers and Veraart.
///
/// The target of a [solvent](Self::solvency) bank is 1. That of any other is what is
/// [payable](Self::payable), divided by its liabilities.
#[derive(Debug, Clone, Copy, Default)]
pub struct Payout<T: Amount = Number> {
    external: T,
    alpha: T::Share,
    beta: T::Share,
}

impl<T: Amount> Payout<T> {
    /// What decides whether the bank is solvent.
    #[inline(always)]
    pub fn solvency(&self, incoming: &T, liabilities: &T) -> Solvency<T> {
        Solvency { assets: self.external.plus(incoming), needed: liabilities.clone() }
    }

    /// What the creditors of an insolvent bank share.
    #[inline(always)]
    pub fn payable(&self, incoming: &T) -> T {
        self.external.scaled(&self.alpha).plus(&self.passed_on(incoming))
    }

    /// How much a payment to an insolvent bank adds to what is [payable](Self::payable).
    #[inline(always)]
    pub fn passed_on(&self, payment: &T) -> T {
        payment.scaled(&self.beta)
    }

    /// The bank's external assets.
    #[inline]
    pub fn external(&self) -> &T {
        &self.external
    }

    /// The same rule in another kind of number.
    #[inline(always)]
    pub fn convert<U: Amount>(
        &self,
        amount: impl Fn(&T) -> U,
        share: impl Fn(&T::Share) -> U::Share,
    ) -> Payout<U> {
        Payout {
            external: amount(&self.external),
            alpha: share(&self.alpha),
            beta: share(&self.beta),
        }
    }
}

impl Payout {
    pub(crate) fn new(external: Number, costs: &DefaultCosts) -> Self {
        Self { external, alpha: costs.alpha().clone(), beta: costs.beta().clone() }
    }

    /// The bank's target, before any rounding to a precision.
    #[inline]
    pub fn rate(&self, incoming: &Number, liabilities: &Number) -> Number {
        let Solvency { assets, needed } = self.solvency(incoming, liabilities);
        if assets >= needed {
            Number::ONE
        } else if assets.is_zero() {
            Number::ZERO
        } else if self.is_costless() {
            assets / needed
        } else {
            self.payable(incoming) / liabilities
        }
    }

    /// Whether an insolvent bank's target is the ratio of the two sides of its [`Solvency`], and so
    /// has no jump at 1.
    #[inline]
    pub fn is_costless(&self) -> bool {
        self.alpha.is_one() && self.beta.is_one()
    }

    /// Whether an insolvent bank's target falls with every payment that it loses.
    pub fn passes_losses_on(&self) -> bool {
        !self.beta.is_zero()
    }

    /// No target of an insolvent bank is higher.
    pub fn highest_recovery(&self) -> &Number {
        (&self.alpha).max(&self.beta)
    }
}
