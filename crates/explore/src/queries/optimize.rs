//! The endstate with the fewest or the most defaults, without listing the others.

use seqclear_model::{Model, Network};

use super::explore::{find_other_outcomes, with_outlook};
use crate::answer::{Endstate, Goal, Options, OtherOutcomes, Reduce, StopReason};
use crate::solve::{Fact, Problem, Want};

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
    let options = &Options { reduce: Reduce::Auto, list: 0, path_stats: false, ..options.clone() };
    Problem::new(network, model, options).solve(|solver| {
        let job = solver.job;
        let stop_reason = solver.run(|evidence| {
            let mut wants = with_outlook(job, evidence, vec![Want::needed(Fact::Extreme(goal))]);
            // A first search for all endstates costs little more, and may show that there is no
            // other outcome.
            if !wants.is_empty() {
                wants.push(Want::optional(Fact::Verdict, job.first_reduced_search()));
            }
            wants
        });
        let lost = solver.evidence.write_out(job);
        let extreme = solver.evidence.extreme(goal);
        let states = solver.evidence.searched.found.states.max(job.counted()).max(1);
        let stop_reason = stop_reason.or(lost).or(find_other_outcomes(solver));
        let other_outcomes = solver.evidence.other_outcomes();
        // What was found when the clock or the user stepped in makes no complete result.
        let trivial = || if goal == Goal::Fewest { 0 } else { network.banks().len() };
        let bound = extreme.as_ref().map(|it| it.bound).or(stop_reason.map(|_| trivial()));
        Optimum { stop_reason, best: extreme.and_then(|it| it.best), bound, states, other_outcomes }
    })
}
