//! A matrix without names, whose rows and columns are in the order of the bank table.

use seqclear_model::BankId;

use super::matrix::Matrix;
use super::positions::{Positions, ambiguous};
use super::totals::{is_near, value};
use super::{
    Amounts, Blanks, Cell, Grid, Names, Notes, ReadError, Result, Row, is_numeric, letters,
};

pub(super) fn find<'a>(grid: &'a Grid, names: &Names, notes: &mut Notes) -> Result<Matrix<'a>> {
    let size = names.len();
    let mut rows: Vec<_> = grid.rows().collect();
    let start = rows.iter().position(|row| !is_remark(row)).unwrap_or(rows.len());
    let end = rows.iter().rposition(|row| !is_remark(row)).map_or(start, |last| last + 1);
    let below = rows.split_off(end);
    let mut above: Vec<_> = rows.drain(..start).collect();

    let (header, mut index) = (numbering(grid, size), None);
    if let Some(header) = header {
        above.push(rows.remove(0));
        let before = header.first().column.checked_sub(1);
        index = before.filter(|&column| counts(rows.iter().map(|row| row.cell(column)), size));
    }
    let headed = header.map(|row| row.first().column).filter(|&left| {
        let within =
            |row: &Row<'_>| row.first().column >= left && row.last().column < left + size as u32;
        rows.iter().all(within)
    });
    let mut left =
        headed.or_else(|| left(&rows, index, size)).ok_or_else(|| misfit(grid, &rows, names))?;
    if let Some(&first) = rows.first().filter(|row| !row.cells().any(is_numeric) && is_wordy(**row))
    {
        return Err(misfit(grid, &[first], names));
    }
    let last = left + size as u32 - 1;
    if header.is_none() && left > 0 && holds_row_sums(grid, &rows, last) {
        match grid.options.blanks {
            None => {
                return Err(ambiguous(grid, &format!("column {}", letters(left - 1)), "column"));
            }
            Some(Blanks::Skip) => {}
            Some(Blanks::Keep) => {
                notes.add(format!("ignored the totals in column {}", letters(last)));
                left -= 1;
            }
        }
    }
    let columns: Vec<_> = (left..left + size as u32).collect();
    let placed = Positions { grid, header, rows: &rows, columns: &columns }.find(notes)?;
    let placed = placed.ok_or_else(|| misfit(grid, &rows, names))?;
    if let Some(row) =
        rows.iter().find(|row| grid.delimiter.is_some() && row.width < left + size as u32)
    {
        let cause = format!("has too few cells for the {size} banks of the bank table");
        return Err(grid.row_fault(*row, cause));
    }
    notes.skipped("above the table", above);
    notes.skipped("below the table", below);
    notes.extend(index.map(|_| "ignored the column that numbers the rows".into()));
    Ok(Matrix {
        grid,
        kind: "a bare matrix in the order of the bank table",
        header,
        corner: None,
        rows: placed.into_iter().map(|(at, row)| (BankId::new(at), row)).collect(),
        columns: columns.into_iter().zip((0..size).map(BankId::new)).collect(),
    })
}

/// A title has few cells. A full row of words would be labels or headers that are not known.
fn is_remark(row: &Row<'_>) -> bool {
    !is_numeric(row.first()) && row.cells().len() == 1
}

/// The row in which pandas and R number the columns.
pub(super) fn numbering<'a>(grid: &'a Grid, size: usize) -> Option<Row<'a>> {
    let mut rows = grid.rows().filter(|row| !is_remark(row));
    let first = rows.next().filter(|row| counts(row.cells(), size))?;
    let has_room = match grid.options.blanks {
        Some(Blanks::Keep) => grid.height - first.number >= size as u32,
        _ => rows.count() >= size || !is_numeric(first.first()),
    };
    has_room.then_some(first)
}

/// Whether the rows from `first` on are a square of this size.
pub(super) fn has_shape(grid: &Grid, first: Row<'_>, size: usize) -> bool {
    let rows = grid.rows().filter(|row| row.number >= first.number);
    let rows: Vec<_> = rows.filter(|row| row.cells().any(is_numeric)).collect();
    let span = rows.last().map_or(0, |last| last.number + 1 - first.number);
    let is_whole_file = grid.height as usize == size && grid.rows().len() == rows.len();
    (rows.len() == size || span as usize == size || is_whole_file)
        && left(&rows, None, size).is_some()
}

/// The first bank's column. The outer columns may be empty, but then the matrix starts at `A`.
fn left(rows: &[Row<'_>], index: Option<u32>, size: usize) -> Option<u32> {
    let size = size as u32;
    let leftmost = rows.iter().map(|row| row.first().column).min()?;
    let right = rows.iter().map(|row| row.last().column + 1).max()?;
    let width = rows.iter().map(|row| row.width).max()?;
    let left = match index {
        Some(index) => index + 1,
        None if right - leftmost == size => leftmost,
        None if width == size => 0,
        None => return None,
    };
    (right <= left + size && leftmost >= index.unwrap_or(left)).then_some(left)
}

/// Whether the last column holds the sum of each row, which would hide a blank first column.
fn holds_row_sums(grid: &Grid, rows: &[Row<'_>], last: u32) -> bool {
    let amounts = Amounts::new(grid, rows.iter().flat_map(|row| row.cells()));
    let value = |cell: Cell<'_>| value(cell, &amounts).unwrap_or(0.0);
    let adds_up = |row: &Row<'_>| {
        let terms = row.cells().filter(|cell| cell.column < last);
        is_near(value(row.cell(last)), terms.map(value).sum(), row.cells().len())
    };
    rows.iter().all(adds_up) && rows.iter().any(|row| value(row.cell(last)) != 0.0)
}

/// Whether these are `size` cells that count up from 0 or 1, as in `0, 1, 2` or `V1, V2, V3`.
fn counts<'a>(cells: impl Iterator<Item = Cell<'a>>, size: usize) -> bool {
    let number = |cell: Cell<'_>| cell.text.trim_start_matches(['V', 'X']).parse::<usize>().ok();
    let numbers: Option<Vec<_>> = cells.map(number).collect();
    numbers.is_some_and(|all| (0..2).any(|from| all.iter().copied().eq(from..from + size)))
}

fn is_wordy(row: Row<'_>) -> bool {
    row.cells().filter(|cell| cell.text.contains(char::is_alphabetic) && !is_numeric(*cell)).count()
        > 1
}

/// Why the rows are no bare matrix. As nothing else fitted either, this names the alternatives.
fn misfit(grid: &Grid, rows: &[Row<'_>], names: &Names) -> ReadError {
    let size = names.len();
    match rows.first().map(|row| row.last()) {
        Some(cell) if is_wordy(rows[0]) => {
            let needs = "a list needs the headers debtor, creditor and amount or --column, and a \
                matrix the banks' names";
            grid.fault(cell, format!("{cell:#} is no known bank or header; {needs}"))
        }
        None => grid.error("has no row of several cells; is --delimiter needed?"),
        Some(_) => {
            let width = rows.iter().map(|row| row.last().column + 1).max().unwrap_or(0);
            grid.error(format_args!(
                "has no known header and no row of bank names, and is {} by {width} cells, where \
                 a bare matrix of these banks is {size} by {size}; if its last rows are blank, give \
                 --blanks keep, and for a list, --column",
                rows.len()
            ))
        }
    }
}
