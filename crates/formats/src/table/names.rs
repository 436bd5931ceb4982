//! From a cell to the bank that it names.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Network, Reference, ReferenceId};

use super::amounts::unusable;
use super::headers::mentions_total;
use super::numeral::is_digits;
use super::{Cell, Column, Columns, Grid, ReadError, Result, Row, Tally, letters, quoted};
use crate::suggest::{nearest, not_a_bank};

/// What the summary calls the cells that [`Names::find`] counts.
pub(super) const RESPELT: &str = "names spelt another way than in the bank table";

/// The banks of the bank table.
pub(super) struct Names<'a> {
    pub(super) table: &'a Grid,
    pub(super) columns: Columns<'a>,
    /// By bank.
    pub(super) rows: Vec<Row<'a>>,
    /// The banks that could be totals, unless a contract names them.
    pub(super) doubtful: Vec<usize>,
    /// The column of the names.
    pub(super) column: u32,
    /// Without contracts.
    network: Network,
    loose: Keys,
    /// What the table that is being read calls the banks, if not by their names.
    pub(super) ids: Option<Keys>,
    /// The places of the outside references, by their names.
    references: FxHashMap<String, usize>,
    loose_references: Keys<usize>,
}

/// The bank for each text of a column, however it is spelt. `None` where two banks share it.
#[derive(PartialEq)]
pub(super) struct Keys<T = BankId>(FxHashMap<String, Option<T>>);

impl Keys {
    fn new<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        Self::of(texts.zip((0..).map(BankId::new)))
    }
}

impl<T: Copy> Keys<T> {
    pub(super) fn of<'a>(named: impl Iterator<Item = (&'a str, T)>) -> Self {
        let mut keys = FxHashMap::default();
        for (text, owner) in named.filter(|(text, _)| !text.is_empty()) {
            keys.entry(loose_key(text)).and_modify(|it| *it = None).or_insert(Some(owner));
        }
        Self(keys)
    }

    pub(super) fn get(&self, text: &str) -> Option<T> {
        *self.0.get(&loose_key(text))?
    }
}

impl<'a> Names<'a> {
    pub(super) fn new(
        columns: Columns<'a>,
        rows: Vec<Row<'a>>,
        doubtful: Vec<usize>,
        network: Network,
    ) -> Self {
        let (table, column) = (columns.grid, columns.positions(Column::is_name)[0]);
        let loose = Keys::new(network.banks().iter().map(|bank| &*bank.name));
        let (references, loose_references) = (FxHashMap::default(), Keys(FxHashMap::default()));
        Self {
            table,
            columns,
            rows,
            doubtful,
            column,
            network,
            loose,
            ids: None,
            references,
            loose_references,
        }
    }

    /// Lets swaps name these outside references.
    pub(super) fn refer_to(&mut self, references: &[Reference]) {
        let named = references.iter().map(|reference| &*reference.name).zip(0..);
        self.loose_references = Keys::of(named.clone());
        self.references = named.map(|(name, at)| (name.to_owned(), at)).collect();
    }

    /// The outside reference behind what [`Self::find_reference`] gave, unless that is a bank.
    pub(super) fn outside(&self, reference: BankId) -> Option<ReferenceId> {
        reference.index().checked_sub(self.len()).map(ReferenceId::new)
    }

    pub(super) fn len(&self) -> usize {
        self.network.banks().len()
    }

    /// The cell with a bank's name.
    pub(super) fn label(&self, bank: usize) -> Cell<'a> {
        self.rows[bank].cell(self.column)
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

