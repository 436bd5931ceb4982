//! The columns of the bank table that say when a bank fails, and whom it pays then.

use seqclear_model::Bank;

use super::balance::{EQUITY, FLOOR, SENIOR, Sheet};
use super::headers::{has_word, mentions_total};
use super::numeral::is_number;
use super::totals::is_near;
use super::{
    Amounts, Cell, Column, Columns, HEAD, Interbank, Names, Notes, Result, Row, SeniorLiabilities,
    called, is_numeric, key,
};

/// Adds the columns of senior liabilities and of default costs, if the table has them. One that has
/// two readings is left for a flag to add, and the notes say so.
pub(super) fn add_columns(columns: &mut Columns<'_>, notes: &mut Notes) -> Result<()> {
    let (grid, header) = (columns.grid, columns.first);
    let cells = |column| {
        let rows = grid.rows().filter(move |row| row.number > header.number).take(2 * HEAD);
        rows.map(move |row| row.cell(column)).filter(|cell| is_number(*cell))
    };
    let has_numbers = |column| cells(column).next().is_some();

    let has_amounts = |column| cells(column).any(is_numeric);
    let deposits = columns.known(Column::SeniorLiabilities, has_amounts).filter(|head| {
        let is_named = Column::SeniorLiabilities.rank(&key(head.text)) == Some(0);
        !is_named && columns.get(Column::Equity).is_none() && by_headers(columns, *head).is_none()
    });
    match deposits {
        Some(head) => notes.add(format!(
            "check {head:#}: it is not read, so all liabilities rank equally; to pay these first, \
             give --senior-liabilities included if they are a part of the liabilities, or separate"
        )),
        None => columns.add(Column::SeniorLiabilities, has_amounts)?,
    }

    if grid.options.senior_liabilities.is_some() && columns.get(Column::SeniorLiabilities).is_none()
    {
        let cause =
            "no known header for --senior-liabilities; give --column senior-liabilities=HEADER";
        return Err(grid.row_fault(header, cause));
    }

    columns.add(Column::Alpha, has_numbers)?;
    // Tables of banks also give the beta of their stock.
    match columns.known(Column::Beta, has_numbers) {
        Some(head) if columns.get(Column::Alpha).is_none() => notes.add(format!(
            "check {head:#}: it is not read, as it may be a stock's; give --column beta={head:#} if \
             it is the share of its incoming payments that a bank pays out in default"
        )),
        _ => columns.add(Column::Beta, has_numbers)?,
    }
    Ok(())
}

/// Reads each bank's own default costs. An empty cell leaves it the network's.
pub(super) fn read_costs<'a>(
    columns: &Columns<'a>,
    rows: &[Row<'a>],
    amounts: &mut Amounts<'a>,
    sheets: &mut [Sheet],
) -> Result<()> {
    for (at, column) in [Column::Alpha, Column::Beta].into_iter().enumerate() {
        let Some(head) = columns.get(column) else { continue };
        for (sheet, row) in sheets.iter_mut().zip(rows) {
            sheet.costs[at] = amounts.share(row.cell(head.column), columns.head(head.column))?;
        }
    }
    Ok(())
}

/// Whether the table is headed as a network file is, whose two kinds of liabilities are separate.
pub(super) fn has_field_names(columns: &Columns<'_>) -> bool {
    let is = |column, field: &str| columns.get(column).is_some_and(|head| head.text == field);
    is(Column::Liabilities, "external_liabilities")
        && is(Column::SeniorLiabilities, "senior_liabilities")
}

/// How the column below `senior` stands to the liabilities, if the flag or their headers tell.
fn by_headers(columns: &Columns<'_>, senior: Cell<'_>) -> Option<SeniorLiabilities> {
    let options = &columns.grid.options;
    if options.senior_liabilities.is_some() {
        return options.senior_liabilities;
    }
    let head = columns.get(Column::Liabilities)?;
    if has_field_names(columns) || has_word(head.text, "other junior remaining non") {
        return Some(SeniorLiabilities::Separate);
    }
    let is_declared = columns.rank(Column::Liabilities) != Some(0)
        && options.interbank.is_some_and(|part| part != Interbank::Excluded);
    let is_part = mentions_total(head.text) || is_declared || has_word(senior.text, "which");
    is_part.then_some(SeniorLiabilities::Included)
}

