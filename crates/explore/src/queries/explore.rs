//! Whether the process ends, and in which endstates.

use seqclear_model::{Model, Network};

use crate::answer::{Engine, Exploration, Options, Reduce, StopReason, Verdict};
use crate::solve::{Evidence, Fact, LAST_RESORT, Problem, Solver, Want};
use crate::spaces::state_graph;
use crate::support::size;

/// With more defaults, a network of debts is not worth a search for its run lengths.
const FEW_DEFAULTS: usize = 8;

/// Explores every ordering of the network under the model.
///
/// It always returns: at a limit the result says so, and holds what was proven until then.
pub fn explore(network: &Network, model: &Model, options: &Options) -> Exploration {
    explore_all(&Problem::new(network, model, options))
}

pub(crate) fn explore_all(problem: &Problem) -> Exploration {
    let states = problem.options.graph_states;
    let graph = (states > 0).then(|| state_graph(&problem.system, states, &problem.budget));
    problem.solve(|solver| {
        let stop_reason = find_endstates(solver);
        let stop_reason = stop_reason.or(find_other_outcomes(solver));
        let other_outcomes = solver.evidence.other_outcomes();
        Exploration {
            graph,
            other_outcomes,
            ..solver.evidence.exploration(solver.job, stop_reason)
        }
    })
}

/// For a caller that has no use for the other outcomes.
pub(super) fn explore_endstates(problem: &Problem) -> Exploration {
    problem.solve(|solver| {
        let stop_reason = find_endstates(solver);
        solver.evidence.exploration(solver.job, stop_reason)
    })
}

fn find_endstates(solver: &mut Solver) -> Option<StopReason> {
    let job = solver.job;
    let stop_reason = solver.run(|evidence| {
        let needed = [Fact::Verdict, Fact::EndstateCount, Fact::Endstates];
        let mut wants = with_outlook(job, evidence, needed.map(Want::needed).into());
        wants.extend(all_states(job, evidence));
        wants
    });
    solver.evidence.write_out(job);
    stop_reason.or(solver.interruption())
}

/// Adds something to show at a limit, for as long as one of these facts is open.
pub(super) fn with_outlook(
    problem: &Problem,
    evidence: &Evidence,
    mut wants: Vec<Want>,
) -> Vec<Want> {
    wants.retain(|want| !evidence.has(want.fact));
    if !wants.is_empty() {
        // An extreme is closed in on anyway. More than samples would go to the other one too.
        let is_for_extremes = wants.iter().all(|want| matches!(want.fact, Fact::Extreme(_)));
        let patience = if is_for_extremes { 1 } else { problem.outlook_work() };
        wants.push(Want::optional(Fact::Outlook, patience));
    }
    wants
}

/// The run lengths take a search of every state.
fn all_states(problem: &Problem, evidence: &Evidence) -> Option<Want> {
    let (options, found) = (problem.options, &evidence.searched.found);
    // Such a space may be infinite, and has no run that ends.
    let is_endless = evidence.verdict() == Verdict::Never && found.loops.is_empty();
    let has_few_defaults =
        found.fewest.as_ref().is_some_and(|it| it.defaults.len() <= FEW_DEFAULTS);
    match options.reduce {
        Reduce::Off => Some(Want::needed(Fact::States)),
        Reduce::On => None,
        Reduce::Auto if is_endless || found.engine == Engine::Symbolic && problem.is_symbolic() => {
            None
        }
        Reduce::Auto if options.path_stats => Some(Want::optional(Fact::States, LAST_RESORT)),
        Reduce::Auto if evidence.has_one_outcome && !has_few_defaults => None,
        Reduce::Auto => Some(Want::optional(Fact::States, problem.small_search())),
    }
}

/// Returns what has cut that short, if anything.
pub(super) fn find_other_outcomes(solver: &mut Solver) -> Option<StopReason> {
    let job = solver.job;
    let patience = if size(&job.system) <= 10 * job.tuning().small_network {
        job.first_reduced_search()
    } else {
        0
    };
    // The verdict "always" leaves none.
    let wants = [Fact::OtherOutcomes, Fact::Verdict].map(|fact| Want::optional(fact, patience));
    solver.run(|evidence| if evidence.has(Fact::OtherOutcomes) { vec![] } else { wants.into() })
}
