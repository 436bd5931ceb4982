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

/// The remarks on how a scenario's orderings go on, each with what it means.
const LIMIT: [&str; 2] =
    ["in the limit", "the corrections grow ever smaller, and the defaults are final."];
const LOOPS: [&str; 2] = ["loops", "some orderings never come to rest."];

fn remark(found: &Summary) -> Option<[&'static str; 2]> {
    let loops = (found.settles == Some(false)).then_some(LOOPS);
    loops.or((found.basis == Basis::Limit).then_some(LIMIT))
}

/// Writes what the shocks do and the verdicts, then a row for each scenario that was started.
pub fn text(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    scenario.check_shocks()?;
    let network = &scenario.network;
    let rows = started(swept);

    let mut page = Page::default();
    answer(network, swept).inspect(|answer| page.answer(answer));
    page.paragraph(&verdicts(swept));
    if let Some(reason) = swept.limit_reached() {
        page.paragraph(&stop(scenario, swept, reason));
    }
    page.blank();
    page.scenario(scenario);
    page.field("Sweep", what_varies(scenario, swept));
    if !rows.is_empty() {
        let headings = [
            ("Shock", if rows[0].0.bank.is_some() { Left } else { Right }),
            ("Stabilizes", Left),
            ("Fewest", Right),
            ("Most", Right),
            ("At rest", Right),
            ("Usual", Right),
            ("", Left),
        ];
        let cells = rows.iter().map(|(shock, found)| row(network, shock, found));
        page.blank();
        page.extend(match has_spread(&rows) {
            true => table(headings, cells),
            false => table(without_spread(headings), cells.map(without_spread)),
        });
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
        rows.sort_by_key(|(_, it)| Reverse([*it.most.start(), *it.most.end(), *it.fewest.end()]));
    }
    rows
}

/// Whether some scenario has more than one count, so that it matters which are usual.
pub(super) fn has_spread(rows: &[(&Shock, &Summary)]) -> bool {
    rows.iter().any(|(_, found)| found.fewest.start() != found.most.end())
}

fn without_spread<T>([shock, verdict, fewest, most, _, _, remark]: [T; 7]) -> [T; 5] {
    [shock, verdict, fewest, most, remark]
}

/// What the ranges, the columns and the remarks of these rows mean.
pub(super) fn notes(rows: &[(&Shock, &Summary)]) -> Vec<String> {
    let mut notes = Vec::new();
    let mut ranges = rows.iter().flat_map(|(_, found)| [&found.fewest, &found.most]);
    if ranges.any(|range| range.start() != range.end()) {
        notes.push("A range there runs between an ordering found and a proven bound.".to_owned());
    }
    if has_spread(rows) {
        notes.push("At rest: the proven range for the orderings that come to rest.".to_owned());
        notes.push("Usual: the commonest count in random orderings (not proven).".to_owned());
    }
    for known @ [words, meaning] in [LIMIT, LOOPS] {
        if rows.iter().any(|(_, found)| remark(found) == Some(known)) {
            notes.push(format!("\"{words}\": {meaning}"));
        }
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
    let reasons = swept.rows.iter().filter_map(|row| super::stop_reason(swept, row));
    let incomplete = reasons.filter(|reason| reason.is_limit()).count();
    let unstarted = match swept.rows.iter().filter(|row| row.summary.is_none()).count() {
        0 => String::new(),
        unstarted => format!(" ({} not started)", count(unstarted)),
    };
    let is_shared = reason == StopReason::Time && !scenario.setup.has_scenario_timeout;
    let others: &[_] = if is_shared { &["--scenario-timeout"] } else { &[] };
    let why = explain(reason, scenario, others);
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

pub(super) fn row(network: &Network, shock: &Shock, found: &Summary) -> [String; 7] {
    let is_spared = shock.bank.is_some_and(|bank| network.bank(bank).assets == Assets::Infinite);
    let remarks = [
        remark(found).map(|[words, _]| words.to_owned()),
        is_spared.then(|| "keeps its infinite assets".to_owned()),
        found.stop_reason.filter(|it| it.is_limit()).map(|reason| format!("incomplete: {reason}")),
    ];
    let at_rest = found.at_rest.as_ref().map(|[fewest, most]| *fewest.start()..=*most.end());
    let usual = found.observed.as_ref().and_then(|it| it.usual());
    [
        label(network, shock),
        found.stabilizes.to_string(),
        range(&found.fewest),
        range(&found.most),
        at_rest.as_ref().map_or("none".to_owned(), range),
        usual.map_or("-".to_owned(), |(usual, _)| count(usual)),
        remarks.into_iter().flatten().collect::<Vec<_>>().join("; "),
    ]
}

fn range(range: &RangeInclusive<usize>) -> String {
    match (range.start(), range.end()) {
        (low, high) if low == high => count(low),
        (low, high) => format!("{} to {}", count(low), count(high)),
    }
}
