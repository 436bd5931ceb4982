//! A sweep for a reader.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{Basis, Shock, StopReason, Summary, Sweep, Verdict};
use seqclear_model::{Assets, Network, Number};

use super::answer::answer;
use crate::Scenario;
use crate::text::Align::{Left, Right};
use crate::text::names::name;
use crate::text::numbers::{count, counted, setting};
use crate::text::stop::explain;
use crate::text::{Page, table};

/// The bases that need a remark, each with that remark and what it means.
const REMARKS: [(Basis, &str, &str); 5] = [
    (
        Basis::Limit,
        "in the limit",
        "the corrections grow ever smaller, and the defaults are final.",
    ),
    (Basis::Enclosure, "in the long run", "every fair ordering comes to stay at these counts."),
    (Basis::Outcomes, "outcomes", "counted over endstates and limits, as by seqclear outcomes."),
    (Basis::StableOutcomes, "stable outcomes", "over endstates and limits, but for knife edges."),
    (Basis::EndstatesIfAny, "if any ends", "this holds for every endstate, but none was found."),
];

const GIVEN_UP: &str = "not all endstates could be counted. The numbers of defaults are proven all \
    the same. --scenario-timeout searches for longer.";

/// Writes what the shocks do and the verdicts, then a row for each scenario that was started.
pub fn text(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    scenario.check_shocks()?;
    let network = &scenario.network;
    let rows = started(swept);

    let mut page = Page::default();
    answer(network, swept).inspect(|answer| page.answer(answer));
    page.paragraph(&verdicts(swept));
    if let Some(reason) = swept.stop_reason {
        page.paragraph(&stop(scenario, swept, reason));
    }
    page.blank();
    page.scenario(scenario);
    page.field("Sweep", what_varies(scenario, swept));
    if !rows.is_empty() {
        let columns = [
            ("Shock", if rows[0].0.bank.is_some() { Left } else { Right }),
            ("Stabilizes", Left),
            ("Fewest", Right),
            ("Most", Right),
            ("", Left),
        ];
        page.blank();
        page.extend(table(columns, rows.iter().map(|(shock, found)| row(network, shock, found))));
        page.note("Fewest and Most count the banks in default, over all orderings.");
    }
    notes(&rows).iter().for_each(|note| page.note(note));
    page.write(out)
}

/// The scenarios that were started. Where one bank at a time is shocked, the worst come first.
pub(super) fn started(swept: &Sweep) -> Vec<(&Shock, &Summary)> {
    let rows = swept.rows.iter().filter_map(|row| Some((&row.shock, row.summary.as_ref()?)));
    let mut rows: Vec<_> = rows.collect();
    if rows.iter().any(|(shock, _)| shock.bank.is_some()) {
        rows.sort_by_key(|(_, found)| {
            Reverse([&found.most, &found.fewest].map(|it| it.as_ref().map(|it| *it.end())))
        });
    }
    rows
}

/// What the remarks and the ranges of these rows mean.
pub(super) fn notes(rows: &[(&Shock, &Summary)]) -> Vec<String> {
    let mut notes = Vec::new();
    for (basis, remark, meaning) in REMARKS {
        if rows.iter().any(|(_, found)| found.basis == basis) {
            notes.push(format!("\"{remark}\": {meaning}"));
        }
    }
    let ranges = rows.iter().flat_map(|(_, found)| [&found.fewest, &found.most]);
    if ranges.flatten().any(|range| range.start() != range.end()) {
        notes.push("Where a range is given, the count is proven to lie within it.".to_owned());
    }
    notes
}

