//! The cells of one sheet or text file. Only filled cells are stored, as a sheet may be sparse.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use unicode_normalization::UnicodeNormalization;

use super::Result;
use super::units::NumberFormat;
use super::{ImportOptions, frame};
use crate::error::{ReadError, head};
use crate::text::{MAX_BYTES, MAX_MEBIBYTES};

const MAX_CELLS: usize = 30_000_000;
const MAX_ROWS: usize = 10_000_000;
/// The filled rows among which a header is looked for.
pub(super) const HEAD: usize = 100;

/// What a cell holds. Everything in a text file is text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    /// A workbook's number, written with a decimal point.
    Number,
    /// The number that was saved with a formula.
    Formula,
    /// A formula that was saved with the result 0, and may never have been calculated.
    Unverified,
    /// A copy of the first of some merged cells.
    Merged,
    /// A formula that was saved without its result.
    Uncomputed,
    Date,
    Boolean,
    Error,
    /// A frame's NaN.
    Missing,
}

#[derive(Debug, Default)]
pub(super) struct Grid {
    /// What errors call the table.
    pub(super) origin: String,
    /// How it is to be read.
    pub(super) options: ImportOptions,
    /// `None` for a sheet.
    pub(super) delimiter: Option<u8>,
    /// The name of a sheet, and otherwise empty.
    pub(super) name: String,
    /// The number of the last row that has a cell or a delimiter.
    pub(super) height: u32,
    /// The number formats of a sheet. The first says nothing.
    pub(super) formats: Vec<NumberFormat>,
    /// Only for a frame: how many columns are its index.
    pub(super) index_levels: Option<u32>,
    /// The numbers of the rows that have only delimiters.
    blanks: Vec<u32>,
    text: String,
    slots: Vec<Slot>,
    lines: Vec<Line>,
}

#[derive(Debug)]
struct Slot {
    start: u32,
    column: u32,
    kind: Kind,
    format: u16,
}

#[derive(Debug)]
struct Line {
    number: u32,
    width: u32,
    first: u32,
    end: u32,
}

/// A row with at least one filled cell.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) grid: &'a Grid,
    /// Counted from 1, as a spreadsheet shows it.
    pub(super) number: u32,
    /// Its fields in a text file, empty ones included.
    pub(super) width: u32,
    first: u32,
    end: u32,
}

/// It displays as its address, such as `B4`, and under `{:#}` as its text in quotes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell<'a> {
    pub(super) text: &'a str,
    pub(super) kind: Kind,
    pub(super) row: u32,
    /// Counted from 0.
    pub(super) column: u32,
    /// Its place in [`Grid::formats`].
    pub(super) format: u16,
}

impl Grid {
    pub(super) fn new(origin: String, delimiter: Option<u8>) -> Self {
        Self { origin, delimiter, formats: vec![NumberFormat::default()], ..Self::default() }
    }

    /// Adds a cell after all the others, with its text as [`tidy`] leaves it.
    pub(super) fn push(&mut self, cell: Cell<'_>) -> Result<()> {
        let start = self.text.len();
        tidy(cell.text, &mut self.text);
        if self.text.len() == start {
            return Ok(());
        }
        let (Cell { column, kind, format, .. }, first) = (cell, self.slots.len() as u32);
        match self.lines.last_mut() {
            Some(line) if line.number == cell.row => line.end += 1,
            _ => self.lines.push(Line { number: cell.row, width: 0, first, end: first + 1 }),
        }
        self.slots.push(Slot { start: start as u32, column, kind, format });
        self.end_row(cell.row, cell.column + 1);
        if self.slots.len() > MAX_CELLS
            || self.lines.len() > MAX_ROWS
            || self.text.len() as u64 > MAX_BYTES
        {
            return Err(self.error(format_args!(
                "a table may have at most {MAX_ROWS} rows, {MAX_CELLS} filled cells and \
                 {MAX_MEBIBYTES} MiB of text"
            )));
        }
        Ok(())
    }

    /// Records how many fields the latest row has.
    pub(super) fn end_row(&mut self, number: u32, width: u32) {
        match self.lines.last_mut() {
            Some(line) if line.number == number => line.width = width,
            _ if width < 2 => return,
            _ => self.blanks.extend((self.blanks.len() < MAX_ROWS).then_some(number)),
        }
        self.height = number;
    }

    /// Whether a row without a filled cell has empty ones, unlike an empty line of a text file.
    pub(super) fn has_cells(&self, blank: u32) -> bool {
        self.delimiter.is_none() || self.blanks.binary_search(&blank).is_ok()
    }

    /// A row's number, but where a text file marks blank rows by delimiters, its empty lines do not
    /// count.
    pub(super) fn place(&self, row: u32) -> usize {
        if self.blanks.is_empty() {
            return row as usize;
        }
        let filled = self.lines.partition_point(|line| line.number <= row);
        filled + self.blanks.partition_point(|blank| *blank <= row)
    }

    pub(super) fn format(&self, cell: Cell<'_>) -> &NumberFormat {
        &self.formats[usize::from(cell.format)]
    }

    /// Gives all the cells of one kind another.
    pub(super) fn retype(&mut self, from: Kind, to: Kind) {
        self.slots.iter_mut().filter(|slot| slot.kind == from).for_each(|slot| slot.kind = to);
    }

    /// Moves the first row one column to the right.
    pub(super) fn indent_first_row(&mut self) {
        let end = self.lines.first().map_or(0, |line| line.end as usize);
        self.slots[..end].iter_mut().for_each(|slot| slot.column += 1);
        self.lines.iter_mut().take(1).for_each(|line| line.width += 1);
    }

