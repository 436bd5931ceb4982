//! A search's result for a script.

use std::io::{self, Write};

use seqclear_explore::{Endstate, Exploration, Loop, StopReason, Verdict};
use seqclear_model::Network;
use serde::Serialize;

use crate::Scenario;
use crate::json::{Exact, Header, Names, Rates, write};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    stabilizes: Exact<Verdict>,
    fair_loop: Option<bool>,
    reduced: bool,
    states: u64,
    transitions: u64,
    endstate_count: Option<String>,
    endstates_found: String,
    endstates: Vec<EndstateEntry<'a>>,
    fewest: Option<EndstateEntry<'a>>,
    most: Option<EndstateEntry<'a>>,
    shortest: Option<u64>,
    longest: Option<u64>,
    shortest_defaulting: Option<u64>,
    longest_defaulting: Option<u64>,
    orderings: Option<String>,
    r#loop: Option<LoopEntry<'a>>,
    loop_count: Option<u64>,
    loops: Vec<LoopEntry<'a>>,
    limit: Option<Rates<'a>>,
}

#[derive(Serialize)]
struct EndstateEntry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<usize>,
    defaults: Rates<'a>,
    ordering: Option<Names<'a>>,
}

impl<'a> EndstateEntry<'a> {
    fn new(network: &'a Network, endstate: &'a Endstate) -> Self {
        let ordering = endstate.ordering.as_deref().map(|steps| Names(network, steps));
        Self { count: None, defaults: Rates(network, &endstate.defaults), ordering }
    }

    fn with_count(network: &'a Network, endstate: &'a Endstate) -> Self {
        Self { count: Some(endstate.defaults.len()), ..Self::new(network, endstate) }
    }
}

#[derive(Serialize)]
struct LoopEntry<'a> {
    prefix: Option<Names<'a>>,
    cycle: Option<Names<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fair: Option<bool>,
}

impl<'a> LoopEntry<'a> {
    fn new(network: &'a Network, witness: &'a Loop) -> Self {
        Self {
            prefix: witness.prefix.as_deref().map(|steps| Names(network, steps)),
            cycle: witness.cycle.as_deref().map(|steps| Names(network, steps)),
            fair: None,
        }
    }

    fn with_fairness(network: &'a Network, witness: &'a Loop) -> Self {
        Self { fair: Some(witness.fair), ..Self::new(network, witness) }
    }
}

/// Writes the result as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, scenario: &Scenario, found: &Exploration) -> io::Result<()> {
    let network = &scenario.network;
    let report = Report {
        header: Header::new(scenario),
        complete: found.is_complete(),
        stop_reason: found.stop_reason.map(Exact),
        stabilizes: Exact(found.stabilizes),
        fair_loop: found.fair_loop,
        reduced: found.reduced,
        states: found.states,
        transitions: found.transitions,
        endstate_count: found.endstate_count.as_ref().map(ToString::to_string),
        endstates_found: found.endstates_found.to_string(),
        endstates: found.endstates.iter().map(|end| EndstateEntry::new(network, end)).collect(),
        fewest: found.fewest.as_ref().map(|end| EndstateEntry::with_count(network, end)),
        most: found.most.as_ref().map(|end| EndstateEntry::with_count(network, end)),
        shortest: found.shortest,
        longest: found.longest,
        shortest_defaulting: found.shortest_defaulting,
        longest_defaulting: found.longest_defaulting,
        orderings: found.orderings.as_ref().map(ToString::to_string),
        r#loop: found.loops.first().map(|witness| LoopEntry::new(network, witness)),
        loop_count: found.loop_count,
        loops: found.loops.iter().map(|one| LoopEntry::with_fairness(network, one)).collect(),
        limit: found.limit.as_deref().map(|limit| Rates(network, limit)),
    };
    write(out, &report)
}