pub(super) fn verdicts(swept: &Sweep) -> String {
    let verdicts = swept.rows.iter().map(|row| row.summary.as_ref().map(|found| found.stabilizes));
    let mut endless =
        swept.rows.iter().flat_map(|row| &row.summary).filter(|it| it.stabilizes == Verdict::Never);
    let [never, many_never] = if endless.all(|found| found.basis == Basis::Limit) {
        ["only converges to a limit", "only converge to a limit"]
    } else {
        ["never stabilizes", "never stabilize"]
    };
    let phrases = [
        (Verdict::Always, "always stabilizes", "always stabilize"),
        (Verdict::Sometimes, "sometimes stabilizes", "sometimes stabilize"),
        (Verdict::Never, never, many_never),
        (Verdict::Unknown, "has no verdict", "have no verdict"),
    ];
    let part = |(verdict, one, many)| match verdicts
        .clone()
        .filter(|found| found.unwrap_or(Verdict::Unknown) == verdict)
        .count()
    {
        0 => None,
        1 => Some(format!("1 {one}")),
        number => Some(format!("{} {many}", count(number))),
    };
    let parts: Vec<String> = phrases.into_iter().filter_map(part).collect();
    let scenarios = counted(swept.rows.len(), "scenario");
    match parts.split_last() {
        None => "There is no scenario.".to_owned(),
        Some((only, [])) => format!("Of {scenarios}, {only}."),
        Some((last, rest)) => format!("Of {scenarios}, {} and {last}.", rest.join(", ")),
    }
}

pub(super) fn stop(scenario: &Scenario, swept: &Sweep, reason: StopReason) -> String {
    let incomplete = swept.rows.iter().filter(|row| !row.is_complete()).count();
    let unstarted = match swept.rows.iter().filter(|row| row.summary.is_none()).count() {
        0 => String::new(),
        unstarted => format!(" ({} not started)", count(unstarted)),
    };
    let is_shared = reason == StopReason::Time && !scenario.setup.has_scenario_timeout;
    let others: &[_] = if is_shared { &["--scenario-timeout"] } else { &[] };
    let why = match reason {
        StopReason::Inconclusive => GIVEN_UP.to_owned(),
        _ => explain(reason, scenario, others),
    };
    format!("The sweep is incomplete in {}{unstarted}: {why}", counted(incomplete, "scenario"))
}

pub(super) fn what_varies(scenario: &Scenario, swept: &Sweep) -> &'static str {
    let each_bank = swept.rows.iter().any(|row| row.shock.bank.is_some());
    match (each_bank, scenario.shocks.is_empty()) {
        (false, true) => "the share of its external assets that every bank loses",
        (false, false) => "the share of its external assets that every other bank loses",
        (true, true) => "one bank at a time loses a share of its external assets",
        (true, false) => "one bank at a time loses another share instead",
    }
}

/// The shock as `--shock` takes it.
pub(super) fn label(network: &Network, shock: &Shock) -> String {
    let bank = shock.bank.map_or(String::new(), |bank| format!("{}=", name(network, bank)));
    format!("{bank}{}%", setting(&(&shock.share * &Number::from(100))))
}

pub(super) fn row(network: &Network, shock: &Shock, found: &Summary) -> [String; 5] {
    let is_spared = shock.bank.is_some_and(|bank| network.bank(bank).assets == Assets::Infinite);
    let remarks = [
        REMARKS.iter().find(|(basis, ..)| *basis == found.basis).map(|(_, it, _)| it.to_string()),
        (found.basis == Basis::Nothing).then(|| "no endstate".to_owned()),
        is_spared.then(|| "keeps its infinite assets".to_owned()),
        found.stop_reason.map(|reason| format!("incomplete: {reason}")),
    ];
    [
        label(network, shock),
        found.stabilizes.to_string(),
        range(found.fewest.as_ref()),
        range(found.most.as_ref()),
        remarks.into_iter().flatten().collect::<Vec<_>>().join("; "),
    ]
}

fn range(range: Option<&RangeInclusive<usize>>) -> String {
    match range.map(|range| (range.start(), range.end())) {
        None => "-".to_owned(),
        Some((low, high)) if low == high => count(low),
        Some((low, high)) => format!("{} to {}", count(low), count(high)),
    }
}
