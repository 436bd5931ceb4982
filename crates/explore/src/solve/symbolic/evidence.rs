//! What a symbolic search says of the endstates and the loops.

use std::collections::BTreeMap;
use std::sync::Arc;

use seqclear_model::System;

use super::attempt;
use crate::answer::{BankOutlook, Endless, Engine, Exploration, Goal, Options};
use crate::runs::fairness::{self, Lasso};
use crate::runs::sampled_loop;
use crate::solve::Evidence;
use crate::spaces::symbolic::{Endstates, Failure, OUT_OF_WORK, Symbolic};
use crate::support::{Budget, Stopped, at_risk};
use crate::tuning::{COUNTED_BITS, COUNTING_WORK, GLANCE_WORK, LOOP_POLLS};

pub(super) fn blank(system: &System) -> Evidence {
    let engine = Engine::Symbolic;
    Evidence::new(
        system,
        Exploration { engine, reduced: true, states: 1, ..Exploration::default() },
    )
}

/// Makes one attempt. After a failure the evidence has what was found until then, and the next
/// attempt adds to it.
pub(super) fn gather(
    system: &System,
    options: &Options,
    budget: &Arc<Budget>,
    work: u64,
    why: &str,
    evidence: &mut Evidence,
) -> Result<(), Failure> {
    let bits = attempt(system, work, budget, why, |space, system, budget| {
        let known = &mut evidence.found.reachable_states;
        *known = space.count()?.or(known.take());
        // What a glance leaves out, the next attempt may well find.
        if (options.path_stats || work == GLANCE_WORK) && evidence.found.reachable_states.is_none()
        {
            return Err(OUT_OF_WORK);
        }
        let endstates = space.endstates()?;
        add_endstates(endstates.as_ref(), system, options, evidence)?;
        add_loops(space, system, options, budget, evidence)?;
        // The list comes last, as there may be no end to it.
        let ranked =
            endstates.iter().flat_map(|all| all.ranked(Goal::Fewest, options.max_ordering));
        evidence.found.endstates.clear();
        for endstate in ranked.take(options.list) {
            budget.poll()?;
            evidence.found.endstates.push(endstate?);
        }
        Ok(space.bits())
    })?;
    if evidence.found.reachable_states.is_none() && bits <= COUNTED_BITS && work < COUNTING_WORK {
        let why = "to count the reachable states";
        match attempt(system, COUNTING_WORK, budget, why, |space, _, _| space.count()) {
            Ok(count) => evidence.found.reachable_states = count,
            Err(Failure::Stopped(stopped)) if stopped.reason.cuts_short() => {
                return Err(stopped.into());
            }
            // The answer stands without it.
            Err(_) => {}
        }
    }
    Ok(())
}

/// All but the list of them.
pub(super) fn add_endstates(
    endstates: Option<&Endstates>,
    system: &System,
    options: &Options,
    evidence: &mut Evidence,
) -> Result<(), Stopped> {
    let Some(endstates) = endstates else {
        evidence.prove_no_endstate();
        evidence.found.distribution = Some(BTreeMap::new());
        return Ok(());
    };
    let distribution = endstates.distribution()?;
    let best = |goal| endstates.ranked(goal, options.max_ordering).next().expect("there is one");
    let extremes = [best(Goal::Fewest)?, best(Goal::Most)?];
    let outlook = evidence.outlook();
    for bank in at_risk(system) {
        system.poll()?;
        endstates.rates(bank).for_each(|rate| outlook.bank(bank).see(rate));
    }
    for (goal, endstate) in Goal::BOTH.into_iter().zip(&extremes) {
        outlook.see(endstate);
        outlook.prove_count(goal, endstate.defaults.len());
    }
    outlook.banks.iter_mut().for_each(BankOutlook::close);
    let found = &mut evidence.found;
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
    evidence: &mut Evidence,
) -> Result<(), Stopped> {
    if evidence.is_finite || !evidence.found.loops.is_empty() {
        return Ok(());
    }
    let Some(rising) = space.rising()? else {
        evidence.is_finite = true;
        return Ok(());
    };
    let found = &mut evidence.found;
    let lasso = match sampled_loop(system, &budget.polled(LOOP_POLLS, usize::MAX)) {
        Some(Lasso { prefix, cycle }) => Some(Lasso { prefix: space.shortened(prefix), cycle }),
        None if found.endstates_found.bits() == 0 && found.reachable_states.is_none() => {
            found.endless = Some(Endless { prefix: Some(Vec::new()), banks: at_risk(system) });
            return budget.poll();
        }
        None => rising.any_loop()?,
    };
    evidence.is_finite = lasso.is_none();
    fairness::report(system, Vec::from_iter(lasso), options, budget, found)?;
    budget.poll()?;
    if !evidence.is_finite && found.fair_loop.is_none() {
        match rising.fair_loop() {
            Ok(None) => found.fair_loop = Some(false),
            Ok(Some(fair)) => {
                fairness::report(system, vec![fair], options, budget, found)?;
                found.loops.truncate(1);
            }
            // The verdict stands without it.
            Err(OUT_OF_WORK) => {}
            Err(stopped) => return Err(stopped),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use seqclear_model::Model;
    use seqclear_oracle::random::switches;

    use super::*;
    use crate::answer::Monitor;

    #[test]
    fn an_attempt_that_answers_without_the_reachable_states_goes_on_to_count_them() {
        let options = Options::default();
        let budget = &Budget::new(&options.limits, &Monitor::default(), &options.tuning);
        let system = &System::new(&switches(1, 30, false), Model::reversible());
        let count = |work| attempt(system, work, budget, "", |space, _, _| space.count()).unwrap();
        assert_eq!(count(20_000), None);
        let mut evidence = blank(system);
        gather(system, &options, budget, 20_000, "", &mut evidence).unwrap();
        assert_eq!(evidence.found.reachable_states, Some(count(u64::MAX).unwrap()));
    }
}
