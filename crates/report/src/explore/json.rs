//! A search's result for a script.

use std::io::{self, Write};

use seqclear_explore::{Engine, Exploration, Goal, Outlook, StopReason, Verdict};
use seqclear_model::{Network, Number};
use serde::Serialize;

use super::outlook::{banks_with, extreme};
use crate::Scenario;
use crate::json::{
    Enclosure, EndlessEntry, EndstateEntry, Exact, Header, LoopEntry, Rates, ends, write,
};
use crate::outcome_json::{Fates, OthersEntry};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    stabilizes: Exact<Verdict>,
    fair_loop: Option<bool>,
    engine: Exact<Engine>,
    reduced: bool,
    states: u64,
    reachable_states: Option<String>,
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
    enclosure: Option<Enclosure<'a>>,
    endless: Option<EndlessEntry<'a>>,
    bounds: Option<Bounds<'a>>,
    other_outcomes: Option<OthersEntry<'a>>,
}

#[derive(Serialize)]
struct Bounds<'a> {
    #[serde(flatten)]
    fates: Fates<'a>,
    fewest: ExtremeEntry<'a>,
    most: ExtremeEntry<'a>,
    banks: Vec<BankEntry<'a>>,
}

#[derive(Serialize)]
struct ExtremeEntry<'a> {
    bound: usize,
    best: Option<EndstateEntry<'a>>,
}

#[derive(Serialize)]
struct BankEntry<'a> {
    name: &'a str,
    proven: [Exact<&'a Number>; 2],
    seen: Option<[Exact<&'a Number>; 2]>,
}

impl<'a> Bounds<'a> {
    fn new(network: &'a Network, found: &'a Exploration, outlook: &'a Outlook) -> Self {
        let entry = |goal| {
            let (bound, best) = extreme(found, outlook, goal);
            ExtremeEntry { bound, best: best.map(|end| EndstateEntry::with_count(network, end)) }
        };
        let banks = network.bank_ids().zip(&outlook.banks).map(|(bank, rates)| BankEntry {
            name: &network.bank(bank).name,
            proven: ends(&rates.proven),
            seen: rates.seen.as_ref().map(ends),
        });
        Self {
            fates: Fates::new(network, |fate| banks_with(outlook, fate)),
            fewest: entry(Goal::Fewest),
            most: entry(Goal::Most),
            banks: banks.collect(),
        }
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
        engine: Exact(found.engine),
        reduced: found.reduced,
        states: found.states,
        reachable_states: found.reachable_states.as_ref().map(ToString::to_string),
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
        enclosure: found.enclosure.as_deref().map(|ranges| Enclosure(network, ranges)),
        endless: found.endless.as_ref().map(|endless| EndlessEntry::new(network, endless)),
        bounds: found.outlook.as_ref().map(|outlook| Bounds::new(network, found, outlook)),
        other_outcomes: found.other_outcomes.as_ref().map(|it| OthersEntry::new(network, it)),
    };
    write(out, &report)
}
