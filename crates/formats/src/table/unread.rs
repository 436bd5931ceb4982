//! What the columns that a list does not read may say of its rows.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::headers::{is_no_amount, is_serial, mentions_total, year};
use super::matching::{edge_ends, named, twice};
use super::notes::flags;
use super::numeral::is_digits;
use super::{
    Cell, Column, Columns, Grid, HEAD, Names, Result, Row, called, is_gap, key, letters, quoted,
};

/// Refuses pairs of rows about the same banks that another column tells apart. They may be two
/// dates, two scenarios or two reports of one debt.
pub(super) fn check_repeats<'a>(
    columns: &Columns<'a>,
    rows: &[Row<'a>],
    pairs: impl Iterator<Item = [Row<'a>; 2]>,
) -> Result<()> {
    let mut apart = BTreeMap::new();
    for [one, other] in pairs {
        for Cell { column, .. } in one.cells().chain(other.cells()) {
            if !columns.reads(column) && one.cell(column).text != other.cell(column).text {
                apart.entry(column).or_insert([one, other]);
            }
        }
    }
    let is_banks = columns.get(Column::Bank).is_some();
    let summed = columns.grid.options.sum_over.iter().filter(|_| !is_banks);
    for head in summed.flat_map(|given| named(columns.first, given, false)) {
        apart.remove(&head.column);
    }
    let mut found = Vec::from_iter(apart.into_iter().take(100).map(|(column, pair)| {
        let values = FxHashSet::from_iter(rows.iter().map(|row| row.cell(column).text));
        (values.len(), columns.head(column), pair)
    }));
    // A contract's own number shows that it is another contract.
    let is_index = |text| is_digits(text) && year(text).is_none();
    let is_own = |head: Cell<'_>| {
        is_serial(head.text) && (!head.is_empty() || is_index(rows[0].cell(head.column).text))
    };
    found.retain(|(values, head, _)| *values < rows.len() || !is_own(*head));
    found.sort_by_key(|(values, ..)| *values);
    let Some(&(_, head, [one, other])) = found.first() else { return Ok(()) };
    let name = |head: Cell<'_>| match head.text {
        "" => format!("@{}", letters(head.column)),
        text => text.to_owned(),
    };
    let total = rows.iter().map(|row| row.cell(head.column)).find(|it| mentions_total(it.text));
    let cell = other.cell(head.column);
    let (row, pick) =
        (one.number, quoted(&format!("{}={}", name(head), total.unwrap_or(cell).text)));
    let sums = flags("--sum-over", found.iter().map(|it| name(it.1)));
    let sums = if is_banks || total.is_some() {
        String::new()
    } else {
        format!(", or if both are owed at once, {sums}")
    };
    refuse!(columns.grid, cell => "this row repeats row {row}, but differs in {}; to read the rows \
        of one value, give one such as --where {pick}{sums}", called(head))
}

/// Refuses a header such as `Weight` or `Loan`, where another column could be the amount.
pub(super) fn check_amount(columns: &Columns<'_>, column: Column) -> Result<()> {
    let is_vague = |head: &Cell<'_>| Column::Amount.rank(&key(head.text)) != Some(0);
    let head = columns.get(column).filter(|head| is_vague(head) && columns.rank(column) != Some(0));
    match (head, columns.numbers.iter().find(|other| !is_no_amount(other.text))) {
        (Some(head), Some(&other)) if columns.grid.options.column(column).is_none() => {
            Err(columns.grid.fault(other, twice(column, head, other)))
        }
        _ => Ok(()),
    }
}

/// Refuses edges that are marked as not all running from their source to their target.
pub(super) fn check_directed(grid: &Grid, names: &Names) -> Result<()> {
    let is = |cell: Cell, words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(cell.text));
    let (header, mut first) = (grid.rows().take(HEAD).find(|row| edge_ends(*row).is_some()), None);
    let marks = &["undirected", "mutual"][..1 + usize::from(header.is_some())];
    let top = header.map_or(0, |row| row.number);
    for cell in grid.rows().filter(|row| row.number > top).flat_map(Row::cells) {
        let head = header.map_or(Cell { text: "", ..cell }, |row| row.cell(cell.column));
        if is(cell, marks) && names.get(cell.text).is_none()
            || is(head, &["directed", "is_directed"]) && is(cell, &["false", "no", "0"])
            || is(head, &["direction", "side"]) && *first.get_or_insert(cell.text) != cell.text
        {
            refuse!(grid, cell => "{cell:#} marks an edge without a direction, or with another \
                one; no flag can tell who owes whom, so write each debt with its debtor and \
                creditor");
        }
    }
    Ok(())
}

/// Refuses debts with a column such as `Reference` that names only third banks. Those rows are swaps,
/// and would be owed in full.
pub(super) fn check_references(
    columns: &Columns<'_>,
    rows: &[Row<'_>],
    names: &Names,
) -> Result<()> {
    let parties = columns.positions(Column::is_name);
    let heads = columns.header.into_iter().flat_map(Row::cells);
    for head in heads.filter(|head| Column::Reference.rank(&key(head.text)).is_some()) {
        let cells = rows.iter().map(|row| (row, row.cell(head.column)));
        let mut filled = cells.filter(|(_, cell)| !is_gap(*cell));
        let is_third = |(row, cell): (&Row<'_>, Cell<'_>)| {
            let bank = names.get(cell.text);
            bank.is_some() && parties.iter().all(|&party| names.get(row.cell(party).text) != bank)
        };
        if let Some((_, cell)) = filled.clone().next().filter(|_| filled.all(is_third)) {
            refuse!(columns.grid, cell => "{head:#} names the bank {cell:#}, so this row seems to \
                be a swap; move such rows to a table of their own for --swaps, or rename the \
                column if they are debts");
        }
    }
    Ok(())
}
