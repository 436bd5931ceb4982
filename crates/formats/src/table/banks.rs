//! The bank table: a name, assets, and perhaps liabilities or equity in each row.

use seqclear_model::{Bank, Network, NetworkBuilder, Number};

use super::balance::{FIGURES, Sheet};
use super::body::Data;
use super::names::check_name;
use super::units::Stated;
use super::{
    Column, Columns, Grid, HEAD, Interbank, Names, Notes, Result, Row, Tally, is_numeric, terms,
    unread,
};
use crate::network::is_infinite;

pub(super) const COLUMNS: [Column; 3] = [Column::Bank, Column::Assets, Column::Liabilities];

pub(super) fn read<'a>(
    grid: &'a Grid,
    notes: &mut Notes,
) -> Result<(Names<'a>, Vec<Sheet>, Vec<Stated>)> {
    let options = &grid.options;
    let mut columns = Columns::find(grid, &COLUMNS)?;
    // A capital may also be a city.
    let has_numbers = |column| grid.rows().take(2 * HEAD).any(|row| is_numeric(row.cell(column)));
    for column in [
        Column::InterbankAssets,
        Column::InterbankLiabilities,
        Column::Equity,
        Column::CapitalFloor,
    ] {
        let is_settled =
            column == Column::Equity && options.column(Column::Liabilities) == Some("");
        columns.add(column, |head| !is_settled && has_numbers(head))?;
    }
    terms::add_columns(&mut columns, notes)?;
    let (Data { rows, doubtful }, mut amounts) = columns.data(None, notes)?;
    if rows.is_empty() {
        return Err(grid.error("has no bank below its header"));
    }
    let network = names(&columns, &rows)?;
    let mut sheets = vec![Sheet::default(); rows.len()];
    let (mut units, mut blanks) = (Vec::new(), Tally::default());
    for (at, kind) in FIGURES.into_iter().enumerate() {
        let Some(head) = columns.get(kind) else { continue };
        units.push(columns.unit(kind, &rows)?);
        let is_needed = options.column(kind).is_some()
            || match kind {
                Column::Assets | Column::Liabilities => true,
                Column::SeniorLiabilities | Column::CapitalFloor => true,
                Column::Equity => columns.get(Column::Liabilities).is_none(),
                _ => options.interbank == Some(Interbank::Columns),
            };
        for (sheet, cell) in sheets.iter_mut().zip(rows.iter().map(|row| row.cell(head.column))) {
            sheet.figures[at] = match kind {
                Column::Assets if is_infinite(cell.text) => None,
                Column::Equity if sheet.figures[0].is_none() => None,
                // Such a column only checks the others, so it may have gaps.
                _ if !is_needed => amounts.peek(cell),
                Column::Equity => Some(amounts.peek(cell).map_or_else(|| amounts.read(cell), Ok)?),
                _ if kind != Column::Assets && cell.is_empty() => {
                    blanks.count(cell);
                    Some(Number::ZERO)
                }
                _ => Some(amounts.read(cell)?),
            };
        }
        let signed = |sign: f64| sheets.iter().filter(|it| sign * it.float(at) > 0.0).count();
        if COLUMNS.contains(&kind) && signed(-1.0) > signed(1.0).max(1) {
            refuse!(grid, head => "most of the {kind} are negative; write them without their \
                signs");
        }
    }
    terms::read_costs(&columns, &rows, &mut amounts, &mut sheets)?;
    notes.extend(blanks.remark("empty amounts read as 0"));
    amounts.finish(notes)?;
    columns.add(Column::Id, |_| false)?;
    Ok((Names::new(columns, rows, doubtful, network), sheets, units))
}

fn names<'a>(columns: &Columns<'a>, rows: &[Row<'a>]) -> Result<Network> {
    let (grid, column) = (columns.grid, columns.positions(Column::is_name)[0]);
    let mut builder = NetworkBuilder::new();
    for (&row, name) in rows.iter().map(|row| (row, row.cell(column))) {
        check_name(grid, name)?;
        if let Some(first) = builder.find(name.text).map(|first| rows[first.index()]) {
            unread::check_repeats(columns, rows, [[first, row]].into_iter())?;
            refuse!(grid, name => "bank {name:#} is already in row {}", first.number);
        }
        builder.bank(Bank::new(name.text)).map_err(|error| grid.fault(name, error))?;
    }
    builder.build().map_err(|error| grid.error(error))
}
