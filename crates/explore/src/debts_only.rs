//! Networks without swaps, or in which no swap matters, which need no search.
//!
//! Rates only fall and never pass the greatest clearing vector, so that is the only possible
//! endstate and no state repeats.

use seqclear_model::{BankId, Model, Rule, Run, System};

use crate::bank_graph::components;
use crate::budget::{Budget, Stopped};
use crate::sample::sample;
use crate::survey::Survey;
use crate::{BankOutlook, Endstate, Exploration, Options, Outlook, StopReason, Verdict};

/// None if no swap matters: each has a reference that never defaults, or two such parties.
pub(crate) fn survey_unless_it_applies(
    system: &System,
    survey: impl FnOnce() -> Survey,
) -> Option<Survey> {
    let swaps = || system.network().swaps().iter().filter(|swap| !swap.amount.is_zero());
    swaps().next()?;
    let survey = survey();
    let Some([envelope, _]) = &survey.bounds else { return Some(survey) };
    let safe = |bank: BankId| envelope.low[bank.index()].is_one();
    let applies = system.model().expected_swaps().is_none()
        && swaps().all(|swap| safe(swap.reference) || safe(swap.debtor) && safe(swap.creditor));
    (!applies).then_some(survey)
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
    if system.model().precision().is_some() {
        // Rounding keeps the rates falling, but only through finitely many values.
        let sampled = sample(system, 0, usize::MAX, options.max_ordering, budget);
        return match sampled {
            Ok(Some(endstate)) => with_only(endstate, system, options, found),
            Ok(None) => stopped(system, budget.stop(StopReason::NumberSize), budget, found),
            Err(stop) => stopped(system, stop, budget, found),
        };
    }
    let smart = budget.govern(&System::new(system.network(), Model::new(Rule::Smart)));
    let start = smart.initial_state();
    let defaults = match smart.updatable(&start) {
        Ok(defaults) => defaults,
        Err(stop) => return stopped(system, stop, budget, found),
    };
    let defaulters = defaults.iter().map(|&(bank, _)| bank).collect();
    let debtors = |bank| {
        let claims = smart.terms(&start, bank).incoming.into_iter();
        claims.filter(|claim| claim.reference.is_none()).filter_map(|claim| claim.debtor)
    };
    let mut components = components(defaulters, debtors);
    components.reverse();

    // On a cycle each bank is paid a little too much by the one before, and so stays too high.
    if system.model().rule() == Rule::Plain
        && !system.network().default_costs().beta().is_zero()
        && components.iter().any(|component| component.len() > 1)
    {
        let (stabilizes, endstate_count) = (Verdict::Never, Some(0_u32.into()));
        return Exploration { stabilizes, endstate_count, limit: Some(defaults), ..found };
    }

    // Each default takes a step, and finding the steps can cost far more than the solve.
    let wanted = defaults.len() <= options.max_ordering;
    let ordering = wanted.then(|| ordering(system, &components, budget).ok()).flatten();
    found.transitions = ordering.as_ref().map_or(0, |ordering| ordering.len() as u64);
    found.states += found.transitions;
    let ordering = ordering.filter(|ordering| ordering.len() <= options.max_ordering);
    found.stop_reason = budget.reason();
    with_only(Endstate { defaults, ordering }, system, options, found)
}

fn stopped(system: &System, _: Stopped, budget: &Budget, found: Exploration) -> Exploration {
    let stabilizes = if system.model().is_monotone() { Verdict::Always } else { Verdict::Unknown };
    Exploration {
        stabilizes,
        stop_reason: budget.reason(),
        outlook: Some(Outlook::new(system)),
        ..found
    }
}

fn with_only(
    endstate: Endstate,
    system: &System,
    options: &Options,
    found: Exploration,
) -> Exploration {
    let mut outlook = Outlook::new(system);
    outlook.see(&endstate);
    outlook.banks.iter_mut().for_each(BankOutlook::close);
    outlook.count();
    Exploration {
        stabilizes: Verdict::Always,
        endstate_count: Some(1_u32.into()),
        endstates_found: 1_u32.into(),
        endstates: std::iter::once(endstate.clone()).take(options.list).collect(),
        fewest: Some(endstate.clone()),
        most: Some(endstate),
        outlook: Some(outlook),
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
