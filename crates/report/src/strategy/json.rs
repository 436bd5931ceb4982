//! A bank's prospects for a script.

use std::io::{self, Write};

use seqclear_explore::{Outcome, Prospect, StopReason, Strategy, Timing, Verdict};
use seqclear_model::{Network, Number};
use serde::Serialize;

use super::advice::advice;
use crate::Scenario;
use crate::json::{Exact, Header, Names, assets, write};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    bank: &'a str,
    advice: String,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    any: ProspectEntry<'a>,
    early: ProspectEntry<'a>,
    late: ProspectEntry<'a>,
    guaranteed: Option<OutcomeEntry<'a>>,
    guaranteed_at_least: Option<OutcomeEntry<'a>>,
    can_force_end: Option<bool>,
    states: u64,
}

#[derive(Serialize)]
struct ProspectEntry<'a> {
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    stabilizes: Exact<Verdict>,
    may_never_end: Option<bool>,
    best: Option<OutcomeEntry<'a>>,
    worst: Option<OutcomeEntry<'a>>,
    best_seen: Option<OutcomeEntry<'a>>,
    worst_seen: Option<OutcomeEntry<'a>>,
}

impl<'a> ProspectEntry<'a> {
    fn new(network: &'a Network, prospect: &'a Prospect) -> Self {
        let [best, best_seen] = by_proof(network, &prospect.best, None);
        let [worst, worst_seen] = by_proof(network, &prospect.worst, None);
        Self {
            complete: prospect.stop_reason.is_none(),
            stop_reason: prospect.stop_reason.map(Exact),
            stabilizes: Exact(prospect.stabilizes()),
            may_never_end: prospect.may_never_end,
            best,
            worst,
            best_seen,
            worst_seen,
        }
    }
}

#[derive(Serialize)]
struct OutcomeEntry<'a> {
    rate: Exact<&'a Number>,
    equity: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    timing: Option<Exact<Timing>>,
    ordering: Option<Names<'a>>,
}

/// The outcome in first place if it is proven, and otherwise in second.
fn by_proof<'a>(
    network: &'a Network,
    outcome: &'a Option<Outcome>,
    timing: Option<Timing>,
) -> [Option<OutcomeEntry<'a>>; 2] {
    [true, false].map(|proven| {
        outcome.as_ref().filter(|outcome| outcome.proven == proven).map(|outcome| OutcomeEntry {
            rate: Exact(&outcome.rate),
            equity: assets(&outcome.equity),
            timing: timing.map(Exact),
            ordering: outcome.ordering.as_deref().map(|steps| Names(network, steps)),
        })
    })
}

/// Writes the result as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, scenario: &Scenario, found: &Strategy) -> io::Result<()> {
    let (network, guarantee) = (&scenario.network, &found.guaranteed);
    let [guaranteed, guaranteed_at_least] =
        by_proof(network, &guarantee.outcome, Some(guarantee.timing));
    let secures = guarantee.outcome.is_some();
    let report = Report {
        header: Header::new(scenario),
        bank: &network.bank(found.bank).name,
        advice: advice(scenario, found),
        complete: found.is_complete(),
        stop_reason: found.stop_reason.map(Exact),
        any: ProspectEntry::new(network, &found.any),
        early: ProspectEntry::new(network, &found.early),
        late: ProspectEntry::new(network, &found.late),
        guaranteed,
        guaranteed_at_least,
        can_force_end: (secures || guarantee.stop_reason.is_none()).then_some(secures),
        states: found.states,
    };
    write(out, &report)
}
