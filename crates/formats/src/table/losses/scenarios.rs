//! Which columns of a table of losses are scenarios, and what they are called.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Outline, is_about_scenarios, is_figure};
use super::{Party, Scenarios};
use crate::suggest::nearest;
use crate::table::grid::tidy;
use crate::table::headers::describes_banks;
use crate::table::numeral::is_number;
use crate::table::units::is_whole_unit;
use crate::table::{Cell, Grid, Notes, Result, Row, is_gap, listed, quoted};

const MAX_SCENARIOS: usize = 100_000;
const MAX_NAME_LENGTH: usize = 200;

pub(in crate::table) struct Scenario<'a> {
    pub(in crate::table) name: String,
    /// Its cell in the header.
    pub(in crate::table) head: Cell<'a>,
}

/// The scenarios, and the header's cell above each of the other columns.
pub(super) fn find<'a>(
    outline: &Outline<'a>,
    notes: &mut Notes,
) -> Result<(Vec<Scenario<'a>>, Vec<Cell<'a>>)> {
    let header = outline.header;
    let mut columns = BTreeSet::from_iter(header.cells().map(|head| head.column));
    let is_headed =
        |row: Row<'_>| row.cells().map(|it| it.column).eq(header.cells().map(|it| it.column));
    for (_, row) in outline.rows.iter().filter(|(_, row)| !is_headed(*row)) {
        columns.extend(row.cells().map(|cell| cell.column));
    }
    columns.remove(&outline.names);
    let heads = columns.into_iter().map(|column| header.cell(column));
    let (heads, others): (Vec<_>, Vec<_>) = heads.partition(|head| is_scenario(outline, *head));
    // A column of text is plainly no scenario.
    let has_figures = |head: &&Cell<'_>| is_figure(outline.rows[0].1.cell(head.column));
    let ignored = others.iter().filter(|head| !head.is_empty()).filter(has_figures);
    notes.list(
        "not read as scenarios, as their headers describe banks",
        ignored.map(|head| quoted(head.text)),
    );
    if heads.is_empty() {
        let has = listed(header.cells().map(|head| quoted(head.text)));
        let cause = format!("no scenario has losses for the banks; the header has {has}");
        return Err(outline.fault(header.first(), cause));
    }
    if let Some(head) = heads.get(MAX_SCENARIOS) {
        return Err(
            outline.fault(*head, format!("a table may have at most {MAX_SCENARIOS} scenarios"))
        );
    }
    let scenarios = named(outline, &heads);
    check_names(outline, &scenarios)?;
    Ok((scenarios, others))
}

fn is_scenario(outline: &Outline<'_>, head: Cell<'_>) -> bool {
    let is_index = head.is_empty() && head.column < outline.names;
    if is_index
        || describes_banks(head.text)
        || is_about_scenarios(head.text) && head.column < outline.names
    {
        return false;
    }
    let banks = outline.rows.iter().filter(|(party, _)| matches!(party, Party::Bank(_)));
    let cells = banks.map(|(_, row)| row.cell(head.column));
    // One that was never filled in is refused for its blanks.
    let is_blank = |cell: Cell<'_>| is_gap(cell) || !cell.text.contains(char::is_alphanumeric);
    // So is one of amounts such as `EUR 5`. But a long name may start with a digit.
    let is_meant = |cell: Cell<'_>| {
        let words = cell.text.replace(|it: char| it.is_ascii_digit(), " ");
        is_figure(cell) || words != cell.text && words.len() > 3 && is_whole_unit(&words)
    };
    let filled = cells.clone().filter(|cell| !is_blank(*cell));
    cells.clone().any(is_number)
        || (filled.clone().all(is_meant) && (!head.is_empty() || filled.count() > 0))
}

/// Where the header alone does not tell the scenarios apart, it takes two rows.
fn named<'a>(outline: &Outline<'a>, heads: &[Cell<'a>]) -> Vec<Scenario<'a>> {
    let header = outline.header;
    let texts = FxHashSet::from_iter(heads.iter().map(|head| head.text));
    let is_whole = texts.len() == heads.len() && !texts.contains("");
    let lower = outline.subtitles.first().filter(|row| row.number == header.number + 1);
    let upper = outline.titles.last().filter(|row| row.number + 1 == header.number);
    let is_name = |cell: Cell<'_>| cell.column > outline.names && !is_whole_unit(cell.text);
    let rows = match (upper, lower) {
        _ if is_whole => None,
        (_, Some(lower)) if lower.cells().any(is_name) => Some([header, *lower]),
        (Some(upper), _) if upper.cells().any(is_name) => Some([*upper, header]),
        _ => None,
    };
    let name = |head: &Cell<'a>| {
        let Some([upper, lower]) = rows else { return head.text.to_owned() };
        // A heading reaches to the right, up to the next one.
        let above = Some(upper.up_to(head.column)).filter(|it| it.column > outline.names);
        let (above, own) = (above.map_or("", |it| it.text), lower.cell(head.column).text);
        if above == own || own.is_empty() {
            return upper.cell(head.column).text.to_owned();
        }
        format!("{above} {own}").trim_start().to_owned()
    };
    heads.iter().map(|head| Scenario { name: name(head), head: *head }).collect()
}

fn check_names<'a>(outline: &Outline<'a>, scenarios: &[Scenario<'a>]) -> Result<()> {
    let mut seen = FxHashMap::default();
    for Scenario { name, head } in scenarios {
        let cause = if name.is_empty() {
            "a scenario's name is missing".into()
        } else if name.chars().count() > MAX_NAME_LENGTH {
            format!("a scenario's name may have at most {MAX_NAME_LENGTH} characters")
        } else if let Some(first) = seen.insert(name, *head) {
            format!("the scenario {} is already in cell {}", quoted(name), outline.original(first))
        } else {
            continue;
        };
        return Err(outline.fault(*head, cause));
    }
    Ok(())
}

/// The scenarios that are asked for. A name needs neither its case nor its unit, if it fits only one.
pub(super) fn choose<'a, 'b>(
    grid: &Grid,
    all: &'b [Scenario<'a>],
    wanted: &Scenarios,
) -> Result<&'b [Scenario<'a>]> {
    let names = || listed(all.iter().map(|scenario| quoted(&scenario.name)));
    let given = match wanted {
        Scenarios::Named(given) => given,
        Scenarios::Only if all.len() > 1 => refuse!(&grid.origin => "has {} scenarios; give \
            --scenario with one of {}", all.len(), names()),
        Scenarios::Only | Scenarios::All => return Ok(all),
    };
    let mut name = String::new();
    tidy(given, &mut name);
    let lower = name.to_lowercase();
    let has_unit = |it: &str| {
        let (start, rest) = it.rsplit_once(['(', '[']).unwrap_or_default();
        !rest.is_empty() && start.trim_end().to_lowercase() == lower
    };
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|it| it == name, &|it| it.to_lowercase() == lower, &has_unit];
    for fits in tests {
        let mut fitting = all.iter().filter(|scenario| fits(&scenario.name));
        if let (Some(only), None) = (fitting.next(), fitting.next()) {
            return Ok(std::slice::from_ref(only));
        }
    }
    let hint = match nearest(&name, all.iter().map(|scenario| &*scenario.name)) {
        Some(known) => format!("; did you mean {}?", quoted(known)),
        None => String::new(),
    };
    refuse!(&grid.origin => "has no scenario {}, only {}{hint}", quoted(given), names())
}
