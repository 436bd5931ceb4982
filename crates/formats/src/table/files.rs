//! From a path to a grid: text or workbook, and which sheet.

use std::path::PathBuf;

use super::grid::{Grid, quoted};
use super::headers::key;
use super::notes::{Notes, listed};
use super::workbook::Workbook;
use super::{ImportOptions, Table, delimited, frame};
use crate::{Encoding, ReadError, text};

/// Opens each workbook once, however many tables it holds.
pub(super) struct Files<'a> {
    options: &'a ImportOptions,
    workbooks: Vec<Opened>,
    /// The code page guessed for an earlier file. Two guesses could spell one bank in two ways.
    guessed: Option<Encoding>,
    has_read_stdin: bool,
}

struct Opened {
    path: PathBuf,
    workbook: Workbook,
    read: Vec<String>,
}

impl<'a> Files<'a> {
    pub(super) fn new(options: &'a ImportOptions) -> Self {
        Self { options, workbooks: Vec::new(), guessed: None, has_read_stdin: false }
    }

    /// Reads the table of `what`, such as `banks`. `fits` tells it by the first rows of a sheet.
    pub(super) fn read(
        &mut self,
        table: &Table,
        what: &str,
        fits: impl Fn(&Grid) -> bool,
    ) -> Result<(Grid, Notes), ReadError> {
        let mut notes = Notes::default();
        let grid = match self.workbooks.iter_mut().find(|opened| opened.path == table.path) {
            Some(opened) => opened.read(table, what, fits, self.options)?,
            None => self.open(table, what, fits, &mut notes)?,
        };
        if grid.rows().len() == 0 {
            return Err(grid.error("is empty"));
        }
        Ok((grid, notes))
    }

    fn open(
        &mut self,
        table: &Table,
        what: &str,
        fits: impl Fn(&Grid) -> bool,
        notes: &mut Notes,
    ) -> Result<Grid, ReadError> {
        let origin = text::origin(&table.path);
        if let Some(frame) = &table.frame {
            if table.sheet.is_some() {
                let cause = format!("is no workbook, so --{what}-sheet does not apply");
                return Err(ReadError::new(&origin, cause));
            }
            return frame::read(frame, origin);
        }
        if text::is_stdin(&table.path) && std::mem::replace(&mut self.has_read_stdin, true) {
            return Err(ReadError::new(&origin, "can hold only one table, or one workbook"));
        }
        let bytes = text::read_bytes(&table.path)?;
        if Workbook::recognises(&bytes) {
            let (path, workbook) = (table.path.clone(), Workbook::open(bytes, origin)?);
            let opened = self.workbooks.push_mut(Opened { path, workbook, read: Vec::new() });
            return opened.read(table, what, fits, self.options);
        }
        if table.sheet.is_some() {
            let cause = format!("is a text file, so --{what}-sheet does not apply");
            return Err(ReadError::new(&origin, cause));
        }
        let file = text::decode(bytes, &origin, self.options.encoding.or(self.guessed))?;
        if file.guess.is_some() {
            self.guessed = Some(file.encoding);
        }
        delimited::read(&file, self.options.delimiter, notes)
    }

    /// Names, once for each workbook, the sheets that no table came from.
    pub(super) fn unread_sheets(&mut self, table: &Table) -> Option<String> {
        let at = self.workbooks.iter().position(|opened| opened.path == table.path)?;
        let Opened { workbook, read, .. } = self.workbooks.swap_remove(at);
        let unread: Vec<_> = workbook.sheets.iter().filter(|name| !read.contains(name)).collect();
        let names = listed(unread.iter().map(|name| quoted(name)));
        (!unread.is_empty()).then(|| format!("sheets not read: {names}"))
    }
}

impl Opened {
    fn read(
        &mut self,
        table: &Table,
        what: &str,
        fits: impl Fn(&Grid) -> bool,
        options: &ImportOptions,
    ) -> Result<Grid, ReadError> {
        let sheet = match (&table.sheet, &self.workbook.sheets[..]) {
            (Some(wanted), sheets) => {
                let is_wanted =
                    |name: &&String| name.trim().to_lowercase() == wanted.trim().to_lowercase();
                let found = sheets.iter().find(|name| *name == wanted);
                found.or_else(|| sheets.iter().find(is_wanted)).cloned().ok_or_else(|| {
                    self.error(&format!("has no sheet {}, only", quoted(wanted)), sheets)
                })?
            }
            (None, [only]) => only.clone(),
            (None, _) => self.choose(what, fits)?,
        };
        self.workbook.read(self.read.push_mut(sheet), options.accept_zeros)
    }

    /// The sheet that is named for the table, or else the only one that looks like it.
    fn choose(&mut self, what: &str, fits: impl Fn(&Grid) -> bool) -> Result<String, ReadError> {
        let sheets = self.workbook.sheets.clone();
        if let Some(named) = sheets.iter().find(|name| key(name) == what) {
            return Ok(named.clone());
        }
        let (mut filled, mut fitting) = (Vec::new(), Vec::new());
        for sheet in sheets.iter().filter(|sheet| !self.read.contains(sheet)) {
            let head = self.workbook.head(sheet)?;
            filled.extend((head.rows().len() > 0).then(|| sheet.clone()));
            fitting.extend(fits(&head).then(|| sheet.clone()));
        }
        let flag = format!("give --{what}-sheet with one of");
        match (&fitting[..], &filled[..]) {
            ([only], _) | ([], [only]) => Ok(only.clone()),
            ([], _) => Err(self.error(&format!("no sheet looks like the {what}; {flag}"), &sheets)),
            _ => Err(self.error(&format!("several sheets could be the {what}; {flag}"), &fitting)),
        }
    }

    fn error(&self, cause: &str, sheets: &[String]) -> ReadError {
        let names = listed(sheets.iter().map(|name| quoted(name)));
        ReadError::new(&self.workbook.origin, format_args!("{cause} {names}"))
    }
}
