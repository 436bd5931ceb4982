//! Which cell of a row names a column, by a known header or by what `--column` gave.

use super::delimited::delimiters;
use super::grid::{column_of, tidy};
use super::headers::{edge_end, is_no_money, is_numbered, is_numbering, year};
use super::{Cell, Column, Grid, HEAD, ReadError, Result, Row, Rows, key, letters, listed, quoted};

/// Added to the rank of a header such as `Exposure (%)`, which is found only to be refused.
const NO_MONEY: usize = 100;

/// The first row near the top that names all the columns that are needed.
pub(super) fn header_row<'a>(grid: &'a Grid, wanted: &[Column]) -> Option<Row<'a>> {
    grid.rows().take(HEAD).find(|row| missing(*row, wanted).is_empty())
}

/// The one cell of the row that names this column, unless it may be absent and is.
pub(super) fn pick<'a>(
    row: Row<'a>,
    wanted: &[Column],
    column: Column,
) -> Result<Option<Cell<'a>>> {
    let is_optional =
        !column.is_required() && row.grid.options.column(column).is_none_or(str::is_empty);
    match candidates(row, column, wanted)[..] {
        [cell] => Ok(Some(cell)),
        [] if is_optional => Ok(None),
        [] => Err(absent(row.grid, row, column, wanted)),
        [first, second, ..] => Err(row.grid.fault(second, twice(column, first, second))),
    }
}

/// A key is costly, and the top of a matrix has many amounts, which need none.
fn has_words(cell: &Cell<'_>) -> bool {
    cell.text.contains(char::is_alphabetic)
}

/// The cells of a header such as `Source, Target, Weight` that name the two ends of an edge.
pub(super) fn edge_ends(row: Row<'_>) -> Option<[Cell<'_>; 2]> {
    let end = |end| row.cells().filter(has_words).find(|cell| edge_end(cell.text) == Some(end));
    Some([end(0)?, end(1)?])
}

/// The needed columns that a row does not name.
pub(super) fn missing(row: Row<'_>, wanted: &[Column]) -> Vec<Column> {
    let lacks = |column: &Column| candidates(row, *column, wanted).is_empty();
    wanted.iter().copied().filter(|column| column.is_required()).filter(lacks).collect()
}

/// The cells of a row that name a column best.
pub(super) fn candidates<'a>(row: Row<'a>, column: Column, wanted: &[Column]) -> Vec<Cell<'a>> {
    let options = &row.grid.options;
    let is_due = |it: &Cell<'_>| options.year.is_none_or(|due| year(it.text).unwrap_or(due) == due);
    if let Some(given) = options.column(column) {
        return named(row, given, column.is_required()).into_iter().filter(is_due).collect();
    }
    let given = wanted.iter().filter_map(|other| options.column(*other));
    let taken: Vec<_> = given.flat_map(|given| named(row, given, true)).collect();
    let free = row.cells().filter(|cell| taken.iter().all(|other| other.column != cell.column));
    let cells = best(free.filter(has_words).filter(is_due), |cell| {
        let rank = column
            .rank(&key(cell.text))
            .filter(|_| !column.is_amount() || !is_numbered(cell.text))?;
        Some(rank + if column.is_amount() && is_no_money(cell.text) { NO_MONEY } else { 0 })
    });
    match (column, row.first().column.checked_sub(1), options.source) {
        _ if !cells.is_empty() => cells,
        // pandas and R leave the header of the row names empty.
        (Column::Bank | Column::OutsideReference, Some(before), _) => vec![row.cell(before)],
        (Column::Bank, ..) => {
            row.cells().filter(has_words).filter(|cell| is_numbering(cell.text)).collect()
        }
        (Column::Debtor | Column::Creditor, _, Some(source)) => {
            let end = usize::from((column == Column::Debtor) != (source == Rows::Owe));
            edge_ends(row).map(|ends| ends[end]).into_iter().collect()
        }
        _ => cells,
    }
}

