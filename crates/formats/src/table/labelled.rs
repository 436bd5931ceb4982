//! A matrix that names its banks, in any order.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use seqclear_model::BankId;

use super::body::Body;
use super::headers::{is_no_amount, is_total, mentions_total};
use super::layout::label_row;
use super::matrix::Matrix;
use super::names::RESPELT;
use super::positions::Positions;
use super::{
    Amounts, Cell, Column, Grid, HEAD, Names, Notes, ReadError, Result, Row, Rows, Tally, called,
    ids, is_numeric, key,
};

pub(super) fn find<'a>(grid: &'a Grid, names: &Names, notes: &mut Notes) -> Result<Matrix<'a>> {
    let options = &grid.options;
    let header = label_row(grid, names).ok_or_else(|| grid.error("no row names the banks"))?;
    let below = grid.rows().filter(|row| row.number > header.number);
    let label = label_column(header, below.clone(), names);
    let heads = header.cells().filter(|cell| Some(cell.column) != label);
    let heads: Vec<_> = heads.filter(|cell| names.get(cell.text).is_some()).collect();
    let values: Vec<_> = heads.iter().map(|cell| cell.column).collect();
    let mut respelt = Tally::default();
    let banks = distinct(grid, heads.iter().copied(), names, &mut respelt)?;
    let columns: FxHashMap<_, _> = values.iter().copied().zip(banks.iter().copied()).collect();

    let cells = below.clone().flat_map(Row::cells).filter(|c| columns.contains_key(&c.column));
    let amounts = Amounts::new(grid, cells);
    let (labels, known, top) = (label.as_slice(), Some(names), Some(header));
    let body = Body { grid, header: top, labels, values: &values, names: known, amounts: &amounts };
    let mut rows = body.select(below.collect(), notes)?.rows;

    let is_complete = banks.len() == names.len();
    let cells = [header].into_iter().chain(rows.iter().copied()).flat_map(Row::cells);
    let mut others: BTreeMap<u32, bool> = BTreeMap::new();
    for cell in cells.filter(|c| Some(c.column) != label && !columns.contains_key(&c.column)) {
        *others.entry(cell.column).or_default() |= cell.row != header.number && is_numeric(cell);
    }
    for (&column, &has_amounts) in &others {
        // It may be a bank's, misspelt, or what the banks owe to the rest of the world.
        let head = header.cell(column);
        let mut given = options.totals.iter().chain(options.only.iter().map(|(header, _)| header));
        let is_sum =
            is_total(head.text) || is_complete && (head.is_empty() || mentions_total(head.text));
        if has_amounts && !is_sum && !is_no_amount(head.text) && !given.any(|it| it == head.text) {
            names.find(grid, head, &mut respelt)?;
        }
    }
    notes.list("ignored", others.into_keys().map(|column| called(header.cell(column))));

    let owners = match label {
        Some(label) => distinct(grid, rows.iter().map(|row| row.cell(label)), names, &mut respelt)?,
        None => {
            let positions = Positions { grid, header: Some(header), rows: &rows, columns: &values };
            let placed = if has_text(&rows) { None } else { positions.find(notes)? };
            let placed = placed.ok_or_else(|| unlabelled(grid, header, &rows, names))?;
            if options.layout.is_none() {
                ids::check_row_numbers(grid, header, &placed, &values, &banks, names)?;
            }
            if options.layout.is_none() && is_complete {
                check_order(grid, &placed, &values, &banks, &amounts)?;
            }
            notes.add("the rows have no labels, and are read in the order of the columns");
            rows = placed.iter().map(|&(_, row)| row).collect();
            placed.into_iter().map(|(at, _)| banks[at]).collect()
        }
    };
    notes.extend(respelt.remark(RESPELT));
    notes
        .list("banks without a row", absent(if label.is_some() { &owners } else { &banks }, names));
    notes.list("banks without a column", absent(&banks, names));
    if let Some(label) = label.filter(|_| options.layout.is_none()) {
        check_direction(grid, title_of_rows(grid, header, label, names), options.rows)?;
    }
    Ok(Matrix {
        grid,
        kind: "a labelled matrix",
        header: Some(header),
        corner: label.map(|label| header.cell(label)),
        rows: owners.into_iter().zip(rows).collect(),
        columns,
    })
}

