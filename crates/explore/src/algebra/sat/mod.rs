//! Clauses and limits on weighted sums of literals, on the SAT solver batsat, with its work counted.

mod cores;
mod sums;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use batsat::Lit;
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

pub(crate) use cores::Cores;
use sums::Sums;

/// The work of a conflict, of each literal that is learnt from it, and of a clause that is added.
const CONFLICT_WORK: u64 = 2000;
const LEARNT_WORK: u64 = 400;
const CLAUSE_WORK: u64 = 200;
/// batsat keeps a third as many learnt clauses as it was given, which leaves the sums out.
const LEAST_LEARNT: i32 = 5000;
/// The conflicts before the first restart, after each of which all assumptions are made again.
const FIRST_RESTART: i32 = 500;
/// A limit on this many literals is written as clauses, if it takes no more of those. batsat cannot
/// shorten what it learns through the reasons of a theory.
const FEW: usize = 32;

/// Stops the solver after some work, or on request.
struct Leash<'a> {
    work: Arc<AtomicU64>,
    until: u64,
    stop: &'a (dyn Fn() -> bool + Sync),
}

impl Callbacks for Leash<'_> {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            let work = CONFLICT_WORK + LEARNT_WORK * clause.len() as u64;
            if self.work.fetch_add(work, Ordering::Relaxed) >= self.until || (self.stop)() {
                self.until = 0;
            }
        }
    }

    /// Only after a conflict, so that every call learns something.
    fn stop(&self) -> bool {
        self.until == 0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Solved {
    /// [`Sat::value`] gives it.
    Model,
    /// [`Sat::core`] says which assumptions are to blame.
    Refuted,
    Paused,
}

pub(crate) struct Sat<'a> {
    solver: Solver<Leash<'a>>,
    sums: Sums,
    yes: Lit,
    conjunctions: FxHashMap<[Lit; 2], Lit>,
}

impl<'a> Sat<'a> {
    pub(crate) fn new(stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let work = Arc::<AtomicU64>::default();
        let options = SolverOpts {
            min_learnts_lim: LEAST_LEARNT,
            restart_first: FIRST_RESTART,
            ..SolverOpts::default()
        };
        let mut solver = Solver::new(options, Leash { work: Arc::clone(&work), until: 0, stop });
        let alarms = [(); 2].map(|()| Lit::new(solver.new_var(lbool::UNDEF, false), true));
        let (sums, conjunctions) = (Sums::new(alarms, work), FxHashMap::default());
        let mut sat = Self { solver, sums, yes: Lit::UNDEF, conjunctions };
        sat.yes = sat.consequence();
        sat.clause([sat.yes]);
        sat.clause(alarms.map(|alarm| !alarm));
        sat
    }

