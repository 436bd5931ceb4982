//! The rational solutions of a few polynomial equations, by eliminating one variable at a time.
//!
//! Every polynomial that is derived vanishes wherever the given ones do. So no solution is lost,
//! and substituting into all of them weeds out the spurious ones.

use seqclear_model::{BankId, Bounds, Number, Rng};

use super::Effort;
use super::polynomial::Polynomial;
use super::roots::rational_roots;

/// How many orders of elimination are tried, as one can lead to 0 = 0 where another does not.
const ELIMINATION_ORDERS: u64 = 6;

/// Values for the variables that matter to the equations.
pub(crate) type Solution = Vec<(BankId, Number)>;

/// None if there may be infinitely many within the bounds, or the effort ran out.
pub(crate) fn solve(
    mut equations: Vec<Polynomial>,
    bounds: &Bounds,
    effort: &mut Effort,
) -> Option<Vec<Solution>> {
    equations.retain(|equation| !equation.is_zero());
    if equations.is_empty() {
        return Some(vec![Vec::new()]);
    }
    if simplest(&equations).is_none() {
        equations.extend(eliminate(&equations, effort)?);
    }
    let Some((bank, coefficients)) = simplest(&equations)?.in_one_variable() else {
        return Some(Vec::new());
    };
    let mut solutions = Vec::new();
    for root in rational_roots(&coefficients, effort)? {
        if bounds.low[bank.index()] <= root && root <= bounds.high[bank.index()] {
            effort.spend(equations.iter().map(Polynomial::size).sum())?;
            let rest = equations.iter().map(|e| e.at(|other| (other == bank).then_some(&root)));
            for mut solution in solve(rest.collect(), bounds, effort)? {
                solution.push((bank, root.clone()));
                solutions.push(solution);
            }
        }
    }
    Some(solutions)
}

/// The one of lowest degree among those with at most one variable.
pub(crate) fn simplest(equations: &[Polynomial]) -> Option<&Polynomial> {
    let degree = |equation: &Polynomial| match equation.variables()[..] {
        [] => Some(0),
        [bank] => Some(equation.degree(bank)),
        _ => None,
    };
    equations.iter().filter_map(|e| Some((degree(e)?, e))).min_by_key(|e| e.0).map(|e| e.1)
}

/// Consequences of the equations, one of which has at most one variable.
pub(crate) fn eliminate(equations: &[Polynomial], effort: &mut Effort) -> Option<Vec<Polynomial>> {
    (0..ELIMINATION_ORDERS).find_map(|order| eliminate_in(equations, order, effort))
}

fn eliminate_in(
    equations: &[Polynomial],
    order: u64,
    effort: &mut Effort,
) -> Option<Vec<Polynomial>> {
    let (mut open, mut derived) = (equations.to_vec(), Vec::new());
    let mut rng = Rng::with_seed(order);
    while simplest(&open).is_none() {
        let mut choices = Vec::new();
        for equation in &open {
            effort.spend(equation.size())?;
            for bank in equation.variables() {
                let degree = equation.degree(bank);
                let others = open.iter().filter(|other| other.degree(bank) > 0).count() - 1;
                let cost = others * equation.size() * equation.coefficient(bank, degree).size();
                choices.push((degree, cost * rng.usize(1..=1 + 4 * order as usize), bank));
            }
        }
        let (.., bank) = choices.into_iter().min()?;
        let mut with: Vec<Polynomial> = open.extract_if(.., |e| e.degree(bank) > 0).collect();
        loop {
            with.sort_by_key(|e| std::cmp::Reverse((e.degree(bank), e.size())));
            let pivot = with.pop()?;
            for equation in std::mem::take(&mut with) {
                let rest = remainder(equation, &pivot, bank, effort)?;
                if rest.degree(bank) > 0 {
                    with.push(rest);
                } else if !rest.is_zero() {
                    open.push(rest);
                }
            }
            if with.is_empty() {
                derived.push(pivot);
                break;
            }
            with.push(pivot);
        }
    }
    derived.extend(open);
    Some(derived)
}

/// A combination of the two whose degree in the bank's rate is below the pivot's.
fn remainder(
    mut equation: Polynomial,
    pivot: &Polynomial,
    bank: BankId,
    effort: &mut Effort,
) -> Option<Polynomial> {
    let (degree, variable) = (pivot.degree(bank), Polynomial::variable(bank));
    let leading = pivot.coefficient(bank, degree);
    while let Some(excess) = equation.degree(bank).checked_sub(degree) {
        let top = equation.coefficient(bank, degree + excess);
        effort.spend(equation.size() * leading.size() + top.size() * pivot.size())?;
        let shifted = (0..excess).fold(top, |top, _| top.times(&variable));
        equation = equation.times(&leading).minus(&shifted.times(pivot)).normalised();
    }
    Some(equation)
}
