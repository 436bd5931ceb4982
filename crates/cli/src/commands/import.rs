//! `seqclear import`.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use seqclear_formats::{Column, DecimalMark, ImportOptions, Layout, Rows, Table, import};

use crate::args::{DestinationArgs, EncodingArgs};
use crate::output;
use crate::status::Status;

const READING: &str = "Reading files";

#[derive(clap::Args)]
#[command(after_help = "Tables are CSV, TSV or xlsx files; - reads one from standard input.")]
pub(crate) struct Args {
    /// A row for each bank: its name, external assets and external liabilities
    #[arg(long, value_name = "FILE")]
    banks: PathBuf,

    /// A list (debtor, creditor, amount), or a matrix with or without the banks' names
    #[arg(long, value_name = "FILE")]
    debts: PathBuf,

    /// A list of credit default swaps (seller, buyer, reference, notional)
    #[arg(long, value_name = "FILE")]
    swaps: Option<PathBuf>,

    /// The direction of a matrix, which is refused without it
    #[arg(long)]
    rows: Option<RowsName>,

    #[command(flatten)]
    destination: DestinationArgs,

    /// Read this column, by its header or a letter such as @C; repeatable. WHAT is bank, assets,
    /// liabilities, debtor, creditor, amount, seller, buyer, reference or notional
    #[arg(long, value_name = "WHAT=HEADER", value_parser = column, help_heading = READING)]
    column: Vec<(Column, String)>,

    /// The sheet that holds the banks
    #[arg(long, value_name = "NAME", help_heading = READING)]
    banks_sheet: Option<String>,

    /// The sheet that holds the debts
    #[arg(long, value_name = "NAME", help_heading = READING)]
    debts_sheet: Option<String>,

    /// The sheet that holds the swaps
    #[arg(long, value_name = "NAME", requires = "swaps", help_heading = READING)]
    swaps_sheet: Option<String>,

    /// The layout of the debts [default: detected]
    #[arg(long, help_heading = READING)]
    layout: Option<LayoutName>,

    /// The decimal mark [default: the one that each table's amounts show]
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<MarkName>,

    /// What separates the cells: a character, tab or space [default: detected]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter, help_heading = READING)]
    delimiter: Option<u8>,

    #[command(flatten)]
    encoding: EncodingArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum RowsName {
    /// The row's bank owes the column's: a matrix of liabilities
    Owe,
    /// The row's bank has lent to the column's: a matrix of exposures
    Lend,
}

#[derive(Clone, Copy, ValueEnum)]
enum LayoutName {
    /// A row for each debt
    List,
    /// A matrix that names its banks
    #[value(alias = "labeled")]
    Labelled,
    /// A matrix in the order of the bank table
    Bare,
}

#[derive(Clone, Copy, ValueEnum)]
enum MarkName {
    /// 1,234.5
    #[value(alias = ".")]
    Point,
    /// 1.234,5
    #[value(alias = ",")]
    Comma,
}

fn column(text: &str) -> Result<(Column, String)> {
    let (what, header) =
        text.split_once('=').context("expected WHAT=HEADER, as in assets=Loans")?;
    Ok((what.parse()?, header.to_owned()))
}

fn delimiter(text: &str) -> Result<u8> {
    Ok(match text.as_bytes() {
        b"tab" | b"\\t" => b'\t',
        b"space" => b' ',
        b"comma" => b',',
        b"semicolon" => b';',
        [character] => *character,
        _ => bail!("expected one ASCII character, tab or space"),
    })
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    for input in [&args.banks, &args.debts].into_iter().chain(&args.swaps) {
        args.destination.check(Some(input))?;
    }
    let imported = import(&args.options()?)?;
    args.destination.save(&imported.network)?;

    let notes = [&imported.banks[..], &imported.debts, &imported.swaps];
    let summary =
        |out: &mut dyn io::Write| seqclear_report::import::text(out, &imported.network, notes);
    let path = args.destination.path();
    if output::is_standard(path) || path == Path::new("/dev/stdout") {
        // As with any remark, a closed standard error is no failure.
        _ = summary(&mut io::stderr().lock());
    } else {
        output::print(summary)?;
    }
    Ok(Status::Answered)
}

impl Args {
    fn options(&self) -> Result<ImportOptions> {
        for (at, (column, _)) in self.column.iter().enumerate() {
            let is_new = self.column[..at].iter().all(|(other, _)| other != column);
            ensure!(is_new, "--column {column} is given twice");
        }
        let mut options = ImportOptions::new(
            table(&self.banks, &self.banks_sheet),
            table(&self.debts, &self.debts_sheet),
        );
        options.swaps = self.swaps.as_ref().map(|path| table(path, &self.swaps_sheet));
        options.rows = self.rows.map(|rows| match rows {
            RowsName::Owe => Rows::Owe,
            RowsName::Lend => Rows::Lend,
        });
        options.layout = self.layout.map(|layout| match layout {
            LayoutName::List => Layout::List,
            LayoutName::Labelled => Layout::Labelled,
            LayoutName::Bare => Layout::Bare,
        });
        options.decimal = self.decimal.map(|mark| match mark {
            MarkName::Point => DecimalMark::Point,
            MarkName::Comma => DecimalMark::Comma,
        });
        options.columns.clone_from(&self.column);
        options.delimiter = self.delimiter;
        options.encoding = self.encoding.encoding;
        Ok(options)
    }
}

fn table(path: &Path, sheet: &Option<String>) -> Table {
    let mut table = Table::new(path);
    table.sheet.clone_from(sheet);
    table
}
