//! Headers of two rows, such as `External assets` above `2024` and `2025`.

use super::headers::{is_period, year};
use super::matching::{candidates, header_row};
use super::{Cell, Column, Grid, HEAD, Kind, Row, is_numeric, key};
use crate::error::head;

/// Gives each column of a list its whole heading, in one row.
pub(super) fn join(grid: &mut Grid, wanted: &[Column]) {
    let Some(header) = header_row(grid, wanted) else { return };
    let row = |number| grid.rows().take(HEAD + 1).find(|row| row.number == number);
    // A heading reaches to the right, up to the next one.
    let below = |upper: Row<'_>, cell: Cell<'_>| {
        format!("{} {}", head(upper.up_to(cell.column).text, 100), cell.text).trim().to_owned()
    };
    let labels = wanted.iter().filter(|column| column.is_name());
    let labels = Vec::from_iter(labels.flat_map(|it| candidates(header, *it, wanted)));
    let (number, mut cells) = (header.number, Vec::new());
    if let Some(lower) = row(number + 1).filter(|lower| goes_on(header, *lower, &labels)) {
        let is_own = |it: &Cell<'_>| {
            let is_label =
                labels.iter().any(|label| label.column == it.column && !label.is_empty());
            it.kind != Kind::Merged && !is_label && !is_period(it.text)
        };
        cells.extend(lower.cells().filter(is_own).map(|it| (it.column, below(header, it))));
        grid.rewrite(number, cells);
        grid.retain(|row| row != number + 1);
    } else if let Some(upper) = row(number - 1).filter(|it| it.last().column > 0) {
        let mut texts = Vec::from_iter(header.cells().map(|cell| cell.text));
        texts.sort_unstable();
        for cell in header.cells() {
            let (whole, next) =
                (below(upper, cell), texts.partition_point(|it| *it < cell.text) + 1);
            let says_more = key(&whole) != key(cell.text) && Column::is_known(&key(&whole));
            cells.extend(
                (says_more || texts.get(next) == Some(&cell.text)).then_some((cell.column, whole)),
            );
        }
        grid.rewrite(number, cells);
    }
}

/// Whether the row below a header belongs to it: it has years, or tells the columns of one heading
/// apart.
fn goes_on(header: Row<'_>, lower: Row<'_>, labels: &[Cell<'_>]) -> bool {
    let mut labels = labels.iter().map(|label| lower.cell(label.column));
    let is_merged = labels.clone().any(|it| it.kind == Kind::Merged);
    let is_nameless =
        labels.all(|it| it.is_empty() || is_period(it.text) || Column::is_known(&key(it.text)));
    let numbers = Vec::from_iter(lower.cells().filter(|cell| is_numeric(*cell)));
    let has_years = !numbers.is_empty()
        && numbers.iter().all(|it| year(it.text) == it.text.parse().ok().or(Some(0)));
    let is_shared =
        |it: Cell<'_>| it.column > header.first().column && header.cell(it.column).is_empty();
    match lower.cells().any(is_shared) {
        true => is_merged || is_nameless || has_years,
        false => is_nameless && has_years || is_merged && !numbers.is_empty(),
    }
}
