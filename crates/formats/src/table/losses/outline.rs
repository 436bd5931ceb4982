//! Where a table of losses has its banks, its header and its remarks.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Parties, Party, Scenario};
use crate::table::body::{check_widths, is_remark};
use crate::table::headers::{is_period, is_summary, is_total, year};
use crate::table::names::check_name;
use crate::table::totals::Sums;
use crate::table::units::is_whole_unit;
use crate::table::{
    Amounts, Cell, Column, Grid, HEAD, Kind, ReadError, Result, Row, is_gap, is_numeric, key,
    listed, quoted,
};

/// A table as if it had a row for each bank, whichever way it lies in its file.
pub(in crate::table) struct Outline<'a> {
    /// The table as it lies. Errors and amounts need its cells, which [`Self::original`] gives.
    pub(in crate::table) grid: &'a Grid,
    is_turned: bool,
    /// The column of the names.
    pub(in crate::table) names: u32,
    pub(in crate::table) header: Row<'a>,
    /// The rows above the header.
    pub(in crate::table) titles: Vec<Row<'a>>,
    /// The rows below it that say something of each column, such as its unit.
    pub(in crate::table) subtitles: Vec<Row<'a>>,
    /// Rows of the table as it lies, which speak of all of it.
    pub(in crate::table) remarks: Vec<Row<'a>>,
    pub(in crate::table) rows: Vec<(Party, Row<'a>)>,
    /// The names of the rows that were left out for a word such as `Average` or `Total`, among others.
    pub(super) summaries: Vec<Cell<'a>>,
}

/// Whether the top of a sheet names the banks.
pub(super) fn fits(grid: &Grid, parties: &Parties) -> bool {
    let found = [name_column(grid, parties).map(|it| it.1), name_row(grid, parties).map(|it| it.1)];
    2 * found.into_iter().flatten().max().unwrap_or(0) >= parties.network.banks().len().min(HEAD)
}

/// Whether a cell is a number, or was meant to be one.
pub(super) fn is_figure(cell: Cell<'_>) -> bool {
    let text = cell.text.trim_start_matches(|it: char| !it.is_alphanumeric());
    text.starts_with(|it: char| it.is_ascii_digit())
        || matches!(cell.kind, Kind::Uncomputed | Kind::Error)
}

pub(super) fn is_about_scenarios(header: &str) -> bool {
    matches!(&*key(header), "scenario" | "scenarios" | "scenarioname")
}

/// The column that names the banks, and how many of them it names near the top.
fn name_column(grid: &Grid, parties: &Parties) -> Option<(u32, usize)> {
    let mut named: BTreeMap<u32, FxHashSet<Party>> = BTreeMap::new();
    for row in grid.rows().take(2 * HEAD) {
        // Banks may be numbered, but their numbers do not stand amid the losses.
        let may_name = |(at, cell): &(usize, Cell<'_>)| {
            *at < 8 || at + 1 == row.cells().len() || !is_figure(*cell)
        };
        for (_, cell) in row.cells().enumerate().filter(may_name) {
            if let Some(party) = parties.get(cell.text) {
                named.entry(cell.column).or_default().insert(party);
            }
        }
    }
    let most = named.values().map(FxHashSet::len).max()?;
    // Numbers that only count the rows can name more banks than the column that is meant to.
    let is_headed = |column: u32| {
        let heads = grid.rows().take(HEAD).map(|row| row.cell(column));
        let mut heads = heads.take_while(|cell| parties.get(cell.text).is_none());
        heads.any(|cell| Column::Bank.rank(&key(cell.text)).is_some())
    };
    let is_numbered = |column: u32| {
        let mut cells = grid.rows().take(2 * HEAD).map(|row| row.cell(column));
        cells.find(|cell| parties.get(cell.text).is_some()).is_some_and(is_numeric)
    };
    let counts = named.iter().map(|(column, banks)| (*column, banks.len()));
    counts
        .filter(|(_, count)| 2 * count >= most)
        .min_by_key(|&(column, count)| (is_numbered(column) && !is_headed(column), Reverse(count)))
}

/// The first row that names most banks, and how many of them.
fn name_row<'a>(grid: &'a Grid, parties: &Parties) -> Option<(Row<'a>, usize)> {
    let count = |row: Row<'_>| {
        FxHashSet::from_iter(row.cells().take(2 * HEAD).filter_map(|it| parties.get(it.text))).len()
    };
    // A header stands above all rows of numbers.
    let is_numbers = |row: Row<'_>| row.cells().filter(|cell| is_figure(*cell)).count() > 1;
    let headers = grid.rows().take(HEAD).position(is_numbers).map_or(HEAD, |first| first + 1);
    let counted = grid.rows().take(headers).map(|row| (row, count(row)));
    counted.filter(|(_, count)| *count > 0).min_by_key(|(_, count)| Reverse(*count))
}