/// The column that names the most banks, among those that no bank heads.
fn label_column<'a>(
    header: Row<'a>,
    below: impl Iterator<Item = Row<'a>>,
    names: &Names,
) -> Option<u32> {
    let mut banks: BTreeMap<u32, BTreeSet<BankId>> = BTreeMap::new();
    for cell in below.take(HEAD).flat_map(Row::cells) {
        if let Some(bank) = names.get(cell.text) {
            banks.entry(cell.column).or_default().insert(bank);
        }
    }
    banks.retain(|column, _| names.get(header.cell(*column).text).is_none());
    banks.into_iter().min_by_key(|(_, banks)| Reverse(banks.len())).map(|(column, _)| column)
}

/// The banks that these labels name, each at most once.
fn distinct<'a>(
    grid: &Grid,
    labels: impl Iterator<Item = Cell<'a>>,
    names: &Names,
    respelt: &mut Tally,
) -> Result<Vec<BankId>> {
    let mut seen = FxHashMap::default();
    let find = |cell: Cell<'a>| {
        let bank = names.find(grid, cell, respelt)?;
        seen.insert(bank, cell).map_or(Ok(bank), |first| {
            Err(grid.fault(cell, format_args!("bank {cell:#} is already in {first}")))
        })
    };
    labels.map(find).collect()
}

/// Refuses rows without names whose empty diagonal fits the order of the bank table, and not that
/// of the columns: then someone has moved the columns.
fn check_order(
    grid: &Grid,
    rows: &[(usize, Row<'_>)],
    columns: &[u32],
    banks: &[BankId],
    amounts: &Amounts<'_>,
) -> Result<()> {
    let mut by_bank: Vec<_> = banks.iter().zip(columns).collect();
    by_bank.sort_unstable();
    let is_filled = |cell: &Cell<'_>| amounts.peek(*cell).is_some_and(|amount| !amount.is_zero());
    let own = rows.iter().map(|&(at, row)| row.cell(columns[at])).find(is_filled);
    let mut by_table = rows.iter().map(|&(at, row)| row.cell(*by_bank[at].1));
    let cause = "is what a bank owes itself if the rows are in the order of the columns, and they may \
        be in that of the bank table; start each row with its bank's name, or give --layout \
        labelled for the order of the columns";
    match own {
        Some(cell) if !by_table.any(|cell| is_filled(&cell)) => Err(grid.fault(cell, cause)),
        _ => Ok(()),
    }
}

/// Whether the rows start with words, which would be labels of banks that are not known.
fn has_text(rows: &[Row<'_>]) -> bool {
    rows.iter().all(|row| !is_numeric(row.first()))
}

fn unlabelled(grid: &Grid, header: Row<'_>, rows: &[Row<'_>], names: &Names) -> ReadError {
    let first = rows.first().filter(|_| has_text(rows)).map(|row| row.first());
    let unknown = first.and_then(|cell| names.find(grid, cell, &mut Tally::default()).err());
    let cause = "expected a row for each of these banks, starting with its name; if the last rows \
        are blank, give --blanks keep";
    unknown.unwrap_or_else(|| grid.row_fault(header, cause))
}

fn absent(present: &[BankId], names: &Names) -> impl Iterator<Item = String> {
    let present: FxHashSet<_> = present.iter().copied().collect();
    let banks = (0..names.len()).map(BankId::new).filter(move |bank| !present.contains(bank));
    banks.map(|bank| names.quoted(bank))
}

/// The corner, unless a title stands alone below it. In such a pivot table it names the columns.
fn title_of_rows<'a>(grid: &'a Grid, header: Row<'a>, label: u32, names: &Names) -> Cell<'a> {
    let next = grid.rows().find(|row| row.number > header.number);
    let below = next.filter(|row| row.cells().len() == 1).map(Row::first);
    let title = below.filter(|cell| cell.column == label && names.get(cell.text).is_none());
    title.unwrap_or(header.cell(label))
}

/// Refuses a title of the rows such as `Lender \ Borrower` that says the opposite of `--rows`.
fn check_direction(grid: &Grid, title: Cell<'_>, rows: Option<Rows>) -> Result<()> {
    let (opposite, flag) =
        if rows == Some(Rows::Owe) { (Column::Creditor, "lend") } else { (Column::Debtor, "owe") };
    let first = title.text.split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
    if rows.is_none() || opposite.rank(&key(first)).is_none() {
        return Ok(());
    }
    refuse!(grid, title => "{title:#} means --rows {flag}; give that, or if this is the title of \
        the columns, --layout labelled")
}