    /// All that it has done, in about nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        self.solver.cb().work.load(Ordering::Relaxed)
    }

    pub(crate) fn is_stopped(&self) -> bool {
        (self.solver.cb().stop)()
    }

    pub(crate) fn constant(&self, value: bool) -> Lit {
        if value { self.yes } else { !self.yes }
    }

    /// A new variable, which every model sets.
    pub(crate) fn choice(&mut self) -> Lit {
        self.variable(true)
    }

    /// A new variable that is set only where it has to be. A model that leaves some open may have
    /// no way to set them.
    pub(crate) fn consequence(&mut self) -> Lit {
        self.variable(false)
    }

    fn variable(&mut self, is_chosen: bool) -> Lit {
        self.sums.add_variable();
        Lit::new(self.solver.new_var(lbool::UNDEF, is_chosen), true)
    }

    pub(crate) fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.solver.cb().work.fetch_add(CLAUSE_WORK, Ordering::Relaxed);
        self.solver.add_clause_reuse(&mut literals.into_iter().collect());
    }

    /// A literal that is true exactly when both are.
    pub(crate) fn both(&mut self, one: Lit, other: Lit) -> Lit {
        match (self.known(one), self.known(other)) {
            (Some(false), _) | (_, Some(true)) => return one,
            (_, Some(false)) | (Some(true), _) => return other,
            _ if one == other => return one,
            _ => {}
        }
        let pair = [one.min(other), one.max(other)];
        if let Some(&both) = self.conjunctions.get(&pair) {
            return both;
        }
        let both = self.consequence();
        self.clause([!both, one]);
        self.clause([!both, other]);
        self.clause([!one, !other, both]);
        self.conjunctions.insert(pair, both);
        both
    }

    /// Where `condition` holds, the weights of the true literals add up to at most `limit`. They may
    /// be negative, and their sizes must add up to less than 2⁶¹.
    pub(crate) fn at_most(
        &mut self,
        condition: Lit,
        terms: impl IntoIterator<Item = (Lit, i64)>,
        mut limit: i64,
    ) {
        let mut weights = BTreeMap::<Lit, i64>::new();
        for (literal, weight) in terms {
            let given = (literal.var() == condition.var()).then_some(literal == condition);
            match given.or(self.known(literal)) {
                Some(value) => limit -= weight * i64::from(value),
                None if literal.sign() => *weights.entry(literal).or_default() += weight,
                None => {
                    *weights.entry(!literal).or_default() -= weight;
                    limit -= weight;
                }
            }
        }
        limit -= weights.values().filter(|&&weight| weight < 0).sum::<i64>();
        if limit < 0 {
            return self.clause([!condition]);
        }
        let mut terms = Vec::new();
        for (literal, weight) in weights.into_iter().filter(|&(_, weight)| weight != 0) {
            let literal = if weight < 0 { !literal } else { literal };
            match weight.abs() > limit {
                true => self.clause([!condition, !literal]),
                false => terms.push((literal, weight.abs())),
            }
        }
        terms.sort_by_key(|&(_, weight)| Reverse(weight));
        let excess = terms.iter().map(|term| term.1).sum::<i64>() - limit;
        if excess <= 0 || self.known(condition) == Some(false) {
            return;
        }
        let mut clauses = Vec::new();
        let is_short = terms.len() <= FEW || terms.iter().all(|term| term.1 >= excess);
        if is_short && spell_out(&terms, limit, excess, vec![!condition], &mut clauses) {
            return clauses.into_iter().for_each(|clause| self.clause(clause));
        }
        if self.known(condition).is_none() {
            terms.insert(terms.partition_point(|term| term.1 >= excess), (condition, excess));
            limit += excess;
        }
        self.sums.add(terms, limit);
    }

    /// Looks for a model in which the assumptions hold, until its work has reached `until`.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], until: u64) -> Solved {
        self.solver.cb_mut().until = until.max(1);
        self.solver.cb().work.fetch_add(u64::from(self.solver.num_vars()), Ordering::Relaxed);
        match self.solver.solve_limited_th(&mut self.sums, assumptions) {
            result if result == lbool::TRUE => Solved::Model,
            result if result == lbool::FALSE => Solved::Refuted,
            _ => Solved::Paused,
        }
    }

    pub(crate) fn value(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// The negations of some assumptions that cannot all hold. None if there is no model at all.
    fn core(&self) -> &[Lit] {
        self.solver.unsat_core()
    }

    /// The literal's value, if it has been found to be the same in all models.
    pub(crate) fn known(&self, literal: Lit) -> Option<bool> {
        let value = self.solver.value_lvl_0(literal);
        (value != lbool::UNDEF).then(|| value == lbool::TRUE)
    }
}

/// Adds a clause against each least set of the terms that passes the limit, and stops if those are
/// not few. The terms are the heaviest first, and together pass it by `excess`.
fn spell_out(
    terms: &[(Lit, i64)],
    mut limit: i64,
    excess: i64,
    mut clause: Vec<Lit>,
    clauses: &mut Vec<Vec<Lit>>,
) -> bool {
    for (at, &(literal, weight)) in terms.iter().enumerate() {
        let can_spare_it = weight < excess;
        let rest = &terms[at + 1..];
        if can_spare_it && !spell_out(rest, limit, excess - weight, clause.clone(), clauses) {
            return false;
        }
        clause.push(!literal);
        limit -= weight;
        if limit < 0 {
            break;
        }
    }
    clauses.push(clause);
    clauses.len() <= FEW
}
