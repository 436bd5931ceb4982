//! From a cell to the bank that it names.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Network};

use super::amounts::unusable;
use super::grid::{Cell, Grid, letters, quoted};
use super::notes::Tally;
use super::numeral::is_digits;
use crate::ReadError;
use crate::suggest::nearest;

/// What the summary calls the cells that [`Names::find`] counts.
pub(super) const RESPELT: &str = "names spelt another way than in the bank table";

/// The banks of the bank table.
pub(super) struct Names {
    pub(super) table: Grid,
    /// Without contracts.
    network: Network,
    /// `None` where two banks share the key.
    loose: FxHashMap<String, Option<BankId>>,
}

impl Names {
    pub(super) fn new(table: Grid, network: Network) -> Self {
        let mut loose = FxHashMap::default();
        for id in network.bank_ids() {
            let entry = loose.entry(loose_key(&network.bank(id).name));
            entry.and_modify(|bank| *bank = None).or_insert(Some(id));
        }
        Self { table, network, loose }
    }

    pub(super) fn len(&self) -> usize {
        self.network.banks().len()
    }

    /// A bank's name, for a message.
    pub(super) fn quoted(&self, bank: BankId) -> String {
        quoted(&self.network.bank(bank).name)
    }

    /// The bank of this name, or the only one whose name differs just as programs change it.
    pub(super) fn get(&self, name: &str) -> Option<BankId> {
        self.network.find(name).or_else(|| *self.loose.get(&loose_key(name))?)
    }

    /// The bank that a cell names, counting it as `respelt` if it is not the very same text.
    pub(super) fn find(
        &self,
        grid: &Grid,
        cell: Cell<'_>,
        respelt: &mut Tally,
    ) -> Result<BankId, ReadError> {
        check_name(grid, cell)?;
        if let Some(bank) = self.network.find(cell.text) {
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
            (Some(other), _) => format!(
                "the bank table has it in {other}; if that column names the banks, give --column \
                 bank=@{}",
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
