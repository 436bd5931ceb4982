//! A sweep for a reader.

use std::io::{self, Write};

use seqclear_explore::{Basis, StopReason, Sweep, Verdict};
use seqclear_model::Network;
use textwrap::core::display_width;

use super::answer::answer;
use super::columns::{Column, Columns, range, series};
use super::rows::{Kind, Row, started};
use crate::Scenario;
use crate::text::names::names;
use crate::text::numbers::{count, counted};
use crate::text::stop::explain;
use crate::text::{Page, WIDTH, table};

/// Of more ranked scenarios than the first number, the report has as many as the second.
const MOST_ROWS: [usize; 2] = [25, 20];
/// Of more named scenarios than this, only the worst has its banks listed.
const MOST_LISTED: usize = 8;

/// Writes what the shocks do and the verdicts, then a row for each scenario that was started. Of
/// many that are ranked it has the worst.
pub fn text(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    scenario.check_shocks()?;
    let (kind, rows) = (Kind::of(swept), started(swept));
    let mut page = Page::default();
    answer(scenario, swept, &rows).inspect(|answer| page.answer(answer));
    page.paragraph(&verdicts(swept));
    if let Some(reason) = swept.limit_reached() {
        page.paragraph(&stop(scenario, swept, reason));
    }
    page.blank();
    page.scenario(scenario);
    page.field("Sweep", what_varies(scenario, kind));
    if rows.is_empty() {
        return page.write(out);
    }

    let is_cut = kind != Kind::Shares && rows.len() > MOST_ROWS[0];
    let shown = if is_cut { &rows[..MOST_ROWS[1]] } else { &rows };
    let columns = Columns::new(scenario, kind, shown);
    for table in tables(&columns) {
        page.blank();
        page.extend(table);
    }
    if kind != Kind::Shares && kind.has_accounts(scenario) {
        let listed =
            if kind == Kind::Named && rows.len() <= MOST_LISTED { shown } else { &shown[..1] };
        listed.iter().for_each(|row| add_banks(&mut page, &scenario.network, row));
    }
    if is_cut {
        let (shown, all) = (shown.len(), counted(rows.len(), "scenario"));
        page.note(&format!("These are the worst {shown} of {all}; --csv has all."));
    }
    columns.notes.iter().for_each(|note| page.note(note));
    page.write(out)
}

/// One table if all columns fit the screen, and otherwise two.
fn tables(all: &Columns) -> Vec<Vec<String>> {
    let remarks = std::slice::from_ref(&all.remarks);
    let beside = |groups: &[&[Column]]| lines(&all.labels, groups);
    let fits = |lines: &[String]| lines.iter().all(|line| display_width(line) <= WIDTH);
    let whole = beside(&[&all.counts, &all.causes, &all.accounts, remarks]);
    if all.accounts.is_empty() || fits(&whole) {
        return vec![whole];
    }
    let second = beside(&[&all.causes, &all.accounts]);
    match all.counts.len() > 1 && fits(&second) {
        true => vec![beside(&[&all.counts, remarks]), second],
        false => vec![beside(&[&all.counts, &all.causes, remarks]), beside(&[&all.accounts])],
    }
}

fn lines(labels: &Column, groups: &[&[Column]]) -> Vec<String> {
    let mut lines = vec![String::new(); 1 + labels.cells.len()];
    for Column { heading, align, cells } in
        [labels].into_iter().chain(groups.iter().copied().flatten())
    {
        let cells = table([(heading, *align)], cells.iter().map(|cell| [cell.clone()]));
        let width = cells.iter().map(|cell| display_width(cell)).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &format!("{cell}{}", " ".repeat(width + 2 - display_width(&cell)));
        }
    }
    lines.into_iter().map(|line| line.trim_end().to_owned()).collect()
}

/// Names the banks that surely fail in a scenario, or are below their floor.
fn add_banks(page: &mut Page, network: &Network, row: &Row) {
    let groups = [
        ("from the shock alone", &row.found.from_shock),
        ("by contagion", &row.found.by_contagion),
        ("below the floor", &row.found.below_floor),
    ];
    let groups = Vec::from_iter(groups.into_iter().filter(|(_, it)| !it.surely.is_empty()));
    if !groups.is_empty() {
        page.blank();
        let at = if row.name.is_some() { "In" } else { "At" };
        page.paragraph(&format!("{at} {}:", row.title(network)));
    }
    for (what, group) in groups {
        let is_all = *group.count.end() == group.surely.len();
        let among = if is_all { ":" } else { ", among them" };
        let lead = format!("  {} {what}{among} ", range(&group.count));
        page.row(&lead, names(network, &group.surely));
    }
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
    match parts.is_empty() {
        true => "There is no scenario.".to_owned(),
        false => format!("Of {scenarios}, {}.", series(&parts)),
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

pub(super) fn what_varies(scenario: &Scenario, kind: Kind) -> &'static str {
    match (kind, scenario.shocks.is_empty(), scenario.stress.is_some()) {
        (Kind::Named, true, _) if !scenario.network.references().is_empty() => {
            "the scenarios of a table of losses, which may set other recoveries"
        }
        (Kind::Named, true, _) => "the scenarios of a table of losses",
        (Kind::Named, false, _) => "the scenarios of a table of losses, each before that shock",
        (Kind::Shares, true, false) => "the share of its external assets that every bank loses",
        (Kind::Shares, true, true) => "the share of what is left that every bank then loses",
        (Kind::Shares, false, _) => "the share of its external assets that every other bank loses",
        (Kind::EachBank, true, false) => "one bank at a time loses a share of its external assets",
        (Kind::EachBank, true, true) => "one bank at a time then loses a share of what is left",
        (Kind::EachBank, false, _) => "one bank at a time loses another share instead",
    }
}
