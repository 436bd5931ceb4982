//! Which bank each row of a matrix belongs to, where the rows have no names.
//!
//! A blank row may be a gap, or the row of a bank that owes nothing. If it is skipped wrongly, every
//! later row moves up a bank, and a last row of totals even makes the count come out right.

use super::amounts::Amounts;
use super::grid::{Cell, Grid, Row};
use super::notes::Notes;
use super::numeral::is_numeric;
use super::totals::Sums;
use super::{Blanks, ImportOptions};
use crate::ReadError;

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
#[derive(Clone, Copy, PartialEq)]
struct Reading {
    /// The number of the first bank's row, if blank rows count.
    top: Option<u32>,
    /// How many of the filled rows belong to banks. Those after them are totals.
    filled: usize,
}

impl<'a> Positions<'a, '_> {
    /// Each filled row after its position. None if there are too few or too many.
    pub(super) fn find(
        &self,
        options: &ImportOptions,
        notes: &mut Notes,
    ) -> Result<Option<Vec<(usize, Row<'a>)>>, ReadError> {
        let Some(Reading { top, filled }) = self.choose(options)? else { return Ok(None) };
        let (rows, rest) = self.rows.split_at(filled);
        notes.skipped("after the last bank's row", rest.iter().copied());
        if top.is_some() && filled < self.columns.len() {
            notes.add("blank rows read as those of banks with no amounts");
        }
        let position = |at, row: &Row<'_>| top.map_or(at, |top| (row.number - top) as usize);
        Ok(Some(rows.iter().enumerate().map(|(at, row)| (position(at, row), *row)).collect()))
    }

    fn values(&self, row: Row<'a>) -> impl Iterator<Item = Cell<'a>> + Clone {
        row.cells().filter(|cell| self.columns.binary_search(&cell.column).is_ok())
    }

    /// Whether the last row is the sum of the others, and of `more`.
    fn ends_in_totals(&self, more: Option<Row<'a>>, options: &ImportOptions) -> bool {
        let Some((last, others)) = self.rows.split_last() else { return false };
        let cells = self.rows.iter().flat_map(|row| self.values(*row));
        let (amounts, mut sums) = (Amounts::new(self.grid, cells, options), Sums::default());
        others.iter().chain(&more).for_each(|row| sums.add(self.values(*row), &amounts));
        sums.are(self.values(*last), &amounts)
    }

    fn choose(&self, options: &ImportOptions) -> Result<Option<Reading>, ReadError> {
        let Self { grid, header, rows, columns } = *self;
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return Ok(None) };
        let (size, all) = (columns.len() as u32, rows.len());
        if let Some(header) = header.filter(|row| self.values(*row).all(is_numeric))
            && all == columns.len()
            && self.ends_in_totals(Some(header), options)
        {
            let cause = "could be the sum of the rows above, and then the first of them is no \
                header; delete this row if it holds totals, or name the rows";
            return Err(grid.row_fault(*last, cause));
        }

        // Without a header, blank rows above the first filled one count only from the very top.
        let is_alone = grid.rows().next().is_some_and(|row| row.number == first.number);
        let start = header.map(|row| row.number + 1).or(is_alone.then_some(1));
        let blank = self.blank(header.map_or(first.number, |row| row.number));
        let may_add_up = all > columns.len()
            || start < Some(first.number)
            || last.number - first.number >= all as u32;
        let has_totals = may_add_up && self.ends_in_totals(None, options);
        let (mut skipping, mut keeping) = (None, Vec::new());
        if all == columns.len() || has_totals && all == columns.len() + 1 {
            skipping = Some(Reading { top: None, filled: columns.len() });
        }
        for top in start.into_iter().filter(|top| *top < first.number).chain([first.number]) {
            let end = top + size;
            if last.number + 1 == end
                || last.number < end && Some(top) == start && grid.height + 1 == end
            {
                keeping.push(Reading { top: Some(top), filled: all });
            } else if has_totals && last.number == end {
                keeping.push(Reading { top: Some(top), filled: all - 1 });
            }
        }
        // A reading that takes in no blank row is the one that skips them.
        let is_plain = keeping.iter().any(|it| it.filled == columns.len());
        keeping.retain(|it| it.filled < columns.len());
        // Who writes 0 in the other rows leaves no bank's row blank.
        let writes_zeros =
            rows.iter().all(|row| self.values(*row).count() + 1 >= columns.len().max(3));

        Ok(match (options.blanks, skipping, &keeping[..]) {
            (Some(Blanks::Skip), ..) => skipping,
            (Some(Blanks::Keep), _, [reading, ..]) | (None, None, [reading]) => Some(*reading),
            (Some(Blanks::Keep), _, []) => {
                let top = header.map_or(first.number, |row| row.number + 1);
                let filled = rows.partition_point(|row| row.number < top + size);
                Some(Reading { top: Some(top), filled })
            }
            (None, Some(_), [reading]) if !writes_zeros => Some(*reading),
            (None, None, []) => None,
            (None, Some(_), [])
                if writes_zeros || blank.is_none() || is_plain && blank > Some(first.number) =>
            {
                skipping
            }
            (None, ..) => {
                let blank = blank.or(start).unwrap_or(first.number);
                return Err(ambiguous(grid, &format!("row {blank}"), "row"));
            }
        })
    }

    /// The first row of empty cells between this one and the last.
    fn blank(&self, after: u32) -> Option<u32> {
        let mut filled =
            self.grid.rows().map(|row| row.number).skip_while(|it| *it <= after).peekable();
        let mut between = after + 1..self.rows.last()?.number;
        between.find(|row| filled.next_if_eq(row).is_none() && self.grid.has_cells(*row))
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
