//! CSV and its relatives, split by the csv crate.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};

use super::numeral::is_number;
use super::{Cell, Grid, HEAD, Notes, Result};
use crate::Text;

/// In order of preference: a comma may also be a part of a number.
const DELIMITERS: [u8; 4] = *b"\t;|,";
/// The bytes from which the delimiter is detected.
const SAMPLE: usize = 1 << 20;
/// Room for the most scenarios, and for what describes the banks beside them.
const MAX_COLUMNS: usize = 101_000;
const MAX_ROW_MEBIBYTES: usize = 4;

pub(super) fn read(file: &Text, delimiter: Option<u8>, notes: &mut Notes) -> Result<Grid> {
    // Excel hides this line, so the rows are numbered without it.
    let (first, rest) = file.text.split_once('\n').unwrap_or_default();
    let (text, declared) = match first.trim_matches(['"', ' ']).as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared] => (rest, Some(*declared)),
        _ => (&*file.text, None),
    };
    let delimiter = delimiter.or(declared).unwrap_or_else(|| detect(text));
    let mut grid = Grid::new(file.origin.clone(), Some(delimiter));
    if !delimiter.is_ascii() || matches!(delimiter, b'"' | b'\n' | b'\r') {
        return Err(grid.error(format_args!("{:?} cannot be a delimiter", char::from(delimiter))));
    }
    split(text, delimiter, &mut grid)?;
    notes.reading(format!("{} with {}", file.encoding, delimiters(delimiter)));
    if lacks_corner(&grid) {
        grid.indent_first_row();
        notes.add("the header is one cell short, so the first column is read as row names");
    }
    Ok(grid)
}

/// What to call the delimiters in a message.
pub(super) fn delimiters(delimiter: u8) -> String {
    match delimiter {
        b',' => "commas".into(),
        b';' => "semicolons".into(),
        b'\t' => "tabs".into(),
        b' ' => "spaces".into(),
        other => format!("{:?}", char::from(other)),
    }
}

/// The delimiter that sets a number apart in the most rows, or else splits the most rows.
fn detect(text: &str) -> u8 {
    let sample = &text[..text.floor_char_boundary(SAMPLE)];
    let score = |delimiter| {
        let mut grid = Grid::new(String::new(), None);
        // What is wrong with the text is reported once the delimiter is known.
        _ = split(sample, delimiter, &mut grid);
        let rows = grid.rows().take(2 * HEAD).filter(|row| row.width > 1);
        let numeric = rows.clone().filter(|row| row.cells().any(is_number));
        (numeric.count(), rows.count())
    };
    let scored = DELIMITERS.into_iter().rev().map(|delimiter| (score(delimiter), delimiter));
    match scored.max_by_key(|(score, _)| *score) {
        // A title may hold a comma, where the table has only spaces.
        Some(((numeric, rows), _)) if numeric < 2 && score(b' ').0 > rows => b' ',
        Some(((_, 1..), delimiter)) => delimiter,
        _ => b',',
    }
}

fn split(text: &str, delimiter: u8, grid: &mut Grid) -> Result<()> {
    // The csv crate lets an open quote swallow the rest. It then swallows this last row too.
    let input = text.as_bytes().chain(&b"\n\"\""[..]).take(0);
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(input);
    let (mut record, mut row) = (StringRecord::new(), 0);
    loop {
        let start = reader.position().byte() as usize;
        let rest = text.as_bytes().get(start..).unwrap_or_default();
        let blank = rest.iter().take_while(|byte| **byte == b'\n').count();
        if blank == rest.len() {
            return Ok(());
        }
        row += blank as u32 + 1;
        // The csv crate would hold a row of any length.
        let room = (blank + (MAX_ROW_MEBIBYTES << 20)) as u64;
        reader.get_mut().set_limit(room + 1);
        let read = reader.read_record(&mut record);
        let end = reader.position().byte();
        if end - start as u64 > room || record.len() > MAX_COLUMNS {
            refuse!(grid, Cell::text("", row, 0) => "starts a row of over {MAX_COLUMNS} cells or \
                {MAX_ROW_MEBIBYTES} MiB; is a quote never closed?");
        }
        read.map_err(|error| grid.error(error))?;
        if end > text.len() as u64 + 1 {
            let last = Cell::text("", row, record.len().saturating_sub(1) as u32);
            return Err(grid.fault(last, "a quote opens here and is never closed"));
        }
        // Spaces come in runs, to align the columns.
        let mut fields = record.iter().filter(|field| delimiter != b' ' || !field.is_empty());
        let mut width = 0;
        while let Some(field) = fields.next() {
            let joined = rejoin(field, &mut fields, delimiter);
            grid.push(Cell::text(joined.as_deref().unwrap_or(field), row, width))?;
            width += 1;
        }
        grid.end_row(row, width);
    }
}

/// The text of a field whose quote follows a space, as in `a, "b, c"`, which the csv crate splits.
fn rejoin<'a>(
    field: &str,
    rest: &mut impl Iterator<Item = &'a str>,
    delimiter: u8,
) -> Option<String> {
    let mut text = field.strip_prefix(' ')?.trim_start().strip_prefix('"')?.to_owned();
    let mut quotes = text.matches('"').count();
    while quotes % 2 == 0 {
        let Some(more) = rest.next() else { break };
        quotes += more.matches('"').count();
        text.push(char::from(delimiter));
        text.push_str(more);
    }
    let text = text.trim_end();
    Some(text.strip_suffix('"').unwrap_or(text).replace("\"\"", "\""))
}

/// Whether the header has no cell above the row names, as R's `write.table` leaves it.
fn lacks_corner(grid: &Grid) -> bool {
    let mut rows = grid.rows();
    let (Some(header), Some(second)) = (rows.next(), rows.next()) else { return false };
    // Between commas, the extra cell could as well be half of a number.
    let is_labelled = || header.cells().any(|cell| cell.text == second.first().text);
    header.width > 1
        && !header.cell(0).is_empty()
        && second.cells().any(is_number)
        && (grid.delimiter != Some(b',') || is_labelled())
        && grid.rows().skip(1).all(|row| row.width == header.width + 1 && row.first().column == 0)
        && grid.rows().any(|row| row.last().column == header.width)
}
