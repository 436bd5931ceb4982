//! The rates from 0 to 1 that meet some linear conditions.

use std::collections::BTreeMap;

use seqclear_model::{BankId, Bounds, Number};

use super::Polynomial;
use super::simplex::{Row, Simplex};
use crate::support::{Budget, Stopped};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    NotNegative,
    Positive,
    /// Positive within this default set, but where it is zero the rates are an equilibrium too.
    Inside,
}

#[derive(Debug, Clone)]
pub(crate) struct Condition {
    pub(crate) value: Polynomial,
    pub(crate) sign: Sign,
}

impl Condition {
    pub(crate) fn is_strict(&self) -> bool {
        self.sign != Sign::NotNegative
    }

    pub(crate) fn allows(&self, value: &Number) -> bool {
        if value.is_zero() { !self.is_strict() } else { !value.is_negative() }
    }

    /// True only if it holds everywhere within the bounds.
    pub(crate) fn holds_within(&self, bounds: &Bounds) -> bool {
        self.allows(&self.value.range(bounds)[0])
    }

    fn opposite(&self) -> Self {
        let sign = if self.is_strict() { Sign::NotNegative } else { Sign::Positive };
        Self { value: self.value.scaled(&Number::from(-1)), sign }
    }
}

/// A value for each rate that the conditions name.
pub(crate) type Point = BTreeMap<BankId, Number>;

/// Conditions that are not linear are left out.
pub(crate) struct Polytope<'a> {
    conditions: Vec<&'a Condition>,
    /// In order.
    pub(crate) variables: Vec<BankId>,
    budget: &'a Budget,
}

impl<'a> Polytope<'a> {
    pub(crate) fn new(all: impl IntoIterator<Item = &'a Condition>, budget: &'a Budget) -> Self {
        let conditions: Vec<_> = all.into_iter().filter(|c| c.value.is_linear()).collect();
        let mut variables: Vec<_> = conditions.iter().flat_map(|c| c.value.variables()).collect();
        variables.sort_unstable();
        variables.dedup();
        Self { conditions, variables, budget }
    }

    pub(crate) fn is_empty(&self) -> Result<bool, Stopped> {
        Ok(self.point(false)?.is_none())
    }

    /// A point on none of its faces. There is one unless it is empty or flat.
    pub(crate) fn inner_point(&self) -> Result<Option<Point>, Stopped> {
        self.point(true)
    }

    /// Whether a linear condition holds at all of its points.
    pub(crate) fn implies(&self, condition: &Condition) -> Result<bool, Stopped> {
        let opposite = condition.opposite();
        Polytope::new(self.conditions.iter().copied().chain([&opposite]), self.budget).is_empty()
    }

    /// The bounds of each linear polynomial. The polytope must not be empty.
    pub(crate) fn ranges<'p>(
        &self,
        values: impl IntoIterator<Item = &'p Polynomial>,
    ) -> Result<Vec<[Number; 2]>, Stopped> {
        let mut simplex = self.simplex(false)?.expect("the polytope is not empty");
        let mut highest = |value: &Polynomial| {
            let unnamed = |(bank, _): &(BankId, _)| self.variables.binary_search(bank).is_err();
            let gains = value.slopes().filter(unnamed).filter(|(_, slope)| !slope.is_negative());
            let most = simplex.maximise(&self.row(value, false))?;
            Ok::<_, Stopped>(gains.fold(most, |sum, (_, slope)| &sum + slope))
        };
        let range = |value: &Polynomial| {
            self.budget.poll()?;
            Ok([-&highest(&value.scaled(&Number::from(-1)))?, highest(value)?])
        };
        values.into_iter().map(range).collect()
    }

    /// Makes a margin as large as it can, which the strict conditions have to keep, or all of them.
    fn point(&self, inner: bool) -> Result<Option<Point>, Stopped> {
        let Some(mut simplex) = self.simplex(inner)? else { return Ok(None) };
        let mut margin = vec![Number::ZERO; self.variables.len() + 1];
        margin.push(Number::ONE);
        let value = |simplex: &Simplex, (at, &bank)| (bank, simplex.value(at));
        Ok((!simplex.maximise(&margin)?.is_zero())
            .then(|| self.variables.iter().enumerate().map(|at| value(&simplex, at)).collect()))
    }

    /// The last unknown is the margin.
    fn simplex(&self, inner: bool) -> Result<Option<Simplex<'a>>, Stopped> {
        let (unknowns, one) = (self.variables.len() + 1, Polynomial::constant(Number::ONE));
        let cells = (self.conditions.len() + 2 * unknowns).saturating_mul(unknowns);
        self.budget.reserve(cells.saturating_mul(size_of::<Number>()))?;
        let mut rows = vec![self.row(&one, true)];
        rows.extend(self.conditions.iter().map(|c| self.row(&c.value, inner || c.is_strict())));
        for rate in self.variables.iter().map(|&bank| Polynomial::variable(bank)) {
            rows.push(self.row(&one.minus(&rate), inner));
            rows.extend(inner.then(|| self.row(&rate, true)));
        }
        Simplex::new(unknowns, rows, self.budget)
    }

    fn row(&self, value: &Polynomial, margin: bool) -> Row {
        let mut row = vec![Number::ZERO; self.variables.len() + 1];
        row[0] = value.intercept();
        for (bank, slope) in value.slopes() {
            if let Ok(at) = self.variables.binary_search(&bank) {
                row[at + 1] = slope.clone();
            }
        }
        row.push(Number::from(-i64::from(margin)));
        row
    }
}
