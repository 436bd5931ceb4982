//! `--where`: the rows of one date or scenario, out of a table that has several.

use std::collections::BTreeSet;

use super::headers::{is_period, mentions_total};
use super::matching::{header_row, named};
use super::names::loose_key;
use super::{Column, Grid, HEAD, Notes, Result, Row, is_gap, is_numeric, listed, quoted};

/// Removes the rows with other values, and the headers that this table has from `unused`.
pub(super) fn apply(
    grid: &mut Grid,
    wanted: &[Column],
    unused: &mut BTreeSet<&str>,
    notes: &mut Notes,
) -> Result<()> {
    let only = grid.options.only.clone();
    for given in BTreeSet::from_iter(only.iter().map(|(header, _)| &**header)) {
        let values = only.iter().filter(|(header, _)| header == given);
        let values = Vec::from_iter(values.map(|(_, value)| loose_key(value.trim())));
        let top = header_row(grid, wanted).into_iter().chain(grid.rows().take(HEAD));
        let Some(head) = top.flat_map(|row| named(row, given, false)).next() else { continue };
        // Units and footnotes hold for all rows.
        let is_data = |row: &Row<'_>| {
            row.number > head.row && (row.cells().len() > 2 || row.cells().any(is_numeric))
        };
        let cells = grid.rows().filter(is_data).map(|row| (row, row.cell(head.column)));
        let (kept, others): (Vec<_>, Vec<_>) =
            cells.partition(|(_, cell)| values.contains(&loose_key(cell.text)));
        let (blank, others): (Vec<_>, Vec<_>) = others.into_iter().partition(|(_, it)| is_gap(*it));
        // A letter is another column in each table, and a bank's `Type` is not a contract's.
        let is_other = given.starts_with('@') || wanted[0] == Column::Bank && !is_period(given);
        if kept.is_empty() && is_other {
            continue;
        } else if kept.is_empty() {
            let all = BTreeSet::from_iter(others.iter().map(|(_, cell)| cell.text));
            let all = listed(all.into_iter().map(quoted));
            refuse!(grid, head => "has no value that --where gives, only {all}");
        }
        let is_open =
            |row: Row<'_>| row.cells().any(is_numeric) && !mentions_total(row.first().text);
        if let Some((_, cell)) = blank.into_iter().find(|(row, _)| is_open(*row)) {
            return Err(grid.fault(cell, "is empty, so --where cannot place this row; fill it in"));
        }
        notes.add(format!("{} rows left out by their {}", others.len(), quoted(given)));
        let others = Vec::from_iter(others.into_iter().map(|(row, _)| row.number));
        grid.retain(|row| others.binary_search(&row).is_err());
        unused.remove(given);
    }
    Ok(())
}
