//! Which tables to import, and the answers to what they may leave open.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use super::Frame;
use crate::{Encoding, ReadError};

/// Where a table is.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Table {
    /// A CSV, TSV or xlsx file, or `-` for standard input. Its contents tell which it is.
    pub path: PathBuf,
    /// The sheet of a workbook. Without it, the one sheet that holds such a table is read.
    pub sheet: Option<String>,
    /// It takes the place of the file, and `path` is then what messages call it.
    #[doc(hidden)]
    pub frame: Option<Arc<Frame>>,
}

impl Table {
    /// The table in this file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), sheet: None, frame: None }
    }
}

/// What [`import`](super::import) reads, and how. Each setting applies to every table.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// A row for each bank, with its assets, and its liabilities or equity.
    pub banks: Table,
    /// The debts, as a list or a matrix.
    pub debts: Table,
    /// The swaps, as a list.
    pub swaps: Option<Table>,
    /// A row for each outside reference that the swaps may name, with its recovery.
    pub references: Option<Table>,
    /// The network's title.
    pub name: Option<String>,
    /// The network's unit, such as `EUR m`. Without it, that of the assets. Columns that state
    /// another multiple are converted to it.
    pub unit: Option<String>,
    /// Whether the liabilities include the senior ones. A table that leaves this open is refused
    /// without it.
    pub senior_liabilities: Option<SeniorLiabilities>,
    /// The direction of a matrix, which is refused without it.
    pub rows: Option<Rows>,
    /// What the `Source` of an edge list does to its `Target`. Such a list is refused without it.
    pub source: Option<Rows>,
    /// What to take from total assets and liabilities. Without it, what the debts add up to.
    pub interbank: Option<Interbank>,
    /// What becomes of negative amounts, which are refused without it.
    pub negative: Option<Negative>,
    /// Whether the blank rows and columns of a matrix without names belong to banks.
    pub blanks: Option<Blanks>,
    /// The units of columns, such as `EUR m` or `1`, in place of what the tables say.
    pub units: Vec<(Column, String)>,
    /// The names of rows that are totals, whether or not they add up.
    pub totals: Vec<String>,
    /// The names of banks that could be taken for totals.
    pub not_totals: Vec<String>,
    /// Headers, each with a value. A table that has such a column is read only in those rows.
    pub only: Vec<(String, String)>,
    /// The headers of the columns in which rows that are added up may differ.
    pub sum_over: Vec<String>,
    /// Of columns whose headers name years, those of this one are read.
    pub year: Option<u16>,
    /// Whether to read the formulas of a workbook as 0 where they may never have been calculated.
    pub accept_zeros: bool,
    /// The layout of the debts, where it should not be detected.
    pub layout: Option<Layout>,
    /// Columns by their header, or by their letter as in `@C`. An empty text reads no column.
    pub columns: Vec<(Column, String)>,
    /// The decimal mark of amounts that are text.
    pub decimal: Option<DecimalMark>,
    /// The ASCII character between the cells of a text file.
    pub delimiter: Option<u8>,
    /// The encoding of text files without a byte-order mark, if it is not UTF-8.
    pub encoding: Option<Encoding>,
}

impl ImportOptions {
    /// These tables, with everything else detected.
    pub fn new(banks: Table, debts: Table) -> Self {
        Self { banks, debts, ..Self::default() }
    }

    /// What the user gave for this column.
    pub(super) fn column(&self, column: Column) -> Option<&str> {
        given(&self.columns, column)
    }

    /// The unit that the user gave for this column.
    pub(super) fn unit_of(&self, column: Column) -> Option<&str> {
        given(&self.units, column)
    }
}

fn given(settings: &[(Column, String)], column: Column) -> Option<&str> {
    settings.iter().rfind(|(given, _)| *given == column).map(|(_, text)| text.trim())
}

/// The part of a bank's total assets and liabilities that is with the other banks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interbank {
    /// The bank table gives it, in columns such as `Interbank assets`.
    Columns,
    /// It is what the table of debts adds up to for that bank.
    Debts,
    /// The totals leave it out already.
    Excluded,
}