impl<'a> Outline<'a> {
    /// `turned` is where a table with a column for each bank is kept the other way round.
    pub(super) fn find(
        grid: &'a Grid,
        turned: &'a mut Option<Grid>,
        parties: &Parties,
    ) -> Result<Self> {
        let column = name_column(grid, parties);
        let across = name_row(grid, parties).filter(|(row, count)| match column {
            Some((column, down)) if *count == down => is_about_scenarios(row.cell(column).text),
            // Scenarios may be numbered as the banks are.
            Some((column, down)) if Column::Bank.rank(&key(row.cell(column).text)).is_some() => {
                *count > 2 * down
            }
            Some((_, down)) => *count > down,
            None => true,
        });
        let Some((names, _)) = across else {
            let Some((column, _)) = column else {
                let example = quoted(&parties.network.banks()[0].name);
                return Err(grid.error(format_args!(
                    "names no bank of the network; a table of losses has a row for each bank, such \
                     as {example}, and a column for each scenario"
                )));
            };
            let outline = Self::of(grid, grid, column, parties)?;
            check_widths(
                grid,
                outline.header,
                0,
                &Vec::from_iter(outline.rows.iter().map(|it| it.1)),
            )?;
            return Ok(outline);
        };
        let is_beside = |row: &Row<'_>| {
            row.number < names.number
                || row.number > names.number
                    && is_remark(*row, || row.cells().skip(1).any(is_figure))
        };
        let (remarks, rows): (Vec<_>, Vec<_>) = grid.rows().partition(is_beside);
        check_widths(grid, names, 0, &rows[1..])?;
        let mut cells = Vec::from_iter(rows.iter().flat_map(|row| row.cells()).map(turn));
        cells.sort_by_key(|cell| cell.row);
        let view = turned.insert(Grid::new(grid.origin.clone(), None));
        cells.into_iter().try_for_each(|cell| view.push(cell))?;
        Ok(Self { remarks, ..Self::of(grid, view, names.number - 1, parties)? })
    }

    /// `view` is the `grid` with a row for each bank, and their names in the column `names`.
    fn of(grid: &'a Grid, view: &'a Grid, names: u32, parties: &Parties) -> Result<Self> {
        let is_named = |row: &Row<'_>| parties.get(row.cell(names).text).is_some();
        let mut titles = Vec::from_iter(view.rows().take_while(|row| !is_named(row)));
        let first = view.rows().nth(titles.len()).expect("the column names a bank");
        let header = header_among(&titles, names);
        let mut outline = Self {
            grid,
            is_turned: !std::ptr::eq(grid, view),
            names,
            header: header.map_or(first, |at| titles[at]),
            titles: Vec::new(),
            subtitles: Vec::new(),
            remarks: Vec::new(),
            rows: Vec::new(),
            summaries: Vec::new(),
        };
        let Some(header) = header else {
            let cause = "no header before this bank names the scenarios; add one such as Bank,Loss";
            return Err(outline.fault(first.cell(names), cause));
        };
        titles.truncate(header);
        outline.titles = titles;
        outline.sort(view.rows().skip(header + 1), parties)?;
        Ok(outline)
    }

    /// Sorts the rows below the header, and refuses unknown, repeated and missing banks.
    fn sort(&mut self, below: impl Iterator<Item = Row<'a>>, parties: &Parties) -> Result<()> {
        let (mut seen, mut unknown) = (FxHashMap::default(), Vec::new());
        for row in below {
            let name = row.cell(self.names);
            let has_figures = || row.cells().any(|it| it.column != self.names && is_figure(it));
            if let Some(party) = parties.get(name.text) {
                if let Some(first) = seen.insert(party, name) {
                    return Err(self.repeated(name, first));
                }
                self.rows.push((party, row));
            } else if !self.is_turned && is_remark(row, has_figures) {
                self.remarks.push(row);
            } else if !has_figures() || self.rows.is_empty() && self.is_subtitle(row) {
                self.subtitles.push(row);
            } else if !row.cells().map(|it| it.text).eq(self.header.cells().map(|it| it.text)) {
                unknown.push(row);
            }
        }
        // A reference may be left out, so one that is misspelt must not pass for a heading.
        let is_absent =
            |party: &Party| matches!(party, Party::Reference(_)) && !seen.contains_key(party);
        let is_misspelt = |row: &&Row<'_>| {
            row.cells().all(|cell| cell.column == self.names || is_gap(cell))
                && parties.nearest(row.cell(self.names).text, is_absent).is_some()
        };
        unknown.extend(self.subtitles.iter().take(HEAD).filter(is_misspelt));
        for row in unknown {
            let name = row.cell(self.names);
            let label = if name.is_empty() { row.first() } else { name };
            let meant = || parties.nearest(label.text, |party| !seen.contains_key(party));
            if is_summary(label.text) && meant().is_none() {
                self.summaries.extend((!is_total(label.text)).then_some(label));
                continue;
            }
            if name.is_empty() && self.adds_up(row) {
                continue;
            }
            check_name(self.grid, self.original(name))?;
            let advice = match meant() {
                Some(known) => format!("did you mean {}?", quoted(known)),
                None => "the network has no bank or outside reference of this name".into(),
            };
            return Err(self.fault(name, format_args!("unknown bank {name:#}; {advice}")));
        }
        let network = parties.network;
        let missing = network.bank_ids().filter(|bank| !seen.contains_key(&Party::Bank(*bank)));
        match listed(missing.map(|bank| quoted(&network.bank(bank).name))) {
            missing if missing.is_empty() => Ok(()),
            missing => Err(self.grid.error(format_args!(
                "has no {} for {missing}; every bank needs one, with 0 if it loses nothing",
                if self.is_turned { "column" } else { "row" }
            ))),
        }
    }

    /// Whether a row above the banks goes on with the header, although it has numbers.
    fn is_subtitle(&self, row: Row<'a>) -> bool {
        let name = row.cell(self.names);
        let mut others = row.cells().filter(|cell| cell.column > self.names);
        name.kind == Kind::Merged
            || is_period(name.text)
            || name.is_empty() && others.all(|it| year(it.text).is_some() || is_whole_unit(it.text))
    }

    fn adds_up(&self, total: Row<'a>) -> bool {
        let values =
            |row: Row<'a>| row.cells().filter(|it| it.column > self.names && is_numeric(*it));
        let banks = self.rows.iter().filter(|(party, _)| matches!(party, Party::Bank(_)));
        let banks = banks.map(|(_, row)| values(*row));
        Sums::new(&Amounts::new(self.grid, banks.clone().flatten())).add(banks).are(values(total))
    }

    fn repeated(&self, name: Cell<'a>, first: Cell<'a>) -> ReadError {
        let mut heads = self.header.cells().filter(|head| head.column != self.names);
        let is_long = heads.any(|head| is_about_scenarios(head.text));
        let advice = if is_long { "; give each scenario a column of its own" } else { "" };
        self.fault(
            name,
            format_args!("{name:#} is already in cell {}{advice}", self.original(first)),
        )
    }

    /// A cell of these rows, with the place that it has in the file.
    pub(in crate::table) fn original(&self, cell: Cell<'a>) -> Cell<'a> {
        if self.is_turned { turn(cell) } else { cell }
    }

    /// An error about a cell of these rows.
    pub(super) fn fault(&self, cell: Cell<'a>, cause: impl std::fmt::Display) -> ReadError {
        self.grid.fault(self.original(cell), cause)
    }

    /// The [original](Self::original) cell of each of the [`Self::rows`].
    pub(super) fn cells(&self, scenario: &Scenario<'a>) -> impl Iterator<Item = Cell<'a>> {
        let column = scenario.head.column;
        self.rows.iter().map(move |(_, row)| self.original(row.cell(column)))
    }
}

/// The cell in the table that has rows for columns.
fn turn(cell: Cell<'_>) -> Cell<'_> {
    Cell { row: cell.column + 1, column: cell.row - 1, ..cell }
}

/// The place of the header among the rows above the first known bank. Some may be unknown banks'.
fn header_among(rows: &[Row<'_>], names: u32) -> Option<usize> {
    let is_wide = |row: &Row<'_>| {
        row.cells().any(|cell| cell.column != names) && !row.first().text.ends_with(':')
    };
    let is_labelled = |row: &Row<'_>| {
        let name = row.cell(names);
        name.kind != Kind::Merged
            && (Column::Bank.rank(&key(name.text)).is_some() || is_about_scenarios(name.text))
    };
    let is_below_header = |row: &Row<'_>| {
        let mut others = row.cells().filter(|cell| cell.column != names);
        if row.cell(names).is_empty() {
            return others
                .all(|cell| is_whole_unit(cell.text) && cell.text.len() > 1 || cell.text == "%");
        }
        others.any(is_figure) && row.cells().skip(1).all(|it| year(it.text).is_none())
    };
    let wide = || rows.iter().enumerate().filter(|(_, row)| is_wide(row));
    let labelled = wide().rfind(|(_, row)| is_labelled(row));
    let last = || wide().rfind(|(_, row)| !is_below_header(row));
    labelled.or_else(last).or_else(|| wide().next()).map(|(at, _)| at)
}
