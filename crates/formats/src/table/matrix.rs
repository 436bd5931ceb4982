//! The debts of a matrix, once its rows and columns are matched with banks.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use seqclear_model::BankId;

use super::headers::{is_count, is_total};
use super::list::{Contracts, settle_signs};
use super::totals::doubt;
use super::units::Field;
use super::{
    Amounts, Cell, Column, Contract, Grid, Names, Notes, ReadError, Result, Row, Rows, Tally,
};

pub(super) struct Matrix<'a> {
    pub(super) grid: &'a Grid,
    /// What the summary calls it.
    pub(super) kind: &'static str,
    /// The row that names or numbers the columns.
    pub(super) header: Option<Row<'a>>,
    pub(super) corner: Option<Cell<'a>>,
    pub(super) rows: Vec<(BankId, Row<'a>)>,
    pub(super) columns: FxHashMap<u32, BankId>,
}

impl<'a> Matrix<'a> {
    /// The filled cells, each with the banks of its row and its column.
    fn cells(&self) -> impl Iterator<Item = ([BankId; 2], Cell<'a>)> {
        self.rows.iter().flat_map(move |&(bank, row)| {
            row.cells()
                .filter_map(move |cell| Some(([bank, *self.columns.get(&cell.column)?], cell)))
        })
    }

    /// The debts, in the order of their banks.
    pub(super) fn debts(&self, names: &Names, notes: &mut Notes) -> Result<Contracts<2>> {
        let Self { grid, header, corner: head, .. } = *self;
        let top = grid.rows().take_while(|row| header.is_some_and(|it| row.number <= it.number));
        if let Some(cell) = top.map(Row::first).find(|cell| is_count(cell.text)) {
            refuse!(grid, cell => "{cell:#} counts the debts; let the pivot table sum them");
        }
        let rows = &Vec::from_iter(self.rows.iter().map(|&(_, row)| row));
        let positions = &Vec::from_iter(BTreeSet::from_iter(self.columns.keys().copied()));
        let unit = Field { grid, column: Column::Amount, positions, head, header, rows }.unit()?;

        let mut amounts = Amounts::new(self.grid, self.cells().map(|(_, cell)| cell));
        let (mut debts, mut diagonal, mut filled) =
            (Vec::<Contract<2>>::new(), Tally::default(), 0);
        let mut example = None;
        for ([row, column], cell) in self.cells() {
            if row == column {
                if amounts.peek(cell).is_none_or(|amount| !amount.is_zero()) {
                    // That is where a grand total stands.
                    if is_total(names.label(row.index()).text)
                        && names.doubtful.contains(&row.index())
                    {
                        return Err(doubt(names.table, &[names.label(row.index())]));
                    }
                    diagonal.count_as(|| format!("{cell} ({cell:#})"));
                }
                continue;
            }
            filled += 1;
            let amount = amounts.read(cell)?;
            if !amount.is_zero() {
                example.get_or_insert(([row, column], cell));
                let lends = self.grid.options.rows == Some(Rows::Lend);
                debts.push((if lends { [column, row] } else { [row, column] }, amount));
            }
        }
        let direction = match self.grid.options.rows {
            Some(Rows::Owe) => "each row owes the columns",
            Some(Rows::Lend) => "each row has lent to the columns",
            None => return Err(self.undirected(example, names)),
        };
        notes.lead(format!("{}: {direction}", self.kind));
        if filled + self.rows.len().min(self.columns.len()) < self.rows.len() * self.columns.len() {
            notes.add("empty cells read as 0");
        }
        notes.extend(diagonal.remark("dropped from the diagonal, as no bank owes itself"));
        amounts.finish(notes)?;
        Ok(Contracts { all: settle_signs(grid, debts)?, unit })
    }

    /// Explains the choice on one of the user's own cells.
    fn undirected(&self, example: Option<([BankId; 2], Cell<'_>)>, names: &Names) -> ReadError {
        let need = "a matrix needs --rows, as programs disagree on its direction";
        let Some((banks, cell)) = example else {
            let choice = "give --rows owe if a row owes the columns, or --rows lend if they owe it";
            return self.grid.error(format_args!("{need}: {choice}"));
        };
        let ([row, column], amount) = (banks.map(|bank| names.quoted(bank)), cell.text);
        let choice = format!(
            "give --rows owe if this cell means that {row} owes {column} {amount}, or --rows lend \
             if {column} owes {row} {amount}"
        );
        self.grid.fault(cell, format_args!("{need}: {choice}"))
    }
}
