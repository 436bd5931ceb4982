//! The bank table: a name, external assets and perhaps external liabilities in each row.

use seqclear_model::{Bank, Network, NetworkBuilder, Number};

use super::columns::Columns;
use super::grid::Grid;
use super::headers::key;
use super::names::check_name;
use super::notes::{Notes, Tally};
use super::{Column, ImportOptions};
use crate::ReadError;
use crate::network::is_infinite;

pub(super) const COLUMNS: [Column; 3] = [Column::Bank, Column::Assets, Column::Liabilities];

/// Adds the banks, and returns a network of them alone.
pub(super) fn read(
    grid: &Grid,
    options: &ImportOptions,
    builder: &mut NetworkBuilder,
    notes: &mut Notes,
) -> Result<Network, ReadError> {
    let columns = Columns::find(grid, &COLUMNS, options)?;
    let (labels, values) = (columns.positions(false), columns.positions(true));
    let (rows, mut amounts) = columns.data(None, options, notes)?;
    check_external(&columns, options, notes)?;
    if rows.is_empty() {
        return Err(grid.error("has no bank below its header"));
    }

    let mut blanks = Tally::default();
    for row in &rows {
        let (name, assets) = (row.cell(labels[0]), row.cell(values[0]));
        check_name(grid, name)?;
        if let Some(first) = builder.find(name.text) {
            let first = rows[first.index()].number;
            let cause = format!("bank {} is already in row {first}", name.quoted());
            return Err(grid.fault(name, cause));
        }
        let bank = if is_infinite(assets.text) {
            Bank::new(name.text).with_infinite_assets()
        } else {
            Bank::new(name.text).with_assets(amounts.read(assets)?)
        };
        let mut owed = Number::ZERO;
        match values.get(1).map(|column| row.cell(*column)) {
            Some(cell) if cell.is_empty() => blanks.count(cell),
            Some(cell) => owed = amounts.read(cell)?,
            None => {}
        }
        builder.bank(bank.with_external_liabilities(owed)).map_err(|e| grid.fault(name, e))?;
    }
    if values.len() == 1 {
        notes.add("no column of external liabilities, so they are 0");
    }
    notes.extend(blanks.remark("empty external liabilities read as 0"));
    amounts.finish(notes);
    builder.clone().build().map_err(|error| grid.error(error))
}

/// A plain `Assets` may include the claims on other banks, which would then count twice.
fn check_external(
    columns: &Columns<'_>,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<(), ReadError> {
    let interbank = columns.header.into_iter().flat_map(|header| header.cells()).find(|cell| {
        let key = key(cell.text);
        ["interbank", "onbanks", "tobanks", "frombanks"].iter().any(|word| key.contains(word))
    });
    let mut assumed = Vec::new();
    for column in [Column::Assets, Column::Liabilities] {
        let Some(cell) = columns.get(column) else { continue };
        if options.column(column).is_some() || column.rank(&key(cell.text)) == Some(0) {
            continue;
        }
        if let Some(other) = interbank {
            let cause = format!(
                "{} may include the amounts between banks, as {other} is {}; give the column of \
                 external {column} with --column {column}=HEADER",
                cell.quoted(),
                other.quoted()
            );
            return Err(columns.grid.fault(cell, cause));
        }
        assumed.push(cell.quoted());
    }
    notes.list("taken as external, without the debts between these banks", assumed);
    Ok(())
}
