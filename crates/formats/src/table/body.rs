//! Which of the rows below a header are data, and which are units, totals or footnotes.

use super::summaries::Role;
use super::totals::{Sums, doubt};
use super::{Amounts, Cell, Column, Grid, Kind, Names, Notes, Result, Row, is_numeric, key};

/// The rows of one table, and what tells data from the rest.
pub(super) struct Body<'a, 'b> {
    pub(super) grid: &'a Grid,
    pub(super) header: Option<Row<'a>>,
    /// The columns that name banks.
    pub(super) labels: &'b [u32],
    /// The columns that hold amounts, from the left.
    pub(super) values: &'b [u32],
    /// `None` in the bank table, where any name is a bank's.
    pub(super) names: Option<&'b Names<'b>>,
    pub(super) amounts: &'b Amounts<'a>,
}

/// The rows that are read.
#[derive(Default)]
pub(super) struct Data<'a> {
    pub(super) rows: Vec<Row<'a>>,
    /// The places among them of the banks that could be totals, unless a contract names them.
    pub(super) doubtful: Vec<usize>,
}

impl<'a> Body<'a, '_> {
    /// The data among these rows. A row that names a known bank as its own is never left out.
    pub(super) fn select(&self, mut rows: Vec<Row<'a>>, notes: &mut Notes) -> Result<Data<'a>> {
        let top = self.header.or(rows.first().copied()).map_or(0, |row| row.number);
        notes.skipped("above the table", self.grid.rows().take_while(|row| row.number < top));
        let last = rows.iter().rposition(|row| !self.is_footnote(*row));
        let footnotes = rows.split_off(last.map_or(0, |last| last + 1));
        let (mut data, mut headings, mut totals) = (Data::default(), Vec::new(), Vec::new());
        let mut running = [(); 2].map(|()| Sums::new(self.amounts));
        for (at, &row) in rows.iter().enumerate() {
            if at == 0 && self.is_units(row) || self.repeats_header(row) {
                headings.push(row);
                continue;
            }
            match self.role(&rows, at, &data.rows, &mut running) {
                Role::Data => data.rows.push(row),
                Role::Totals => {
                    self.catch_up(&mut running, &data.rows);
                    running[1] = Sums::new(self.amounts);
                    totals.push(row);
                }
                Role::Doubtful if self.names.is_some() => {
                    return Err(doubt(self.grid, &[row.cell(self.labels[0])]));
                }
                Role::Doubtful => {
                    data.doubtful.push(data.rows.len());
                    data.rows.push(row);
                }
            }
        }
        if let Some(model) = self.header.or(data.rows.first().copied()) {
            let needed = self.labels.iter().chain(self.values).max().map_or(0, |last| last + 1);
            check_widths(self.grid, model, needed, &data.rows)?;
        }
        notes.skipped("as part of the header", headings);
        notes.skipped("as totals", totals.iter().copied());
        if let [total] = totals[..] {
            self.check_total(total, &data.rows)?;
            // Below a grand total stands what it is made of.
            let above = data.rows.partition_point(|row| row.number < total.number);
            data.doubtful.extend((above..data.rows.len()).filter(|_| above > 0));
        }
        notes.skipped("below the table", footnotes);
        Ok(data)
    }

    pub(super) fn labels(&self, row: Row<'a>) -> impl Iterator<Item = Cell<'a>> {
        self.labels.iter().map(move |column| row.cell(*column)).filter(|cell| !cell.is_empty())
    }

    pub(super) fn values(&self, row: Row<'a>) -> impl Iterator<Item = Cell<'a>> + Clone {
        row.cells().filter(|cell| self.values.binary_search(&cell.column).is_ok())
    }

    pub(super) fn is_bank(&self, cell: Cell<'_>) -> bool {
        self.names.is_some_and(|names| names.get(cell.text).is_some())
    }

    /// Whether a row is a remark, and not a bank or a contract whose amount is missing.
    fn is_footnote(&self, row: Row<'a>) -> bool {
        is_remark(row, || self.values(row).any(is_numeric)) && !self.is_bank(row.first())
    }

    /// Whether a row gives units, or holds only the name that pandas gives the row labels.
    fn is_units(&self, row: Row<'a>) -> bool {
        let is_unit = |cell: Cell<'_>| {
            self.names.is_some() && !self.is_bank(cell)
                || cell.kind == Kind::Merged
                || row.cells().len() == 1 && Column::Bank.rank(&key(cell.text)).is_some()
                || !cell.text.contains(char::is_alphanumeric)
        };
        let is_index = self.labels.len() == 1 && row.cells().len() == 1;
        !self.labels.is_empty()
            && (is_index || self.values(row).next().is_some())
            && !self.values(row).any(|cell| is_numeric(cell) || cell.kind == Kind::Missing)
            && self.labels(row).all(is_unit)
    }

    /// Whether a row is the header again, as where files were joined.
    fn repeats_header(&self, row: Row<'a>) -> bool {
        self.header.is_some_and(|header| {
            let entry = |cell: Cell<'a>| (cell.column, cell.text);
            row.cells().map(entry).eq(header.cells().map(entry)) && !row.cells().all(is_numeric)
        })
    }
}

/// Whether a row reads as a remark, unless it starts with a bank's name.
pub(super) fn is_remark(row: Row<'_>, has_amounts: impl FnOnce() -> bool) -> bool {
    let first = row.first().text;
    let lower = first.to_lowercase();
    let starts = |marks: &[&str]| marks.iter().any(|mark| lower.starts_with(mark));
    let is_prose = first.contains(':') || first.split(' ').count() > 3;
    starts(&["source:", "sources:", "note:", "notes:"])
        || starts(&["#", "*", "```"]) && !has_amounts()
        || is_prose && row.cells().len() == 1
}

/// Refuses a row of a text file whose cells may have slipped into other columns than those of the
/// `model`, or that has fewer than are `needed`.
pub(super) fn check_widths(
    grid: &Grid,
    model: Row<'_>,
    needed: u32,
    rows: &[Row<'_>],
) -> Result<()> {
    let Some(delimiter) = grid.delimiter else { return Ok(()) };
    // A stray comma can push out an empty cell, which only the other rows give away.
    let narrowest = rows.iter().map(|row| row.width).min().unwrap_or_default();
    let widest = if delimiter == b',' { model.width.max(narrowest) } else { u32::MAX };
    let is_wrong = |row: &&Row<'_>| {
        row.width < needed || row.width > widest || row.last().column >= model.width
    };
    let Some(&row) = rows.iter().find(is_wrong) else { return Ok(()) };
    let advice = match delimiter {
        _ if row.width < needed => "is a cell missing?",
        b',' => "put names and numbers that hold a comma in quotes",
        _ => "put names that hold the delimiter in quotes",
    };
    let cells = if row.width == 1 { "1 cell".into() } else { format!("{} cells", row.width) };
    let cause = format!("has {cells}, but row {} has {}; {advice}", model.number, model.width);
    Err(grid.row_fault(row, cause))
}
