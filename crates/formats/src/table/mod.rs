//! Networks and losses from spreadsheets: files to grids of cells, grids to banks and contracts.
//!
//! Whatever is assumed or left out becomes a note, and whatever could be read in two ways is an
//! error that names the flag of `seqclear import` which settles it.

/// Returns an error about a cell of a grid, or about a place that is named already.
macro_rules! refuse {
    ($grid:expr, $at:expr => $($why:tt)+) => { return Err($grid.fault($at, format!($($why)+))) };
    ($at:expr => $($why:tt)+) => { return Err(crate::ReadError::new($at, format!($($why)+))) };
}

mod amounts;
mod balance;
mod banks;
mod bare;
mod body;
mod columns;
mod delimited;
mod doubts;
mod files;
mod filter;
mod frame;
mod grid;
mod groups;
mod headers;
mod heading;
mod ids;
mod labelled;
mod layout;
mod list;
mod losses;
mod matching;
mod matrix;
mod merges;
mod names;
mod notes;
mod numeral;
mod options;
mod positions;
mod references;
mod summaries;
mod terms;
mod totals;
mod units;
mod unread;
mod workbook;

use seqclear_model::Network;

use self::amounts::Amounts;
use self::columns::Columns;
use self::files::Files;
pub use self::frame::{Entry, Frame};
use self::grid::{Cell, Grid, HEAD, Kind, Row, called, letters, quoted};
use self::headers::key;
use self::list::{Contract, Contracts};
pub use self::losses::{LossOptions, Losses, Scenarios, read_losses};
use self::names::Names;
use self::notes::{Notes, Tally, listed};
pub use self::numeral::without_noise;
use self::numeral::{is_gap, is_numeric};
pub use self::options::{
    Blanks, Column, DecimalMark, ImportOptions, Interbank, Layout, Negative, Rows,
    SeniorLiabilities, Table,
};
use self::units::Scale;
use crate::ReadError;

type Result<T, E = ReadError> = std::result::Result<T, E>;

/// An imported network, and how each table was read.
///
/// The first line about a table names it. Each further one is something that was assumed or left
/// out, which the user should check. The lines are plain text, whose wording may change.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Import {
    /// The banks in the order of their table, and the contracts in the order of their banks.
    pub network: Network,
    /// The lines about the bank table.
    pub banks: Vec<String>,
    /// The lines about the debts.
    pub debts: Vec<String>,
    /// The lines about the swaps, if a table of them was given.
    pub swaps: Vec<String>,
    /// The lines about the outside references, likewise.
    pub references: Vec<String>,
}

