//! The bank table: a name, assets and perhaps liabilities in each row.

use seqclear_model::{Bank, BankId, Network, NetworkBuilder, Number};

use super::balance::{Balances, SIDES, Side};
use super::body::Data;
use super::columns::Columns;
use super::grid::{Cell, Grid, HEAD, Row};
use super::headers::{TOTAL_RANK, is_total, key};
use super::names::{Place, check_name};
use super::notes::{Notes, Tally};
use super::numeral::is_numeric;
use super::units::Stated;
use super::{Column, ImportOptions, Interbank};
use crate::ReadError;
use crate::network::is_infinite;

pub(super) const COLUMNS: [Column; 3] = [Column::Bank, Column::Assets, Column::Liabilities];

pub(super) struct Banks {
    /// With names alone.
    pub(super) network: Network,
    pub(super) place: Place,
    pub(super) balances: Balances,
    pub(super) units: Vec<Stated>,
}

pub(super) fn read(
    grid: &Grid,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Banks, ReadError> {
    let mut columns = Columns::find(grid, &COLUMNS, options)?;
    let mut sides = [Side::default(), Side::default()];
    let mut assumed = Vec::new();
    for (side, kinds) in sides.iter_mut().zip(SIDES) {
        side.interbank = interbank_part(&mut columns, kinds, options, &mut assumed)?;
    }
    check_liabilities(&columns, sides[0].interbank.is_some(), options)?;
    let (Data { rows, doubtful }, mut amounts) = columns.data(None, options, notes)?;
    notes.list("taken as external, without the debts between these banks", assumed);
    if rows.is_empty() {
        return Err(grid.error("has no bank below its header"));
    }
    let read = SIDES.as_flattened().iter().filter(|column| columns.get(**column).is_some());
    let units =
        read.map(|column| columns.unit(*column, &rows, options)).collect::<Result<_, _>>()?;
    let column = columns.positions(false)[0];
    let network = names(grid, &rows, column)?;

    let mut blanks = [Tally::default(), Tally::default()];
    let mut infinite = vec![false; rows.len()];
    for (at, row) in rows.iter().enumerate() {
        for (side, kinds) in sides.iter_mut().zip(SIDES) {
            for (values, kind) in side.values.iter_mut().zip(kinds) {
                let Some(cell) = columns.get(kind).map(|head| row.cell(head.column)) else {
                    continue;
                };
                values.push(if kind == Column::Assets && is_infinite(cell.text) {
                    infinite[at] = true;
                    Number::ZERO
                } else if kind != Column::Assets && cell.is_empty() {
                    blanks[usize::from(kind != Column::Liabilities)].count(cell);
                    Number::ZERO
                } else {
                    amounts.read(cell)?
                });
            }
        }
    }
    for (side, [kind, _]) in sides.iter_mut().zip(SIDES) {
        let Some(head) = columns.get(kind) else { continue };
        side.column = head.column;
        let signed =
            |wanted| side.values[0].iter().filter(|it| it.cmp(&&Number::ZERO) == wanted).count();
        if signed(std::cmp::Ordering::Less) > signed(std::cmp::Ordering::Greater).max(1) {
            let cause = format!("most of the {kind} are negative; write them without their signs");
            return Err(grid.fault(head, cause));
        }
    }
    if columns.get(Column::Liabilities).is_none() {
        notes.add("no column of external liabilities, so they are 0");
    }
    let [owed, interbank] = blanks;
    notes.extend(owed.remark("empty external liabilities read as 0"));
    notes.extend(interbank.remark("empty interbank amounts read as 0"));
    amounts.finish(options, notes)?;

    let read = columns.positions(true);
    if options.column(Column::Id).is_some() {
        columns.add(Column::Id, options)?;
    }
    let place = Place {
        header: columns.header.map(|row| row.number),
        column,
        amounts: read,
        rows: rows.iter().map(|row| row.number).collect(),
        doubtful: doubtful.into_iter().map(BankId::new).collect(),
        id: columns.get(Column::Id).map(|cell| cell.column),
    };
    let balances = Balances { sides, infinite };
    Ok(Banks { network, place, balances, units })
}

fn names(grid: &Grid, rows: &[Row<'_>], column: u32) -> Result<Network, ReadError> {
    let mut builder = NetworkBuilder::new();
    for name in rows.iter().map(|row| row.cell(column)) {
        check_name(grid, name)?;
        if let Some(first) = builder.find(name.text) {
            let first = rows[first.index()].number;
            let cause = format!("bank {} is already in row {first}", name.quoted());
            return Err(grid.fault(name, cause));
        }
        builder.bank(Bank::new(name.text)).map_err(|error| grid.fault(name, error))?;
    }
    builder.build().map_err(|error| grid.error(error))
}

/// Where to find the part of a column that is with other banks, which would count twice. None if
/// the column is external. A plain `Assets` that is taken so is added to `assumed`.
fn interbank_part(
    columns: &mut Columns<'_>,
    [column, part]: [Column; 2],
    options: &ImportOptions,
    assumed: &mut Vec<String>,
) -> Result<Option<Interbank>, ReadError> {
    let Some(cell) = columns.get(column) else { return Ok(None) };
    let rank = column.rank(&key(cell.text));
    let asked = options.interbank.or(options.column(part).map(|_| Interbank::Columns));
    match asked.or((rank == Some(TOTAL_RANK)).then_some(Interbank::Columns)) {
        _ if rank == Some(0) && options.column(part).is_none() => Ok(None),
        Some(Interbank::Excluded) => Ok(None),
        Some(Interbank::Columns) if !columns.add(part, options)? => {
            let cause = format!(
                "{} includes the amounts between banks, which would count twice; give their column \
                 with --column {part}=HEADER, or --interbank debts to take them from the table of \
                 debts, or --interbank excluded if they are left out already",
                cell.quoted()
            );
            Err(columns.grid.fault(cell, cause))
        }
        Some(source) => Ok(Some(source)),
        None if options.column(column).is_some() => Ok(None),
        None => {
            // A header may go on in the row above or below.
            let top = columns.header.map_or(0, |row| row.number);
            let is_heading =
                |row: &Row<'_>| row.number.abs_diff(top) <= 1 && !row.cells().any(is_numeric);
            let headings = columns.grid.rows().take(HEAD + 1).filter(is_heading);
            let mut heads = headings
                .filter(|row| row.first().column > 0 || row.cells().len() > 1)
                .flat_map(Row::cells);
            let is_sign = |head: &Cell<'_>| {
                is_interbank(head) || head.column == cell.column && is_total(head.text)
            };
            let Some(other) = heads.find(is_sign) else {
                assumed.push(cell.quoted());
                return Ok(None);
            };
            let cause = format!(
                "{} may include the amounts between banks, as {other} is {}; if it does, give \
                 --column {part}=HEADER or --interbank debts, and if not, --column \
                 {column}=HEADER",
                cell.quoted(),
                other.quoted()
            );
            Err(columns.grid.fault(cell, cause))
        }
    }
}

fn is_interbank(head: &Cell<'_>) -> bool {
    let key = key(head.text);
    let signs =
        ["interbank", "onbanks", "tobanks", "frombanks", "creditinstitutions", "intrafinancial"];
    (signs.iter().any(|sign| key.contains(sign)) || key.starts_with("ib") && key != "iban")
        && !key.contains("non")
}

/// Liabilities count as 0 only where nothing suggests that their column was overlooked.
fn check_liabilities(
    columns: &Columns<'_>,
    has_totals: bool,
    options: &ImportOptions,
) -> Result<(), ReadError> {
    if columns.get(Column::Liabilities).is_some() || options.column(Column::Liabilities).is_some() {
        return Ok(());
    }
    let advice = "give --column liabilities=HEADER, or --column liabilities= if there are none";
    let similar = columns.unused().find(|head| {
        let key = key(head.text);
        ["liab", "deposits"].iter().any(|word| key.contains(word)) && !is_interbank(head)
    });
    let (cell, cause) = match (similar, columns.get(Column::Assets).filter(|_| has_totals)) {
        (Some(head), _) => (head, "is no known header, but could hold the liabilities"),
        (None, Some(head)) => (head, "is part of a balance sheet that has no known liabilities"),
        (None, None) => return Ok(()),
    };
    Err(columns.grid.fault(cell, format_args!("{} {cause}; {advice}", cell.quoted())))
}
