//! From the figures of the bank table to external assets and liabilities.
//!
//! A published balance sheet gives totals. A bank with total assets of 50, of which other banks owe
//! it 10, has external assets of 40: the table of debts brings the 10 back.

use seqclear_model::{Bank, NetworkBuilder, Number};

use super::amounts::NEGATIVE;
use super::grid::Cell;
use super::list::Contract;
use super::names::Names;
use super::notes::{Notes, Tally};
use super::totals::is_near;
use super::units::Scale;
use super::{Column, ImportOptions, Interbank, Negative};
use crate::ReadError;

/// The assets and the liabilities, each with its interbank part.
pub(super) const SIDES: [[Column; 2]; 2] = [
    [Column::Assets, Column::InterbankAssets],
    [Column::Liabilities, Column::InterbankLiabilities],
];

pub(super) struct Balances {
    pub(super) sides: [Side; 2],
    /// By bank, whether its assets are infinite.
    pub(super) infinite: Vec<bool>,
}

#[derive(Default)]
pub(super) struct Side {
    /// Where the first of its columns is.
    pub(super) column: u32,
    /// By bank, for each of its columns that is read.
    pub(super) values: [Vec<Number>; 2],
    /// Where the interbank part comes from, if the first column includes it.
    pub(super) interbank: Option<Interbank>,
}

impl Balances {
    /// A builder that has the banks. The debts are in the network's unit already.
    pub(super) fn settle(
        self,
        names: &Names,
        debts: &[Contract<2>],
        scale: &Scale,
        options: &ImportOptions,
        notes: &mut Notes,
    ) -> Result<NetworkBuilder, ReadError> {
        let mut external = [Vec::new(), Vec::new()];
        let (mut first, mut exceeded) = (None, Tally::default());
        for (at, side) in self.sides.into_iter().enumerate() {
            let (column, sheets) =
                (side.column, side.amounts(at, names.len(), debts, scale, notes));
            for (((whole, part), row), infinite) in
                sheets.into_iter().zip(names.rows()).zip(&self.infinite)
            {
                let is_finite = at == 1 || !infinite;
                if is_finite && part > whole && !whole.is_negative() {
                    first.get_or_insert((row.cell(column), SIDES[at][0]));
                    exceeded.count(row.cell(column));
                }
                external[at].push(if is_finite { &whole - &part } else { Number::ZERO });
            }
        }
        if let (Some((cell, column)), None) = (first, options.negative) {
            return Err(too_small(names, cell, column, exceeded.len()));
        }
        notes.extend(exceeded.remark("totals below their interbank part, as --negative says"));

        let mut builder = NetworkBuilder::new();
        let [assets, liabilities] = external;
        for (at, (assets, liabilities)) in assets.into_iter().zip(liabilities).enumerate() {
            let settled = |own: &Number, other: &Number| {
                let moves = options.negative == Some(Negative::Reverse) && other.is_negative();
                own.max(&Number::ZERO) - if moves { other } else { &Number::ZERO }
            };
            let bank =
                Bank::new(names.name(at)).with_external_liabilities(settled(&liabilities, &assets));
            let bank = match self.infinite[at] {
                true => bank.with_infinite_assets(),
                false => bank.with_assets(settled(&assets, &liabilities)),
            };
            builder.bank(bank).map_err(|error| names.table.error(error))?;
        }
        Ok(builder)
    }
}

impl Side {
    /// Each bank's figure and the interbank part of it, in the network's unit.
    fn amounts(
        self,
        side: usize,
        banks: usize,
        debts: &[Contract<2>],
        scale: &Scale,
        notes: &mut Notes,
    ) -> Vec<(Number, Number)> {
        let ([column, part], [mut wholes, mut parts]) = (SIDES[side], self.values);
        for (values, column) in [(&mut wholes, column), (&mut parts, part)] {
            let factor = scale.factor(column, notes);
            values.iter_mut().for_each(|value| *value = &*value * &factor);
            values.resize(banks, Number::ZERO);
        }
        if self.interbank == Some(Interbank::Debts) {
            // A debt is an asset of its creditor, who comes second.
            debts.iter().for_each(|(banks, amount)| parts[banks[1 - side].index()] += amount);
            notes.add(format!("external {column} = {column} less those in the table of debts"));
        } else if self.interbank.is_some() {
            notes.add(format!("external {column} = {column} less {part}"));
            let published: f64 = parts.iter().map(Number::to_f64).sum();
            let listed: f64 = debts.iter().map(|(_, amount)| amount.to_f64()).sum();
            if published > 0.0 && !is_near(published, listed, banks) {
                notes.add(format!(
                    "the debts add up to {:.1}% of the {part}, so equities differ from the \
                     table's; --interbank debts keeps them",
                    100.0 * listed / published
                ));
            }
        }
        wholes.into_iter().zip(parts).collect()
    }
}

fn too_small(names: &Names, cell: Cell<'_>, column: Column, count: usize) -> ReadError {
    let more = if count > 1 { format!(", as are {} more", count - 1) } else { String::new() };
    let cause = format!(
        "{} is less than its interbank part{more}, so the external {column} would be negative; \
         check the units and who owes, or {NEGATIVE}",
        cell.quoted()
    );
    names.table.fault(cell, cause)
}
