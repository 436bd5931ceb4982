//! Chooses how to answer: by a shortcut, or by a search.

use std::sync::Arc;

use seqclear_model::{Model, Network, System};

use crate::budget::Budget;
use crate::search::Threads;
use crate::state_graph::state_graph;
use crate::{Exploration, Options, Reduce, debts_only, exhaustive};

/// With more defaults than this, a network of debts is not worth a search for its run lengths.
const FEW_DEFAULTS: usize = 8;

/// Explores every ordering of the network under the model.
///
/// It always returns: at a limit the result says so, and holds what was proven until then.
pub fn explore(network: &Network, model: &Model, options: &Options) -> Exploration {
    let budget = Budget::new(&options.limits, &options.monitor);
    let system = budget.govern(&System::new(network, model.clone()));
    let graph =
        (options.graph_states > 0).then(|| state_graph(&system, options.graph_states, &budget));
    Exploration { graph, ..answer(&system, options, &budget) }
}

fn answer(system: &System, options: &Options, budget: &Arc<Budget>) -> Exploration {
    let threads = Threads::new(options.threads);
    if options.reduce == Reduce::Off || !debts_only::applies(system) {
        return exhaustive::explore(system, options, &threads, budget);
    }
    let found = debts_only::explore(system, options, budget);
    let few = found.fewest.as_ref().is_some_and(|end| end.defaults.len() <= FEW_DEFAULTS);
    let worth_a_trial =
        options.reduce == Reduce::Auto && (few || options.path_stats && found.fewest.is_some());
    worth_a_trial.then(|| trial(system, options, &threads, budget)).flatten().unwrap_or(found)
}

/// The full figures, if the space is small or run lengths were asked for.
fn trial(
    system: &System,
    options: &Options,
    threads: &Threads,
    budget: &Budget,
) -> Option<Exploration> {
    let network = system.network();
    let size = network.banks().len() + network.debts().len() + network.swaps().len();
    let (states, bits) = match options.path_stats {
        true => (u64::MAX, usize::MAX),
        false => (exhaustive::SMALL.min(20_000_000 / (size as u64 + 1)), 256),
    };
    let budget = budget.part(states, bits, 0.5);
    let found = exhaustive::explore(&budget.govern(system), options, threads, &budget);
    found.is_complete().then_some(found)
}
