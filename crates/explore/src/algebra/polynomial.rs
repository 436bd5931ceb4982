//! Polynomials in the banks' rates, with exact coefficients.

use std::collections::BTreeMap;

use seqclear_model::{Amount, BankId, Bounds, Number};

/// Variables in order, each with a positive exponent.
type Monomial = Vec<(BankId, usize)>;

/// No coefficient is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(BTreeMap<Monomial, Number>);

fn power(base: &Number, exponent: usize) -> Number {
    (0..exponent).fold(Number::ONE, |product, _| &product * base)
}

impl Amount for Polynomial {
    type Share = Number;

    fn plus(&self, other: &Self) -> Self {
        Self::sum([self.clone(), other.clone()])
    }

    fn scaled(&self, share: &Number) -> Self {
        Polynomial::scaled(self, share)
    }
}

impl Polynomial {
    pub(crate) fn constant(value: Number) -> Self {
        Self::from_terms([(Vec::new(), value)])
    }

    pub(crate) fn variable(bank: BankId) -> Self {
        Self::from_terms([(vec![(bank, 1)], Number::ONE)])
    }

    fn from_terms(terms: impl IntoIterator<Item = (Monomial, Number)>) -> Self {
        let mut sum = BTreeMap::<Monomial, Number>::new();
        terms.into_iter().for_each(|(monomial, value)| *sum.entry(monomial).or_default() += &value);
        sum.retain(|_, value| !value.is_zero());
        Self(sum)
    }

    pub(crate) fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::from_terms(parts.into_iter().flat_map(|part| part.0))
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self::sum([self.clone(), other.scaled(&Number::from(-1))])
    }

    pub(crate) fn scaled(&self, factor: &Number) -> Self {
        Self::from_terms(self.0.iter().map(|(monomial, value)| (monomial.clone(), value * factor)))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let product = |one: &Monomial, other: &Monomial| {
            let mut factors = [&one[..], other].concat();
            factors.sort_unstable();
            let merged = |same: &[(BankId, usize)]| (same[0].0, same.iter().map(|f| f.1).sum());
            factors.chunk_by(|a, b| a.0 == b.0).map(merged).collect()
        };
        let row = |(a, x)| other.0.iter().map(move |(b, y)| (product(a, b), x * y));
        Self::from_terms(self.0.iter().flat_map(row))
    }

    /// A multiple with a coefficient of 1, which keeps the numbers short.
    pub(crate) fn normalised(self) -> Self {
        match self.0.last_key_value() {
            Some((_, last)) => self.scaled(&(&Number::ONE / last)),
            None => self,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = &Number> {
        self.0.values()
    }

    /// A measure of the work that arithmetic with it takes.
    pub(crate) fn size(&self) -> usize {
        self.coefficients().map(|value| 1 + value.bits() / 64).sum()
    }

    /// In order.
    pub(crate) fn variables(&self) -> Vec<BankId> {
        let mut banks: Vec<BankId> = self.0.keys().flatten().map(|&(bank, _)| bank).collect();
        banks.sort_unstable();
        banks.dedup();
        banks
    }

    pub(crate) fn as_constant(&self) -> Option<Number> {
        let constant = self.0.keys().all(Vec::is_empty);
        constant.then(|| self.coefficients().next().cloned().unwrap_or_default())
    }

    /// Whether any of its variables is as wanted.
    pub(crate) fn mentions(&self, wanted: impl Fn(BankId) -> bool) -> bool {
        self.0.keys().flatten().any(|factor| wanted(factor.0))
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.0.keys().all(|monomial| matches!(monomial[..], [] | [(_, 1)]))
    }

    /// Its value where every variable is 0.
    pub(crate) fn intercept(&self) -> Number {
        self.0.get(&Vec::new()).cloned().unwrap_or_default()
    }

    /// Its terms of degree 1, in order.
    pub(crate) fn slopes(&self) -> impl Iterator<Item = (BankId, &Number)> {
        self.0.iter().filter_map(|(monomial, value)| match monomial[..] {
            [(bank, 1)] => Some((bank, value)),
            _ => None,
        })
    }

    /// With the bank's rate replaced by a polynomial.
    pub(crate) fn with(&self, bank: BankId, value: &Self) -> Self {
        let next = |sum: Self, n| Self::sum([sum.times(value), self.coefficient(bank, n)]);
        (0..=self.degree(bank)).rev().fold(Self::default(), next)
    }

    pub(crate) fn degree(&self, bank: BankId) -> usize {
        self.0.keys().flatten().filter(|factor| factor.0 == bank).map(|f| f.1).max().unwrap_or(0)
    }

    /// The coefficient of this power of the bank's rate. Where that rate's degree is at most 1,
    /// the coefficient of the first power is the derivative.
    pub(crate) fn coefficient(&self, bank: BankId, exponent: usize) -> Self {
        Self::from_terms(self.0.iter().filter_map(|(monomial, value)| {
            let own = monomial.iter().find(|factor| factor.0 == bank).map_or(0, |factor| factor.1);
            let rest = monomial.iter().copied().filter(|factor| factor.0 != bank);
            (own == exponent).then(|| (rest.collect(), value.clone()))
        }))
    }

    /// For one with at most one variable: that, and its coefficients from the constant up. None if it
    /// is constant.
    pub(crate) fn in_one_variable(&self) -> Option<(BankId, Vec<Number>)> {
        debug_assert!(self.variables().len() <= 1);
        let bank = *self.variables().first()?;
        let coefficient = |exponent| self.coefficient(bank, exponent).intercept();
        Some((bank, (0..=self.degree(bank)).map(coefficient).collect()))
    }

    /// With each variable that has a value replaced by it.
    pub(crate) fn at<'a>(&self, value: impl Fn(BankId) -> Option<&'a Number>) -> Self {
        Self::from_terms(self.0.iter().map(|(monomial, coefficient)| {
            let (mut rest, mut product) = (Vec::new(), coefficient.clone());
            for &(bank, exponent) in monomial {
                match value(bank) {
                    Some(value) => product = &product * &power(value, exponent),
                    None => rest.push((bank, exponent)),
                }
            }
            (rest, product)
        }))
    }

    /// A lower and an upper bound on its values.
    pub(crate) fn range(&self, bounds: &Bounds) -> [Number; 2] {
        let mut range = [Number::ZERO, Number::ZERO];
        for (monomial, coefficient) in &self.0 {
            let mut ends = [&bounds.low, &bounds.high].map(|rates| {
                let factors = monomial.iter().map(|&(bank, n)| power(&rates[bank.index()], n));
                factors.fold(coefficient.clone(), |product, factor| &product * &factor)
            });
            ends.sort();
            range.iter_mut().zip(ends).for_each(|(sum, end)| *sum += &end);
        }
        range
    }
}
