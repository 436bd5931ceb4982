//! A race for a script.

use std::io::{self, Write};

use seqclear_explore::{Race, StopReason, Way};
use seqclear_model::Number;
use serde::Serialize;

use super::announcements;
use crate::Scenario;
use crate::explain::Explained;
use crate::explain::json::Why;
use crate::json::{ArrivalEntry, EndstateEntry, Exact, Header, Names, assets, write};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    endstates: [Option<EndstateEntry<'a>>; 2],
    #[serde(flatten)]
    state: ArrivalEntry<'a>,
    last: Option<bool>,
    announcements: Vec<Announcement<'a>>,
}

#[derive(Serialize)]
struct Announcement<'a> {
    bank: &'a str,
    from: Exact<&'a Number>,
    to: Exact<&'a Number>,
    assets: String,
    liabilities: Exact<&'a Number>,
    decisive: Option<bool>,
    then: Names<'a>,
    #[serde(flatten)]
    why: Why<'a>,
}

/// Writes the race as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, scenario: &Scenario, found: &Race) -> io::Result<()> {
    let (network, parting) = (&scenario.network, found.parting.as_ref());
    let steps = parting.map(|parting| announcements(scenario, parting, drop)).transpose()?;
    let ways = steps.iter().flatten().zip(parting.iter().flat_map(|parting| &parting.ways));
    let announcements =
        ways.map(|(Explained { bank, from, to, why }, Way { steps, is_decisive, .. })| {
            Announcement {
                bank: &network.bank(*bank).name,
                from: Exact(from),
                to: Exact(to),
                assets: assets(&why.sheet.assets),
                liabilities: Exact(&why.sheet.liabilities),
                decisive: *is_decisive,
                then: Names(network, &steps[1..]),
                why: Why::new(network, Some(why)),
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
        state: ArrivalEntry::new(network, parting.map(|parting| &parting.state)),
        last: parting.and_then(|parting| parting.is_last),
        announcements: announcements.collect(),
    };
    write(out, &report)
}