    /// Each bank's cell in this column of its table.
    pub(super) fn cells(&self, column: u32) -> impl Iterator<Item = Cell<'a>> {
        self.rows.iter().map(move |row| row.cell(column))
    }

    pub(super) fn keys(&self, column: u32) -> Keys {
        Keys::new(self.cells(column).map(|cell| cell.text))
    }

    /// The header's cell above each column that is not read. It may be empty.
    pub(super) fn other_columns(&self) -> impl Iterator<Item = Cell<'a>> {
        let others = self.rows[0].cells().filter(|cell| !self.columns.reads(cell.column));
        others.map(|cell| self.columns.head(cell.column))
    }

    /// The bank that a cell names, counting it as `respelt` if it is not the very same text.
    pub(super) fn find(&self, grid: &Grid, cell: Cell<'_>, respelt: &mut Tally) -> Result<BankId> {
        check_name(grid, cell)?;
        if let Some(bank) = self.by_id(cell.text).or_else(|| self.network.find(cell.text)) {
            return Ok(bank);
        }
        if self.references.contains_key(cell.text) {
            return Err(grid.fault(cell, not_a_bank(cell.text)));
        }
        let bank = self.get(cell.text).ok_or_else(|| self.unknown(grid, cell))?;
        respelt.count_as(|| format!("{cell} ({cell:#} for {})", self.quoted(bank)));
        Ok(bank)
    }

    /// The same for a swap's reference. Outside references are numbered after the banks.
    pub(super) fn find_reference(
        &self,
        grid: &Grid,
        cell: Cell<'_>,
        respelt: &mut Tally,
    ) -> Result<BankId> {
        check_name(grid, cell)?;
        if let Some(at) = self.references.get(cell.text) {
            return Ok(BankId::new(self.len() + at));
        }
        if self.get(cell.text).is_some() {
            return self.find(grid, cell, respelt);
        }
        let Some(at) = self.loose_references.get(cell.text) else {
            let mut outside = Vec::from_iter(self.references.keys().map(|name| &**name));
            outside.sort_unstable();
            let advice = match nearest(cell.text, self.bank_names().chain(outside)) {
                Some(known) => format!("did you mean {}? If", quoted(known)),
                None => "add it to the bank table, or if".into(),
            };
            refuse!(grid, cell => "unknown bank {cell:#}; {advice} it is a firm or a state outside \
                the network, list it with its recovery in a table for --references");
        };
        respelt.count_as(|| format!("{cell} ({cell:#})"));
        Ok(BankId::new(self.len() + at))
    }

    fn bank_names(&self) -> impl Iterator<Item = &str> {
        self.network.banks().iter().map(|bank| &*bank.name)
    }

    fn unknown(&self, grid: &Grid, cell: Cell<'_>) -> ReadError {
        let mut cells = self.table.rows().flat_map(|row| row.cells());
        // Small numbers turn up in any column.
        let elsewhere = cells.find(|other| other.text == cell.text && other.column < 3);
        let advice = match (elsewhere, nearest(cell.text, self.bank_names())) {
            (Some(other), _) if other.column == self.column && mentions_total(other.text) => {
                format!(
                    "the bank table has it in {other}, as totals; give --not-total {other:#} if it \
                     is a bank, or --total {other:#}"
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
        grid.fault(cell, format_args!("unknown bank {cell:#}; {advice}"))
    }
}

/// Refuses a cell that cannot be a name.
pub(super) fn check_name(grid: &Grid, cell: Cell<'_>) -> Result<()> {
    let missing = || cell.is_empty().then(|| "the bank's name is missing".to_owned());
    let cause = unusable(cell, "a bank's name").or_else(missing);
    cause.map_or(Ok(()), |cause| Err(grid.fault(cell, cause)))
}

/// Folds case, the ways to write a whole number (`007`, `7.00`), and R's headers (`X7`, `A.B`).
pub(super) fn loose_key(name: &str) -> String {
    let number = name.strip_prefix('X').unwrap_or(name);
    let (whole, decimals) = number.split_once(['.', ',']).unwrap_or((number, ""));
    // `1,000` is not 1.
    if is_digits(whole) && decimals.len() != 3 && decimals.bytes().all(|digit| digit == b'0') {
        return format!("0{}", whole.trim_start_matches('0'));
    }
    name.to_lowercase().replace(' ', ".")
}
