//! Proofs that a condition never holds, which also work where the states are infinite.
//!
//! If u's interval in the envelope is from 1/2 to 1, then `rate(u) < 1/4` is false in every later
//! state. Endstates lie in tighter intervals than the states on the way, so the two are asked apart.

use std::cmp::Ordering;

use seqclear_model::{Atom, Bounds, Condition, Number, State, System};

use super::convergence::{Attainable, Prover, few_formulas};
use super::{enclose, enclosing_rounds};
use crate::support::Stopped;
use crate::tuning::Tuning;

/// Whether the condition may hold within the envelope while some bank is updatable.
pub(crate) fn may_hold_on_the_way(condition: &Condition, envelope: &Bounds) -> bool {
    condition.decide(&|atom| on_the_way(atom, envelope)) != Some(false)
}

/// Whether it may hold while some bank is updatable, whatever the rates.
pub(crate) fn may_hold_before_the_end(condition: &Condition) -> bool {
    condition.decide(&|atom| (*atom == Atom::Endstate).then_some(false)) != Some(false)
}

/// The atom's answer in all such states, if it is the same.
pub(crate) fn on_the_way(atom: &Atom, envelope: &Bounds) -> Option<bool> {
    match atom {
        Atom::Endstate => Some(false),
        Atom::Updatable(bank) => envelope.is_point(*bank).then_some(false),
        _ => atom.between(&envelope.low, &envelope.high),
    }
}

/// Whether it may hold in an endstate with rates between these.
fn may_hold_at_the_end(condition: &Condition, low: &[Number], high: &[Number]) -> bool {
    let known = |atom: &Atom| match atom {
        Atom::Endstate => Some(true),
        Atom::Updatable(_) => Some(false),
        _ => atom.between(low, high),
    };
    condition.decide(&known) != Some(false)
}

/// For a condition that cannot hold on the way: whether it may in an endstate after this state.
pub(crate) fn may_hold_in_an_endstate(
    system: &System,
    state: &State,
    envelope: &Bounds,
    condition: &Condition,
    rounds: usize,
) -> Result<bool, Stopped> {
    let asks_for_one = condition.atoms().contains(&(&Atom::Endstate, true));
    if !asks_for_one || !may_hold_at_the_end(condition, &envelope.low, &envelope.high) {
        return Ok(false);
    }
    let mut ends = envelope.clone();
    enclose(system, state, envelope, &mut ends, rounds)?;
    Ok(may_hold_at_the_end(condition, &ends.low, &ends.high))
}

/// Whether it is proven never to hold, by intervals that hold every state and by algebra.
pub(crate) fn never_holds(
    system: &System,
    envelope: &Bounds,
    condition: &Condition,
    prover: Option<&Prover>,
    tuning: &Tuning,
) -> Result<bool, Stopped> {
    let start = system.initial_state();
    let formulas = prover.and_then(|_| few_formulas(system, &start, envelope, tuning));
    let attainable =
        formulas.as_ref().and_then(|it| Attainable::new(system, &start, envelope, it, tuning));
    let known = |atom: &Atom| {
        on_the_way(atom, envelope)
            .or_else(|| but_for_one_rate(atom, envelope, attainable.as_ref()?))
    };
    if condition.decide(&known) != Some(false) {
        return Ok(false);
    }
    let may_hold_at = |rates: &Vec<Number>| may_hold_at_the_end(condition, rates, rates);
    Ok(!may_hold_in_an_endstate(
        system,
        &start,
        envelope,
        condition,
        enclosing_rounds(system, tuning),
    )? || prover
        .and_then(Prover::possible_endstates)
        .is_some_and(|it| !it.iter().any(may_hold_at)))
}

/// The answer of a comparison that differs only at a rate that the bank never announces. Rates that
/// halve for ever never reach 0, though their interval does.
fn but_for_one_rate(atom: &Atom, envelope: &Bounds, attainable: &Attainable) -> Option<bool> {
    let Atom::Rate(bank, comparison, rate) = atom else { return None };
    let below = (envelope.low[bank.index()] < *rate).then(|| comparison.admits(Ordering::Less));
    let above = (envelope.high[bank.index()] > *rate).then(|| comparison.admits(Ordering::Greater));
    let agree = below.zip(above).is_none_or(|(below, above)| below == above);
    (agree && attainable.never_has(*bank, rate)).then_some(below.or(above)?)
}