/// The cells of a row that fit a header or a letter that the user gave.
pub(super) fn named<'a>(row: Row<'a>, given: &str, is_required: bool) -> Vec<Cell<'a>> {
    if let Some(column) = given.strip_prefix('@').and_then(column_of) {
        // A title has nothing in the other columns, but a header may have an empty corner.
        let is_corner = column + 1 == row.first().column;
        let cell = Some(row.cell(column)).filter(|c| !c.is_empty() || is_corner || !is_required);
        return cell.into_iter().collect();
    }
    let mut header = String::new();
    tidy(given, &mut header);
    let (lower, loose) = (header.to_lowercase(), key(&header));
    // `Assets 2023` must not find `Assets 2024`, although `Assets` may.
    let is_bare = lower.chars().filter(|character| character.is_alphanumeric()).eq(loose.chars());
    best(row.cells(), |cell| match cell.text {
        text if text == header => Some(0),
        text if text.to_lowercase() == lower => Some(1),
        text => (is_bare && !loose.is_empty() && key(text) == loose)
            .then(|| 2 + usize::from(is_no_money(text))),
    })
}

/// The cells of the lowest rank.
fn best<'a>(
    cells: impl Iterator<Item = Cell<'a>>,
    rank: impl Fn(Cell<'a>) -> Option<usize>,
) -> Vec<Cell<'a>> {
    let ranked: Vec<_> = cells.filter_map(|cell| Some((rank(cell)?, cell))).collect();
    let lowest = ranked.iter().map(|(rank, _)| *rank).min();
    ranked.into_iter().filter(|(rank, _)| Some(*rank) == lowest).map(|(_, cell)| cell).collect()
}

pub(super) fn twice(column: Column, first: Cell<'_>, second: Cell<'_>) -> String {
    let choice = match [second, first].map(|cell| year(cell.text)) {
        [Some(one), Some(other)] if one != other => format!("--year {one} or {other}"),
        _ => format!("--column {column}=@{} or @{}", letters(second.column), letters(first.column)),
    };
    format!("{second:#} or {first:#} in {first} could hold the {column}; choose with {choice}")
}

fn absent(grid: &Grid, row: Row<'_>, column: Column, wanted: &[Column]) -> ReadError {
    let mut has = format!("the row has {}", listed(row.cells().map(|it| quoted(it.text))));
    if let Some(delimiter) = grid.delimiter.filter(|_| row.width == 1) {
        has += &format!(" and no {}; is --delimiter needed?", delimiters(delimiter));
    }
    if let Some(given) = grid.options.column(column) {
        return grid
            .row_fault(row, format_args!("no column {} for --column; {has}", quoted(given)));
    }
    if let (Column::Debtor | Column::Creditor, Some(ends)) = (column, edge_ends(row)) {
        return undirected(grid, row, ends);
    }
    let mut lacking = missing(row, wanted);
    lacking.retain(|column| grid.options.column(*column).is_none());
    let names: Vec<_> = lacking.iter().map(Column::to_string).collect();
    let flags: Vec<_> = names.iter().map(|name| format!("--column {name}=HEADER")).collect();
    let (names, flags) = (names.join(" or the "), flags.join(" "));
    let advice = format!("give {flags}, or a letter such as @A for HEADER");
    grid.row_fault(row, format_args!("no known header for the {names}; {advice}; {has}"))
}

/// Explains the choice on the first of the user's own edges.
fn undirected(grid: &Grid, header: Row<'_>, ends: [Cell<'_>; 2]) -> ReadError {
    let example = grid.rows().find(|row| row.number > header.number).unwrap_or(header);
    let [source, target] = ends.map(|end| quoted(example.cell(end.column).text));
    let [from, to] = ends.map(|end| quoted(end.text));
    let cause = format!(
        "an edge list with {from} and {to} does not say who owes; give --source owes if row {} \
         means that {source} owes {target}, or --source lends if {target} owes {source}",
        example.number
    );
    grid.row_fault(header, cause)
}
