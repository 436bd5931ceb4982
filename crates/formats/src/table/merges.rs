//! Merged cells, whose text a workbook stores only in the first of them.
//!
//! A name that is merged down three rows holds for each. An amount cannot be shared out, so its
//! copies are marked and later refused. A title that is merged across columns stays one cell.

use std::collections::BTreeMap;

use calamine::Dimensions;

use super::{Cell, Grid, Kind, Result, is_numeric};

/// The columns of a sheet.
const WIDTH: u32 = 16_384;

/// The grid as its reader sees it. A row that has no cell of its own stays blank.
pub(super) fn spread(grid: Grid, mut regions: Vec<Dimensions>) -> Result<Grid> {
    if regions.is_empty() {
        return Ok(grid);
    }
    regions.sort_unstable_by_key(|region| region.start);
    let mut regions = regions.into_iter().peekable();
    let mut spread = Grid::new(grid.origin.clone(), None);
    spread.formats.clone_from(&grid.formats);
    // By column: the cell that covers it, and the number of the last row that it covers.
    let mut covers: BTreeMap<u32, (Cell<'_>, u32)> = BTreeMap::new();
    for row in grid.rows() {
        covers.retain(|_, (_, last)| *last >= row.number);
        let mut cells: BTreeMap<_, _> = row.cells().map(|cell| (cell.column, cell)).collect();
        while let Some(Dimensions { start, end }) = regions.next_if(|it| it.start.0 < row.number) {
            let first = row.cell(start.1);
            if start.0 + 1 == row.number && !first.is_empty() && !covers.contains_key(&start.1) {
                let right = if is_numeric(first) { end.1.min(WIDTH) } else { start.1 };
                covers.extend((start.1..=right).map(|it| (it, (first, end.0.saturating_add(1)))));
            }
        }
        for (&column, &(first, _)) in &covers {
            let is_copy = (first.row, first.column) != (row.number, column);
            let is_value = matches!(first.kind, Kind::Text | Kind::Number | Kind::Formula);
            let kind = if is_copy && is_value { Kind::Merged } else { first.kind };
            cells.insert(column, Cell { kind, row: row.number, column, ..first });
        }
        cells.into_values().try_for_each(|cell| spread.push(cell))?;
    }
    Ok(spread)
}
