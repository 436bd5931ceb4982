//! Chooses how to answer: by a shortcut, by a full search, or by a reduced one.

use std::sync::Arc;

use seqclear_model::{Model, Network, System};

use super::{BoundsAndSamples, debts_only, full, scout};
use crate::answer::{Endstate, Exploration, Options, Reduce};
use crate::engine::search::Home;
use crate::spaces::{product, state_graph};
use crate::support::{Budget, Threads, size};

/// With more defaults than this, a network of debts is not worth a search for its run lengths.
const FEW_DEFAULTS: usize = 8;

/// A reduced state costs as much as hundreds of others. Where reduction achieves little, a full
/// search of up to this many states is tried beside it.
pub(crate) const MEDIUM: u64 = 30_000_000;

/// Explores every ordering of the network under the model.
///
/// It always returns: at a limit the result says so, and holds what was proven until then.
pub fn explore(network: &Network, model: &Model, options: &Options) -> Exploration {
    let search = || explore_alone(network, model, options);
    if network.swaps().is_empty() {
        return search();
    }
    let (mut found, sighting) = scout::beside(network, model, options, search);
    sighting.add_to(options, &mut found);
    if !found.is_complete() {
        found.demand_witnesses(&System::new(network, model.clone()));
    }
    found
}

/// The same without a scout, for a caller that has no use for bounds or has its own.
pub(crate) fn explore_alone(network: &Network, model: &Model, options: &Options) -> Exploration {
    let budget = Budget::new(&options.limits, &options.monitor);
    let system = budget.govern(&System::new(network, model.clone()));
    let graph =
        (options.graph_states > 0).then(|| state_graph(&system, options.graph_states, &budget));
    let plan = Plan { system: &system, options, threads: Threads::new(options.threads), budget };
    let mut found = Exploration { graph, ..plan.answer() };
    found.demand_witnesses(&system);
    found
}

struct Plan<'a> {
    system: &'a System,
    options: &'a Options,
    threads: Threads,
    budget: Arc<Budget>,
}

impl Plan<'_> {
    fn answer(&self) -> Exploration {
        let Self { system, options, threads, budget } = self;
        let survey = || BoundsAndSamples::new(system, options, threads, budget);
        let (survey, mut found) = if options.reduce == Reduce::Off {
            (survey(), full::explore(system, options, threads, budget))
        } else if let Some(survey) = debts_only::survey_unless_it_applies(system, survey) {
            (survey, self.search())
        } else {
            return self.debts_only();
        };
        survey.complement(system, options, budget, &mut found);
        found
    }

    fn debts_only(&self) -> Exploration {
        let found = debts_only::explore(self.system, self.options, &self.budget);
        let few = |end: &Endstate| end.defaults.len() <= FEW_DEFAULTS || self.options.path_stats;
        let small = self.options.reduce == Reduce::Auto && found.fewest.as_ref().is_some_and(few);
        small.then(|| self.trial(full::SMALL)).filter(Exploration::is_complete).unwrap_or(found)
    }

    fn search(&self) -> Exploration {
        let Self { system, options, threads, budget } = self;
        let auto = options.reduce == Reduce::Auto;
        let mut full = auto.then(|| self.trial(full::SMALL));
        let is_done =
            |full: &Option<Exploration>| full.as_ref().is_some_and(Exploration::is_complete);
        let reduced = (!is_done(&full)).then(|| {
            product::explore(system, options, threads, budget, &mut || {
                if auto && !options.path_stats {
                    full = Some(self.trial(MEDIUM));
                }
                is_done(&full)
            })
        });
        let Some(mut found) = reduced.flatten() else {
            return full.expect("the reduced search gives up only for a full one");
        };
        if let Some(trial) = full.filter(|_| !found.is_complete()) {
            found.add_partial(trial, options);
        }
        found
    }

    fn trial(&self, states: u64) -> Exploration {
        trial(self.system, self.options, &self.threads, &self.budget, states)
    }
}

/// A full search, which is complete if about this many states are enough. It has no such limit if
/// run lengths were asked for.
pub(crate) fn trial(
    system: &System,
    options: &Options,
    threads: &Threads,
    budget: &Budget,
    states: u64,
) -> Exploration {
    let (states, bits) = match options.path_stats {
        true => (u64::MAX, usize::MAX),
        false => (states.min(200 * states / size(system) as u64), 256),
    };
    let budget = budget.part(states, bits, 0.5);
    // A small trial is over before a save or a message would pay.
    let home = if states <= full::SMALL { Home::Memory } else { options.home.clone() };
    let options = Options { home, ..options.clone() };
    full::explore(&budget.govern(system), &options, threads, &budget)
}