/// The balance sheets with the senior liabilities added to the others.
pub(super) fn with_senior(sheets: &[Sheet]) -> Vec<Sheet> {
    let mut sheets = sheets.to_vec();
    for Sheet { figures, .. } in &mut sheets {
        if let [_, Some(liabilities), .., Some(senior), _] = figures {
            *liabilities += &*senior;
        }
    }
    sheets
}

/// Whether the senior liabilities are owed besides those that the table gives or implies. `fits`
/// tells whether balance sheets leave the equity that they state.
pub(super) fn is_separate(
    sheets: &[Sheet],
    names: &Names,
    fits: impl Fn(&[Sheet]) -> bool,
) -> Result<bool> {
    let (columns, options) = (&names.columns, &names.table.options);
    let Some(senior) = columns.get(Column::SeniorLiabilities) else { return Ok(false) };
    let Some(head) = columns.get(Column::Liabilities) else {
        return Ok(columns.get(Column::Equity).is_none());
    };
    let has_equity = sheets.iter().any(|sheet| sheet.figures[EQUITY].is_some());
    if has_equity && options.senior_liabilities.is_none() {
        return Ok(!fits(sheets) && fits(&with_senior(sheets)));
    }
    let is_moot = sheets.iter().all(|sheet| sheet.float(SENIOR) == 0.0);
    if let Some(reading) =
        by_headers(columns, senior).or(is_moot.then_some(SeniorLiabilities::Included))
    {
        return Ok(reading == SeniorLiabilities::Separate);
    }
    refuse!(names.table, senior => "{senior:#} may be a part of {head:#}, or be owed besides; give \
        --senior-liabilities included or separate, or --column senior-liabilities= if all \
        liabilities rank equally")
}

/// Gives a bank its terms. Unless they are separate, its senior liabilities leave the external ones.
pub(super) fn apply(
    bank: &mut Bank,
    sheet: &Sheet,
    is_separate: bool,
    at: usize,
    names: &Names,
) -> Result<()> {
    let cell = |column| -> Cell<'_> {
        names.columns.get(column).map_or(names.label(at), |head| names.rows[at].cell(head.column))
    };
    let figure = |figure: usize, column| {
        let amount = sheet.figures[figure].clone().unwrap_or_default();
        if amount.is_negative() {
            refuse!(names.table, cell(column) => "the {column} cannot be negative");
        }
        Ok(amount)
    };
    let mut senior = figure(SENIOR, Column::SeniorLiabilities)?;
    bank.capital_floor = figure(FLOOR, Column::CapitalFloor)?;
    [bank.alpha, bank.beta] = sheet.costs.clone();
    // With infinite assets, the equity implies no liabilities.
    if !is_separate && sheet.figures[..2] != [None, None] {
        let (part, whole) = (senior.to_f64(), bank.external_liabilities.to_f64());
        if senior > bank.external_liabilities && !is_near(whole, part, 2) {
            let cell = cell(Column::SeniorLiabilities);
            refuse!(names.table, cell => "{cell:#} is more than the {whole} that {:#} owes outside \
                the network; check the units, and that the column leaves out what other banks of \
                the table have deposited", names.label(at));
        }
        // Rounding should not eat into the equity.
        senior = senior.min(bank.external_liabilities.clone());
        bank.external_liabilities -= &senior;
    }
    bank.senior_liabilities = senior;
    Ok(())
}

/// Says what these columns do, since each of them changes who defaults.
pub(super) fn explain(columns: &Columns<'_>, is_separate: bool, notes: &mut Notes) {
    let senior = match is_separate {
        true => "paid first, and owed besides the external liabilities",
        false => "paid first, and taken out of the external liabilities",
    };
    for (column, effect) in [
        (Column::SeniorLiabilities, senior),
        (Column::CapitalFloor, "a bank with less equity bears its default costs"),
        (Column::Alpha, "the share of its external assets that a bank pays out in default"),
        (Column::Beta, "the share of its incoming payments that a bank pays out in default"),
    ] {
        let head = columns.get(column).map(|head| called(columns.head(head.column)));
        notes.extend(head.map(|head| format!("{head}: {effect}")));
    }
}
