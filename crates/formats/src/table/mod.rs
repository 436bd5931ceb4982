//! Networks from spreadsheets: files to grids of cells, grids to banks and contracts.
//!
//! Whatever is assumed or left out becomes a note, and whatever could be read in two ways is an
//! error that names the flag of `seqclear import` which settles it.

mod amounts;
mod balance;
mod banks;
mod bare;
mod body;
mod columns;
mod delimited;
mod files;
mod frame;
mod grid;
mod headers;
mod ids;
mod labelled;
mod layout;
mod list;
mod lookalikes;
mod matching;
mod matrix;
mod merges;
mod names;
mod notes;
mod numeral;
mod options;
mod positions;
mod summaries;
mod totals;
mod units;
mod workbook;

use seqclear_model::Network;

use self::banks::Banks;
use self::files::Files;
pub use self::frame::{Entry, Frame};
use self::grid::{Cell, Grid, Row};
use self::list::{Contract, Contracts};
use self::matching::has_header;
use self::names::Names;
use self::notes::Notes;
pub use self::options::{
    Blanks, Column, DecimalMark, ImportOptions, Interbank, Layout, Negative, Rows, Table,
};
use self::units::Scale;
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
    let mut files = Files::new(options);
    let fits = |grid: &Grid| has_header(grid, &banks::COLUMNS, options);
    let (grid, mut bank_notes) = files.read(&options.banks, "banks", fits)?;
    let Banks { network, place, balances, mut units } =
        banks::read(&grid, options, &mut bank_notes)?;
    let mut names = Names::new(grid, place, network);

    // Before the debts, since a sheet of swaps can have their headers too.
    let (mut swaps, mut swap_table) = (Vec::new(), None);
    if let Some(table) = &options.swaps {
        let fits = |grid: &Grid| has_header(grid, &list::SWAPS, options);
        let (grid, mut notes) = files.read(table, "swaps", fits)?;
        ids::choose_for_swaps(&grid, &mut names, &mut notes)?;
        let Contracts { all, unit } = list::read(&grid, &list::SWAPS, &names, options, &mut notes)?;
        units.push(unit);
        (swaps, swap_table) = (all, Some((grid.origin, notes)));
    }

    let fits = |grid: &Grid| layout::fits(grid, &names, options);
    let (grid, mut notes) = files.read(&options.debts, "debts", fits)?;
    let read = read_debts(&grid, &mut names, options, &mut notes);
    check_doubtful(&grid, &names, read.as_ref().ok().map(|debts| &debts.all[..]), &swaps)?;
    let Contracts { all: mut debts, unit } = read?;
    units.push(unit);

    let scale = Scale::new(units)?;
    list::convert(&mut debts, Column::Amount, &scale, &mut notes);
    let mut builder = balances.settle(&names, &debts, &scale, options, &mut bank_notes)?;
    let mut swap_lines = Vec::new();
    if let Some((origin, mut notes)) = swap_table {
        list::convert(&mut swaps, Column::Notional, &scale, &mut notes);
        for ([seller, buyer, reference], amount) in swaps {
            let added = builder.swap(seller, buyer, reference, amount);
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
    let network = builder.build().map_err(|error| names.table.error(error))?;
    Ok(Import { network, banks, debts, swaps: swap_lines })
}

fn read_debts(
    grid: &Grid,
    names: &mut Names,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Contracts<2>, ReadError> {
    ids::choose_for_debts(grid, names, options, notes)?;
    let matrix = match layout::detect(grid, names, options)? {
        Layout::Labelled => labelled::find(grid, names, options, notes)?,
        Layout::Bare => bare::find(grid, names, options, notes)?,
        Layout::List => {
            let debts = list::read(grid, &list::DEBTS, names, options, notes)?;
            notes.extend(options.rows.map(|_| "ignored --rows: a list says who owes".into()));
            return Ok(debts);
        }
    };
    matrix.debts(names, options, notes)
}

/// Refuses a bank that could be a row of totals, unless a contract shows that it is a bank. Where
/// the debts could not be read and never name it, it may be the cause.
fn check_doubtful(
    grid: &Grid,
    names: &Names,
    debts: Option<&[Contract<2>]>,
    swaps: &[Contract<3>],
) -> Result<(), ReadError> {
    if names.doubtful().next().is_none() {
        return Ok(());
    }
    let mut real = debts.map(totals::with_own_debt).unwrap_or_default();
    real.extend(swaps.iter().flat_map(|(banks, _)| *banks));
    if debts.is_none() {
        real.extend(grid.rows().flat_map(Row::cells).filter_map(|cell| names.get(cell.text)));
    }
    // Unless it is called a total, an error about the debts is the more likely to help.
    let is_likely = |name: &Cell<'_>| debts.is_some() || headers::mentions_total(name.text);
    let doubtful = names.doubtful().find(|(bank, name)| !real.contains(bank) && is_likely(name));
    doubtful.map_or(Ok(()), |(_, name)| Err(totals::doubt(&names.table, name)))
}
