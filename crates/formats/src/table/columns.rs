//! The header of a list, and the columns that are read below it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::amounts::Amounts;
use super::body::{Body, Data};
use super::grid::{Cell, Grid, HEAD, Row, letters};
use super::matching::{candidates, missing, pick};
use super::names::Names;
use super::notes::{Notes, listed};
use super::numeral::is_numeric;
use super::units::{Field, Stated};
use super::{Column, ImportOptions, lookalikes};
use crate::ReadError;

/// The columns that are read, each with its cell in the header.
pub(super) struct Columns<'a> {
    pub(super) grid: &'a Grid,
    /// `None` where every column is given by its letter, and the first row is data.
    pub(super) header: Option<Row<'a>>,
    /// The header, or else the first row of data.
    first: Row<'a>,
    found: Vec<(Column, Cell<'a>)>,
}

impl<'a> Columns<'a> {
    pub(super) fn find(
        grid: &'a Grid,
        wanted: &[Column],
        options: &ImportOptions,
    ) -> Result<Self, ReadError> {
        // Failing a whole header, the row that comes nearest makes the best message.
        let nearness = |row: &Row<'_>| {
            let lacks = missing(*row, wanted, options).len();
            (lacks, Reverse(if lacks == 0 { 0 } else { row.cells().len() }))
        };
        let row = grid.rows().take(HEAD).min_by_key(nearness);
        let row = row.ok_or_else(|| grid.error("is empty"))?;
        let mut found: Vec<(Column, Cell<'a>)> = Vec::new();
        for &column in wanted {
            pick(grid, row, column, wanted, options, &mut found)?;
        }
        let is_data = found.iter().all(|(column, cell)| {
            let by_letter = options.column(*column).is_some_and(|given| given.starts_with('@'));
            by_letter && (!column.is_amount() || cell.is_empty() || is_numeric(*cell))
        });
        Ok(Self { grid, header: (!is_data).then_some(row), first: row, found })
    }

    /// Looks for one more column in the header. Returns false if there is none.
    pub(super) fn add(
        &mut self,
        column: Column,
        options: &ImportOptions,
    ) -> Result<bool, ReadError> {
        let (grid, row, wanted) = (self.grid, self.first, &[column]);
        if candidates(row, column, wanted, options).is_empty() && options.column(column).is_none() {
            return Ok(false);
        }
        pick(grid, row, column, wanted, options, &mut self.found).map(|()| true)
    }

    /// The header's cell for this purpose.
    pub(super) fn get(&self, column: Column) -> Option<Cell<'a>> {
        self.found.iter().find(|(found, _)| *found == column).map(|(_, cell)| *cell)
    }

    /// The positions of the columns that hold amounts, or of those that hold names.
    pub(super) fn positions(&self, amounts: bool) -> Vec<u32> {
        let found = self.found.iter().filter(|(column, _)| column.is_amount() == amounts);
        found.map(|(_, cell)| cell.column).collect()
    }

    /// The rows of data, and the reader of their amounts.
    pub(super) fn data(
        &self,
        names: Option<&Names>,
        options: &ImportOptions,
        notes: &mut Notes,
    ) -> Result<(Data<'a>, Amounts<'a>), ReadError> {
        let Self { grid, header, first, .. } = *self;
        let start = first.number + u32::from(header.is_some());
        let (labels, mut values) = (&self.positions(false), self.positions(true));
        values.sort_unstable();
        let below = grid.rows().filter(|row| row.number >= start);
        let cells = below.clone().flat_map(Row::cells).filter(|cell| values.contains(&cell.column));
        let amounts = Amounts::new(grid, cells, options);
        let body =
            Body { grid, header, labels, values: &values, names, amounts: &amounts, options };
        let data = body.select(below, notes)?;
        if let Some(head) =
            self.get(Column::Amount).filter(|_| options.column(Column::Amount).is_none())
        {
            lookalikes::check_amounts(grid, head, self.unused(), &data.rows)?;
        }
        self.describe(&data.rows, notes);
        Ok((data, amounts))
    }

    /// What the table says of the unit of a column that is read.
    pub(super) fn unit(
        &self,
        column: Column,
        rows: &[Row<'a>],
        options: &ImportOptions,
    ) -> Result<Stated, ReadError> {
        let (grid, header, cell) = (self.grid, self.header, self.get(column));
        let (positions, head) = (cell.map(|cell| cell.column), header.and(cell));
        Field { grid, column, positions: positions.as_slice(), head, header, rows }.unit(options)
    }

    /// The header's cells above the columns that are not read.
    pub(super) fn unused(&self) -> impl Iterator<Item = Cell<'a>> {
        let is_unused = |head: &Cell<'_>| self.found.iter().all(|(_, it)| it.column != head.column);
        self.header.into_iter().flat_map(Row::cells).filter(is_unused)
    }

    /// Says which columns are read, and which are not.
    fn describe(&self, rows: &[Row<'a>], notes: &mut Notes) {
        let name = |column: u32| match self.header.map(|header| header.cell(column)) {
            Some(cell) if !cell.is_empty() => cell.quoted(),
            _ if self.grid.index_levels.is_some_and(|levels| column < levels) => "the index".into(),
            _ => format!("column {}", letters(column)),
        };
        let used = self.found.iter().map(|(role, cell)| format!("{role} = {}", name(cell.column)));
        notes.lead(listed(used));
        let is_unused = |column: &u32| self.found.iter().all(|(_, cell)| cell.column != *column);
        let cells = self.header.iter().chain(rows).flat_map(|row| row.cells());
        let unused: BTreeSet<_> = cells.map(|cell| cell.column).filter(is_unused).collect();
        notes.list("ignored", unused.into_iter().map(name));
    }
}
