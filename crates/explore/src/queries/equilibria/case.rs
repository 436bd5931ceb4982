//! The equations and inequalities of a default set, solved as far as they are linear.

use std::collections::BTreeMap;

use seqclear_model::{BankId, Bounds, Interrupted, Number};

use super::solver::Solver;
use crate::algebra::{Condition, Polynomial, Polytope, Side, Sign};
use crate::bounds::Grid;
use crate::support::Stopped;

/// Keeps the ends of a case's intervals short.
const GRID: Grid = Grid { bits: 60, steps: 1 << 60 };

/// Why work on a case ended early.
pub(super) enum Dead {
    /// It holds no equilibrium.
    Empty,
    Stopped(Stopped),
}

impl From<Stopped> for Dead {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

impl From<Interrupted> for Dead {
    fn from(interrupted: Interrupted) -> Self {
        Self::Stopped(interrupted.into())
    }
}

pub(super) fn alive(condition: bool) -> Result<(), Dead> {
    if condition { Ok(()) } else { Err(Dead::Empty) }
}

/// Each rate is fixed, or linear in the free ones, or free.
#[derive(Debug, Clone)]
pub(super) struct Case {
    /// A point fixes a rate. Any other interval follows from the rest, and only serves to prune.
    pub(super) bounds: Bounds,
    pub(super) values: BTreeMap<BankId, Polynomial>,
    /// Each is zero. After [`Self::simplify`] none is linear.
    pub(super) equations: Vec<Polynomial>,
    pub(super) conditions: Vec<Condition>,
    /// Whether the conditions have changed since [`Self::flatten`].
    pub(super) changed: bool,
}

pub(super) fn fixed(bounds: &Bounds, bank: BankId) -> Option<&Number> {
    bounds.is_point(bank).then(|| &bounds.low[bank.index()])
}

/// The rate less a constant.
pub(super) fn offset(bank: BankId, constant: &Number) -> Polynomial {
    Polynomial::variable(bank).minus(&Polynomial::constant(constant.clone()))
}

pub(super) fn shortfall(value: &Polynomial) -> Polynomial {
    Polynomial::constant(Number::ONE).minus(value)
}

/// Draws the bank's interval in to this one. Returns whether that fixed its rate.
pub(super) fn narrow(bounds: &mut Bounds, bank: BankId, to: [Number; 2]) -> Result<bool, Dead> {
    let (was_fixed, is_exact) = (bounds.is_point(bank), to[0] == to[1]);
    for (side, end) in Side::BOTH.into_iter().zip(to) {
        let end = if is_exact || end.is_negative() { end } else { side.outward(end, GRID) };
        side.draw_in(bounds, bank, end);
    }
    alive(bounds.low[bank.index()] <= bounds.high[bank.index()])?;
    Ok(!was_fixed && bounds.is_point(bank))
}

impl Case {
    pub(super) fn new(bounds: Bounds) -> Self {
        let (values, equations, conditions) = Default::default();
        Self { bounds, values, equations, conditions, changed: false }
    }

    pub(super) fn is_free(&self, bank: BankId) -> bool {
        !self.bounds.is_point(bank) && !self.values.contains_key(&bank)
    }

    pub(super) fn is_linear(&self) -> bool {
        self.equations.is_empty() && self.conditions.iter().all(|c| c.value.is_linear())
    }

    /// The same polynomial in the free rates.
    pub(super) fn express(&self, polynomial: &Polynomial) -> Polynomial {
        let rest = polynomial.at(|bank| fixed(&self.bounds, bank));
        let values = rest.variables().into_iter().filter_map(|b| self.values.get_key_value(&b));
        values.fold(rest, |rest, (&bank, value)| rest.with(bank, value))
    }

    pub(super) fn equate(&mut self, zero: &Polynomial) {
        self.equations.push(self.express(zero));
    }

    pub(super) fn require(&mut self, value: &Polynomial, sign: Sign, solver: &Solver) {
        let condition = Condition { value: self.express(value), sign };
        if !condition.holds_within(&solver.unit) {
            self.conditions.push(condition);
            self.changed = true;
        }
    }

    /// Solves the linear equations, and brings the bounds and the polynomials into line.
    pub(super) fn simplify(&mut self, solver: &Solver) -> Result<(), Dead> {
        loop {
            solver.budget.poll()?;
            for (bank, value) in self.values.extract_if(.., |&b, _| self.bounds.is_point(b)) {
                let rate = Polynomial::constant(self.bounds.low[bank.index()].clone());
                self.equations.push(value.minus(&rate));
            }
            self.rewrite(|polynomial, bounds| {
                let stale = polynomial.mentions(|bank| bounds.is_point(bank));
                stale.then(|| polynomial.at(|bank| fixed(bounds, bank)))
            });
            self.eliminate(solver)?;
            self.conditions.retain(|condition| !condition.holds_within(&solver.unit));
            if !self.tighten(solver)? {
                return Ok(());
            }
        }
    }

