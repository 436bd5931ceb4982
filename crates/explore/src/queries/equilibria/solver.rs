//! Goes through the default sets of one independent part, upstream banks first.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::IndexSet;
use seqclear_model::{BankId, Bounds, Interrupted, Number, State, System};

use super::case::{Case, Dead};
use super::nonlinear::Enclosure;
use super::propagate::{Branch, Next};
use super::solved::SolvedCase;
use crate::answer::StopReason;
use crate::bounds::convergence::{Formulas, formulas};
use crate::support::{Budget, Stopped, components};

pub(super) struct Solver<'a> {
    /// Under the plain rule.
    pub(super) system: System,
    pub(super) state: State,
    /// A state whose rates anyone may overwrite.
    pub(super) scratch: RefCell<State>,
    /// From 0 to 1 for each bank that is to be solved for.
    pub(super) unit: Bounds,
    pub(super) formulas: Formulas,
    /// Banks that read each other, before those that read them.
    components: Vec<Vec<BankId>>,
    /// The position of each bank's component.
    pub(super) depths: Vec<usize>,
    pub(super) budget: &'a Arc<Budget>,
}

/// The equilibria of one part.
#[derive(Default)]
pub(super) struct Solutions {
    /// Those on none of the continua, by every bank's rate.
    pub(super) points: IndexSet<Vec<Number>>,
    /// None lies within another.
    pub(super) continua: Vec<SolvedCase>,
    pub(super) unsolved: Vec<Enclosure>,
}

/// What became of a branch.
pub(super) enum Step {
    /// Into branches, of which the last is tried first.
    Split(Vec<Branch>),
    Solved(Case),
}

/// The work on one component, given one solution of those upstream.
struct Frame {
    depth: usize,
    open: Vec<Branch>,
    /// The continua so far. Their edges turn up again in smaller default sets, which come later.
    earlier: Vec<SolvedCase>,
}

impl<'a> Solver<'a> {
    /// The banks that cannot default stand at their rates in the system's initial state.
    pub(super) fn new(system: System, budget: &'a Arc<Budget>) -> Result<Self, Stopped> {
        let state = system.initial_state();
        let (mut unit, banks) = (Bounds::point(&state), crate::support::at_risk(&system));
        banks.iter().for_each(|bank| unit.low[bank.index()] = Number::ZERO);
        let formulas = formulas(&system, &state, &unit).ok_or(Interrupted)?;
        let mut components = components(banks, |bank| formulas[&bank].inputs.clone());
        components.reverse();
        let mut depths = vec![0; unit.low.len()];
        for (depth, component) in components.iter().enumerate() {
            component.iter().for_each(|bank| depths[bank.index()] = depth);
        }
        Ok(Self {
            system,
            scratch: state.clone().into(),
            state,
            unit,
            formulas,
            components,
            depths,
            budget,
        })
    }

    /// The banks that are solved for, in order.
    pub(super) fn banks(&self) -> impl Iterator<Item = BankId> {
        self.formulas.keys().copied()
    }

    /// Only a reference's rate multiplies others, and so can double their length at each link.
    pub(super) fn admit(&self, bank: BankId, number: &Number) -> Result<(), Stopped> {
        if self.system.swaps_on(bank).is_empty() { Ok(()) } else { self.budget.admit(number) }
    }

    /// Finds the equilibria within the bounds, and adds to the count of cases tried.
    pub(super) fn solve(
        &self,
        bounds: Bounds,
        found: &mut Solutions,
        cases: &mut u64,
    ) -> Result<(), Stopped> {
        let mut frames = Vec::new();
        let mut outcome = self.descend(Case::new(bounds), 0, &mut frames, found);
        loop {
            if let Err(Dead::Stopped(stopped)) = outcome {
                return Err(stopped);
            }
            let Some(frame) = frames.last_mut() else { return Ok(()) };
            match frame.open.pop() {
                Some(branch) => outcome = self.take(branch, &mut frames, found, cases),
                None => _ = frames.pop(),
            }
        }
    }

    /// Goes on to the component at this depth, with those before it solved.
    fn descend(
        &self,
        mut case: Case,
        depth: usize,
        frames: &mut Vec<Frame>,
        found: &mut Solutions,
    ) -> Result<(), Dead> {
        for (depth, component) in self.components.iter().enumerate().skip(depth) {
            if !self.follow(&mut case, component)? {
                let open = vec![Branch::new(case, component)];
                frames.push(Frame { depth, open, earlier: Vec::new() });
                return Ok(());
            }
        }
        Ok(self.record(SolvedCase::new(case, self)?, found)?)
    }

    /// Works on a branch of the last frame.
    fn take(
        &self,
        branch: Branch,
        frames: &mut Vec<Frame>,
        found: &mut Solutions,
        cases: &mut u64,
    ) -> Result<(), Dead> {
        let Frame { depth, open, earlier } = frames.last_mut().expect("the branch has a frame");
        let mut case = match self.advance(branch, &mut found.unsolved)? {
            Step::Solved(case) => case,
            Step::Split(branches) => {
                self.count(cases, branches.len())?;
                open.extend(branches);
                return Ok(());
            }
        };
        let next = *depth + 1;
        if !earlier.is_empty() || !open.is_empty() {
            let solved = SolvedCase::new(case, self)?;
            if solved.is_within_any(earlier, self)? {
                return Ok(());
            }
            let upstream = self.components[..next].iter().flatten();
            if !open.is_empty() && upstream.copied().any(|bank| solved.case.is_free(bank)) {
                earlier.push(solved.clone());
            }
            case = solved.case;
        }
        if open.is_empty() {
            frames.pop();
        }
        self.descend(case, next, frames, found)
    }

    fn count(&self, cases: &mut u64, branches: usize) -> Result<(), Stopped> {
        let more = branches.saturating_sub(1) as u64;
        if *cases + more > self.budget.limits.max_states {
            return Err(self.budget.stop(StopReason::States));
        }
        *cases += more;
        self.budget.monitor.add_states(more);
        Ok(())
    }

    fn advance(&self, mut branch: Branch, unsolved: &mut Vec<Enclosure>) -> Result<Step, Dead> {
        match self.propagate(&mut branch)? {
            Next::Decide(bank) => return Ok(Step::Split(branch.split(bank).into())),
            Next::Enclose(references) => {
                unsolved.extend(self.enclose(branch, &references, false)?);
                return Ok(Step::Split(Vec::new()));
            }
            Next::Solve => branch.case.flatten(self)?,
        }
        if branch.case.equations.is_empty() {
            self.impose(&mut branch, true);
            branch.case.simplify(self)?;
            branch.case.flatten(self)?;
        }
        if !branch.case.is_linear() {
            return self.nonlinear(branch, unsolved);
        }
        branch.case.close(self);
        Ok(Step::Solved(branch.case))
    }

    /// Continua that touch upstream can lead to the same equilibria downstream.
    fn record(&self, solved: SolvedCase, found: &mut Solutions) -> Result<(), Stopped> {
        if solved.is_within_any(&found.continua, self)? {
            return Ok(());
        }
        if !self.banks().any(|bank| solved.case.is_free(bank)) {
            found.points.insert(solved.inner);
            return Ok(());
        }
        let mut within = Vec::new();
        for known in &found.continua {
            within.push(known.is_within_any(std::slice::from_ref(&solved), self)?);
        }
        let mut within = within.into_iter();
        found.continua.retain(|_| within.next() == Some(false));
        found.points.retain(|rates| !solved.contains(rates));
        found.continua.push(solved);
        Ok(())
    }
}
