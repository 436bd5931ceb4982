//! A race for a script.

use std::io::{self, Write};

use seqclear_explore::{Race, StopReason};
use serde::Serialize;

use super::{announcements, only_in};
use crate::Scenario;
use crate::explain::LastStep;
use crate::explain::json::Why;
use crate::json::{ArrivalEntry, EndstateEntry, Exact, Header, Names, write};
use crate::outcome_json::WitnessEntry;
use crate::replay::Figures;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    endstates: [Option<EndstateEntry<'a>>; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    outcomes: Option<[Option<WitnessEntry<'a>>; 2]>,
    #[serde(flatten)]
    state: ArrivalEntry<'a>,
    last: Option<bool>,
    announcements: Vec<Announcement<'a>>,
}

#[derive(Serialize)]
struct Announcement<'a> {
    bank: &'a str,
    #[serde(flatten)]
    figures: Option<Figures>,
    decisive: Option<bool>,
    then: Names<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    only: Option<Vec<&'a str>>,
    #[serde(flatten)]
    why: Why<'a>,
}

/// Writes the race as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, scenario: &Scenario, found: &Race) -> io::Result<()> {
    let (network, parting) = (&scenario.network, found.parting.as_ref());
    let steps = parting.map(|parting| announcements(scenario, parting, drop)).transpose()?;
    let name = |bank| &*network.bank(bank).name;
    let ways = steps.iter().flatten().zip(parting.iter().flat_map(|parting| &parting.ways));
    let announcements = ways.enumerate().map(|(side, (step, way))| {
        let (figures, why) = match step {
            Some(LastStep::Exact(it)) => {
                (Some(Figures::exact(&it.from, &it.to, &it.why.sheet)), Some(&it.why))
            }
            Some(LastStep::Enclosed(step, _)) => (Some(Figures::enclosed(step)), None),
            None => (None, None),
        };
        let outcomes =
            found.outcomes.as_ref().and_then(|it| it[side].as_ref().zip(it[1 - side].as_ref()));
        Announcement {
            bank: name(way.steps[0]),
            figures,
            decisive: way.is_decisive,
            then: Names(network, &way.steps[1..]),
            only: outcomes.map(|(own, other)| only_in(own, other).into_iter().map(name).collect()),
            why: Why::new(network, why),
        }
    });
    let report = Report {
        header: Header::new(scenario),
        complete: found.stop_reason.is_none(),
        stop_reason: found.stop_reason.map(Exact),
        endstates: found
            .endstates
            .each_ref()
            .map(|end| Some(EndstateEntry::new(network, end.as_ref()?))),
        outcomes: found.outcomes.as_ref().map(|both| {
            both.each_ref().map(|outcome| Some(WitnessEntry::new(network, outcome.as_ref()?)))
        }),
        state: ArrivalEntry::new(network, parting.map(|parting| &parting.state)),
        last: parting.and_then(|parting| parting.is_last),
        announcements: announcements.collect(),
    };
    write(out, &report)
}
