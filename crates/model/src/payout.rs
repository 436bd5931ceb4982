//! The rule for what a bank pays, written once for every kind of number.
//!
//! Exact targets, floats, intervals and polynomials all work out a bank's incoming payments and its
//! liabilities in their own way. What follows from those two is decided here.

use crate::{Bank, DefaultCosts, Number};

/// A kind of number in which a [`Payout`] can be worked out.
///
/// There is no subtraction. The bounds in floats rest on that: as no term is negative, the rounding
/// error of a sum is a known share of it. So each kind takes the senior liabilities from the estate
/// by itself, and rounds both first.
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

/// The two sides of a test of solvency. A bank pays in full if `assets` are at least `needed`.
#[derive(Debug, Clone, Copy)]
pub struct Solvency<T> {
    /// Rises with the incoming payments.
    pub assets: T,
    /// Rises one for one with the liabilities.
    pub needed: T,
}

impl<T: PartialOrd> Solvency<T> {
    /// Whether the bank passes.
    #[inline(always)]
    pub fn holds(&self) -> bool {
        self.assets >= self.needed
    }
}

/// One bank's payout rule: the paper's function R, with the default costs of Rogers and Veraart,
/// senior liabilities and a capital floor.
///
/// A bank is *solvent* if it passes the test of [solvency](Self::solvency), or the
/// [second test](Self::second_test) where it has one. Its target is then 1. That of any other is
/// what its [estate](Self::estate) has left after the [senior](Self::senior) creditors, divided by
/// its liabilities, and 0 if nothing is left. *Liabilities* are those that rank behind the seniors.
#[derive(Debug, Clone, Copy, Default)]
pub struct Payout<T: Amount = Number> {
    external: T,
    senior: T,
    /// The senior liabilities and the capital floor, as far as that can matter.
    reserved: T,
    alpha: T::Share,
    beta: T::Share,
    has_second_test: bool,
}

impl<T: Amount> Payout<T> {
    /// The first test, in which the assets rise one for one with the incoming payments.
    #[inline(always)]
    pub fn solvency(&self, incoming: &T, liabilities: &T) -> Solvency<T> {
        Solvency { assets: self.external.plus(incoming), needed: liabilities.plus(&self.reserved) }
    }

    /// Whether the estate covers all that the bank owes. None for a bank that passes this only when
    /// it passes the first test too, as any does that has no capital floor.
    #[inline(always)]
    pub fn second_test(&self, incoming: &T, liabilities: &T) -> Option<Solvency<T>> {
        let test =
            || Solvency { assets: self.estate(incoming), needed: liabilities.plus(&self.senior) };
        self.has_second_test.then(test)
    }

    /// The one or two tests, of which a solvent bank passes some.
    #[inline(always)]
    pub fn tests(
        &self,
        incoming: &T,
        liabilities: &T,
    ) -> impl Iterator<Item = Solvency<T>> + use<T> {
        let first = std::iter::once(self.solvency(incoming, liabilities));
        first.chain(self.second_test(incoming, liabilities))
    }

    /// Whether there is a [second test](Self::second_test).
    #[inline(always)]
    pub fn has_second_test(&self) -> bool {
        self.has_second_test
    }

    /// What an insolvent bank has to pay out, after its default costs.
    #[inline(always)]
    pub fn estate(&self, incoming: &T) -> T {
        self.external.scaled(&self.alpha).plus(&self.passed_on(incoming))
    }

    /// How much a payment to an insolvent bank adds to its [estate](Self::estate).
    #[inline(always)]
    pub fn passed_on(&self, payment: &T) -> T {
        payment.scaled(&self.beta)
    }

    /// The bank's external assets.
    #[inline]
    pub fn external(&self) -> &T {
        &self.external
    }

    /// What the estate pays before any of the liabilities.
    #[inline(always)]
    pub fn senior(&self) -> &T {
        &self.senior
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
            senior: amount(&self.senior),
            reserved: amount(&self.reserved),
            alpha: share(&self.alpha),
            beta: share(&self.beta),
            has_second_test: self.has_second_test,
        }
    }
}

impl Payout {
    pub(crate) fn new(external: Number, bank: &Bank, costs: &DefaultCosts) -> Self {
        let (alpha, beta) = (costs.alpha().clone(), costs.beta().clone());
        let senior = bank.senior_liabilities.clone();
        let (mut reserved, mut has_second_test) = (senior.clone(), false);
        if !bank.capital_floor.is_zero() {
            // A short bank pays in full where its equity covers its default costs. Those are at
            // least this, and just this unless it loses a share of its incoming payments too.
            let least_costs = &external - &external.scaled(&alpha);
            has_second_test = least_costs < bank.capital_floor && !beta.is_one();
            reserved += match has_second_test {
                true => &bank.capital_floor,
                false => (&bank.capital_floor).min(&least_costs),
            };
        }
        Self { external, senior, reserved, alpha, beta, has_second_test }
    }

    /// Whether the bank pays in full.
    #[inline]
    pub fn is_solvent(&self, incoming: &Number, liabilities: &Number) -> bool {
        self.tests(incoming, liabilities).any(|test| test.holds())
    }

    /// The bank's target, before any rounding to a precision.
    #[inline]
    pub fn rate(&self, incoming: &Number, liabilities: &Number) -> Number {
        let solvency = self.solvency(incoming, liabilities);
        if solvency.holds() {
            return Number::ONE;
        }
        let mut left = if self.is_costless() { solvency.assets } else { self.estate(incoming) };
        if !self.senior.is_zero() {
            left -= &self.senior;
        }
        if self.has_second_test && left >= *liabilities {
            Number::ONE
        } else if left.is_zero() || left.is_negative() {
            Number::ZERO
        } else {
            left / liabilities
        }
    }

    /// Whether the estate is all that the bank has. Its target then has no jump at 1, as long as it
    /// has liabilities.
    #[inline]
    pub fn is_costless(&self) -> bool {
        self.alpha.is_one() && self.beta.is_one()
    }

    /// Whether an insolvent bank's estate falls with every payment that it loses. So does its
    /// target, until the estate is down to the senior liabilities.
    pub fn passes_losses_on(&self) -> bool {
        !self.beta.is_zero()
    }

    /// No target of the bank is higher where it is insolvent, and has liabilities in this range.
    pub fn highest_recovery(&self, [least, most]: [&Number; 2]) -> Number {
        // Its assets are below `liabilities + reserved`, and its estate is at most this share of them.
        let share = (&self.alpha).max(&self.beta);
        let beyond = &self.reserved.scaled(share) - &self.senior;
        let liabilities = if beyond.is_negative() { most } else { least };
        if most.is_zero() {
            Number::ZERO
        } else if beyond.is_zero() {
            share.clone()
        } else if liabilities.is_zero() {
            Number::ONE
        } else {
            (share + &(&beyond / liabilities)).clamp(Number::ZERO, Number::ONE)
        }
    }
}
