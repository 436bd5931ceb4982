//! A sweep for a spreadsheet.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{Basis, Summary, Sweep, SweepRow, Verdict};

use super::stop_reason;
use crate::Scenario;
use crate::csv::{count, decimal, name, write, yes_or_no};

pub(crate) const HEADINGS: [&str; 17] = [
    "bank",
    "shock",
    "stabilizes",
    "basis",
    "fewest",
    "most",
    "endstate_count",
    "complete",
    "stop_reason",
    "fewest_at_least",
    "fewest_at_most",
    "most_at_least",
    "most_at_most",
    "settles",
    "at_rest_at_least",
    "at_rest_at_most",
    "usual",
];

/// Writes a row for each scenario, in a form that is safe to open in a spreadsheet.
pub fn csv(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    let network = &scenario.network;
    let row = |row: &SweepRow| {
        let found = row.summary.as_ref();
        let [fewest_low, fewest_high] = ends(found.map(|found| &found.fewest));
        let [most_low, most_high] = ends(found.map(|found| &found.most));
        let at_rest = found.and_then(|found| found.at_rest.as_ref());
        let usual = found.and_then(|found| found.observed.as_ref()?.usual());
        [
            row.shock.bank.map(|bank| name(network, bank)).unwrap_or_default(),
            decimal(&row.shock.share),
            found.map_or(Verdict::Unknown, |found| found.stabilizes).to_string(),
            found.map_or(Basis::Nothing, |found| found.basis).to_string(),
            known(found.and_then(Summary::exact_fewest)),
            known(found.and_then(Summary::exact_most)),
            known(found.and_then(|found| found.endstate_count.as_ref())),
            yes_or_no(Some(row.is_complete())),
            stop_reason(swept, row).map(|reason| reason.to_string()).unwrap_or_default(),
            fewest_low,
            fewest_high,
            most_low,
            most_high,
            yes_or_no(found.and_then(|found| found.settles)),
            known(at_rest.map(|[fewest, _]| fewest.start())),
            known(at_rest.map(|[_, most]| most.end())),
            known(usual.map(|(count, _)| count)),
        ]
    };
    write(out, network, HEADINGS, swept.rows.iter().map(row))
}

fn known(number: Option<impl ToString>) -> String {
    number.map(count).unwrap_or_default()
}

fn ends(range: Option<&RangeInclusive<usize>>) -> [String; 2] {
    [range.map(RangeInclusive::start), range.map(RangeInclusive::end)].map(known)
}
