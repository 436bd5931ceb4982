//! `seqclear import`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use seqclear_formats::{
    Blanks, Column, Frame, Import, ImportOptions, Interbank, Layout, Negative, NetworkFile, Rows,
    SeniorLiabilities, import,
};

use crate::args::{CellArgs, Choices, DestinationArgs, EncodingArgs, Input, one_of};
use crate::output;

const READING: &str = "Reading files";
const DECIDING: &str = "Where a table can be read in two ways";

#[derive(clap::Args)]
#[command(after_help = "Tables are CSV, TSV or xlsx files; - reads one from standard input.")]
pub(crate) struct Args {
    /// A row for each bank: its name, and its assets, its liabilities or equity, and perhaps its deposits
    #[arg(long, value_name = "FILE")]
    banks: Input<Frame>,

    /// A list (debtor, creditor, amount), or a matrix with or without the banks' names
    #[arg(long, value_name = "FILE")]
    debts: Input<Frame>,

    /// A list of credit default swaps (seller, buyer, reference, notional)
    #[arg(long, value_name = "FILE")]
    swaps: Option<Input<Frame>>,

    /// The firms and states that swaps are on, and that are no banks (name, recovery)
    #[arg(long, value_name = "FILE")]
    references: Option<Input<Frame>>,

    /// The network's title, for reports
    #[arg(long, value_name = "TITLE")]
    name: Option<String>,

    /// The network's unit, such as "EUR m" [default: what the tables state]; or that of one column,
    /// such as amount=m, whatever its table says; repeatable
    #[arg(long, value_name = "[WHAT=]UNIT", value_parser = unit)]
    unit: Vec<(Option<Column>, String)>,

    /// The direction of a matrix, which is refused without it
    #[arg(long, value_parser = one_of(ROWS))]
    rows: Option<Rows>,

    /// What the Source of an edge list does to its Target; such a list is refused without it
    #[arg(long, value_parser = one_of(SOURCES))]
    source: Option<Rows>,

    #[command(flatten)]
    destination: DestinationArgs,

    /// Where to find the part of total assets and liabilities that is with other banks [default:
    /// debts]
    #[arg(long, value_name = "WHERE", help_heading = DECIDING, value_parser = one_of(INTERBANK))]
    interbank: Option<Interbank>,

    /// Read only the rows with this value, such as Date=2024-12-31, in each table that has the
    /// column; repeatable
    #[arg(long = "where", value_name = "HEADER=VALUE", value_parser = only, help_heading = DECIDING)]
    only: Vec<(String, String)>,

    /// Add up rows between the same banks although they differ in this column; repeatable
    #[arg(long, value_name = "HEADER", help_heading = DECIDING)]
    sum_over: Vec<String>,

    /// Of columns whose headers name years, read those of this year
    #[arg(long, help_heading = DECIDING)]
    year: Option<u16>,

    /// What becomes of negative amounts, which are refused without it
    #[arg(long, value_name = "HOW", help_heading = DECIDING, value_parser = one_of(NEGATIVE))]
    negative: Option<Negative>,

    /// Whether the column of liabilities includes the senior ones, such as deposits
    #[arg(long, value_name = "HOW", help_heading = DECIDING, value_parser = one_of(SENIOR))]
    senior_liabilities: Option<SeniorLiabilities>,

    /// Skip the rows of this name as totals, even if they do not add up; repeatable
    #[arg(long, value_name = "NAME", help_heading = DECIDING)]
    total: Vec<String>,

    /// Read the rows of this name as a bank's, even if they look like totals; repeatable
    #[arg(long, value_name = "NAME", help_heading = DECIDING)]
    not_total: Vec<String>,

    /// What the blank rows and columns of a matrix without names are
    #[arg(long, value_name = "HOW", help_heading = DECIDING, value_parser = one_of(BLANKS))]
    blanks: Option<Blanks>,

