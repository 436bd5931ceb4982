//! The methods behind [`explore`], in their order: bounds and samples, the shortcut for debts, and
//! the scheduled searches, with a scout beside them.

use seqclear_model::{Model, Network, System};

use super::other_outcomes::beside_exploration;
use super::schedule::{Method, Purpose};
use super::{BoundsAndSamples, Evidence, Schedule, Searched, debts_only, reduced, scout, symbolic};
use crate::answer::{Exploration, Options, Reduce, Verdict};
use crate::engine::search::{Backend, InMemory};
use crate::spaces::state_graph;
use crate::support::{Budget, Threads};
use crate::tuning::FEW_DEFAULTS;

/// Explores every ordering of the network under the model.
///
/// It always returns: at a limit the result says so, and holds what was proven until then.
pub fn explore(network: &Network, model: &Model, options: &Options) -> Exploration {
    explore_on(&InMemory, &System::new(network, model.clone()), options)
}

pub(crate) fn explore_on(backend: &dyn Backend, system: &System, options: &Options) -> Exploration {
    let clock = Budget::new(&options.limits, &options.monitor, &options.tuning);
    let search = || gather(backend, system, options);
    let has_swaps = system.network().has_swaps();
    let evidence = if has_swaps { scout::beside(system, options, search) } else { search() };
    let mut found = evidence.into_report(system);
    beside_exploration(system, &mut found, options, &clock);
    found
}

/// The search alone, for a caller that has no use for bounds and other outcomes, or has its own.
pub(crate) fn explore_alone(network: &Network, model: &Model, options: &Options) -> Exploration {
    let system = System::new(network, model.clone());
    gather(&InMemory, &system, options).into_report(&system)
}

fn gather(backend: &dyn Backend, system: &System, options: &Options) -> Evidence {
    let budget = &Budget::new(&options.limits, &options.monitor, &options.tuning);
    let (system, threads) = (&budget.govern(system), &Threads::new(options.threads));
    let schedule = Schedule { system, options, threads, budget, backend };
    let graph =
        (options.graph_states > 0).then(|| state_graph(system, options.graph_states, budget));
    let look = || BoundsAndSamples::new(system, options, threads, budget);
    let is_symbolic = symbolic::is_requested(options);
    let first_look = match options.reduce == Reduce::Off || is_symbolic {
        true => Some(look()),
        false => debts_only::look_if_swaps_matter(system, look),
    };
    let mut evidence = match first_look {
        Some(look) if is_symbolic => search_symbolically(&schedule, look),
        Some(look) => search(&schedule, look),
        None => without_search(&schedule),
    };
    evidence.found.graph = graph;
    evidence.found.stop_reason =
        evidence.found.stop_reason.or(budget.reason()).or(budget.cut_short());
    evidence
}

/// Where no swap matters.
fn without_search(schedule: &Schedule) -> Evidence {
    let evidence = debts_only::explore(schedule.system, schedule.options, schedule.budget);
    match evidence.found.fewest.as_ref().map(|only| only.defaults.len()) {
        Some(defaults) => schedule.with_run_lengths(evidence, defaults <= FEW_DEFAULTS),
        None => evidence,
    }
}

fn search_symbolically(schedule: &Schedule, first_look: BoundsAndSamples) -> Evidence {
    let Schedule { system, options, budget, .. } = *schedule;
    if let Some(mut evidence) = symbolic::explore_as_requested(system, options, budget) {
        first_look.complement(system, options, budget, &mut evidence);
        return evidence;
    }
    let first_look = debts_only::look_if_swaps_matter(system, || first_look);
    first_look.map_or_else(|| without_search(schedule), |look| search(schedule, look))
}

fn search(schedule: &Schedule, first_look: BoundsAndSamples) -> Evidence {
    let Schedule { system, options, budget, .. } = *schedule;
    let purpose = if options.path_stats { Purpose::RunLengths } else { Purpose::Verdict };
    let mut evidence = match schedule.search_states(purpose) {
        Searched::Full(evidence) => evidence,
        Searched::Reduced(product, trial) => {
            let mut evidence = reduced::evidence(schedule, product);
            // Such a space may be infinite, and has no run that ends.
            let is_endless =
                evidence.verdict() == Verdict::Never && evidence.found.endless.is_some();
            if !evidence.is_complete() {
                trial.into_iter().for_each(|(_, trial)| evidence.add_partial(trial, options));
            } else if !is_endless && !matches!(trial, Some((Method::Full, _))) {
                evidence = schedule.with_run_lengths(evidence, false);
            }
            evidence
        }
    };
    first_look.complement(system, options, budget, &mut evidence);
    evidence
}
