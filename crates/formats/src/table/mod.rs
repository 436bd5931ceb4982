//! Networks from spreadsheets: files to grids of cells, grids to banks and contracts.
//!
//! Whatever is assumed or left out becomes a note, and whatever could be read in two ways is an
//! error that names the flag of `seqclear import` which settles it.

mod amounts;
mod banks;
mod bare;
mod body;
mod columns;
mod delimited;
mod files;
mod grid;
mod headers;
mod labelled;
mod layout;
mod list;
mod matrix;
mod names;
mod notes;
mod numeral;
mod options;
mod workbook;

use seqclear_model::{Network, NetworkBuilder};

use self::columns::has_header;
use self::files::Files;
use self::grid::Grid;
use self::list::Contract;
use self::names::Names;
use self::notes::Notes;
pub use self::options::{Column, DecimalMark, ImportOptions, Layout, Rows, Table};
use crate::ReadError;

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
    let (mut files, mut builder) = (Files::new(options), NetworkBuilder::new());

    let fits = |grid: &Grid| has_header(grid, &banks::COLUMNS, options);
    let (grid, mut notes) = files.read(&options.banks, "banks", fits)?;
    let declared = banks::read(&grid, options, &mut builder, &mut notes)?;
    let mut banks = notes.into_lines(&grid);
    let names = Names::new(grid, declared);

    // Before the debts, since a sheet of swaps can have their headers too.
    let mut swaps = Vec::new();
    if let Some(table) = &options.swaps {
        let fits = |grid: &Grid| has_header(grid, &list::SWAPS, options);
        let (grid, mut notes) = files.read(table, "swaps", fits)?;
        for ([seller, buyer, reference], amount) in
            list::read(&grid, &list::SWAPS, &names, options, &mut notes)?
        {
            builder.swap(seller, buyer, reference, amount).map_err(|error| grid.error(error))?;
        }
        swaps = notes.into_lines(&grid);
    }

    let fits = |grid: &Grid| layout::fits(grid, &names, options);
    let (grid, mut notes) = files.read(&options.debts, "debts", fits)?;
    for ([debtor, creditor], amount) in read_debts(&grid, &names, options, &mut notes)? {
        builder.debt(debtor, creditor, amount).map_err(|error| grid.error(error))?;
    }
    let mut debts = notes.into_lines(&grid);

    banks.extend(files.unread_sheets(&options.banks));
    debts.extend(files.unread_sheets(&options.debts));
    swaps.extend(options.swaps.as_ref().and_then(|table| files.unread_sheets(table)));
    let network = builder.build().map_err(|error| names.table.error(error))?;
    Ok(Import { network, banks, debts, swaps })
}

fn read_debts(
    grid: &Grid,
    names: &Names,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Contract<2>>, ReadError> {
    let matrix = match layout::detect(grid, names, options)? {
        Layout::Labelled => labelled::find(grid, names, options, notes)?,
        Layout::Bare => bare::find(grid, names, notes)?,
        Layout::List => {
            let debts = list::read(grid, &list::DEBTS, names, options, notes)?;
            notes.extend(options.rows.map(|_| "ignored --rows: a list says who owes".into()));
            return Ok(debts);
        }
    };
    matrix.debts(names, options, notes)
}
