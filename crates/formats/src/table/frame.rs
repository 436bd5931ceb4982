//! A table that is in memory already, such as a DataFrame.

use super::{Cell, Grid, Kind, Result};

/// Columns of equal length, which are read as the CSV file that pandas would write of them.
///
/// Unlike in that file, a number cannot be mistaken for text with another decimal mark, nor a missing
/// value for 0.
#[derive(Debug, Clone)]
pub struct Frame {
    /// Each column's header and entries.
    pub columns: Vec<(String, Vec<Entry>)>,
    /// How many of the first columns are the index, by which errors name a row.
    pub levels: usize,
}

/// One value of a [`Frame`].
#[derive(Debug, Clone)]
pub enum Entry {
    /// Read as a cell of a text file is.
    Text(String),
    /// An integer, a fraction, or a decimal with a point.
    Number(String),
    /// NaN, or any other mark of a missing value.
    Missing,
}

pub(super) fn read(frame: &Frame, origin: String) -> Result<Grid> {
    let mut grid = Grid::new(origin, Some(b','));
    grid.index_levels = Some(frame.levels as u32);
    let height = frame.columns.iter().map(|(_, entries)| entries.len()).max().unwrap_or(0);
    for (row, at) in (1..).zip([None].into_iter().chain((0..height).map(Some))) {
        for (column, (header, entries)) in (0..).zip(&frame.columns) {
            let (text, kind) = match at.map(|at| entries.get(at)) {
                None => (&**header, Kind::Text),
                Some(Some(Entry::Text(text))) => (&**text, Kind::Text),
                Some(Some(Entry::Number(text))) => (&**text, Kind::Number),
                Some(Some(Entry::Missing) | None) => ("NaN", Kind::Missing),
            };
            grid.push(Cell { kind, ..Cell::text(text, row, column) })?;
        }
        grid.end_row(row, frame.columns.len() as u32);
    }
    Ok(grid)
}

/// What a frame's owner calls a row and a column, as in ` (index 2, column "amount")`. Empty for any
/// other table.
pub(super) fn labels(grid: &Grid, row: u32, column: Option<u32>) -> String {
    let Some(levels) = grid.index_levels else { return String::new() };
    let find = |number| grid.rows().find(|row| row.number == number);
    let shown = |cell: Cell<'_>| match cell.kind {
        Kind::Text => format!("{cell:#}"),
        _ => cell.text.to_owned(),
    };
    let index = find(row).filter(|_| row > 1 && levels > 0).map(|row| {
        let index = Vec::from_iter((0..levels).map(|level| shown(row.cell(level))));
        format!("index {}", index.join("/"))
    });
    let header = column.zip(find(1)).map(|(column, header)| header.cell(column));
    let header = header.filter(|it| !it.is_empty()).map(|it| format!("column {it:#}"));
    match Vec::from_iter(index.into_iter().chain(header)).join(", ") {
        both if both.is_empty() => both,
        both => format!(" ({both})"),
    }
}
