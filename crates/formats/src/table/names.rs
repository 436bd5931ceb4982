//! From a cell to the bank that it names.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Network};

use super::amounts::unusable;
use super::grid::{Cell, Grid, Row, letters, quoted};
use super::headers::mentions_total;
use super::notes::Tally;
use super::numeral::{is_digits, is_numeric};
use crate::ReadError;
use crate::suggest::nearest;

/// What the summary calls the cells that [`Names::find`] counts.
pub(super) const RESPELT: &str = "names spelt another way than in the bank table";

/// The banks of the bank table.
pub(super) struct Names {
    pub(super) table: Grid,
    place: Place,
    /// Without contracts.
    network: Network,
    loose: Keys,
    /// What the table that is being read calls the banks, if not by their names.
    pub(super) ids: Option<Keys>,
}

/// Where the banks are in their table.
pub(super) struct Place {
    pub(super) header: Option<u32>,
    /// The column of the names.
    pub(super) column: u32,
    /// The columns of the amounts that are read.
    pub(super) amounts: Vec<u32>,
    /// The number of each bank's row.
    pub(super) rows: Vec<u32>,
    /// The banks that could be totals, unless a contract names them.
    pub(super) doubtful: Vec<BankId>,
    /// The column that `--column id` gave.
    pub(super) id: Option<u32>,
}

/// The bank for each text of a column, however it is spelt. `None` where two banks share it.
#[derive(PartialEq)]
pub(super) struct Keys(FxHashMap<String, Option<BankId>>);

impl Keys {
    fn new<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let mut keys = FxHashMap::default();
        for (at, text) in texts.enumerate().filter(|(_, text)| !text.is_empty()) {
            let entry = keys.entry(loose_key(text));
            entry.and_modify(|bank| *bank = None).or_insert(Some(BankId::new(at)));
        }
        Self(keys)
    }

    pub(super) fn get(&self, text: &str) -> Option<BankId> {
        *self.0.get(&loose_key(text))?
    }
}

impl Names {
    pub(super) fn new(table: Grid, place: Place, network: Network) -> Self {
        let loose = Keys::new(network.banks().iter().map(|bank| &*bank.name));
        Self { table, place, network, loose, ids: None }
    }

    pub(super) fn len(&self) -> usize {
        self.network.banks().len()
    }

    pub(super) fn name(&self, bank: usize) -> &str {
        &self.network.banks()[bank].name
    }

    /// A bank's name, for a message.
    pub(super) fn quoted(&self, bank: BankId) -> String {
        quoted(&self.network.bank(bank).name)
    }

    /// The bank of this name, or the only one whose name differs just as programs change it.
    pub(super) fn get(&self, name: &str) -> Option<BankId> {
        self.by_id(name).or_else(|| self.network.find(name)).or_else(|| self.loose.get(name))
    }

    fn by_id(&self, text: &str) -> Option<BankId> {
        let ids = self.ids.as_ref()?;
        ids.get(text).or_else(|| ids.get(text.strip_prefix('V').filter(|it| is_digits(it))?))
    }

    /// The banks' rows, in their order.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.table.rows().filter(|row| self.place.rows.binary_search(&row.number).is_ok())
    }

    pub(super) fn keys(&self, column: u32) -> Keys {
        Keys::new(self.rows().map(|row| row.cell(column).text))
    }

    /// The column of the names.
    pub(super) fn column(&self) -> u32 {
        self.place.column
    }

    /// The column that `--column id` gave.
    pub(super) fn given_id(&self) -> Option<u32> {
        self.place.id
    }

    /// The header's cell above each column but that of the names. It may be empty.
    pub(super) fn other_columns(&self) -> Vec<Cell<'_>> {
        let header = self.table.rows().find(|row| Some(row.number) == self.place.header);
        let first = self.rows().next().into_iter().flat_map(Row::cells);
        let others = first.filter(|cell| cell.column != self.place.column);
        others.map(|it| header.map_or(Cell { text: "", ..it }, |row| row.cell(it.column))).collect()
    }

    /// Whether a column holds amounts that are read.
    pub(super) fn is_read(&self, column: u32) -> bool {
        self.place.amounts.contains(&column)
    }

    /// Whether the name of any bank is a number.
    pub(super) fn are_numbered(&self) -> bool {
        self.rows().any(|row| is_numeric(row.cell(self.place.column)))
    }

    /// The banks that could be totals, with their names.
    pub(super) fn doubtful(&self) -> impl Iterator<Item = (BankId, Cell<'_>)> {
        self.place.doubtful.iter().map(|&bank| {
            let (name, row) = (&self.network.bank(bank).name, self.place.rows[bank.index()]);
            (bank, Cell::text(name, row, self.place.column))
        })
    }

    /// The bank that a cell names, counting it as `respelt` if it is not the very same text.
    pub(super) fn find(
        &self,
        grid: &Grid,
        cell: Cell<'_>,
        respelt: &mut Tally,
    ) -> Result<BankId, ReadError> {
        check_name(grid, cell)?;
        if let Some(bank) = self.by_id(cell.text).or_else(|| self.network.find(cell.text)) {
            return Ok(bank);
        }
        let bank = self.get(cell.text).ok_or_else(|| self.unknown(grid, cell))?;
        respelt.count_as(|| format!("{cell} ({} for {})", cell.quoted(), self.quoted(bank)));
        Ok(bank)
    }

    fn unknown(&self, grid: &Grid, cell: Cell<'_>) -> ReadError {
        let mut cells = self.table.rows().flat_map(|row| row.cells());
        // Small numbers turn up in any column.
        let elsewhere = cells.find(|other| other.text == cell.text && other.column < 3);
        let names = self.network.banks().iter().map(|bank| &*bank.name);
        let advice = match (elsewhere, nearest(cell.text, names)) {
            (Some(other), _) if other.column == self.place.column && mentions_total(other.text) => {
                format!(
                    "the bank table has it in {other}, as totals; give --not-total {0} if it is a \
                     bank, or --total {0}",
                    other.quoted()
                )
            }
            (Some(other), _) => format!(
                "the bank table has it in {other}; if that column names the banks, give --column \
                 bank=@{0}, or --column id=@{0} to keep their names",
                letters(other.column)
            ),
            (None, Some(known)) => format!("did you mean {}?", quoted(known)),
            (None, None) => "add it to the bank table".into(),
        };
        grid.fault(cell, format_args!("unknown bank {}; {advice}", cell.quoted()))
    }
}

/// Refuses a cell that cannot be a name.
pub(super) fn check_name(grid: &Grid, cell: Cell<'_>) -> Result<(), ReadError> {
    let missing = || cell.is_empty().then(|| "the bank's name is missing".to_owned());
    let cause = unusable(cell, "a bank's name").or_else(missing);
    cause.map_or(Ok(()), |cause| Err(grid.fault(cell, cause)))
}

/// Folds case, the ways to write a whole number (`007`, `7.00`), and R's headers (`X7`, `A.B`).
fn loose_key(name: &str) -> String {
    let number = name.strip_prefix('X').unwrap_or(name);
    let (whole, decimals) = number.split_once(['.', ',']).unwrap_or((number, ""));
    // `1,000` is not 1.
    if is_digits(whole) && decimals.len() != 3 && decimals.bytes().all(|digit| digit == b'0') {
        return format!("0{}", whole.trim_start_matches('0'));
    }
    name.to_lowercase().replace(' ', ".")
}
