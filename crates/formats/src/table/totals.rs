//! Whether figures are the sum of others. A name alone does not tell: ALL is also a bank's ticker.

use rustc_hash::FxHashMap;
use seqclear_model::Number;

use super::notes::flags;
use super::{Amounts, Cell, Grid, ReadError};

/// The sum of each column over some rows.
pub(super) struct Sums<'a> {
    amounts: &'a Amounts<'a>,
    columns: FxHashMap<u32, f64>,
    pub(super) rows: usize,
}

impl<'a> Sums<'a> {
    pub(super) fn new(amounts: &'a Amounts<'a>) -> Self {
        Self { amounts, columns: FxHashMap::default(), rows: 0 }
    }

    pub(super) fn add(
        &mut self,
        rows: impl Iterator<Item = impl Iterator<Item = Cell<'a>>>,
    ) -> &Self {
        for cell in rows.inspect(|_| self.rows += 1).flatten() {
            *self.columns.entry(cell.column).or_default() +=
                value(cell, self.amounts).unwrap_or(0.0);
        }
        self
    }

    /// Whether an amount differs from its sum by more than rounding explains.
    pub(super) fn misses(&self, cell: &Cell<'_>) -> bool {
        let sum = self.columns.get(&cell.column).copied().unwrap_or(0.0);
        value(*cell, self.amounts).is_none_or(|total| !is_near(total, sum, self.rows))
    }

    /// Whether a row that has no name holds all these sums, and nothing else.
    pub(super) fn are(&self, mut row: impl Iterator<Item = Cell<'a>> + Clone) -> bool {
        let filled = row.clone().filter(|it| value(*it, self.amounts).is_some_and(|it| it != 0.0));
        let sums = self.columns.values().filter(|sum| **sum != 0.0).count();
        sums > 0 && filled.count() == sums && !row.any(|cell| self.misses(&cell))
    }
}

pub(super) fn value(cell: Cell<'_>, amounts: &Amounts<'_>) -> Option<f64> {
    amounts.peek(cell).as_ref().map(Number::to_f64)
}

/// What rounding explains: published tables round each term, and the total too.
pub(super) fn slack(total: f64, terms: usize) -> f64 {
    ((terms + 1) as f64 / 2.0).min(total.abs() / 100.0).max(total.abs() / 1000.0)
}

pub(super) fn is_near(total: f64, sum: f64, terms: usize) -> bool {
    (total - sum).abs() <= slack(total, terms)
}

/// The error for rows that neither their figures nor the contracts show to be banks, or totals.
pub(super) fn doubt(grid: &Grid, labels: &[Cell<'_>]) -> ReadError {
    let (flags, name) = (flags("--total", labels.iter().map(|it| it.text.into())), labels[0]);
    let cause = format!("give {flags} to skip such rows, or --not-total {name:#} if it is a bank");
    grid.fault(name, format_args!("{name:#} seems to sum up other rows; {cause}"))
}
