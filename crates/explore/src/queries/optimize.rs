//! The endstate with the fewest or the most defaults, without listing the others.
//!
//! Two methods take turns. A search of states is best on small networks, and on those that fall
//! into parts. Branching on fates is best on real networks, and with clause learning on formulas.
//! Where that gives up on a gadget, the symbolic search has a turn.

use std::sync::Arc;

use seqclear_model::{Model, Network, System};

use crate::answer::{Endstate, Goal, Options, OtherOutcomes, Outlook, StopReason, Verdict};
use crate::runs::has_short_rates;
use crate::solve::closing::EndstateSearch;
use crate::solve::other_outcomes::beside_optimum;
use crate::solve::{BoundsAndSamples, debts_only, symbolic};
use crate::spaces::product;
use crate::support::{Budget, Threads, size};
use crate::tuning::{
    LAST_TURN_WORK, LONG_RATES_SHIFT, TURN_BITS, TURN_GROWTH, TURN_POLLS, TURN_POLLS_BY_SIZE,
    TURN_WORK,
};

/// The answer of [`optimize`].
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Optimum {
    /// What ended the search early. None if `best` is proven to be the best, or not to exist.
    pub stop_reason: Option<StopReason>,
    /// The best endstate that was found.
    pub best: Option<Endstate>,
    /// No endstate has fewer defaults, or more. None if it is proven that there is no endstate.
    pub bound: Option<usize>,
    /// The number of states visited.
    pub states: u64,
    /// None if it is proven that every fair ordering ends, or that all have one outcome.
    pub other_outcomes: Option<OtherOutcomes>,
}

impl Optimum {
    /// Whether `best` is proven to be the best, or not to exist.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }
}

/// Finds an endstate with the fewest or the most defaults, by branch and bound.
///
/// It always returns: at a limit the result has the best endstate so far, and a proven bound. Of
/// the options it uses `engine`, `threads`, `limits`, `max_ordering`, `enclose` and `monitor`.
pub fn optimize(network: &Network, model: &Model, goal: Goal, options: &Options) -> Optimum {
    let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
    let system = System::new(network, model.clone());
    let clock = budget.apart();
    let job =
        Job { system: &system, goal, options, threads: Threads::new(options.threads), budget };
    let mut outlook = Outlook::new(&system);
    let (mut answer, has_swaps) = (None, network.has_swaps());
    if symbolic::is_requested(options) {
        let look =
            BoundsAndSamples::new(&job.budget.govern(&system), options, &job.threads, &job.budget);
        answer = job.search_symbolically(Some(look));
    }
    if answer.is_none() && has_swaps {
        answer = job.take_turns(&mut outlook);
    }
    if answer.is_none()
        && has_swaps
        && options.engine.is_none()
        && has_short_rates(&job.budget.govern(&system))
    {
        answer = job.search_symbolically(None);
    }
    let found = answer.unwrap_or_else(|| job.search_states(&job.threads, &job.budget, outlook));
    let mut stop_reason = found.stop_reason.or(job.budget.cut_short());
    let other_outcomes = beside_optimum(&system, &mut stop_reason, options, &clock);
    cut_by(stop_reason, Optimum { other_outcomes, ..found }, goal, &system)
}

/// What was found when the clock or the user stepped in makes no complete result.
fn cut_by(reason: Option<StopReason>, found: Optimum, goal: Goal, system: &System) -> Optimum {
    let Some(reason) = reason.filter(|_| found.is_complete()) else { return found };
    let bound = found.bound.unwrap_or(Outlook::new(system).extreme(goal).bound);
    Optimum { stop_reason: Some(reason), bound: Some(bound), ..found }
}

struct Job<'a> {
    system: &'a System,
    goal: Goal,
    options: &'a Options,
    threads: Threads,
    budget: Arc<Budget>,
}

