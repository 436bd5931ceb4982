//! Which bank each row of a matrix belongs to, where the rows have no names.
//!
//! A blank row may be a gap, or the row of a bank that owes nothing. If it is skipped wrongly, every
//! later row moves up a bank, and a last row of totals even makes the count come out right.

use super::totals::{Sums, value};
use super::{Amounts, Blanks, Cell, Grid, Notes, ReadError, Result, Row, is_numeric};

pub(super) struct Positions<'a, 'b> {
    pub(super) grid: &'a Grid,
    /// The row that names or numbers the columns.
    pub(super) header: Option<Row<'a>>,
    /// The filled rows below it.
    pub(super) rows: &'b [Row<'a>],
    /// The columns of the banks, from the left. There are as many rows.
    pub(super) columns: &'b [u32],
}

/// One way to find a row for each bank.
#[derive(Clone, Copy)]
struct Reading {
    /// The [place](Grid::place) of the first bank's row, if blank rows count.
    top: Option<usize>,
    /// How many of the filled rows belong to banks. Those after them are totals.
    filled: usize,
}

impl<'a> Positions<'a, '_> {
    /// Each filled row after its position. None if there are too few or too many.
    pub(super) fn find(&self, notes: &mut Notes) -> Result<Option<Vec<(usize, Row<'a>)>>> {
        let Some(Reading { top, filled }) = self.choose()? else { return Ok(None) };
        let (rows, rest) = self.rows.split_at(filled);
        notes.skipped("after the last bank's row", rest.iter().copied());
        if top.is_some() && filled < self.columns.len() {
            notes.add("blank rows read as those of banks with no amounts");
        }
        let position = |at, row: &Row<'_>| top.map_or(at, |top| self.grid.place(row.number) - top);
        Ok(Some(rows.iter().enumerate().map(|(at, row)| (position(at, row), *row)).collect()))
    }

    fn values(&self, row: Row<'a>) -> impl Iterator<Item = Cell<'a>> + Clone {
        row.cells().filter(|cell| self.columns.binary_search(&cell.column).is_ok())
    }

    fn cells(&self) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.rows.iter().flat_map(|row| self.values(*row))
    }

    /// Whether the last row is the sum of the others, and of `more`.
    fn ends_in_totals(&self, more: Option<Row<'a>>, amounts: &Amounts<'_>) -> bool {
        let Some((last, others)) = self.rows.split_last() else { return false };
        let terms = others.iter().chain(&more).map(|row| self.values(*row));
        Sums::new(amounts).add(terms).are(self.values(*last))
    }

    fn choose(&self) -> Result<Option<Reading>> {
        let Self { grid, header, rows, columns } = *self;
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return Ok(None) };
        let (size, all) = (columns.len(), rows.len());
        let amounts = &Amounts::new(grid, self.cells());
        let numbers = header.filter(|row| self.values(*row).all(is_numeric));
        if numbers.is_some() && all == size && self.ends_in_totals(numbers, amounts) {
            let cause = "could be the sum of the rows above, and then the first of them is no \
                header; delete this row if it holds totals, or name the rows";
            return Err(grid.row_fault(*last, cause));
        }
        let has_totals = self.ends_in_totals(None, amounts);
        let skipping = (all == size || has_totals && all == size + 1)
            .then_some(Reading { top: None, filled: size });
        let keeping = self.with_blank_rows(has_totals);
        let is_sheet = grid.delimiter.is_none();
        let after = header.unwrap_or(*first).number;
        let blank = self.blank(after, rows.get(size - 1).unwrap_or(last).number);

        Ok(match (self.grid.options.blanks, skipping, &keeping[..]) {
            (Some(Blanks::Skip), ..) if all < size => Some(Reading { top: None, filled: all }),
            (Some(Blanks::Skip), ..) => skipping,
            // A sheet does not show blank rows at its end, so one below the header may be a gap.
            (None, None, [_]) if is_sheet && header.is_some() && first.number > after + 1 => {
                return Err(ambiguous(grid, &format!("row {}", after + 1), "row"));
            }
            (Some(Blanks::Keep), _, [reading, ..]) | (None, None, [reading]) => Some(*reading),
            (Some(Blanks::Keep), _, []) => {
                let top = grid.place(after) + usize::from(header.is_some());
                let filled = rows.partition_point(|row| grid.place(row.number) < top + size);
                Some(Reading { top: Some(top), filled })
            }
            (None, None, []) => None,
            (None, Some(_), [reading]) if !self.is_full() => Some(*reading),
            (None, Some(_), []) if blank.is_none() || self.writes_zeros(amounts) => skipping,
            (None, ..) => {
                return Err(ambiguous(grid, &format!("row {}", blank.unwrap_or(1)), "row"));
            }
        })
    }

    /// The readings in which some bank's row is blank, and nothing but totals is left over.
    fn with_blank_rows(&self, has_totals: bool) -> Vec<Reading> {
        let Self { grid, header, rows, columns } = *self;
        let [first, last] = [0, rows.len() - 1].map(|at| grid.place(rows[at].number));
        // Without a header, blank rows above the first filled one count only from the very top.
        let is_alone = grid.rows().next().is_some_and(|row| row.number == rows[0].number);
        let start = header.map(|row| grid.place(row.number) + 1).or(is_alone.then_some(1));
        let reading = |top: usize| {
            let end = top + columns.len();
            let ends_file = Some(top) == start && grid.place(grid.height) + 1 == end;
            let filled = match last + 1 == end || ends_file {
                true => rows.len(),
                false => (has_totals && last == end).then_some(rows.len() - 1)?,
            };
            (filled < columns.len()).then_some(Reading { top: Some(top), filled })
        };
        start.filter(|top| *top < first).into_iter().chain([first]).filter_map(reading).collect()
    }

    /// Who writes 0 for no debt leaves no bank's row blank.
    fn writes_zeros(&self, amounts: &Amounts<'_>) -> bool {
        self.is_full() && self.cells().any(|cell| value(cell, amounts) == Some(0.0))
    }

    /// Whether every cell off the diagonal is filled.
    fn is_full(&self) -> bool {
        self.rows.iter().zip(self.columns).all(|(row, own)| {
            self.values(*row).filter(|cell| cell.column != *own).count() + 1 == self.columns.len()
        })
    }

    /// The first row of empty cells between these two.
    fn blank(&self, after: u32, before: u32) -> Option<u32> {
        let numbers = self.grid.rows().map(|row| row.number);
        let mut filled = numbers.skip_while(|number| *number <= after).peekable();
        (after + 1..before)
            .find(|row| filled.next_if_eq(row).is_none() && self.grid.has_cells(*row))
    }
}

/// The error for a blank row or column at this place.
pub(super) fn ambiguous(grid: &Grid, place: &str, line: &str) -> ReadError {
    let cause = format!(
        "is blank, in a matrix that goes by position; give --blanks keep if it is the {line} of a \
         bank with no amounts, or --blanks skip if it is a gap"
    );
    ReadError::new(&format!("{}, {place}", grid.origin), cause)
}
