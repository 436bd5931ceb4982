//! A sweep for a script.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{Basis, StopReason, Summary, Sweep, SweepRow, Verdict};
use seqclear_model::{Network, Number};
use serde::Serialize;

use super::stop_reason;
use crate::Scenario;
use crate::json::{Exact, Header, Names, write};
use crate::outcome_json::TallyEntry;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    scenarios: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    bank: Option<&'a str>,
    shock: Exact<&'a Number>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    stabilizes: Exact<Verdict>,
    endstate_count: Option<String>,
    basis: Exact<Basis>,
    fewest: Option<usize>,
    most: Option<usize>,
    fewest_range: Option<[usize; 2]>,
    most_range: Option<[usize; 2]>,
    surely_default: Names<'a>,
    settles: Option<bool>,
    at_rest: Option<AtRestEntry>,
    observed: Option<TallyEntry<'a>>,
}

#[derive(Serialize)]
struct AtRestEntry {
    fewest_range: [usize; 2],
    most_range: [usize; 2],
}

impl<'a> Entry<'a> {
    fn new(network: &'a Network, swept: &Sweep, row: &'a SweepRow) -> Self {
        let found = row.summary.as_ref();
        let ends = |range: &RangeInclusive<usize>| [*range.start(), *range.end()];
        Self {
            bank: row.shock.bank.map(|bank| network.bank(bank).name.as_str()),
            shock: Exact(&row.shock.share),
            complete: row.is_complete(),
            stop_reason: stop_reason(swept, row).map(Exact),
            stabilizes: Exact(found.map_or(Verdict::Unknown, |found| found.stabilizes)),
            endstate_count: found.and_then(|it| it.endstate_count.as_ref()).map(|n| n.to_string()),
            basis: Exact(found.map_or(Basis::Nothing, |found| found.basis)),
            fewest: found.and_then(Summary::exact_fewest),
            most: found.and_then(Summary::exact_most),
            fewest_range: found.map(|found| ends(&found.fewest)),
            most_range: found.map(|found| ends(&found.most)),
            surely_default: Names(network, found.map_or(&[], |found| &found.surely_default)),
            settles: found.and_then(|found| found.settles),
            at_rest: found.and_then(|found| found.at_rest.as_ref()).map(|[fewest, most]| {
                AtRestEntry { fewest_range: ends(fewest), most_range: ends(most) }
            }),
            observed: found.and_then(|found| found.observed.as_ref()).map(TallyEntry::new),
        }
    }
}

/// Writes the sweep as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    let report = Report {
        header: Header::new(scenario),
        complete: swept.is_complete(),
        stop_reason: swept.stop_reason.map(Exact),
        scenarios: swept.rows.iter().map(|row| Entry::new(&scenario.network, swept, row)).collect(),
    };
    write(out, &report)
}
