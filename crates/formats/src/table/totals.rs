//! Whether figures are the sum of others. A name alone does not tell: ALL is also a bank's ticker.

use rustc_hash::{FxHashMap, FxHashSet};
use seqclear_model::{BankId, Number};

use super::amounts::Amounts;
use super::grid::{Cell, Grid};
use super::list::Contract;
use crate::ReadError;

/// The sum of each column over some rows.
#[derive(Default)]
pub(super) struct Sums {
    columns: FxHashMap<u32, f64>,
    pub(super) rows: usize,
}

impl Sums {
    pub(super) fn of<'a>(
        rows: impl Iterator<Item = impl Iterator<Item = Cell<'a>>>,
        amounts: &Amounts<'_>,
    ) -> Self {
        let mut sums = Self::default();
        rows.for_each(|row| sums.add(row, amounts));
        sums
    }

    pub(super) fn add<'a>(&mut self, row: impl Iterator<Item = Cell<'a>>, amounts: &Amounts<'_>) {
        for cell in row {
            *self.columns.entry(cell.column).or_default() += value(cell, amounts).unwrap_or(0.0);
        }
        self.rows += 1;
    }

    /// The amounts of a row that differ from these sums by more than rounding explains.
    pub(super) fn misses<'a>(
        &self,
        row: impl Iterator<Item = Cell<'a>>,
        amounts: &Amounts<'_>,
    ) -> Vec<Cell<'a>> {
        let sum = |cell: &Cell<'_>| self.columns.get(&cell.column).copied().unwrap_or(0.0);
        let misses = |cell: &Cell<'a>| {
            value(*cell, amounts).is_none_or(|total| !is_near(total, sum(cell), self.rows))
        };
        row.filter(misses).collect()
    }

    /// Whether a row that has no name holds all these sums, and nothing else.
    pub(super) fn are<'a>(
        &self,
        row: impl Iterator<Item = Cell<'a>> + Clone,
        amounts: &Amounts<'_>,
    ) -> bool {
        let filled = row.clone().filter(|cell| value(*cell, amounts).is_some_and(|it| it != 0.0));
        let sums = self.columns.values().filter(|sum| **sum != 0.0).count();
        sums > 0 && filled.count() == sums && self.misses(row, amounts).is_empty()
    }
}

pub(super) fn value(cell: Cell<'_>, amounts: &Amounts<'_>) -> Option<f64> {
    amounts.peek(cell).as_ref().map(Number::to_f64)
}

/// Published tables round each term, and the total too.
pub(super) fn is_near(total: f64, sum: f64, terms: usize) -> bool {
    let rounding = (terms + 1) as f64 / 2.0;
    (total - sum).abs() <= rounding.clamp(total.abs() / 1000.0, total.abs() / 100.0)
}

/// The banks with a debt or a claim that is not just the sum of the other banks'. The debts are in
/// the order of their banks.
pub(super) fn with_own_debt(debts: &[Contract<2>]) -> FxHashSet<BankId> {
    let pairs = debts.chunk_by(|one, next| one.0 == next.0);
    let pairs: Vec<_> =
        pairs.map(|all| (all[0].0, all.iter().map(|it| it.1.to_f64()).sum::<f64>())).collect();
    let mut found = FxHashSet::default();
    for [side, other] in [[0, 1], [1, 0]] {
        let mut sums: FxHashMap<BankId, (f64, usize)> = FxHashMap::default();
        for (banks, amount) in &pairs {
            let (sum, terms) = sums.entry(banks[other]).or_default();
            (*sum, *terms) = (*sum + amount, *terms + 1);
        }
        let is_own = |(banks, amount): &&([BankId; 2], f64)| {
            let (sum, terms) = sums[&banks[other]];
            !is_near(*amount, sum - amount, terms - 1)
        };
        found.extend(pairs.iter().filter(is_own).map(|(banks, _)| banks[side]));
    }
    found
}

/// The error for a row that neither its figures nor the contracts show to be a bank, or totals.
pub(super) fn doubt(grid: &Grid, label: Cell<'_>) -> ReadError {
    let name = label.quoted();
    let cause = format!(
        "{name} could be a bank, or sum up other rows; give --not-total {name} or --total {name}"
    );
    grid.fault(label, cause)
}
