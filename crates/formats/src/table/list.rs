//! Debts or swaps, one in each row.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Number};

use super::body::Data;
use super::names::RESPELT;
use super::totals::is_near;
use super::units::{Scale, Stated};
use super::{Column, Columns, Grid, Names, Negative, Notes, Result, Tally, unread};

pub(super) const DEBTS: [Column; 3] = [Column::Debtor, Column::Creditor, Column::Amount];
pub(super) const SWAPS: [Column; 4] =
    [Column::Seller, Column::Buyer, Column::Reference, Column::Notional];

/// The debtor, the creditor and, for a swap, the reference; then the amount.
pub(super) type Contract<const BANKS: usize> = ([BankId; BANKS], Number);

/// What one table holds.
pub(super) struct Contracts<const BANKS: usize> {
    /// In the order of their banks, and in the table's own unit.
    pub(super) all: Vec<Contract<BANKS>>,
    pub(super) unit: Stated,
}

/// Reads a list. `wanted` is [`DEBTS`] or [`SWAPS`].
pub(super) fn read<const BANKS: usize>(
    grid: &Grid,
    wanted: &[Column],
    names: &Names,
    notes: &mut Notes,
) -> Result<Contracts<BANKS>> {
    unread::check_directed(grid, names)?;
    let mut columns = Columns::find(grid, wanted)?;
    let (labels, values) =
        (columns.positions(Column::is_name), columns.positions(Column::is_amount));
    let (Data { rows, .. }, mut amounts) = columns.data(Some(names), notes)?;
    let unit = columns.unit(wanted[BANKS], &rows)?;
    unread::check_amount(&columns, wanted[BANKS])?;
    if BANKS == 2 {
        unread::check_references(&columns, &rows, names)?;
    }

    let mut contracts = Vec::with_capacity(rows.len());
    let [mut respelt, mut zeros, mut own, mut repeats]: [Tally; 4] = Default::default();
    for (at, row) in rows.iter().enumerate() {
        let mut banks = [BankId::new(0); BANKS];
        for ((bank, column), role) in banks.iter_mut().zip(&labels).zip(wanted) {
            let find = if *role == Column::Reference { Names::find_reference } else { Names::find };
            *bank = find(names, grid, row.cell(*column), &mut respelt)?;
        }
        let cell = row.cell(values[0]);
        let amount = amounts.read(cell)?;
        if amount.is_zero() {
            zeros.count(cell);
        }
        match (1..BANKS).find(|at| banks[..*at].contains(&banks[*at])) {
            // A debt that is 0 on one date still tells that there are two.
            None => contracts.push((banks, at, amount)),
            _ if amount.is_zero() => {}
            // A list that was made from a matrix has its diagonal.
            Some(_) if BANKS == 2 => own.count(cell),
            Some(at) => {
                refuse!(grid, row.cell(labels[at]) => "a swap's seller, buyer and reference must \
                    be three different banks");
            }
        }
    }
    contracts.sort_unstable_by_key(|(banks, at, _)| (*banks, *at));
    let pairs = contracts.array_windows().filter(|[one, next]| one.0 == next.0);
    let pairs = pairs.map(|[one, next]| [rows[one.1], rows[next.1]]);
    unread::check_repeats(&columns, &rows, pairs.clone())?;
    pairs.for_each(|[one, next]| {
        repeats.count_as(|| format!("row {} (to row {})", next.number, one.number))
    });
    contracts.retain(|(.., amount)| !amount.is_zero());
    notes.extend(respelt.remark(RESPELT));
    notes.extend(repeats.remark("rows between the same banks added up"));
    notes.extend(zeros.remark("dropped amounts of 0"));
    notes.extend(own.remark("dropped debts of a bank to itself"));
    amounts.finish(notes)?;
    let all = contracts.into_iter().map(|(banks, _, amount)| (banks, amount)).collect();
    Ok(Contracts { all: settle_signs(grid, all)?, unit })
}

/// Drops or reverses the negative contracts, and puts all in the order of their banks.
pub(super) fn settle_signs<const BANKS: usize>(
    grid: &Grid,
    mut contracts: Vec<Contract<BANKS>>,
) -> Result<Vec<Contract<BANKS>>> {
    let negative = contracts.extract_if(.., |(_, amount)| amount.is_negative());
    let reverse = |(mut banks, amount): Contract<BANKS>| {
        banks.swap(0, 1);
        (banks, &Number::ZERO - &amount)
    };
    let reversed: Vec<_> = negative.map(reverse).collect();
    if grid.options.negative == Some(Negative::Reverse) && !reversed.is_empty() {
        let positive: FxHashMap<_, _> =
            contracts.iter().map(|(banks, it)| (banks, it.to_f64())).collect();
        let is_mirrored = |(banks, amount): &Contract<BANKS>| {
            positive.get(banks).is_some_and(|other| is_near(*other, amount.to_f64(), 1))
        };
        if 2 * reversed.iter().filter(|it| is_mirrored(it)).count() > positive.len() {
            return Err(grid.error(
                "gives its amounts twice, once with each sign, so reversing would double them; \
                 give --negative drop",
            ));
        }
        contracts.extend(reversed);
    }
    contracts.sort_by_key(|(banks, _)| *banks);
    Ok(contracts)
}

/// Brings the amounts of this column to the network's unit.
pub(super) fn convert<const BANKS: usize>(
    contracts: &mut [Contract<BANKS>],
    column: Column,
    scale: &Scale,
    notes: &mut Notes,
) {
    let factor = scale.factor(column, notes);
    contracts.iter_mut().filter(|_| !factor.is_one()).for_each(|(_, amount)| *amount *= &factor);
}
