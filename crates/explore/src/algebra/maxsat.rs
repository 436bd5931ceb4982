//! Makes as few of some literals true as a set of clauses allows: core-guided MAXSAT, by the OLL
//! method of Morgado, Dodaro and Marques-Silva, on the SAT solver batsat.
//!
//! It assumes that all the literals are false. Each set of assumptions that cannot hold together,
//! a *core*, raises the bound by one, and is replaced by the assumption that at most one of them
//! fails. The first model therefore meets the bound.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Stops the solver after some conflicts, or on request.
struct Leash<'a> {
    conflicts: u64,
    stop: &'a (dyn Fn() -> bool + Sync),
    is_stopped: bool,
}

impl Callbacks for Leash<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts = self.conflicts.saturating_sub(1);
            self.is_stopped = self.conflicts == 0 || (self.stop)();
        }
    }

    fn stop(&self) -> bool {
        self.is_stopped
    }
}

/// Counts true literals in unary: a totalizer, built only as far as it is needed.
struct Counter {
    /// The n-th is true if more than n of the literals are.
    above: Vec<Lit>,
    literals: usize,
    halves: Option<Box<[Self; 2]>>,
}

pub(crate) enum Step {
    /// The bound has risen.
    Core,
    /// [`MaxSat::value`] gives a model that meets the bound.
    Model,
    /// The clauses have no model at all.
    Unsatisfiable,
    Paused,
}

pub(crate) struct MaxSat<'a> {
    solver: Solver<Leash<'a>>,
    /// The literals that cost one each, and for those of a counter, which one and where.
    costly: IndexMap<Lit, Option<(usize, usize)>, FxBuildHasher>,
    counters: Vec<Counter>,
    /// No model makes fewer of the literals true.
    pub(crate) bound: usize,
}

impl<'a> MaxSat<'a> {
    pub(crate) fn new(stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let leash = Leash { conflicts: 0, stop, is_stopped: false };
        let solver = Solver::new(SolverOpts::default(), leash);
        Self { solver, costly: IndexMap::default(), counters: Vec::new(), bound: 0 }
    }

    pub(crate) fn variable(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub(crate) fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut literals.into_iter().collect());
    }

    /// A literal that is true exactly when all of these are.
    pub(crate) fn all(&mut self, literals: &[Lit]) -> Lit {
        if let [only] = literals {
            return *only;
        }
        let all = self.variable();
        literals.iter().for_each(|&literal| self.clause([!all, literal]));
        self.clause(literals.iter().map(|&literal| !literal).chain([all]));
        all
    }

    /// Makes a literal cost one. No two may have the same variable.
    pub(crate) fn charge(&mut self, literal: Lit) {
        self.costly.insert(literal, None);
    }

    pub(crate) fn value(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// Gives up every model that does not meet the bound. The solver is several times faster with
    /// the assumptions as clauses.
    pub(crate) fn harden(&mut self) {
        for literal in std::mem::take(&mut self.costly).into_keys() {
            self.clause([!literal]);
        }
    }

    /// Solves once, and takes what it spent from `conflicts`.
    pub(crate) fn step(&mut self, conflicts: &mut u64) -> Step {
        let leash = self.solver.cb_mut();
        (leash.conflicts, leash.is_stopped) = (*conflicts, *conflicts == 0 || (leash.stop)());
        let assumptions: Vec<Lit> = self.costly.keys().map(|&literal| !literal).collect();
        let result = self.solver.solve_limited(&assumptions);
        *conflicts = self.solver.cb().conflicts.saturating_sub(1 + assumptions.len() as u64 / 200);
        if result != lbool::FALSE {
            return if result == lbool::TRUE { Step::Model } else { Step::Paused };
        }
        // The solver gives the negated assumptions, which are the costly literals.
        let mut core = self.solver.unsat_core().to_vec();
        core.sort_unstable();
        if core.is_empty() {
            return Step::Unsatisfiable;
        }
        self.bound += 1;
        self.clause(core.iter().copied());
        for literal in &core {
            if let Some((counter, at)) = self.costly.shift_remove(literal).expect("an assumption") {
                self.charge_above(counter, at + 1);
            }
        }
        self.counters.push(Counter::of(&core));
        self.charge_above(self.counters.len() - 1, 1);
        Step::Core
    }

    fn charge_above(&mut self, counter: usize, count: usize) {
        self.counters[counter].extend(count + 1, &mut self.solver);
        if let Some(&literal) = self.counters[counter].above.get(count) {
            self.costly.insert(literal, Some((counter, count)));
        }
    }
}

impl Counter {
    fn of(literals: &[Lit]) -> Self {
        if let [only] = literals {
            return Self { above: vec![*only], literals: 1, halves: None };
        }
        let halves = <[_; 2]>::from(literals.split_at(literals.len() / 2)).map(Self::of);
        Self { above: Vec::new(), literals: literals.len(), halves: Some(Box::new(halves)) }
    }

    /// Makes it count up to `most`.
    fn extend(&mut self, most: usize, solver: &mut Solver<Leash>) {
        let Some([left, right]) = self.halves.as_deref_mut() else { return };
        left.extend(most, solver);
        right.extend(most, solver);
        for sum in self.above.len() + 1..=most.min(self.literals) {
            let reached = Lit::new(solver.new_var_default(), true);
            self.above.push(reached);
            for part in sum.saturating_sub(right.above.len())..=sum.min(left.above.len()) {
                let parts = [(&left.above, part), (&right.above, sum - part)].into_iter();
                let short = parts.filter_map(|(above, count)| Some(!above[count.checked_sub(1)?]));
                solver.add_clause_reuse(&mut short.chain([reached]).collect());
            }
        }
    }
}