    /// Read this column, by its header or a letter such as @C; repeatable. WHAT is bank, id,
    /// assets, liabilities, equity, interbank-assets, interbank-liabilities, senior-liabilities,
    /// capital-floor, alpha, beta, debtor, creditor, amount, seller, buyer, reference, notional,
    /// outside-reference or recovery
    #[arg(long, value_name = "WHAT=HEADER", value_parser = column, help_heading = READING)]
    column: Vec<(Column, String)>,

    /// The sheet that holds the banks
    #[arg(long, value_name = "NAME", help_heading = READING)]
    banks_sheet: Option<String>,

    /// The sheet that holds the debts
    #[arg(long, value_name = "NAME", help_heading = READING)]
    debts_sheet: Option<String>,

    /// The sheet that holds the swaps
    #[arg(long, value_name = "NAME", help_heading = READING)]
    swaps_sheet: Option<String>,

    /// The sheet that holds the outside references
    #[arg(long, value_name = "NAME", help_heading = READING)]
    references_sheet: Option<String>,

    /// The layout of the debts [default: detected]
    #[arg(long, help_heading = READING, value_parser = one_of(LAYOUTS))]
    layout: Option<Layout>,

    #[command(flatten)]
    cells: CellArgs,

    #[command(flatten)]
    encoding: EncodingArgs,
}

keywords!(Args:
    banks, debts, swaps, rows, source, destination, interbank, only, sum_over, year, negative, unit,
    total, not_total, blanks, column, banks_sheet, debts_sheet, swaps_sheet, layout,
    references, references_sheet, name, senior_liabilities, cells, encoding
);

const ROWS: Choices<Rows> = &[
    ("owe", Rows::Owe, "The row's bank owes the column's: a matrix of liabilities"),
    ("lend", Rows::Lend, "The row's bank has lent to the column's: a matrix of exposures"),
];

const SOURCES: Choices<Rows> = &[
    ("owes", Rows::Owe, "The source owes the target"),
    ("lends", Rows::Lend, "The source has lent to the target"),
];

const INTERBANK: Choices<Interbank> = &[
    ("columns", Interbank::Columns, "In columns of the bank table, such as Interbank assets"),
    ("debts", Interbank::Debts, "In the table of debts, added up for each bank"),
    ("excluded", Interbank::Excluded, "Nowhere: the totals leave it out already"),
];

const SENIOR: Choices<SeniorLiabilities> = &[
    ("included", SeniorLiabilities::Included, "They are a part of the liabilities"),
    ("separate", SeniorLiabilities::Separate, "They are owed besides"),
];

const NEGATIVE: Choices<Negative> = &[
    ("drop", Negative::Drop, "They count as 0"),
    ("reverse", Negative::Reverse, "They are owed the other way"),
];

const BLANKS: Choices<Blanks> = &[
    ("keep", Blanks::Keep, "Those of banks whose amounts are all 0"),
    ("skip", Blanks::Skip, "Gaps"),
];

const LAYOUTS: Choices<Layout> = &[
    ("list", Layout::List, "A row for each debt"),
    ("labelled|labeled", Layout::Labelled, "A matrix that names its banks"),
    ("bare", Layout::Bare, "A matrix in the order of the bank table"),
];

fn column(text: &str) -> Result<(Column, String)> {
    let (what, header) =
        text.split_once('=').context("expected WHAT=HEADER, as in assets=Loans")?;
    Ok((what.parse()?, header.to_owned()))
}

fn only(text: &str) -> Result<(String, String)> {
    let (header, value) = text.split_once('=').context("expected HEADER=VALUE, as in Year=2024")?;
    Ok((header.to_owned(), value.to_owned()))
}