impl Job<'_> {
    /// Gives the two methods ever longer turns. Without an answer, it leaves in `outlook` what
    /// branching on fates has found, and the rest of the time to the search of states.
    fn take_turns(&self, outlook: &mut Outlook) -> Option<Optimum> {
        let Self { system, goal, options, threads, .. } = self;
        let budget = self.budget.part(u64::MAX, usize::MAX);
        let is_short = has_short_rates(&budget.govern(system));
        let (mut polls, mut work) = match is_short {
            true => (TURN_POLLS + TURN_POLLS_BY_SIZE * size(system) as u64, TURN_WORK),
            false => (TURN_POLLS / LONG_RATES_SHIFT, TURN_WORK * LONG_RATES_SHIFT),
        };
        let mut turn = self.budget.apart().polled(polls, TURN_BITS);
        let first = self.search_states(&Threads::new(1), &turn, Outlook::new(system));
        // If the clock ended that turn, it ends the run, which keeps the endstate that it has.
        let stop_reason = turn.cut_short().map(|reason| self.budget.stop(reason).reason);
        let is_last = first.best.is_some() || self.budget.overdue().is_err();
        if first.is_complete() || stop_reason.is_some() && is_last {
            return Some(Optimum { stop_reason: first.stop_reason.and(stop_reason), ..first });
        }
        EndstateSearch::with(system, &[*goal], threads, &budget, |search| {
            let mut is_done = false;
            while !is_done && (!is_short || search.is_learning() || work < LAST_TURN_WORK) {
                // A search that stopped for another reason would do so again.
                polls = if turn.is_out_of_polls() { polls.saturating_mul(TURN_GROWTH) } else { 0 };
                turn = self.budget.apart().polled(polls, TURN_BITS);
                let branch = || {
                    is_done = search.advance(work, &options.monitor, "for a turn").is_err()
                        || search.is_spent();
                    is_done.then(|| turn.abandon());
                };
                let attempt = || (polls > 0).then(|| self.attempt(&turn)).flatten();
                let ((), answer) = threads.join(branch, attempt);
                work = work.saturating_mul(TURN_GROWTH);
                if answer.is_some() && !is_done {
                    return answer;
                }
                is_done = is_done || budget.poll().is_err();
            }
            let (found, states) = (search.outlook(options), budget.counted().max(1));
            match (found, budget.reason()) {
                (found, Some(reason)) => Some(self.cut_short(found, states, reason)),
                (None, None) => Some(Optimum { states, ..<_>::default() }),
                (Some(found), None) => {
                    *outlook = found;
                    let is_proven = outlook.extreme(*goal).proven().is_some();
                    is_proven.then(|| self.optimum(outlook, states, None))
                }
            }
        })
    }

    /// What a round has found when it is stopped depends on the clock and the threads. So it makes
    /// no complete result, even if its witness meets the bound.
    fn cut_short(&self, found: Option<Outlook>, states: u64, reason: StopReason) -> Optimum {
        let blank = || Outlook::new(self.system);
        let mut outlook = found.unwrap_or_else(blank);
        // The two methods count different things, so each has the limit on states to itself.
        if reason == StopReason::States {
            let other = self.search_states(&self.threads, &self.budget, blank());
            let Some(bound) = other.bound.filter(|_| !other.is_complete()) else { return other };
            outlook.prove_count(self.goal, bound);
            other.best.inspect(|best| outlook.see(best));
        }
        let extreme = outlook.extreme(self.goal);
        let (best, bound) = (extreme.best.take(), Some(extreme.bound));
        Optimum { stop_reason: Some(reason), best, bound, states, other_outcomes: None }
    }

    /// The first look is what it has to show at a limit.
    fn search_symbolically(&self, first_look: Option<BoundsAndSamples>) -> Option<Optimum> {
        let mut found = symbolic::extremes(self.system, self.options, &self.budget)?.found;
        let (outlook, stop_reason) = (found.outlook.as_mut()?, found.stop_reason);
        first_look.filter(|_| stop_reason.is_some()).inspect(|look| look.add_to(outlook));
        Some(Optimum { stop_reason, ..self.optimum(outlook, found.states, stop_reason) })
    }

    /// A later turn of the search of states.
    fn attempt(&self, budget: &Arc<Budget>) -> Option<Optimum> {
        let found = self.search_states(&Threads::new(1), budget, Outlook::new(self.system));
        (found.is_complete() && budget.cut_short().is_none()).then_some(found)
    }

    fn search_states(
        &self,
        threads: &Threads,
        budget: &Arc<Budget>,
        mut outlook: Outlook,
    ) -> Optimum {
        let (system, goal, options) = (budget.govern(self.system), self.goal, self.options);
        let first_look = debts_only::look_if_swaps_matter(&system, || {
            BoundsAndSamples::new(&system, options, threads, budget)
        });
        let Some(first_look) = first_look else {
            let found = debts_only::explore(&system, options, budget).into_report(&system);
            found.outlook.iter().for_each(|only| outlook.add(only));
            let is_empty = found.stabilizes == Verdict::Never;
            return self.optimum(
                &mut outlook,
                found.states,
                found.stop_reason.filter(|_| !is_empty),
            );
        };
        first_look.add_to(&mut outlook);
        let (states, stop_reason) = match outlook.extreme(goal).proven() {
            Some(_) => (1, None),
            None => product::optimize(&system, goal, options, threads, budget, &mut outlook),
        };
        let stop_reason = stop_reason.filter(|_| outlook.extreme(goal).proven().is_none());
        self.optimum(&mut outlook, states, stop_reason)
    }

    fn optimum(
        &self,
        outlook: &mut Outlook,
        states: u64,
        stop_reason: Option<StopReason>,
    ) -> Optimum {
        let extreme = outlook.extreme(self.goal);
        // Rates that were enclosed for want of time make no complete result.
        let is_exact = extreme.proven().is_some_and(|best| !best.defaults.is_enclosed());
        let stop_reason = stop_reason.filter(|_| !is_exact);
        let count = extreme.best.as_ref().map(|best| best.defaults.len());
        let bound = if stop_reason.is_some() { Some(extreme.bound) } else { count };
        Optimum { stop_reason, best: extreme.best.take(), bound, states, other_outcomes: None }
    }
}