/// Reads a network from CSV, TSV or xlsx tables, with exact amounts.
///
/// ```no_run
/// use seqclear_formats::{ImportOptions, Rows, Table, import};
///
/// let mut options = ImportOptions::new(Table::new("banks.csv"), Table::new("matrix.xlsx"));
/// options.rows = Some(Rows::Owe);
/// let imported = import(&options)?;
/// println!("{} debts from {}", imported.network.debts().len(), imported.debts.join("\n"));
/// # Ok::<(), seqclear_formats::ReadError>(())
/// ```
pub fn import(options: &ImportOptions) -> Result<Import, ReadError> {
    let mut files = Files::new(options);
    let (bank_grid, mut bank_notes) =
        files.read(&options.banks, ("banks", &banks::COLUMNS), &|_| false)?;
    let (mut names, mut sheets, mut units) = banks::read(&bank_grid, &mut bank_notes)?;

    let (mut outside, mut reference_lines) = (Vec::new(), Vec::new());
    if let Some(table) = &options.references {
        let (grid, mut notes) =
            files.read(table, ("references", &references::COLUMNS), &|_| false)?;
        outside = references::read(&grid, &names, &mut notes)?;
        names.refer_to(&outside);
        reference_lines = notes.into_lines(&grid.origin);
    }

    // Before the debts, since a sheet of swaps can have their headers too.
    let (mut swaps, mut swap_table) = (Vec::new(), None);
    if let Some(table) = &options.swaps {
        let (grid, mut notes) = files.read(table, ("swaps", &list::SWAPS), &|_| false)?;
        ids::choose_for_swaps(&grid, &mut names, &mut notes)?;
        let Contracts { all, unit } = list::read(&grid, &list::SWAPS, &names, &mut notes)?;
        units.push(unit);
        (swaps, swap_table) = (all, Some((grid.origin, notes)));
    }

    let fits = |grid: &Grid| layout::fits(grid, &names);
    let (grid, mut notes) = files.read(&options.debts, ("debts", &list::DEBTS), &fits)?;
    if let Some(header) = files.unused.first() {
        refuse!(&grid.origin => "no table has the value of --where under {}", quoted(header));
    }
    let read = read_debts(&grid, &mut names, &mut notes);
    let Contracts { all: mut debts, unit } =
        read.map_err(|it| stray_total(&grid, &names).unwrap_or(it))?;
    units.push(unit);
    groups::check(&names, &sheets, &debts, &swaps)?;

    let scale = Scale::new(units, options.unit.as_deref())?;
    list::convert(&mut debts, Column::Amount, &scale, &mut notes);
    balance::add(&mut sheets, &debts, &scale, &mut bank_notes);
    scale.check(&debts, Column::Amount, &sheets)?;
    let mut builder = balance::settle(&sheets, &names, &mut bank_notes)?;
    options.name.iter().for_each(|name| builder.name(name));
    scale.unit(&mut bank_notes).into_iter().for_each(|unit| builder.unit(unit));
    for reference in outside {
        builder.reference(reference).map_err(|error| names.table.error(error))?;
    }
    let mut swap_lines = Vec::new();
    if let Some((origin, mut notes)) = swap_table {
        list::convert(&mut swaps, Column::Notional, &scale, &mut notes);
        scale.check(&swaps, Column::Notional, &sheets)?;
        for ([seller, buyer, reference], amount) in swaps {
            let added = match names.outside(reference) {
                Some(outside) => builder.outside_swap(seller, buyer, outside, amount),
                None => builder.swap(seller, buyer, reference, amount),
            };
            added.map_err(|error| ReadError::new(&origin, error))?;
        }
        swap_lines = notes.into_lines(&origin);
    }
    for ([debtor, creditor], amount) in debts {
        builder.debt(debtor, creditor, amount).map_err(|error| grid.error(error))?;
    }

    let (mut banks, mut debts) =
        (bank_notes.into_lines(&names.table.origin), notes.into_lines(&grid.origin));
    banks.extend(files.unread_sheets(&options.banks));
    debts.extend(files.unread_sheets(&options.debts));
    swap_lines.extend(options.swaps.as_ref().and_then(|table| files.unread_sheets(table)));
    reference_lines.extend(options.references.as_ref().and_then(|it| files.unread_sheets(it)));
    let network = builder.build().map_err(|error| names.table.error(error))?;
    Ok(Import { network, banks, debts, swaps: swap_lines, references: reference_lines })
}

fn read_debts(grid: &Grid, names: &mut Names, notes: &mut Notes) -> Result<Contracts<2>> {
    ids::choose_for_debts(grid, names, notes)?;
    let matrix = match layout::detect(grid, names)? {
        Layout::Labelled => labelled::find(grid, names, notes)?,
        Layout::Bare => bare::find(grid, names, notes)?,
        Layout::List => {
            let debts = list::read(grid, &list::DEBTS, names, notes)?;
            notes.extend(grid.options.rows.map(|_| "ignored --rows: a list says who owes".into()));
            return Ok(debts);
        }
    };
    matrix.debts(names, notes)
}

/// A bank called like a total that the debts never name may be why they could not be read.
fn stray_total(grid: &Grid, names: &Names) -> Option<ReadError> {
    let labels = names.doubtful.iter().map(|bank| names.label(*bank));
    let label = labels.into_iter().find(|label| headers::mentions_total(label.text))?;
    let is_named = grid.rows().flat_map(Row::cells).any(|cell| cell.text == label.text);
    (!is_named).then(|| totals::doubt(names.table, &[label]))
}
