//! Default sets in which rates multiply each other: split into linear ones, or enclosed.

use std::collections::VecDeque;

use seqclear_model::{BankId, Bounds, Number};

use super::case::{Dead, alive, narrow, offset};
use super::propagate::{Branch, rounds};
use super::solver::{Solver, Step};
use crate::algebra::{
    Effort, Polynomial, Polytope, eliminate, irrational_roots, rational_roots, simplest,
};
use crate::bounds::{cover, shrink};
use crate::support::size;

/// For a large network, the product of the boxes that are tried with its size.
const BOX_WORK: usize = 20_000;
/// A box is left whole at a width of one over this.
const NARROW_BOX: i64 = 1 << 40;

/// Holds whatever equilibria an unsolved case has.
pub(super) struct Enclosure {
    pub(super) bounds: Bounds,
    /// Those banks in default whose bounds may not show it.
    pub(super) defaults: Vec<BankId>,
    pub(super) irrational: bool,
}

/// The rates that one bank can have.
struct Roots {
    bank: BankId,
    rational: Vec<Number>,
    /// None if the effort ran out.
    irrational: Option<Vec<[Number; 2]>>,
}

/// Two polynomials whose product this is, the first a rate less a constant.
fn factors(equation: &Polynomial) -> Option<[Polynomial; 2]> {
    let mut simple = equation.variables().into_iter().filter(|&bank| equation.degree(bank) == 1);
    simple.find_map(|bank| {
        let [rest, slope] = [0, 1].map(|exponent| equation.coefficient(bank, exponent));
        let ratio =
            rest.coefficients().next().unwrap_or(&Number::ZERO) / slope.coefficients().next()?;
        (slope.scaled(&ratio) == rest).then(|| [offset(bank, &-&ratio), slope])
    })
}

impl Solver<'_> {
    /// For a branch that has all its equations, and whose linear conditions can be met.
    pub(super) fn nonlinear(
        &self,
        mut branch: Branch,
        unsolved: &mut Vec<Enclosure>,
    ) -> Result<Step, Dead> {
        if self.discharge(&mut branch)? {
            return Ok(Step::Split(vec![branch]));
        }
        let equations = &branch.case.equations;
        if let Some((at, factors)) =
            equations.iter().enumerate().find_map(|(at, equation)| Some((at, factors(equation)?)))
        {
            let with = |factor| {
                let mut branch = branch.clone();
                branch.case.equations[at] = factor;
                branch
            };
            return Ok(Step::Split(factors.map(with).into()));
        }
        let Some(Roots { bank, rational, irrational }) = self.roots(equations)? else {
            unsolved.extend(self.enclose(branch, &[], false)?);
            return Ok(Step::Split(Vec::new()));
        };
        let within = |interval| {
            let mut branch = branch.clone();
            narrow(&mut branch.case.bounds, bank, interval).ok().map(|_| branch)
        };
        let intervals = irrational.unwrap_or_else(|| vec![[Number::ZERO, Number::ONE]]);
        for branch in intervals.into_iter().filter_map(within) {
            // An end of an irrational root's interval is no solution.
            if !branch.case.bounds.is_point(bank) {
                unsolved.extend(self.enclose(branch, &[], true)?);
            }
        }
        let exact = rational.into_iter().filter_map(|root| within([root.clone(), root]));
        Ok(Step::Split(exact.collect()))
    }

    /// Drops the conditions that the linear ones imply. Returns whether the case became simpler.
    fn discharge(&self, branch: &mut Branch) -> Result<bool, Dead> {
        let (case, mut implied) = (&mut branch.case, self.unit.clone());
        let polytope = Polytope::new(&case.conditions, self.budget);
        let rates = Vec::from_iter(polytope.variables.iter().map(|&b| Polynomial::variable(b)));
        let mut simpler = false;
        for (&bank, range) in polytope.variables.iter().zip(polytope.ranges(&rates)?) {
            narrow(&mut implied, bank, range.clone())?;
            simpler |= narrow(&mut case.bounds, bank, range)?;
        }
        let before = case.conditions.len();
        case.conditions.retain(|c| c.value.is_linear() || !c.holds_within(&implied));
        Ok(simpler || case.conditions.len() < before)
    }

    /// None if no equation in one rate was found to follow from these.
    fn roots(&self, equations: &[Polynomial]) -> Result<Option<Roots>, Dead> {
        let effort = &mut Effort::new(self.budget.tuning.roots_effort, self.budget);
        let derived = eliminate(equations, effort);
        self.budget.poll()?;
        let Some(equation) = derived.as_deref().and_then(simplest) else { return Ok(None) };
        let (bank, coefficients) = equation.in_one_variable().ok_or(Dead::Empty)?;
        let effort = &mut Effort::new(self.budget.tuning.roots_effort, self.budget);
        let roots = rational_roots(&coefficients, effort).map(|rational| {
            let irrational = irrational_roots(&coefficients, &rational, effort);
            Roots { bank, rational, irrational }
        });
        self.budget.poll()?;
        Ok(roots)
    }

    /// Again and again halves the widest interval, among these banks' and those in its non-linear
    /// terms. None if that leaves nothing.
    pub(super) fn enclose(
        &self,
        branch: Branch,
        banks: &[BankId],
        irrational: bool,
    ) -> Result<Option<Enclosure>, Dead> {
        self.budget.monitor.note("enclosed case");
        let defaults = branch.members.iter().filter(|m| m.defaults).map(|m| m.bank).collect();
        let conditions = branch.case.conditions.iter().map(|condition| &condition.value);
        let curved = branch.case.equations.iter().chain(conditions.filter(|c| !c.is_linear()));
        let rates: Vec<BankId> =
            curved.flat_map(Polynomial::variables).chain(banks.iter().copied()).collect();
        let boxes = self.budget.tuning.boxes.min(BOX_WORK / size(&self.system));
        let (mut open, mut hull, mut tried) = (VecDeque::from([branch]), None, 0);
        while let Some(mut branch) = open.pop_front() {
            match self.contract(&mut branch).and_then(|()| branch.case.simplify(self)) {
                Err(Dead::Empty) => continue,
                other => other?,
            }
            let Bounds { low, high } = &branch.case.bounds;
            let widths = rates.iter().map(|b| (&high[b.index()] - &low[b.index()], b.index()));
            match widths.max() {
                Some((width, at)) if tried < boxes && width > Number::fraction(1, NARROW_BOX) => {
                    let middle = &low[at] + &(&width / &Number::from(2));
                    let mut upper = branch.clone();
                    (upper.case.bounds.low[at], branch.case.bounds.high[at]) =
                        (middle.clone(), middle);
                    open.extend([branch, upper]);
                    tried += 2;
                }
                _ => cover(&mut hull, low, high),
            }
        }
        let Some(mut bounds) = hull else { return Ok(None) };
        let (banks, rounds) =
            (Vec::from_iter(self.banks()), rounds(size(&self.system), &self.budget.tuning));
        let left = alive(shrink(&self.system, &self.state, &mut bounds, None, &banks, rounds)?);
        Ok(left.ok().map(|()| Enclosure { bounds, defaults, irrational }))
    }
}
