//! An optimum for a script.

use std::io::{self, Write};

use seqclear_explore::{Goal, Optimum, StopReason};
use serde::Serialize;

use crate::Scenario;
use crate::json::{EndstateEntry, Exact, Header, write};
use crate::outcome_json::OthersEntry;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    goal: &'a str,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    best: Option<EndstateEntry<'a>>,
    bound: Option<usize>,
    states: u64,
    other_outcomes: Option<OthersEntry<'a>>,
}

/// Writes the result as one JSON object, with every number exact.
pub fn json(
    out: &mut dyn Write,
    scenario: &Scenario,
    goal: Goal,
    found: &Optimum,
) -> io::Result<()> {
    let report = Report {
        header: Header::new(scenario),
        goal: match goal {
            Goal::Fewest => "fewest",
            Goal::Most => "most",
        },
        complete: found.is_complete(),
        stop_reason: found.stop_reason.map(Exact),
        best: found.best.as_ref().map(|best| EndstateEntry::with_count(&scenario.network, best)),
        bound: found.bound,
        states: found.states,
        other_outcomes: found
            .other_outcomes
            .as_ref()
            .map(|it| OthersEntry::new(&scenario.network, it)),
    };
    write(out, &report)
}
