//! Networks without swaps, which need no search.
//!
//! Rates only fall and never pass the greatest clearing vector, so that is the only possible
//! endstate and no state repeats.

use seqclear_model::{BankId, Model, Rule, Run, System};

use crate::bank_graph::components;
use crate::budget::{Budget, Stopped};
use crate::{Defaults, Endstate, Exploration, Options, Verdict};

pub(crate) fn applies(system: &System) -> bool {
    system.network().swaps().iter().all(|swap| swap.amount.is_zero())
}

pub(crate) fn explore(
    system: &System,
    options: &Options,
    budget: &std::sync::Arc<Budget>,
) -> Exploration {
    let mut found = Exploration {
        reduced: true,
        states: 1,
        fair_loop: Some(false),
        loop_count: Some(0),
        ..Exploration::default()
    };
    let smart = budget.govern(&System::new(system.network(), Model::new(Rule::Smart)));
    let cleared: Result<Defaults, Stopped> = smart.updatable(&smart.initial_state());
    let Ok(defaults) = cleared else {
        return Exploration { stop_reason: budget.reason(), ..found };
    };
    let defaulters = defaults.iter().map(|&(bank, _)| bank).collect();
    let components = components(defaulters, |bank| system.creditors(bank));

    // On a cycle each bank is paid a little too much by the one before, and so stays too high.
    if system.model().rule() == Rule::Plain
        && !system.network().default_costs().beta().is_zero()
        && components.iter().any(|component| component.len() > 1)
    {
        let (stabilizes, endstate_count) = (Verdict::Never, Some(0_u32.into()));
        return Exploration { stabilizes, endstate_count, limit: Some(defaults), ..found };
    }

    let ordering = ordering(system, &components, budget).ok();
    found.transitions = ordering.as_ref().map_or(0, |ordering| ordering.len() as u64);
    found.states += found.transitions;
    let ordering = ordering.filter(|ordering| ordering.len() <= options.max_ordering);
    let endstate = Endstate { defaults, ordering };
    Exploration {
        stop_reason: budget.reason(),
        stabilizes: Verdict::Always,
        endstate_count: Some(1_u32.into()),
        endstates_found: 1_u32.into(),
        endstates: std::iter::once(endstate.clone()).take(options.list).collect(),
        fewest: Some(endstate.clone()),
        most: Some(endstate),
        ..found
    }
}

/// Debtors before creditors. Within a component, all defaults before any correction, so that no
/// bank announces more than twice.
fn ordering(
    system: &System,
    components: &[Vec<BankId>],
    budget: &Budget,
) -> Result<Vec<BankId>, Stopped> {
    let (mut run, mut ordering) = (Run::new(system)?, Vec::new());
    for component in components {
        let mut solvent = component.clone();
        while let Some(at) = solvent.iter().position(|&bank| run.is_updatable(bank)) {
            budget.poll()?;
            run.step(solvent[at])?;
            ordering.push(solvent.remove(at));
        }
        for &bank in component {
            if run.step(bank)? {
                ordering.push(bank);
            }
        }
    }
    Ok(ordering)
}
