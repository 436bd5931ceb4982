//! The sheets of an xlsx workbook, read by calamine.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read, Write};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx, XlsxError};
use indexmap::IndexSet;
use zip::ZipArchive;

use super::units::NumberFormat;
use super::{Cell, Grid, HEAD, Kind, ReadError, Result, Row, merges, quoted};

const MAX_UNPACKED_MEBIBYTES: u64 = 512;
/// Tables pack to a twentieth or so. One endless repetition, which only costs memory, packs better.
const MAX_GROWTH: u64 = 200;
/// calamine holds these parts whole, in far more memory than their text takes.
const MAX_PART_MEBIBYTES: [(&str, u64); 5] =
    [("sharedstrings", 128), ("styles", 16), ("theme", 16), ("workbook", 16), (".rels", 16)];
const MAX_STRINGS: usize = 5_000_000;
const MAX_PARTS: usize = 10_000;
const MAX_SHEETS: usize = 1_000;

pub(super) struct Workbook {
    pub(super) origin: String,
    /// The names of the sheets that have cells, unlike a chart.
    pub(super) sheets: Vec<String>,
    /// Those that are not hidden.
    pub(super) visible: Vec<String>,
    xlsx: Xlsx<Cursor<Vec<u8>>>,
    calculation: Calculation,
}

/// What a workbook says of the results that are saved with its formulas.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Calculation {
    Unknown,
    /// It has the chain that Excel leaves after calculating.
    Done,
    /// It asks to be calculated on opening. Libraries that cannot calculate do so, and save 0.
    Due,
}

impl Workbook {
    /// Whether a file's first bytes are those of some workbook.
    pub(super) fn recognises(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
    }

    pub(super) fn open(bytes: Vec<u8>, origin: String) -> Result<Self> {
        if !bytes.starts_with(b"PK") {
            refuse!(&origin => "is an old .xls workbook, or has a password; save it as plain xlsx \
                or CSV");
        }
        let calculation = check_archive(&bytes, &origin)?;
        let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(&origin, error))?;
        let sheets = xlsx.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet);
        let visible = sheets.clone().filter(|sheet| sheet.visible == SheetVisible::Visible);
        let visible = visible.map(|sheet| sheet.name.clone()).collect();
        let sheets: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
        if !(1..=MAX_SHEETS).contains(&sheets.len()) {
            refuse!(&origin => "expected an xlsx workbook with 1 to {MAX_SHEETS} sheets");
        }
        Ok(Self { origin, sheets, visible, xlsx, calculation })
    }

    /// The first rows of a sheet, which tell what it holds.
    pub(super) fn head(&mut self, sheet: &str) -> Result<Grid> {
        self.cells(sheet, HEAD, Formats::default())
    }

    /// The cells of a sheet.
    pub(super) fn read(&mut self, sheet: &str, accept_zeros: bool) -> Result<Grid> {
        let origin = self.origin_of(sheet);
        let damaged = |error| damaged(&origin, error);
        let formats = self.formats(sheet).map_err(damaged)?;
        let mut grid = self.cells(sheet, usize::MAX, formats)?;
        let is_calculated = match self.calculation {
            Calculation::Due => false,
            Calculation::Done => true,
            Calculation::Unknown => {
                grid.rows().flat_map(Row::cells).any(|cell| cell.kind == Kind::Formula)
            }
        };
        if is_calculated || accept_zeros {
            grid.retype(Kind::Unverified, Kind::Formula);
        }
        let regions = self.xlsx.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
        let mut grid = merges::spread(grid, regions)?;
        grid.name = sheet.to_owned();
        Ok(grid)
    }

    fn origin_of(&self, sheet: &str) -> String {
        format!("{}, sheet {}", self.origin, quoted(sheet))
    }

    /// A pass of its own, as calamine gives a cell's formula or its style, but not both.
    fn formats(&mut self, sheet: &str) -> Result<Formats, XlsxError> {
        let mut cells = self.xlsx.worksheet_cells_reader(sheet)?;
        let mut kinds = IndexSet::from([NumberFormat::default()]);
        let place = |style: &Style| {
            let format = style.number_format.as_ref().map(NumberFormat::new).unwrap_or_default();
            u16::try_from(kinds.insert_full(format).0).unwrap_or(0)
        };
        let by_style: Vec<u16> = cells.styles().iter().map(place).collect();
        let mut formatted = Vec::new();
        while kinds.len() > 1
            && let Some((row, column, style)) = cells.next_style_id()?
        {
            formatted.extend((by_style[style] > 0).then_some(((row, column), by_style[style])));
        }
        Ok(Formats { kinds: kinds.into_iter().skip(1).collect(), cells: formatted })
    }

    /// The cells of a sheet, up to this many filled rows.
    fn cells(&mut self, sheet: &str, max_rows: usize, formats: Formats) -> Result<Grid> {
        let origin = self.origin_of(sheet);
        let mut grid = Grid::new(origin.clone(), None);
        grid.formats.extend(formats.kinds);
        let mut formatted = formats.cells.into_iter().peekable();
        let damaged = |error| damaged(&origin, error);
        // Cell by cell, since calamine's ranges take memory for every empty cell too.
        let mut cells = self.xlsx.worksheet_cells_reader(sheet).map_err(damaged)?;
        let mut last = None;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let format = formatted.next_if(|(at, _)| *at == cell.pos).map_or(0, |(_, it)| it);
            let is_number = grid.formats[usize::from(format)].has_stray_letters;
            let (kind, text) = contents(&cell.value, cell.formula.is_some(), is_number);
            let (row, column) = cell.pos;
            // A number format does not show on text.
            let format = if kind == Kind::Text { 0 } else { format };
            let cell = Cell { text: &text, kind, row: row + 1, column, format };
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

/// The number formats that say something, and the cells that have them, in the sheet's order.
#[derive(Default)]
struct Formats {
    kinds: Vec<NumberFormat>,
    cells: Vec<((u32, u32), u16)>,
}

/// `is_number` overrules calamine, which takes the letters of `0 USD` for those of a date.
fn contents<'a>(value: &'a DataRef<'_>, is_formula: bool, is_number: bool) -> (Kind, Cow<'a, str>) {
    let number = |float: f64| match is_formula {
        false => (Kind::Number, decimal(float).into()),
        true if float == 0.0 => (Kind::Unverified, "0".into()),
        true => (Kind::Formula, decimal(float).into()),
    };
    match value {
        DataRef::Int(integer) => number(*integer as f64),
        DataRef::Float(float) => number(*float),
        DataRef::DateTime(date) if is_number => number(date.as_f64()),
        DataRef::String(text) => (Kind::Text, text.into()),
        DataRef::SharedString(text) => (Kind::Text, (*text).into()),
        DataRef::Bool(true) => (Kind::Boolean, "TRUE".into()),
        DataRef::Bool(false) => (Kind::Boolean, "FALSE".into()),
        DataRef::DateTime(date) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let text = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            (Kind::Date, text.replace(" 00:00:00", "").into())
        }
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (Kind::Date, text.into()),
        DataRef::Error(error) => (Kind::Error, error.to_string().into()),
        DataRef::Empty if is_formula => (Kind::Uncomputed, "(formula)".into()),
        DataRef::Empty => (Kind::Text, "".into()),
    }
}

