//! What a symbolic search says of the endstates and the loops.

use std::collections::BTreeMap;

use seqclear_model::System;

use crate::answer::{BankOutlook, Endless, Engine, Exploration, Goal, Options};
use crate::runs::fairness::{self, Lasso};
use crate::runs::sampled_loop;
use crate::solve::evidence::Searched;
use crate::spaces::symbolic::{Endstates, OUT_OF_WORK, Symbolic};
use crate::support::{Budget, Stopped, at_risk};

/// The polls of the budget that all of them may make, which is about their turns.
const LOOP_POLLS: u64 = 2_000_000;

pub(super) fn blank(system: &System) -> Searched {
    let engine = Engine::Symbolic;
    Searched::new(system, Exploration { engine, reduced: true, states: 1, ..<_>::default() })
}

/// What an attempt has to find.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) reachable_states: bool,
    pub(super) loops: bool,
    /// This many endstates are listed at any cost. The rest of the list is only welcome.
    pub(super) listed: usize,
}

/// After a failure `searched` has what was found until then, and the next attempt adds to it.
pub(super) fn gather(
    space: &Symbolic,
    system: &System,
    options: &Options,
    budget: &Budget,
    scope: Scope,
    searched: &mut Searched,
) -> Result<(), Stopped> {
    let known = &mut searched.found.reachable_states;
    *known = space.count()?.or(known.take());
    searched.has_all_states |= space.has_all_states();
    if scope.reachable_states && !space.has_all_states() {
        return Err(OUT_OF_WORK);
    }
    let endstates = space.endstates()?;
    add_endstates(endstates.as_ref(), system, options, searched)?;
    if scope.loops {
        add_loops(space, system, options, budget, searched)?;
    }
    // The list comes last, as there may be no end to it.
    let ranked = endstates.iter().flat_map(|all| all.ranked(Goal::Fewest, options.max_ordering));
    searched.found.endstates.clear();
    let mut spent = 0;
    for endstate in ranked.take(options.list) {
        budget.poll()?;
        searched.found.endstates.push(endstate?);
        spent += space.spent();
        if spent >= budget.tuning.listing_work && searched.found.endstates.len() >= scope.listed {
            budget.monitor.note("symbolic list ends early");
            break;
        }
    }
    searched.is_listed = true;
    Ok(())
}

/// All but the list of them.
fn add_endstates(
    endstates: Option<&Endstates>,
    system: &System,
    options: &Options,
    searched: &mut Searched,
) -> Result<(), Stopped> {
    let Some(endstates) = endstates else {
        searched.prove_no_endstate();
        searched.found.distribution = Some(BTreeMap::new());
        return Ok(());
    };
    let distribution = endstates.distribution()?;
    let best = |goal| endstates.ranked(goal, options.max_ordering).next().expect("there is one");
    let extremes = [best(Goal::Fewest)?, best(Goal::Most)?];
    let outlook = searched.outlook();
    for bank in at_risk(system) {
        system.poll()?;
        endstates.rates(bank).for_each(|rate| outlook.bank(bank).see(rate));
    }
    for (goal, endstate) in Goal::BOTH.into_iter().zip(&extremes) {
        outlook.see(endstate);
        outlook.prove_count(goal, endstate.defaults.len());
    }
    outlook.banks.iter_mut().for_each(BankOutlook::close);
    let found = &mut searched.found;
    found.endstates_found = distribution.values().sum();
    (found.endstate_count, found.distribution) =
        (Some(found.endstates_found.clone()), Some(distribution));
    // Each default takes a step, so a direct way to the fewest is a shortest run.
    let steps = extremes[0].ordering.as_ref().map(Vec::len);
    found.shortest = steps.filter(|&it| it == extremes[0].defaults.len()).map(|it| it as u64);
    found.shortest_defaulting = found.shortest;
    [found.fewest, found.most] = extremes.map(Some);
    Ok(())
}

/// The cheaper ways go first: most networks with a fair loop show one when the banks take turns.
fn add_loops(
    space: &Symbolic,
    system: &System,
    options: &Options,
    budget: &Budget,
    searched: &mut Searched,
) -> Result<(), Stopped> {
    if searched.is_finite || !searched.found.loops.is_empty() {
        return Ok(());
    }
    let Some(rising) = space.rising()? else {
        searched.is_finite = true;
        return Ok(());
    };
    let found = &mut searched.found;
    let sampled = |is_patient| {
        let Lasso { prefix, cycle } =
            sampled_loop(system, is_patient, &budget.polled(LOOP_POLLS, usize::MAX))?;
        Some(Lasso { prefix: space.shortened(prefix), cycle })
    };
    let lasso = match sampled(false) {
        None if found.endstates_found.bits() == 0 && !space.has_all_states() => {
            found.endless = Some(Endless { prefix: Some(Vec::new()), banks: at_risk(system) });
            return budget.poll();
        }
        None => rising.any_loop()?,
        lasso => lasso,
    };
    searched.is_finite = lasso.is_none();
    fairness::report(system, Vec::from_iter(lasso), options, budget, found)?;
    budget.poll()?;
    if searched.is_finite || found.fair_loop.is_some() {
        return Ok(());
    }
    // The verdict stands without it, so it may cost only a few times as much.
    let work = match options.engine {
        Some(Engine::Symbolic) => u64::MAX,
        _ => budget.tuning.fairness_work + 3 * space.effort,
    };
    let lasso = match rising.fair_loop(work) {
        Ok(None) => {
            found.fair_loop = Some(false);
            None
        }
        Ok(fair) => fair,
        Err(OUT_OF_WORK) => sampled(true),
        Err(stopped) => return Err(stopped),
    };
    fairness::report(system, Vec::from_iter(lasso), options, budget, found)?;
    found.loops.truncate(1);
    budget.poll()
}
