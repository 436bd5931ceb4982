//! Tables that call the banks by another column of the bank table than their names.
//!
//! A matrix that is headed `1, 2, 3` may count the rows of the bank table, or give each bank's `Id`.
//! Where the bank table is not in the order of its ids, those are two different networks.

use seqclear_model::BankId;

use super::headers::is_identifier;
use super::names::Keys;
use super::{
    Cell, Column, Grid, HEAD, Layout, Names, Notes, Result, Row, bare, is_numeric, layout, letters,
};

/// Sets what `names` looks the cells of this list of swaps up by.
pub(super) fn choose_for_swaps(grid: &Grid, names: &mut Names, notes: &mut Notes) -> Result<()> {
    choose(grid, names, notes, |names| in_use(grid, names))
}

/// The same for the debts, in any layout.
pub(super) fn choose_for_debts(grid: &Grid, names: &mut Names, notes: &mut Notes) -> Result<()> {
    choose(grid, names, notes, |names| {
        if grid.options.layout == Some(Layout::Bare) {
            return Ok(None);
        }
        if let Some(header) = bare::numbering(grid, names.len()) {
            return behind_numbers(grid, header, names);
        }
        let Some(column) = in_use(grid, names)? else { return Ok(None) };
        // The amounts of a bare matrix can look like ids.
        names.ids = Some(names.keys(column));
        Ok((layout::detect(grid, names)? != Layout::Bare).then_some(column))
    })
}

fn choose(
    grid: &Grid,
    names: &mut Names,
    notes: &mut Notes,
    detect: impl FnOnce(&mut Names) -> Result<Option<u32>>,
) -> Result<()> {
    names.ids = None;
    let has_names =
        names.cells(names.column).any(is_numeric) || has_pair(grid, |text| names.get(text));
    let column = match names.columns.get(Column::Id).map(|head| head.column) {
        None if !has_names => detect(names)?,
        given => given,
    };
    names.ids = column.map(|column| names.keys(column));
    notes.extend(
        column.map(|it| format!("banks are found by column {} of their table", letters(it))),
    );
    Ok(())
}

/// Whether a row near the top has two different banks.
fn has_pair(grid: &Grid, find: impl Fn(&str) -> Option<BankId>) -> bool {
    grid.rows().take(HEAD).any(|row| {
        let mut banks = row.cells().filter_map(|cell| find(cell.text));
        banks.next().is_some_and(|first| banks.any(|other| other != first))
    })
}

/// The headers of the bank table's columns such as `Id`, but for that of the names.
fn identifiers<'a>(names: &Names<'a>) -> impl Iterator<Item = Cell<'a>> {
    names.other_columns().filter(|head| is_identifier(head.text))
}

/// The column of identifiers that the table uses, if any.
fn in_use(grid: &Grid, names: &Names) -> Result<Option<u32>> {
    let columns = identifiers(names).map(|head| (head, names.keys(head.column)));
    let mut used: Vec<_> = columns.filter(|(_, keys)| has_pair(grid, |it| keys.get(it))).collect();
    // Numbers also turn up by chance, as amounts.
    let is_textual = |head: &Cell<'_>| !names.cells(head.column).all(is_numeric);
    if used.iter().any(|(head, _)| is_textual(head)) {
        used.retain(|(head, _)| is_textual(head));
    }
    only(names, &used)
}