/// A spreadsheet means 15 significant digits: `=1.1+2.2` is 3.3, not the 3.3000000000000003 that it
/// stores. A whole number that a float holds exactly has no such noise.
fn decimal(float: f64) -> String {
    let is_exact = float.fract() == 0.0 && float.abs() < 2_f64.powi(53);
    let rounded = if is_exact { None } else { format!("{float:.14e}").parse().ok() };
    // Rust writes the shortest decimal that reads back as this float.
    rounded.unwrap_or(float).to_string()
}

/// Unpacks every part once, keeping nothing: calamine would unpack any amount into memory.
fn check_archive(bytes: &[u8], origin: &str) -> Result<Calculation> {
    let over =
        |limit| Err(ReadError::new(origin, format_args!("has over {limit}; save it as CSV")));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|e| damaged(origin, e))?;
    if archive.len() > MAX_PARTS {
        return over(format!("{MAX_PARTS} parts"));
    }
    let room = ((bytes.len() as u64 * MAX_GROWTH) >> 20).clamp(32, MAX_UNPACKED_MEBIBYTES);
    let (mut total, mut has_xml_workbook, mut calculation) = (0_u64, false, Calculation::Unknown);
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(|error| damaged(origin, error))?;
        let (name, size) = (String::from_utf8_lossy(part.name_raw()).to_lowercase(), part.size());
        let held = MAX_PART_MEBIBYTES.into_iter().find(|(word, _)| name.contains(word));
        total = total.saturating_add(size);
        if total > room << 20 {
            return over(format!("{room} MiB when unpacked, the limit for a file of its size"));
        } else if let Some((_, most)) = held.filter(|(_, most)| size > most << 20) {
            return over(format!("{most} MiB in its part {}", quoted(&name)));
        }
        let (mut part, mut kept) = (part.take(size + 1), Vec::new());
        let sink: &mut dyn Write = if held.is_some() { &mut kept } else { &mut io::sink() };
        if io::copy(&mut part, sink).map_err(|error| damaged(origin, error))? != size {
            return Err(damaged(origin, "a part does not have the size that it declares"));
        }
        let xml = String::from_utf8_lossy(&kept);
        if xml.matches("<si").chain(xml.matches(":si")).count() > MAX_STRINGS {
            return over(format!("{MAX_STRINGS} different texts"));
        }
        has_xml_workbook |= name.contains("workbook") && name.ends_with(".xml");
        // calamine does not read this setting.
        let setting = xml.split_once(" fullCalcOnLoad=").and_then(|(_, rest)| rest.get(1..2));
        if matches!(setting, Some("1" | "t")) {
            calculation = Calculation::Due;
        } else if name.ends_with("calcchain.xml") {
            calculation = calculation.max(Calculation::Done);
        }
    }
    let cause = "is a zip archive, but not an xlsx workbook; save it as xlsx or CSV";
    if has_xml_workbook { Ok(calculation) } else { Err(ReadError::new(origin, cause)) }
}

fn damaged(origin: &str, error: impl Display) -> ReadError {
    ReadError::new(origin, format_args!("cannot be read as xlsx; is it damaged? ({error})"))
}
