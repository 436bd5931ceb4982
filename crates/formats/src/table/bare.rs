//! A matrix without names, whose rows and columns are in the order of the bank table.

use seqclear_model::BankId;

use super::grid::{Cell, Grid, Row};
use super::matrix::Matrix;
use super::names::Names;
use super::notes::Notes;
use super::numeral::is_numeric;
use crate::ReadError;

pub(super) fn find<'a>(
    grid: &'a Grid,
    names: &Names,
    notes: &mut Notes,
) -> Result<Matrix<'a>, ReadError> {
    let size = names.len();
    let mut rows: Vec<_> = grid.rows().collect();
    // A title has few cells. A full row of words would be labels or headers that are not known.
    let is_remark = |row: &Row<'_>| !is_numeric(row.first()) && row.cells().len() == 1;
    let start = rows.iter().position(|row| !is_remark(row)).unwrap_or(rows.len());
    let end = rows.iter().rposition(|row| !is_remark(row)).map_or(start, |last| last + 1);
    let below = rows.split_off(end);
    let mut above: Vec<_> = rows.drain(..start).collect();

    // pandas and R number the columns, and perhaps the rows.
    let mut index = None;
    if let Some(&header) = rows.first().filter(|row| rows.len() > size && counts(row.cells(), size))
    {
        above.push(rows.remove(0));
        let before = header.first().column.checked_sub(1);
        index = before.filter(|&column| counts(rows.iter().map(|row| row.cell(column)), size));
    }
    let shape = Shape::of(grid, &rows, index, size).ok_or_else(|| misfit(grid, &rows, names))?;
    if let Some(row) =
        rows.iter().find(|row| grid.delimiter.is_some() && row.width < shape.left + size as u32)
    {
        let cause = format!("has too few cells for the {size} banks of the bank table");
        return Err(grid.row_fault(*row, cause));
    }
    if let Some(&first) = rows.first().filter(|row| !row.cells().any(is_numeric) && is_wordy(**row))
    {
        return Err(misfit(grid, &[first], names));
    }
    notes.skipped("above the table", above);
    notes.skipped("below the table", below);
    notes.extend(index.map(|_| "ignored the column that numbers the rows".into()));

    let bank = |at, row: Row<'_>| shape.top.map_or(at, |top| (row.number - top) as usize);
    let rows = rows.into_iter().enumerate().map(|(at, row)| (BankId::new(bank(at, row)), row));
    let columns = (0..size).map(|at| (shape.left + at as u32, BankId::new(at)));
    Ok(Matrix {
        grid,
        kind: "a bare matrix in the order of the bank table",
        rows: rows.collect(),
        columns: columns.collect(),
    })
}

/// Whether the rows from `first` on are a square of this size.
pub(super) fn has_shape(grid: &Grid, first: Row<'_>, size: usize) -> bool {
    let rows = grid.rows().filter(|row| row.number >= first.number);
    let rows: Vec<_> = rows.filter(|row| row.cells().any(is_numeric)).collect();
    Shape::of(grid, &rows, None, size).is_some()
}

/// Where the square is. Its outer rows and columns may be empty, but then only at `A1`.
struct Shape {
    left: u32,
    /// The number of the first row, where blank rows belong to banks.
    top: Option<u32>,
}

impl Shape {
    fn of(grid: &Grid, rows: &[Row<'_>], index: Option<u32>, size: usize) -> Option<Self> {
        let size = size as u32;
        let (first, last) = (rows.first()?.number, rows.last()?.number);
        let top = match rows.len() as u32 {
            count if count == size => None,
            _ if last - first + 1 == size => Some(first),
            _ if grid.height == size && grid.rows().len() == rows.len() => Some(1),
            _ => return None,
        };
        let leftmost = rows.iter().map(|row| row.first().column).min()?;
        let right = rows.iter().map(|row| row.last().column + 1).max()?;
        let width = rows.iter().map(|row| row.width).max()?;
        let left = match index {
            Some(index) => index + 1,
            None if right - leftmost == size => leftmost,
            None if width == size => 0,
            None => return None,
        };
        (right <= left + size && leftmost >= index.unwrap_or(left)).then_some(Self { left, top })
    }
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
    match rows.first() {
        Some(&row) if is_wordy(row) => grid.fault(
            row.last(),
            format_args!(
                "{} is not in the bank table, and no known header; a list needs the headers \
                 debtor, creditor and amount or --column, and a matrix the banks' names",
                row.last().quoted()
            ),
        ),
        None => grid.error("has no row of several cells; is --delimiter needed?"),
        Some(_) => {
            let width = rows.iter().map(|row| row.last().column + 1).max().unwrap_or(0);
            grid.error(format_args!(
                "has no known header and no row of bank names, and is {} by {width} cells, where \
                 a bare matrix of these banks is {size} by {size}; for a list, give --column",
                rows.len()
            ))
        }
    }
}
