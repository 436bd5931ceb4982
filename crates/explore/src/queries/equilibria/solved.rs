//! A solved case: one point, or a convex continuum.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use seqclear_model::{BankId, Number};

use super::case::{Case, fixed, offset};
use super::solver::Solver;
use super::{Constraint, Continuum, Relation};
use crate::algebra::{Condition, Polynomial, Polytope};
use crate::support::{Budget, Stopped};

/// A constraint is given whole weights if this factor is enough.
const LARGEST_SCALE: u32 = 1000;

#[derive(Clone)]
pub(super) struct SolvedCase {
    /// Linear and flattened.
    pub(super) case: Case,
    /// Every bank's rate at a point that lies on none of its edges.
    pub(super) inner: Vec<Number>,
}

fn value_at(linear: &Polynomial, rates: &[Number]) -> Number {
    linear.slopes().fold(linear.intercept(), |sum, (bank, by)| &sum + &(by * &rates[bank.index()]))
}

impl SolvedCase {
    pub(super) fn new(case: Case, solver: &Solver) -> Result<Self, Stopped> {
        let point = Polytope::new(&case.conditions, solver.budget).inner_point()?;
        let (point, half) = (point.expect("the case was flattened"), Number::fraction(1, 2));
        let rate = |bank| fixed(&case.bounds, bank).or(point.get(&bank)).unwrap_or(&half).clone();
        let mut inner: Vec<Number> = solver.system.network().bank_ids().map(rate).collect();
        case.values.iter().for_each(|(bank, value)| inner[bank.index()] = value_at(value, &inner));
        Ok(Self { case, inner })
    }

    pub(super) fn contains(&self, rates: &[Number]) -> bool {
        let Case { bounds, values, conditions, .. } = &self.case;
        let mut ends = bounds.low.iter().zip(&bounds.high).zip(rates);
        ends.all(|((low, high), rate)| low == rate || low != high)
            && values.iter().all(|(bank, value)| value_at(value, rates) == rates[bank.index()])
            && conditions.iter().all(|c| c.allows(&value_at(&c.value, rates)))
    }

    pub(super) fn is_within_any(&self, others: &[Self], solver: &Solver) -> Result<bool, Stopped> {
        solver.budget.poll()?;
        for other in others.iter().filter(|other| other.contains(&self.inner)) {
            if self.is_within(&other.case, solver)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_within(&self, other: &Case, solver: &Solver) -> Result<bool, Stopped> {
        let rates = solver.banks().filter_map(|b| Some(offset(b, fixed(&other.bounds, b)?)));
        if !rates.chain(equations(other)).all(|zero| self.case.express(&zero).is_zero()) {
            return Ok(false);
        }
        let polytope = Polytope::new(&self.case.conditions, solver.budget);
        for Condition { value, sign } in &other.conditions {
            if !polytope.implies(&Condition { value: self.case.express(value), sign: *sign })? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The rates that vary, with each bank under its id in `names`.
    pub(super) fn describe(&self, names: &[BankId], budget: &Budget) -> Result<Continuum, Stopped> {
        let case = &self.case;
        let mut needed = case.conditions.clone();
        for at in (0..needed.len()).rev() {
            let condition = needed.remove(at);
            if !Polytope::new(&needed, budget).implies(&condition)? {
                needed.insert(at, condition);
            }
        }
        let varies = |bank: &BankId| !case.bounds.is_point(*bank);
        let banks: Vec<BankId> = (0..names.len()).map(BankId::new).filter(varies).collect();
        let rates = Vec::from_iter(banks.iter().map(|&b| case.express(&Polynomial::variable(b))));
        let ranges = banks.iter().zip(Polytope::new(&needed, budget).ranges(&rates)?);
        let equations = equations(case).map(|zero| constraint(&zero, Relation::Equal, names));
        let inequalities = needed.iter().map(|condition| {
            let relation = if condition.is_strict() { Relation::Below } else { Relation::AtMost };
            constraint(&condition.value.scaled(&Number::from(-1)), relation, names)
        });
        Ok(Continuum {
            dimension: banks.len() - case.values.len(),
            ranges: ranges.map(|(bank, [low, high])| (names[bank.index()], low..=high)).collect(),
            constraints: equations.chain(inequalities).collect(),
        })
    }
}

fn equations(case: &Case) -> impl Iterator<Item = Polynomial> {
    case.values.iter().map(|(&bank, value)| Polynomial::variable(bank).minus(value))
}

/// Compares the sum, which is not constant, with zero.
fn constraint(sum: &Polynomial, relation: Relation, names: &[BankId]) -> Constraint {
    let first = sum.slopes().next().map_or(Number::ONE, |(_, slope)| slope.clone());
    let unit = if first.is_negative() && relation != Relation::Equal { -&first } else { first };
    let mut sum = sum.scaled(&(&Number::ONE / &unit));
    let denominators = sum.slopes().map(|(_, slope)| BigRational::from(slope).denom().clone());
    let scale = denominators.fold(BigInt::from(1), |scale, next| scale.lcm(&next));
    if scale <= LARGEST_SCALE.into() {
        sum = sum.scaled(&BigRational::from(scale).into());
    }
    let terms = sum.slopes().map(|(bank, slope)| (names[bank.index()], slope.clone())).collect();
    Constraint { terms, relation, constant: -&sum.intercept() }
}