    fn rewrite(&mut self, new: impl Fn(&Polynomial, &Bounds) -> Option<Polynomial>) {
        let update = |old: &mut Polynomial| new(old, &self.bounds).map(|new| *old = new).is_some();
        self.values.values_mut().chain(&mut self.equations).for_each(|old| _ = update(old));
        for condition in &mut self.conditions {
            self.changed |= update(&mut condition.value);
        }
    }

    /// Solves for the banks furthest downstream, so that those upstream stay free.
    fn eliminate(&mut self, solver: &Solver) -> Result<(), Dead> {
        let mut solved = Vec::new();
        loop {
            solver.budget.poll()?;
            self.equations.retain(|equation| !equation.is_zero());
            let linear = self.equations.iter().enumerate().filter(|(_, e)| e.is_linear());
            let Some((at, _)) = linear.min_by_key(|(_, equation)| equation.size()) else { break };
            let equation = self.equations.swap_remove(at);
            let last = equation.slopes().max_by_key(|&(bank, _)| solver.depths[bank.index()]);
            let (bank, slope) = last.ok_or(Dead::Empty)?;
            let value = Polynomial::variable(bank).minus(&equation.scaled(&(&Number::ONE / slope)));
            value.coefficients().try_for_each(|number| solver.admit(bank, number))?;
            self.rewrite(|old, _| old.mentions(|b| b == bank).then(|| old.with(bank, &value)));
            self.values.insert(bank, value);
            solved.push(bank);
        }
        for rate in solved.into_iter().map(Polynomial::variable) {
            self.require(&rate, Sign::NotNegative, solver);
            self.require(&shortfall(&rate), Sign::NotNegative, solver);
        }
        Ok(())
    }

    /// Returns whether a rate became fixed.
    fn tighten(&mut self, solver: &Solver) -> Result<bool, Dead> {
        let (bounds, mut progress) = (&mut self.bounds, false);
        for equation in &self.equations {
            let [low, high] = equation.range(bounds);
            alive(low <= Number::ZERO && !high.is_negative())?;
        }
        for condition in &self.conditions {
            solver.budget.poll()?;
            let [_, slack] = condition.value.range(bounds);
            alive(condition.allows(&slack))?;
            // No term may fall further below its highest value than the whole sum can afford.
            for (bank, slope) in condition.value.slopes().filter(|_| condition.value.is_linear()) {
                let reach = &slack / slope;
                let interval = match slope.is_negative() {
                    true => [Number::ZERO, &bounds.low[bank.index()] - &reach],
                    false => [&bounds.high[bank.index()] - &reach, Number::ONE],
                };
                progress |= narrow(bounds, bank, interval)?;
            }
        }
        for (&bank, value) in &self.values {
            progress |= narrow(bounds, bank, value.range(bounds))?;
        }
        Ok(progress)
    }

    /// Turns the linear conditions that hold only with equality into equations. Afterwards the free
    /// rates fill a region of their full dimension.
    pub(super) fn flatten(&mut self, solver: &Solver) -> Result<(), Dead> {
        while std::mem::take(&mut self.changed) {
            let polytope = Polytope::new(&self.conditions, solver.budget);
            if polytope.inner_point()?.is_some() {
                break;
            }
            alive(!polytope.is_empty()?)?;
            let rates = polytope.variables.iter().map(|&bank| Polynomial::variable(bank));
            let sums = self.conditions.iter().map(|condition| condition.value.clone());
            let values: Vec<Polynomial> = rates.chain(sums.filter(Polynomial::is_linear)).collect();
            for (value, [low, high]) in values.iter().zip(polytope.ranges(&values)?) {
                self.equations
                    .extend((low == high).then(|| value.minus(&Polynomial::constant(low))));
            }
            self.simplify(solver)?;
        }
        Ok(())
    }

    /// Adds the points on its edge at which a bank in default has just become solvent.
    pub(super) fn close(&mut self, solver: &Solver) {
        self.conditions.retain_mut(|condition| {
            if condition.sign != Sign::Inside {
                return true;
            }
            condition.sign = Sign::NotNegative;
            !condition.holds_within(&solver.unit)
        });
    }
}