/// Without a column it is the network's.
fn unit(text: &str) -> Result<(Option<Column>, String)> {
    let Some((what, unit)) = text.split_once('=') else { return Ok((None, text.to_owned())) };
    let column: Column = what.parse()?;
    ensure!(column.is_amount(), "the {column} is no amount, and has no unit");
    Ok((Some(column), unit.to_owned()))
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let inputs = [&args.banks, &args.debts].into_iter().chain(&args.swaps).chain(&args.references);
    args.destination.check(inputs.map(|input| &input.path))?;
    let imported = import(&args.options()?)?;
    args.destination.save(&NetworkFile::new(imported.network.clone()))?;

    let notes = notes(&imported);
    let summary =
        |out: &mut dyn Write| seqclear_report::import::text(out, &imported.network, notes);
    let path = args.destination.path();
    if output::is_standard(path) || path == Path::new("/dev/stdout") {
        // As with any remark, a closed standard error is no failure.
        _ = summary(&mut io::stderr().lock());
        return Ok(());
    }
    output::print(summary)
}

fn notes(imported: &Import) -> [&[String]; 4] {
    [&imported.banks, &imported.debts, &imported.swaps, &imported.references]
}

fn warn_of_doubts(lines: &[String]) {
    let is_doubt = |line: &&String| {
        let starts = |start: &&str| line.starts_with(start);
        ["check ", "skipped ", "dropped debts ", "dropped from "].iter().any(starts)
    };
    for line in lines.iter().skip(1).filter(is_doubt) {
        output::note(format_args!("warning: {}: {line}", lines[0]));
    }
}

impl Args {
    /// A caller sees the summary only if it asks, so it is warned of what may be misread or lost.
    pub(crate) fn network_with_warnings(&self, summary: &mut dyn Write) -> Result<NetworkFile> {
        let imported = import(&self.options()?)?;
        let notes = notes(&imported);
        notes.into_iter().for_each(warn_of_doubts);
        seqclear_report::import::text(summary, &imported.network, notes)?;
        Ok(NetworkFile::new(imported.network))
    }

    fn options(&self) -> Result<ImportOptions> {
        ensure!(self.swaps.is_some() || self.swaps_sheet.is_none(), "--swaps-sheet needs --swaps");
        let has_sheet = self.references_sheet.is_some();
        ensure!(self.references.is_some() || !has_sheet, "--references-sheet needs --references");
        let mut own = self.unit.iter().filter(|(column, _)| column.is_none());
        let unit = own.next().map(|(_, unit)| unit.clone());
        ensure!(own.next().is_none(), "--unit is given twice for the network");
        let units = self.unit.iter().filter_map(|(column, unit)| Some(((*column)?, unit.clone())));
        let units = Vec::from_iter(units);
        for (flag, given) in [("--column", &self.column), ("--unit", &units)] {
            for (at, (column, _)) in given.iter().enumerate() {
                let is_new = given[..at].iter().all(|(other, _)| other != column);
                ensure!(is_new, "{flag} {column} is given twice");
            }
        }
        if let Some(name) = self.total.iter().find(|name| self.not_total.contains(name)) {
            bail!("--total and --not-total both name {name:?}");
        }
        let mut options = ImportOptions::new(
            self.banks.table(&self.banks_sheet),
            self.debts.table(&self.debts_sheet),
        );
        options.swaps = self.swaps.as_ref().map(|input| input.table(&self.swaps_sheet));
        options.references = self.references.as_ref().map(|it| it.table(&self.references_sheet));
        options.rows = self.rows;
        options.layout = self.layout;
        options.decimal = self.cells.decimal;
        options.source = self.source;
        options.interbank = self.interbank;
        options.negative = self.negative;
        options.blanks = self.blanks;
        options.columns.clone_from(&self.column);
        (options.unit, options.units) = (unit, units);
        options.name.clone_from(&self.name);
        options.senior_liabilities = self.senior_liabilities;
        options.totals.clone_from(&self.total);
        options.not_totals.clone_from(&self.not_total);
        options.only.clone_from(&self.only);
        options.sum_over.clone_from(&self.sum_over);
        options.year = self.year;
        options.accept_zeros = self.cells.accept_zeros;
        options.delimiter = self.cells.delimiter;
        options.encoding = self.encoding.encoding;
        Ok(options)
    }
}
