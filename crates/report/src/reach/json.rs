//! The answer on a condition, for a script.

use std::io::{self, Write};

use seqclear_explore::{Reach, ReachMethod, StopReason};
use serde::Serialize;

use crate::Scenario;
use crate::json::{ArrivalEntry, Exact, Header, write};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    condition: &'a str,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    reachable: Option<bool>,
    #[serde(flatten)]
    witness: ArrivalEntry<'a>,
    shortest: bool,
    method: Exact<ReachMethod>,
    states: u64,
}

/// Writes the answer as one JSON object, with every number exact. `condition` is how it was written.
pub fn json(
    out: &mut dyn Write,
    scenario: &Scenario,
    condition: &str,
    found: &Reach,
) -> io::Result<()> {
    let report = Report {
        header: Header::new(scenario),
        condition,
        complete: found.stop_reason.is_none(),
        stop_reason: found.stop_reason.map(Exact),
        reachable: found.reachable(),
        witness: ArrivalEntry::new(&scenario.network, found.witness.as_ref()),
        shortest: found.is_shortest(),
        method: Exact(found.method),
        states: found.states,
    };
    write(out, &report)
}
