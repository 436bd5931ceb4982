//! The header of a list, and the columns that are read below it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::body::{Body, Data};
use super::headers::{TOTAL_RANK, is_label, is_no_money, mentions_total, year};
use super::matching::{candidates, missing, named, pick};
use super::numeral::is_number;
use super::units::{Field, Stated};
use super::{
    Amounts, Cell, Column, Grid, HEAD, Kind, Names, Notes, Result, Row, called, is_gap, is_numeric,
    key, listed,
};

/// The columns that are read, each with its cell in the header.
pub(super) struct Columns<'a> {
    pub(super) grid: &'a Grid,
    /// `None` where every column is given by its letter, and the first row is data.
    pub(super) header: Option<Row<'a>>,
    /// The header, or else the first row of data.
    pub(super) first: Row<'a>,
    found: Vec<(Column, Cell<'a>)>,
    /// The headers of the columns of numbers that are not read. [`Self::data`] sets it.
    pub(super) numbers: Vec<Cell<'a>>,
}

impl<'a> Columns<'a> {
    pub(super) fn find(grid: &'a Grid, wanted: &[Column]) -> Result<Self> {
        // Failing a whole header, the row that comes nearest makes the best message.
        let nearness = |row: &Row<'_>| {
            let lacks = missing(*row, wanted).len();
            (lacks, Reverse(if lacks == 0 { 0 } else { row.cells().len() }))
        };
        let row = grid.rows().take(HEAD).min_by_key(nearness);
        let row = row.ok_or_else(|| grid.error("is empty"))?;
        let mut columns = Self { grid, header: None, first: row, found: vec![], numbers: vec![] };
        wanted.iter().try_for_each(|column| columns.take(*column, wanted))?;
        let is_data = columns.found.iter().all(|(column, cell)| {
            let by_letter = grid.options.column(*column).is_some_and(|it| it.starts_with('@'));
            by_letter && (column.is_name() || cell.is_empty() || is_number(*cell))
        });
        Ok(Self { header: (!is_data).then_some(row), ..columns })
    }

    /// The known header of a column at a position which `fits`, unless the user names that column.
    pub(super) fn known(&self, column: Column, fits: impl Fn(u32) -> bool) -> Option<Cell<'a>> {
        if self.grid.options.column(column).is_some() {
            return None;
        }
        let is_of_kind = |head: &Cell| column.is_share() || !is_no_money(head.text);
        let fits = |it: &Cell| !self.reads(it.column) && is_of_kind(it) && fits(it.column);
        candidates(self.first, column, &[]).into_iter().find(fits)
    }

    /// Adds a column that the user names, or that has a known header at a position which `fits`.
    pub(super) fn add(&mut self, column: Column, fits: impl Fn(u32) -> bool) -> Result<()> {
        if self.known(column, fits).is_some() || self.grid.options.column(column).is_some() {
            self.take(column, &[])
        } else {
            Ok(())
        }
    }

    fn take(&mut self, column: Column, wanted: &[Column]) -> Result<()> {
        let Some(cell) = pick(self.first, wanted, column)? else { return Ok(()) };
        if let Some((other, _)) = self.found.iter().find(|(_, used)| used.column == cell.column) {
            refuse!(self.grid, cell => "one column cannot hold both the {other} and the {column}");
        }
        self.found.push((column, cell));
        Ok(())
    }

    /// The header's cell for this purpose.
    pub(super) fn get(&self, column: Column) -> Option<Cell<'a>> {
        self.found.iter().find(|(found, _)| *found == column).map(|(_, cell)| *cell)
    }

    /// How well that cell names it. Any header with a word such as `Total` is that of a total.
    pub(super) fn rank(&self, column: Column) -> Option<usize> {
        let text = self.get(column)?.text;
        let is_total = mentions_total(text) && !text.to_lowercase().contains("ext");
        column.rank(&key(text)).or(is_total.then_some(TOTAL_RANK))
    }

    pub(super) fn reads(&self, position: u32) -> bool {
        self.found.iter().any(|(_, cell)| cell.column == position)
    }

    /// The header's cell at this position, which may be empty.
    pub(super) fn head(&self, position: u32) -> Cell<'a> {
        self.header.map_or(Cell::text("", self.first.number, position), |row| row.cell(position))
    }

    /// The positions of the columns of one kind.
    pub(super) fn positions(&self, is_of_kind: fn(Column) -> bool) -> Vec<u32> {
        let found = self.found.iter().filter(|(column, _)| is_of_kind(*column));
        found.map(|(_, cell)| cell.column).collect()
    }

    /// The rows of data, and the reader of their amounts.
    pub(super) fn data(
        &mut self,
        names: Option<&Names>,
        notes: &mut Notes,
    ) -> Result<(Data<'a>, Amounts<'a>)> {
        let Self { grid, header, first, .. } = *self;
        let start = first.number + u32::from(header.is_some());
        let (labels, mut values) =
            (&self.positions(Column::is_name), self.positions(Column::is_amount));
        values.sort_unstable();
        let below = grid.rows().filter(|row| row.number >= start);
        let numbers = self.positions(|column| !column.is_name());
        let cells = below.clone().flat_map(Row::cells).filter(|it| numbers.contains(&it.column));
        let amounts = Amounts::new(grid, cells);
        let body = Body { grid, header, labels, values: &values, names, amounts: &amounts };
        let data = body.select(below.collect(), notes)?;
        self.survey(&data.rows, notes);
        Ok((data, amounts))
    }

    /// What the table says of the unit of a column that is read.
    pub(super) fn unit(&self, column: Column, rows: &[Row<'a>]) -> Result<Stated> {
        let (grid, header, cell) = (self.grid, self.header, self.get(column));
        let (positions, head) = (cell.map(|cell| cell.column), header.and(cell));
        Field { grid, column, positions: positions.as_slice(), head, header, rows }.unit()
    }

    /// Says which columns are read, and finds those of the others that are mostly numbers.
    fn survey(&mut self, rows: &[Row<'a>], notes: &mut Notes) {
        let options = &self.grid.options;
        let mut leads: BTreeMap<u32, i64> = BTreeMap::new();
        leads.extend(self.header.iter().flat_map(|row| row.cells()).map(|head| (head.column, 0)));
        for cell in rows.iter().flat_map(|row| row.cells()).filter(|it| !self.reads(it.column)) {
            // As in `80 EUR` or `5%`.
            let text = cell.text.trim_matches(|it: char| it.is_alphabetic() || "% ".contains(it));
            let is_unit = || text == cell.text || key(&cell.text.replace(text, " ")).is_empty();
            let is_number =
                cell.kind == Kind::Uncomputed || is_numeric(Cell { text, ..cell }) && is_unit();
            *leads.entry(cell.column).or_default() +=
                if is_number { 2 } else { -i64::from(!is_gap(cell)) };
        }
        leads.retain(|position, _| !self.reads(*position));
        let is_index = |at| self.head(at).is_empty() && Some(at) < self.grid.index_levels;
        let name = |at| if is_index(at) { "the index".into() } else { called(self.head(at)) };
        notes.lead(listed(
            self.found.iter().map(|(role, it)| format!("{role} = {}", name(it.column))),
        ));
        notes.list("ignored", leads.keys().copied().map(name));

        let given = options.sum_over.iter().chain(options.only.iter().map(|(header, _)| header));
        for head in given.flat_map(|given| named(self.first, given, false)) {
            leads.remove(&head.column);
        }
        let is_explained = |head: &Cell<'_>| {
            let is_index =
                head.is_empty() && self.found.iter().all(|(_, it)| head.column < it.column);
            let is_other_year = options.year.is_some()
                && year(head.text).is_some()
                && self.found.iter().any(|(_, it)| key(it.text) == key(head.text));
            is_index || is_other_year || is_label(head.text)
        };
        let heads = leads.into_iter().filter(|(_, lead)| *lead > 0).map(|(it, _)| self.head(it));
        self.numbers = heads.filter(|head| !is_explained(head)).collect();
    }
}
