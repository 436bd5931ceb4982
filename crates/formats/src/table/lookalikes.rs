//! Numbers that are no amounts, such as those of loans, and rows that are no debts.

use super::Column;
use super::grid::{Cell, Grid, Kind, Row, letters};
use super::headers::{key, names_a_contract};
use super::names::Names;
use super::notes::listed;
use super::numeral::is_numeric;
use crate::ReadError;

/// Numbers of this many digits each, and not round, look like identifiers.
const SERIAL_DIGITS: usize = 4;

/// The error for a header such as `Loan #`.
pub(super) fn identifier(
    grid: &Grid,
    header: Row<'_>,
    cell: Cell<'_>,
    column: Column,
) -> ReadError {
    let cause = format!(
        "{} holds identifiers or counts, and no money; give the column of the {column} with \
         --column {column}=HEADER; the row has {}",
        cell.quoted(),
        listed(header.cells().map(Cell::quoted))
    );
    grid.fault(cell, cause)
}

/// Refuses a column such as `Loan` that holds serial numbers, where another one could be the amount.
pub(super) fn check_amounts<'a>(
    grid: &Grid,
    head: Cell<'_>,
    mut unused: impl Iterator<Item = Cell<'a>>,
    rows: &[Row<'_>],
) -> Result<(), ReadError> {
    if !names_a_contract(head.text)
        || !are_serial(rows.iter().map(|row| row.cell(head.column).text))
    {
        return Ok(());
    }
    let has_numbers = |head: &Cell<'_>| rows.iter().any(|row| is_numeric(row.cell(head.column)));
    let Some(other) = unused.find(has_numbers) else { return Ok(()) };
    let cause = format!(
        "{} seems to hold identifiers, so {} in {other} could be the amount; choose with --column \
         amount=@{} or @{}",
        head.quoted(),
        other.quoted(),
        letters(other.column),
        letters(head.column)
    );
    Err(grid.fault(head, cause))
}

/// Refuses debts with a column such as `Reference` that names only third banks. Those rows are swaps,
/// and would be owed in full.
pub(super) fn check_references<'a>(
    grid: &Grid,
    unused: impl Iterator<Item = Cell<'a>>,
    rows: &[Row<'_>],
    parties: &[u32],
    names: &Names,
) -> Result<(), ReadError> {
    for head in unused.filter(|head| Column::Reference.rank(&key(head.text)).is_some()) {
        let cells = rows.iter().map(|row| (row, row.cell(head.column)));
        let mut filled = cells.filter(|(_, cell)| !cell.is_empty() && cell.kind != Kind::Missing);
        let is_third = |(row, cell): (&Row<'_>, Cell<'_>)| {
            let bank = names.get(cell.text);
            bank.is_some() && parties.iter().all(|&party| names.get(row.cell(party).text) != bank)
        };
        if let Some((_, cell)) = filled.clone().next().filter(|_| filled.all(is_third)) {
            let cause = format!(
                "{} names the bank {}, so this row seems to be a swap; move such rows to a table of \
                 their own for --swaps, or rename the column if they are debts",
                head.quoted(),
                cell.quoted()
            );
            return Err(grid.fault(cell, cause));
        }
    }
    Ok(())
}

/// Whether these are different whole numbers that lie close together, or are long and not round.
fn are_serial<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> bool {
    let numbers: Result<Vec<u64>, _> = texts.clone().map(str::parse).collect();
    let mut numbers = numbers.unwrap_or_default();
    numbers.sort_unstable();
    let (Some(lowest), Some(highest)) = (numbers.first(), numbers.last()) else { return false };
    let digits = texts.clone().map(str::len).max().unwrap_or(0);
    let is_code = digits >= SERIAL_DIGITS
        && texts.clone().all(|text| text.len() == digits)
        && numbers.iter().any(|number| number % 10 != 0);
    let is_run = numbers.len() > 1 && highest - lowest < 2 * numbers.len() as u64;
    numbers.is_sorted_by(|one, next| one < next) && (is_code || is_run)
}
