//! Debts or swaps, one in each row.

use seqclear_model::{BankId, Number};

use super::columns::Columns;
use super::grid::Grid;
use super::names::{Names, RESPELT};
use super::notes::{Notes, Tally};
use super::{Column, ImportOptions};
use crate::ReadError;

pub(super) const DEBTS: [Column; 3] = [Column::Debtor, Column::Creditor, Column::Amount];
pub(super) const SWAPS: [Column; 4] =
    [Column::Seller, Column::Buyer, Column::Reference, Column::Notional];

/// The debtor, the creditor and, for a swap, the reference; then the amount.
pub(super) type Contract<const BANKS: usize> = ([BankId; BANKS], Number);

/// The contracts, in the order of their banks. `wanted` is [`DEBTS`] or [`SWAPS`].
pub(super) fn read<const BANKS: usize>(
    grid: &Grid,
    wanted: &[Column],
    names: &Names,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Contract<BANKS>>, ReadError> {
    let columns = Columns::find(grid, wanted, options)?;
    let (labels, values) = (columns.positions(false), columns.positions(true));
    let (rows, mut amounts) = columns.data(Some(names), options, notes)?;

    let mut contracts = Vec::with_capacity(rows.len());
    let [mut respelt, mut zeros, mut own, mut repeats]: [Tally; 4] = Default::default();
    for row in rows {
        let mut banks = [BankId::new(0); BANKS];
        for (bank, column) in banks.iter_mut().zip(&labels) {
            *bank = names.find(grid, row.cell(*column), &mut respelt)?;
        }
        let cell = row.cell(values[0]);
        let amount = amounts.read(cell)?;
        match (1..BANKS).find(|at| banks[..*at].contains(&banks[*at])) {
            _ if amount.is_zero() => zeros.count(cell),
            None => contracts.push((banks, row.number, amount)),
            // A list that was made from a matrix has its diagonal.
            Some(_) if BANKS == 2 => own.count(cell),
            Some(at) => {
                let cause = "a swap's seller, buyer and reference must be three different banks";
                return Err(grid.fault(row.cell(labels[at]), cause));
            }
        }
    }
    contracts.sort_unstable_by_key(|(banks, row, _)| (*banks, *row));
    for [(banks, first, _), (next, second, _)] in contracts.array_windows() {
        if banks == next {
            repeats.count_as(|| format!("row {second} (to row {first})"));
        }
    }
    notes.extend(respelt.remark(RESPELT));
    notes.extend(repeats.remark("rows between the same banks added up"));
    notes.extend(zeros.remark("dropped amounts of 0"));
    notes.extend(own.remark("dropped debts of a bank to itself"));
    amounts.finish(notes);
    Ok(contracts.into_iter().map(|(banks, _, amount)| (banks, amount)).collect())
}