/// The column of the bank table that a row of `1, 2, 3` stands for, unless it just counts.
fn behind_numbers(grid: &Grid, header: Row<'_>, names: &Names) -> Result<Option<u32>> {
    let banks = |keys: &Keys| -> Option<Vec<BankId>> {
        header.cells().map(|cell| keys.get(cell.text.trim_start_matches('V'))).collect()
    };
    let is_bare =
        grid.options.layout.is_none() && bare::find(grid, names, &mut Notes::default()).is_ok();
    let mut rivals = Vec::new();
    for head in names.other_columns() {
        let keys = names.keys(head.column);
        if banks(&keys).is_some_and(|banks| !is_bare || !banks.is_sorted()) {
            rivals.push((head, keys));
        }
    }
    if rivals.is_empty() && is_bare {
        check_endings(grid, header, names)?;
    }
    // R makes up `V1, V2, V3` for columns that have no names.
    let is_id = |head: &Cell<'_>| is_identifier(head.text) && !header.first().text.starts_with('V');
    if rivals.iter().any(|(head, _)| is_id(head)) {
        rivals.retain(|(head, _)| is_id(head));
        return only(names, &rivals);
    }
    let Some((head, _)) = rivals.first().filter(|_| is_bare) else { return Ok(None) };
    let cause = format!(
        "these numbers could count the rows of the bank table, or be those in its column {0}; give \
         --layout bare, or --column id=@{0}",
        letters(head.column)
    );
    Err(grid.row_fault(header, cause))
}

/// Refuses a row of `1, 2, 3` where the banks are called `Bank 3, Bank 1, Bank 2`.
fn check_endings(grid: &Grid, header: Row<'_>, names: &Names) -> Result<()> {
    let ending =
        |text: &str| text.rsplit(|it: char| !it.is_ascii_digit()).next()?.parse::<usize>().ok();
    let wanted: Option<Vec<_>> = header.cells().map(|cell| ending(cell.text)).collect();
    for column in identifiers(names).map(|head| head.column).chain([names.column]) {
        let endings: Option<Vec<_>> = names.cells(column).map(|cell| ending(cell.text)).collect();
        let Some(mut endings) = endings.filter(|endings| !endings.is_sorted()) else { continue };
        endings.sort_unstable();
        if Some(endings) == wanted {
            let cause = format!(
                "these numbers could count the rows of the bank table, or be those that its column \
                 {} ends in; give --layout bare, or write the banks' names here",
                letters(column)
            );
            return Err(grid.row_fault(header, cause));
        }
    }
    Ok(())
}

/// Refuses a column of numbers before the rows of a matrix whose columns have names, unless it only
/// counts the rows. `rows` are by their position among the `banks` of the `columns`.
pub(super) fn check_row_numbers(
    grid: &Grid,
    header: Row<'_>,
    rows: &[(usize, Row<'_>)],
    columns: &[u32],
    banks: &[BankId],
    names: &Names,
) -> Result<()> {
    let Some(head) = columns[0].checked_sub(1).map(|column| header.cell(column)) else {
        return Ok(());
    };
    let labels = || rows.iter().map(|&(at, row)| (at, row.cell(head.column)));
    if !(head.is_empty() || is_identifier(head.text)) || !labels().all(|(_, it)| is_numeric(it)) {
        return Ok(());
    }
    let counts = |from| labels().all(|(at, cell)| cell.text.parse() == Ok(at + from));
    let disagrees = |head: Cell<'_>| {
        let keys = names.keys(head.column);
        let found: Option<Vec<_>> =
            labels().map(|(at, it)| Some(keys.get(it.text)? != banks[at])).collect();
        found.is_some_and(|found| found.contains(&true))
    };
    if (counts(0) || counts(1)) && !identifiers(names).any(disagrees) {
        return Ok(());
    }
    refuse!(grid, head => "the numbers in this column could label the rows; give --column \
        id=HEADER for their column in the bank table, or --layout labelled if the rows are in the \
        order of the columns")
}

/// The first of these columns, if they all give the same banks.
fn only(names: &Names, columns: &[(Cell<'_>, Keys)]) -> Result<Option<u32>> {
    let Some((first, keys)) = columns.first() else { return Ok(None) };
    let Some((second, _)) = columns.iter().find(|(_, other)| other != keys) else {
        return Ok(Some(first.column));
    };
    refuse!(names.table, *second => "{second:#} or {first:#} in {first} could be what the \
        contracts call the banks; choose with --column id=@{} or \
        @{}", letters(second.column), letters(first.column))
}
