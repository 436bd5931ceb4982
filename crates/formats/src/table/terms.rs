//! The columns of the bank table that say when a bank fails, and whom it pays then.

use seqclear_model::Bank;

use super::balance::{EQUITY, FLOOR, SENIOR, Sheet};
use super::headers::{has_word, mentions_total};
use super::numeral::is_number;
use super::totals::is_near;
use super::{
    Amounts, Cell, Column, Columns, HEAD, Interbank, Names, Notes, Result, Row, SeniorLiabilities,
    called,
};

/// Adds the columns of default costs, if the table has them.
pub(super) fn add_costs(columns: &mut Columns<'_>) -> Result<()> {
    let (grid, header) = (columns.grid, columns.first);
    let cells = |column| {
        let rows = grid.rows().filter(move |row| row.number > header.number).take(2 * HEAD);
        rows.map(move |row| row.cell(column)).filter(|cell| is_number(*cell))
    };
    columns.add(Column::Alpha, |column| cells(column).next().is_some())?;
    // Tables of banks also give the beta of their stock, which lies around 1.
    let has_alpha = columns.get(Column::Alpha).is_some();
    let is_share = |column| {
        let (head, mut amounts) = (header.cell(column), Amounts::new(grid, cells(column)));
        cells(column).all(|cell| amounts.share(cell, head).is_ok())
    };
    columns.add(Column::Beta, |it| cells(it).next().is_some() && (has_alpha || is_share(it)))?;
    match columns.get(Column::Beta) {
        Some(head) if !has_alpha && grid.options.column(Column::Beta).is_none() => {
            refuse!(grid, head => "{head:#} may be the beta of a stock; give --column \
                beta={head:#} if it is the share of its incoming payments that a bank pays out in \
                default, or else --column beta=")
        }
        _ => Ok(()),
    }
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
    if let Some(given) = options.senior_liabilities {
        return Ok(given == SeniorLiabilities::Separate);
    }
    if sheets.iter().any(|sheet| sheet.figures[EQUITY].is_some()) {
        return Ok(!fits(sheets) && fits(&with_senior(sheets)));
    }
    if has_field_names(columns) || has_word(head.text, "other junior remaining non") {
        return Ok(true);
    }
    let is_total = mentions_total(head.text)
        || columns.rank(Column::Liabilities) != Some(0)
            && options.interbank.is_some_and(|part| part != Interbank::Excluded);
    if is_total || has_word(senior.text, "which") || sheets.iter().all(|it| it.float(SENIOR) == 0.0)
    {
        return Ok(false);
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
