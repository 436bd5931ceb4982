//! Endstates and loops, the orderings that lead to them, and the bounds that they approach.

use std::collections::BTreeMap;

use seqclear_explore::{Arrival, DefaultRates, Endless, Endstate, Goal, Loop, Rate};
use seqclear_model::{BankId, Network, Number};

use super::Page;
use super::names::names;
use super::numbers::{ENCLOSED, count, counted, known_rates};
use crate::Scenario;

/// What a proven limit means, after a sentence that counts the defaults.
pub(crate) const CONVERGES: &str =
    "That is final: from here no bank defaults or recovers, and every fair ordering converges.";

pub(crate) fn label(goal: Goal) -> &'static str {
    match goal {
        Goal::Fewest => "Fewest",
        Goal::Most => "Most",
    }
}

/// Where the fewest or most defaults lie, given the proven bound and the best count that was seen.
pub(crate) fn between(goal: Goal, bound: usize, seen: usize) -> String {
    match goal {
        _ if bound == seen => format!("exactly {} (proven)", count(bound)),
        Goal::Fewest => {
            format!("at least {} (proven), at most {} (seen)", count(bound), count(seen))
        }
        Goal::Most => format!("at least {} (seen), at most {} (proven)", count(seen), count(bound)),
    }
}

/// What stands before a list of defaults.
pub(crate) fn lead(defaults: usize) -> String {
    match defaults {
        0 => "no default".to_owned(),
        defaults => format!("{}: ", counted(defaults, "default")),
    }
}

/// Adds the endstate's defaults. The heading is a label, and what stands before the text.
pub(crate) fn defaults(
    page: &mut Page,
    scenario: &Scenario,
    (label, before): (&str, &str),
    endstate: &Endstate,
    max_lines: usize,
) {
    page.list(
        label,
        &format!("{before}{}", lead(endstate.defaults.len())),
        rates(scenario, endstate),
        max_lines,
    );
    note_if_enclosed(page, &endstate.defaults);
}

fn note_if_enclosed(page: &mut Page, rates: &DefaultRates) {
    if rates.is_enclosed() {
        page.note(&format!("Rates that are too long are {ENCLOSED}"));
    }
}

/// Each bank in default with its rate, as `u = 1/2`.
pub(crate) fn rates<'a>(
    scenario: &'a Scenario,
    endstate: &'a Endstate,
) -> impl ExactSizeIterator<Item = String> {
    known_rates(scenario, endstate.defaults.iter())
}

/// Adds how the state of the last field is reached.
pub(crate) fn path(
    page: &mut Page,
    network: &Network,
    ordering: Option<&[BankId]>,
    max_lines: usize,
) {
    match ordering {
        Some([]) => page.field("", "from the start"),
        Some(steps) => page.list("", "after ", names(network, steps), max_lines),
        None => page.field("", "after a long ordering, which --full-orderings gives"),
    }
}

/// Adds a state's defaults and how it is reached, in this many lines each.
pub(crate) fn arrival(
    page: &mut Page,
    scenario: &Scenario,
    label: &str,
    state: &Arrival,
    [for_defaults, for_path]: [usize; 2],
) {
    let rates = known_rates(scenario, state.defaults.iter());
    page.list(label, &lead(state.defaults.len()), rates, for_defaults);
    path(page, &scenario.network, state.ordering.as_deref(), for_path);
    note_if_enclosed(page, &state.defaults);
}

/// The heading is a label, and what stands before the text.
pub(crate) fn one_loop(
    page: &mut Page,
    network: &Network,
    (label, lead): (&str, &str),
    witness: &Loop,
    max_lines: usize,
) {
    let lead = &format!("{lead}{}: ", if witness.fair { "fair" } else { "unfair" });
    match &witness.cycle {
        Some(cycle) => page.list(label, lead, names(network, cycle), max_lines),
        None => page.field(label, &format!("{lead}long; --full-orderings gives it")),
    }
    path(page, network, witness.prefix.as_deref(), max_lines);
}

pub(crate) fn endless(
    page: &mut Page,
    network: &Network,
    (label, lead): (&str, &str),
    endless: &Endless,
    max_lines: usize,
) {
    page.list(label, &format!("{lead}among "), names(network, &endless.banks), max_lines);
    path(page, network, endless.prefix.as_deref(), max_lines);
    page.field("", "while only these announce, one is always updatable (proven)");
}

/// The rates of an endstate where the other has different ones.
pub(crate) fn differences<'a>(
    scenario: &'a Scenario,
    own: &'a Endstate,
    other: &'a Endstate,
) -> impl ExactSizeIterator<Item = String> {
    let other = BTreeMap::from_iter(other.defaults.iter());
    let mut rates =
        BTreeMap::from_iter(other.keys().map(|&bank| (bank, Rate::Exact(&Number::ONE))));
    rates.extend(own.defaults.iter());
    rates.retain(|bank, rate| other.get(bank) != Some(rate));
    known_rates(scenario, rates.into_iter())
}
