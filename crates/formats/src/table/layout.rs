//! Telling a list of debts from a labelled matrix and a bare one.

use rustc_hash::FxHashSet;

use super::headers::edge_end;
use super::list::DEBTS;
use super::matching::{edge_ends, header_row};
use super::{Cell, Column, Grid, HEAD, Layout, Names, Result, Row, bare, is_numeric, key};

/// Whether the top of a sheet looks like an edge list or a matrix.
pub(super) fn fits(grid: &Grid, names: &Names) -> bool {
    let is_bare =
        |row: Row<'_>| row.cells().len() + 1 >= names.len() && row.cells().all(is_numeric);
    grid.rows().any(|row| edge_ends(row).is_some())
        || label_row(grid, names).is_some()
        || grid.rows().filter(|row| is_bare(*row)).count() > 1
}

pub(super) fn detect(grid: &Grid, names: &Names) -> Result<Layout> {
    if let Some(layout) = grid.options.layout {
        return Ok(layout);
    }
    let is_named = DEBTS.iter().any(|column| grid.options.column(*column).is_some());
    let mut top = grid.rows().take(HEAD);
    if is_named || header_row(grid, &DEBTS).is_some() || top.clone().any(|row| is_debt(row, names))
    {
        return Ok(Layout::List);
    }
    let header = label_row(grid, names);
    if header.is_some_and(|header| header.cells().any(|cell| is_name(cell, names))) {
        return Ok(Layout::Labelled);
    }
    // Two such words above a matrix are the titles of its axes.
    let fewest = if header.is_some() { 3 } else { 2 };
    if top.any(|row| row.cells().len() >= fewest && is_list_header(row, names)) {
        return Ok(Layout::List);
    }
    let Some(header) = header else { return Ok(Layout::Bare) };
    // The banks are numbered, so the first row of a list can look like labels, and so can amounts.
    let above = grid.rows().take_while(|row| row.number < header.number).last();
    let heads = |row: Row<'_>| {
        let column = |cell: Cell<'_>| cell.column;
        row.cells().len() > 2
            && !row.cells().any(is_numeric)
            && row.cells().map(column).eq(header.cells().map(column))
    };
    if header.first().column == 0 && is_numeric(header.first()) && above.is_some_and(heads) {
        return Ok(Layout::List);
    }
    if !bare::has_shape(grid, header, names.len()) {
        return Ok(Layout::Labelled);
    }
    let corner = header.cell(header.last().column.saturating_sub(names.len() as u32 - 1));
    let below = grid.rows().filter(|row| row.number > header.number);
    let is_bank = |cell: Cell<'_>| names.get(cell.text).is_some();
    if !is_numeric(corner)
        && header.cells().filter(|cell| cell.column != corner.column).all(is_bank)
        && below.map(|row| row.cell(corner.column)).all(is_bank)
    {
        let cause = "these numbers could be labels or amounts; give --layout labelled or bare";
        return Err(grid.row_fault(header, cause));
    }
    Ok(Layout::Bare)
}

/// The first row that mostly names different banks. Numbers count only in the first row of them.
pub(super) fn label_row<'a>(grid: &'a Grid, names: &Names) -> Option<Row<'a>> {
    let mut is_below_numbers = false;
    grid.rows().take(HEAD).find(|row| {
        let labels = row.cells().filter(|cell| !(is_below_numbers && is_numeric(*cell)));
        let banks: FxHashSet<_> = labels.filter_map(|cell| names.get(cell.text)).collect();
        is_below_numbers |= row.cells().filter(|cell| is_numeric(*cell)).count() > 1;
        // With one bank misspelt, the empty corner still tells.
        let fewest = if row.first().column > 0 && !row.cells().any(is_numeric) { 1 } else { 2 };
        banks.len() >= fewest && row.cells().len() > 1 && 2 * banks.len() + 1 >= row.cells().len()
    })
}

/// Whether a cell names a bank, and cannot be an amount.
fn is_name(cell: Cell<'_>, names: &Names) -> bool {
    !is_numeric(cell) && names.get(cell.text).is_some()
}

/// Whether a row has two banks and an amount, as in a list whose header is unknown or missing.
fn is_debt(row: Row<'_>, names: &Names) -> bool {
    let banks: Vec<_> = row.cells().filter(|cell| is_name(*cell, names)).collect();
    matches!(banks[..], [one, other] if one.text != other.text)
        && row.cells().any(|cell| is_numeric(cell) && names.get(cell.text).is_none())
}

/// Whether a row of words speaks of a party, although it is no whole header.
fn is_list_header(row: Row<'_>, names: &Names) -> bool {
    let is_party = |cell: Cell<'_>| {
        let key = key(cell.text);
        [Column::Debtor, Column::Creditor].iter().any(|column| column.rank(&key).is_some())
            || edge_end(cell.text).is_some()
    };
    row.cells().all(|cell| !is_numeric(cell) && names.get(cell.text).is_none())
        && row.cells().any(is_party)
}
