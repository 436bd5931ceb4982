//! Limits on weighted sums of literals, as a theory for the SAT solver.
//!
//! Say 5a + 3b + 2c may be at most 6. Once a is true, b and c have to be false, and a is the reason.
//! The solver asks for a reason only when it learns a clause from it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use batsat::{Lit, Theory, TheoryArg, lbool};

/// The work of a literal that the solver sets, and of each term that is looked at.
const LITERAL_WORK: u64 = 80;
const TERM_WORK: u64 = 5;
const UNSET: u32 = u32::MAX;

struct Sum {
    /// The heaviest first.
    terms: Vec<(Lit, i64)>,
    limit: i64,
    /// The limit, less the weights of the literals that are true.
    room: i64,
    is_queued: bool,
}

/// Why a literal was set: the sum, how long the trail was, and the weight that did not fit.
#[derive(Clone, Copy, Default)]
struct Cause {
    sum: usize,
    time: u32,
    weight: i64,
}

pub(super) struct Sums {
    sums: Vec<Sum>,
    /// By literal: the sums that have it, each with its weight there.
    terms_of: Vec<Vec<(u32, i64)>>,
    /// By literal: its place in the trail.
    times: Vec<u32>,
    /// By variable.
    causes: Vec<Cause>,
    /// The true literals that have been counted, and where each of the solver's levels begins.
    trail: Vec<Lit>,
    levels: Vec<usize>,
    queue: Vec<usize>,
    /// Two literals that a clause forbids together. A broken limit sets both, since batsat ages its
    /// variables' activities only when a conflict comes from a clause.
    alarms: [Lit; 2],
    reason: Vec<Lit>,
    work: Arc<AtomicU64>,
}

impl Sums {
    pub(super) fn new(alarms: [Lit; 2], work: Arc<AtomicU64>) -> Self {
        let mut sums = Self {
            sums: Vec::new(),
            terms_of: Vec::new(),
            times: Vec::new(),
            causes: Vec::new(),
            trail: Vec::new(),
            levels: Vec::new(),
            queue: Vec::new(),
            alarms,
            reason: Vec::new(),
            work,
        };
        alarms.iter().for_each(|_| sums.add_variable());
        sums
    }

    pub(super) fn add_variable(&mut self) {
        self.terms_of.extend([Vec::new(), Vec::new()]);
        self.times.extend([UNSET; 2]);
        self.causes.push(Cause::default());
    }

    /// The terms have different variables that are not yet set, and positive weights, the heaviest first.
    pub(super) fn add(&mut self, terms: Vec<(Lit, i64)>, limit: i64) {
        let at = self.sums.len();
        for &(literal, weight) in &terms {
            self.terms_of[literal.idx() as usize].push((at as u32, weight));
        }
        self.sums.push(Sum { terms, limit, room: limit, is_queued: true });
        self.queue.push(at);
    }

    /// Sets every literal to false that no longer fits. Returns how many terms it looked at.
    fn propagate(&mut self, at: usize, solver: &mut TheoryArg) -> usize {
        let (Sum { terms, room, .. }, time) = (&self.sums[at], self.trail.len() as u32);
        let mut set = |literal: Lit, weight| {
            if solver.value(literal.var()) == lbool::UNDEF {
                self.causes[literal.var().idx() as usize] = Cause { sum: at, time, weight };
                solver.propagate(literal);
            }
        };
        if *room < 0 {
            self.alarms.into_iter().for_each(|alarm| set(alarm, 0));
            return 0;
        }
        let too_heavy = terms.iter().take_while(|(_, weight)| weight > room);
        too_heavy.map(|&(literal, weight)| set(!literal, weight)).count()
    }
}

impl Theory for Sums {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        let (new, mut terms) = (&solver.model()[self.trail.len()..], 0);
        for &literal in new {
            self.times[literal.idx() as usize] = self.trail.len() as u32;
            self.trail.push(literal);
            for &(at, weight) in &self.terms_of[literal.idx() as usize] {
                let sum = &mut self.sums[at as usize];
                sum.room -= weight;
                terms += 2;
                if sum.room < sum.terms[0].1 && !std::mem::replace(&mut sum.is_queued, true) {
                    self.queue.push(at as usize);
                }
            }
        }
        let literals = new.len() as u64;
        while let Some(at) = self.queue.pop() {
            self.sums[at].is_queued = false;
            terms += self.propagate(at, solver);
        }
        self.work.fetch_add(LITERAL_WORK * literals + TERM_WORK * terms as u64, Ordering::Relaxed);
    }

    /// The solver makes a partial check just before it.
    fn final_check(&mut self, _: &mut TheoryArg) {}

    fn create_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    fn pop_levels(&mut self, count: usize) {
        let level = self.levels.len() - count;
        for literal in self.trail.drain(self.levels[level]..) {
            self.times[literal.idx() as usize] = UNSET;
            for &(at, weight) in &self.terms_of[literal.idx() as usize] {
                self.sums[at as usize].room += weight;
            }
        }
        self.levels.truncate(level);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    /// The fewest literals that left no room for it. Those that are true for good come free.
    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        let Cause { sum, time, weight } = self.causes[literal.var().idx() as usize];
        let (Sum { terms, limit, .. }, times) = (&self.sums[sum], &self.times);
        let for_good = self.levels.first().map_or(0, |&length| length as u32);
        let set_in = |span: std::ops::Range<u32>| {
            terms.iter().filter(move |(literal, _)| span.contains(&times[literal.idx() as usize]))
        };
        let mut room = limit - weight - set_in(0..for_good).map(|term| term.1).sum::<i64>();
        self.reason.clear();
        for &(literal, weight) in set_in(for_good..time) {
            if room < 0 {
                break;
            }
            room -= weight;
            self.reason.push(literal);
        }
        self.work.fetch_add(TERM_WORK * terms.len() as u64, Ordering::Relaxed);
        &self.reason
    }
}