/// How a column of senior liabilities stands to that of the liabilities.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SeniorLiabilities {
    /// They are a part of those.
    Included,
    /// They are owed besides.
    Separate,
}

/// What becomes of a negative amount.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Negative {
    /// It counts as 0.
    Drop,
    /// It is owed the other way: a debtor and a creditor change places, as do a seller and a buyer,
    /// and external assets and liabilities.
    Reverse,
}

/// What a blank row or column is, in a matrix that goes by position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blanks {
    /// That of a bank whose amounts are all 0.
    Keep,
    /// A gap.
    Skip,
}

/// What the bank of a matrix's row does to the bank of a column, or an edge's source to its target.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    /// It owes the amount: a matrix of liabilities.
    Owe,
    /// It has lent the amount: a matrix of exposures.
    Lend,
}

/// How a table holds debts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A row for each debt.
    List,
    /// A matrix whose rows and columns name their banks.
    Labelled,
    /// A matrix in the order of the bank table.
    Bare,
}

/// What stands between the whole part of a number and its decimals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What a column holds. It parses from, and displays as, its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    /// A bank's name.
    Bank,
    /// A bank's external assets, or its total assets.
    Assets,
    /// A bank's external liabilities, or its total liabilities.
    Liabilities,
    /// Who owes a debt.
    Debtor,
    /// Who is owed a debt.
    Creditor,
    /// The size of a debt.
    Amount,
    /// Who sells a swap's protection: its debtor.
    Seller,
    /// Who buys a swap's protection: its creditor.
    Buyer,
    /// The bank or the outside reference whose default makes a swap pay.
    Reference,
    /// The weight of a swap.
    Notional,
    /// What the debts and swaps call a bank, if not by its name.
    Id,
    /// The part of a bank's total assets that other banks owe it.
    InterbankAssets,
    /// The part of a bank's total liabilities that it owes other banks.
    InterbankLiabilities,
    /// A bank's total assets less its total liabilities.
    Equity,
    /// What a bank owes outside the network and pays first, such as its deposits.
    SeniorLiabilities,
    /// The equity below which a bank bears its default costs.
    CapitalFloor,
    /// The share of its external assets that a bank pays out in default.
    Alpha,
    /// The same for its incoming payments.
    Beta,
    /// An outside reference's name, in the table of those.
    OutsideReference,
    /// The share of its debts that an outside reference pays.
    Recovery,
}

pub(super) const COLUMNS: [(Column, &str); 20] = [
    (Column::Bank, "bank"),
    (Column::Assets, "assets"),
    (Column::Liabilities, "liabilities"),
    (Column::Debtor, "debtor"),
    (Column::Creditor, "creditor"),
    (Column::Amount, "amount"),
    (Column::Seller, "seller"),
    (Column::Buyer, "buyer"),
    (Column::Reference, "reference"),
    (Column::Notional, "notional"),
    (Column::Id, "id"),
    (Column::InterbankAssets, "interbank-assets"),
    (Column::InterbankLiabilities, "interbank-liabilities"),
    (Column::Equity, "equity"),
    (Column::SeniorLiabilities, "senior-liabilities"),
    (Column::CapitalFloor, "capital-floor"),
    (Column::Alpha, "alpha"),
    (Column::Beta, "beta"),
    (Column::OutsideReference, "outside-reference"),
    (Column::Recovery, "recovery"),
];

impl FromStr for Column {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let given = text.trim().replace('_', "-");
        let known = COLUMNS.iter().find(|(_, name)| name.eq_ignore_ascii_case(&given));
        known.map(|(column, _)| *column).ok_or_else(|| {
            let names = COLUMNS.map(|(_, name)| name).join(", ");
            ReadError::new(text, format!("expected one of {names}"))
        })
    }
}

impl fmt::Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(COLUMNS[*self as usize].1)
    }
}
