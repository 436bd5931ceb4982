//! How the cells of a table are read, for `import` and for tables of losses.

use anyhow::{Result, bail};
use seqclear_formats::{DecimalMark, Frame, Table};

use super::{Choices, Input, one_of};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct CellArgs {
    /// The decimal mark of tables [default: the one that each table's amounts show]
    #[arg(long, value_name = "MARK", value_parser = one_of(MARKS))]
    pub(crate) decimal: Option<DecimalMark>,

    /// What separates the cells of a table: a character, tab or space [default: detected]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    pub(crate) delimiter: Option<u8>,

    /// Read a workbook's formulas that were saved as 0, even if they may never have been calculated
    #[arg(long)]
    pub(crate) accept_zeros: bool,
}

keywords!(CellArgs: decimal, delimiter, accept_zeros);

const MARKS: Choices<DecimalMark> =
    &[("point|.", DecimalMark::Point, "1,234.5"), ("comma|,", DecimalMark::Comma, "1.234,5")];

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

impl Input<Frame> {
    pub(crate) fn table(&self, sheet: &Option<String>) -> Table {
        let mut table = Table::new(&self.path);
        table.sheet.clone_from(sheet);
        table.frame.clone_from(&self.contents);
        table
    }
}
