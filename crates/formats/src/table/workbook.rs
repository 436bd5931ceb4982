//! The sheets of an xlsx workbook, read by calamine.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use zip::ZipArchive;

use super::grid::{Cell, Grid, Kind, quoted};
use crate::ReadError;

const MAX_UNPACKED_MEBIBYTES: u64 = 512;
/// A style takes far more memory than its text does.
const MAX_STYLES_MEBIBYTES: u64 = 16;
const MAX_PARTS: usize = 10_000;
const MAX_SHEETS: usize = 1_000;

pub(super) struct Workbook {
    pub(super) origin: String,
    /// The names of the sheets that have cells, unlike a chart.
    pub(super) sheets: Vec<String>,
    xlsx: Xlsx<Cursor<Vec<u8>>>,
}

impl Workbook {
    /// Whether a file's first bytes are those of some workbook.
    pub(super) fn recognises(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
    }

    pub(super) fn open(bytes: Vec<u8>, origin: String) -> Result<Self, ReadError> {
        if !bytes.starts_with(b"PK") {
            let cause = "is an old .xls workbook, or has a password; save it as plain xlsx or CSV";
            return Err(ReadError::new(&origin, cause));
        }
        check_archive(&bytes, &origin)?;
        let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(&origin, error))?;
        let sheets = xlsx.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet);
        let sheets: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
        if !(1..=MAX_SHEETS).contains(&sheets.len()) {
            let cause = format!("expected an xlsx workbook with 1 to {MAX_SHEETS} sheets");
            return Err(ReadError::new(&origin, cause));
        }
        Ok(Self { origin, sheets, xlsx })
    }

    /// The cells of a sheet, up to this many filled rows.
    pub(super) fn read(&mut self, sheet: &str, max_rows: usize) -> Result<Grid, ReadError> {
        let origin = format!("{}, sheet {}", self.origin, quoted(sheet));
        let mut grid = Grid::new(origin.clone(), None);
        let damaged = |error| damaged(&origin, error);
        // Cell by cell, since calamine's ranges take memory for every empty cell too.
        let mut cells = self.xlsx.worksheet_cells_reader(sheet).map_err(damaged)?;
        let mut last = None;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (kind, text) = contents(&cell.value, cell.formula.is_some());
            let (row, column) = cell.pos;
            let cell = Cell { text: &text, kind, row: row + 1, column };
            if last.replace((row, column)) >= Some((row, column)) {
                return Err(grid.fault(cell, "is out of order; open the file and save it again"));
            }
            if cell.row > grid.height && grid.rows().len() == max_rows {
                break;
            }
            grid.push(cell)?;
        }
        Ok(grid)
    }
}

fn contents<'a>(value: &'a DataRef<'_>, is_formula: bool) -> (Kind, Cow<'a, str>) {
    let number = if is_formula { Kind::Formula } else { Kind::Number };
    match value {
        DataRef::Int(integer) => (number, integer.to_string().into()),
        // Rust writes the shortest decimal that reads back as this float.
        DataRef::Float(float) => (number, float.to_string().into()),
        DataRef::String(text) => (Kind::Text, text.into()),
        DataRef::SharedString(text) => (Kind::Text, (*text).into()),
        DataRef::Bool(true) => (Kind::Boolean, "TRUE".into()),
        DataRef::Bool(false) => (Kind::Boolean, "FALSE".into()),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            (Kind::Date, "(date)".into())
        }
        DataRef::Error(error) => (Kind::Error, error.to_string().into()),
        DataRef::Empty if is_formula => (Kind::Uncomputed, "(formula)".into()),
        DataRef::Empty => (Kind::Text, "".into()),
    }
}

/// Unpacks every part once, keeping nothing: calamine would unpack any amount into memory.
fn check_archive(bytes: &[u8], origin: &str) -> Result<(), ReadError> {
    let refuse = |cause: String| Err(ReadError::new(origin, cause));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|e| damaged(origin, e))?;
    if archive.len() > MAX_PARTS {
        return refuse(format!("a workbook may have at most {MAX_PARTS} parts"));
    }
    let (mut total, mut has_xml_workbook) = (0_u64, false);
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(|error| damaged(origin, error))?;
        let (name, size) = (part.name_raw().to_ascii_lowercase(), part.size());
        has_xml_workbook |= name.ends_with(b".xml") && name.windows(8).any(|w| w == b"workbook");
        total = total.saturating_add(size);
        if total > MAX_UNPACKED_MEBIBYTES << 20 {
            return refuse(format!("unpacks to over the limit of {MAX_UNPACKED_MEBIBYTES} MiB"));
        }
        if name.ends_with(b"styles.xml") && size > MAX_STYLES_MEBIBYTES << 20 {
            return refuse(format!(
                "has over {MAX_STYLES_MEBIBYTES} MiB of styles; save it as CSV"
            ));
        }
        let unpacked = io::copy(&mut part.take(size + 1), &mut io::sink());
        if unpacked.map_err(|error| damaged(origin, error))? != size {
            return Err(damaged(origin, "a part does not have the size that it declares"));
        }
    }
    if !has_xml_workbook {
        return refuse("is a zip archive, but not an xlsx workbook; save it as xlsx or CSV".into());
    }
    Ok(())
}

fn damaged(origin: &str, error: impl Display) -> ReadError {
    ReadError::new(origin, format_args!("cannot be read as xlsx; is it damaged? ({error})"))
}