    /// Gives some columns of a filled row new texts. No cell can be pushed after this.
    pub(super) fn rewrite(&mut self, number: u32, texts: Vec<(u32, String)>) {
        let at = self.lines.partition_point(|line| line.number < number);
        let old = self.row(&self.lines[at]).cells().map(|cell| (cell.column, cell.text.to_owned()));
        let cells = BTreeMap::from_iter(old.chain(texts));
        let line = &mut self.lines[at];
        line.first = self.slots.len() as u32;
        for (column, text) in cells {
            self.slots.push(Slot {
                start: self.text.len() as u32,
                column,
                kind: Kind::Text,
                format: 0,
            });
            self.text += &text;
            (line.end, line.width) = (self.slots.len() as u32, line.width.max(column + 1));
        }
    }

    /// Keeps the rows whose numbers pass.
    pub(super) fn retain(&mut self, keep: impl Fn(u32) -> bool) {
        self.lines.retain(|line| keep(line.number));
    }

    /// The rows that are not blank.
    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.lines.iter().map(|line| self.row(line))
    }

    fn row(&self, &Line { number, width, first, end }: &Line) -> Row<'_> {
        Row { grid: self, number, width, first, end }
    }

    /// An error about the whole table.
    pub(super) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.origin, cause)
    }

    /// An error about one cell.
    pub(super) fn fault(&self, cell: Cell<'_>, cause: impl Display) -> ReadError {
        let labels = frame::labels(self, cell.row, Some(cell.column));
        ReadError::new(&format!("{}, cell {cell}{labels}", self.origin), cause)
    }

    /// An error about one row.
    pub(super) fn row_fault(&self, row: Row<'_>, cause: impl Display) -> ReadError {
        let labels = frame::labels(self, row.number, None);
        ReadError::new(&format!("{}, row {}{labels}", self.origin, row.number), cause)
    }
}

impl<'a> Row<'a> {
    /// The filled cells, from the left.
    pub(super) fn cells(self) -> impl ExactSizeIterator<Item = Cell<'a>> + Clone {
        (self.first..self.end).map(move |slot| self.filled(slot as usize))
    }

    pub(super) fn first(self) -> Cell<'a> {
        self.filled(self.first as usize)
    }

    pub(super) fn last(self) -> Cell<'a> {
        self.filled(self.end as usize - 1)
    }

    /// The cell of this column, which may be empty.
    pub(super) fn cell(self, column: u32) -> Cell<'a> {
        let cell = self.up_to(column);
        if cell.column == column { cell } else { Cell::text("", self.number, column) }
    }

    /// The last filled cell up to this column, or else an empty one.
    pub(super) fn up_to(self, column: u32) -> Cell<'a> {
        let slots = &self.grid.slots[self.first as usize..self.end as usize];
        match slots.partition_point(|slot| slot.column <= column) {
            0 => Cell::text("", self.number, column),
            after => self.filled(self.first as usize + after - 1),
        }
    }

    fn filled(self, at: usize) -> Cell<'a> {
        let Grid { text, slots, .. } = self.grid;
        let Slot { start, column, kind, format } = slots[at];
        let end = slots.get(at + 1).map_or(text.len(), |next| next.start as usize);
        Cell { text: &text[start as usize..end], kind, row: self.number, column, format }
    }
}

impl<'a> Cell<'a> {
    pub(super) fn text(text: &'a str, row: u32, column: u32) -> Self {
        Self { text, kind: Kind::Text, row, column, format: 0 }
    }

    pub(super) fn is_empty(self) -> bool {
        self.text.is_empty()
    }
}

impl Display for Cell<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match formatter.alternate() {
            true => formatter.write_str(&quoted(self.text)),
            false => write!(formatter, "{}{}", letters(self.column), self.row),
        }
    }
}

/// What a message calls the column with this header, which may be empty.
pub(super) fn called(head: Cell<'_>) -> String {
    if head.is_empty() { format!("column {}", letters(head.column)) } else { quoted(head.text) }
}

/// The start of a user's text, in quotes and with escapes.
pub(super) fn quoted(text: &str) -> String {
    let start = head(text, 50);
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}

/// `A` for column 0, and `AA` for column 26.
pub(super) fn letters(column: u32) -> String {
    let rest = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{rest}{}", char::from(b'A' + (column % 26) as u8))
}

/// The inverse of [`letters`], in either case.
pub(super) fn column_of(letters: &str) -> Option<u32> {
    let digit = |letter: char| letter.to_digit(36)?.checked_sub(9).filter(|digit| *digit > 0);
    let add = |sum: u32, letter| sum.checked_mul(26)?.checked_add(digit(letter)?);
    letters.chars().try_fold(0, add)?.checked_sub(1)
}

/// Appends the text without what a reader cannot see: it is trimmed, each run of spaces or line
/// breaks becomes one space, and accents are composed.
pub(super) fn tidy(text: &str, out: &mut String) {
    let is_plain = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_graphic);
    if text.as_bytes().split(|byte| *byte == b' ').all(is_plain) {
        return out.push_str(text);
    }
    let is_space = |character: char| character.is_whitespace() || character == '\0';
    let visible = text.chars().filter(|character| !matches!(character, '\u{200b}' | '\u{feff}'));
    let (start, mut gap) = (out.len(), false);
    for character in visible.nfc() {
        if !is_space(character) {
            out.extend((gap && out.len() > start).then_some(' '));
            out.push(character);
        }
        gap = is_space(character);
    }
}
