//! From a path to a grid: text or workbook, and which sheet.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::matching::header_row;
use super::workbook::Workbook;
use super::{
    Column, Grid, ImportOptions, Notes, Result, Table, delimited, filter, frame, heading, key,
    listed, quoted,
};
use crate::text;

/// What a table is called, such as `banks`, and the columns that it has if it is a list.
type Kind<'a> = (&'a str, &'a [Column]);
/// Whether the first rows of a sheet hold a table.
type Fits<'a> = &'a dyn Fn(&Grid) -> bool;

/// Opens each workbook once, however many tables it holds.
pub(super) struct Files<'a> {
    options: &'a ImportOptions,
    workbooks: Vec<Opened>,
    has_read_stdin: bool,
    /// The headers of `--where` that no table had so far.
    pub(super) unused: BTreeSet<&'a str>,
}

struct Opened {
    path: PathBuf,
    workbook: Workbook,
    read: Vec<String>,
}

impl<'a> Files<'a> {
    pub(super) fn new(options: &'a ImportOptions) -> Self {
        let unused = options.only.iter().map(|(header, _)| &**header).collect();
        Self { options, workbooks: Vec::new(), has_read_stdin: false, unused }
    }

    /// Reads a list, or a matrix that `fits`.
    pub(super) fn read(&mut self, table: &Table, kind: Kind, fits: Fits) -> Result<(Grid, Notes)> {
        let (what, wanted) = kind;
        let fits = |grid: &Grid| header_row(grid, wanted).is_some() || fits(grid);
        let (mut grid, mut notes) = self.grid(table, &[what], &fits)?;
        heading::join(&mut grid, wanted);
        filter::apply(&mut grid, wanted, &mut self.unused, &mut notes)?;
        Ok((grid, notes))
    }

    /// The cells of a table. Its sheet has one of these `titles`, or `fits`. The first title is what
    /// messages and flags call it.
    pub(super) fn grid(
        &mut self,
        table: &Table,
        titles: &[&str],
        fits: Fits,
    ) -> Result<(Grid, Notes)> {
        let (what, options, mut notes) = (titles[0], self.options, Notes::default());
        let is_open = self.workbooks.iter().any(|opened| opened.path == table.path);
        let text = if is_open { None } else { self.open(table, &mut notes)? };
        let opened = self.workbooks.iter_mut().find(|opened| opened.path == table.path);
        let mut grid = match (text, opened) {
            (Some(grid), _) if table.sheet.is_none() => grid,
            (None, Some(opened)) => {
                let sheet = opened.choose(table, titles, fits, options)?;
                opened.workbook.read(opened.read.push_mut(sheet), options.accept_zeros)?
            }
            _ => {
                refuse!(&text::origin(&table.path) => "is no workbook, so --{what}-sheet does not \
                    apply")
            }
        };
        if grid.rows().len() == 0 {
            return Err(grid.error("is empty"));
        }
        grid.options = options.clone();
        Ok((grid, notes))
    }

    /// The table of a frame or a text file. A workbook is only opened.
    fn open(&mut self, table: &Table, notes: &mut Notes) -> Result<Option<Grid>> {
        let origin = text::origin(&table.path);
        if let Some(frame) = &table.frame {
            return frame::read(frame, origin).map(Some);
        }
        if text::is_stdin(&table.path) && std::mem::replace(&mut self.has_read_stdin, true) {
            refuse!(&origin => "can hold only one table, or one workbook");
        }
        let bytes = text::read_bytes(&table.path)?;
        if Workbook::recognises(&bytes) {
            let (path, workbook) = (table.path.clone(), Workbook::open(bytes, origin)?);
            self.workbooks.push(Opened { path, workbook, read: Vec::new() });
            return Ok(None);
        }
        let file = text::decode(&bytes, &origin, self.options.encoding)?;
        drop(bytes);
        delimited::read(&file, self.options.delimiter, notes).map(Some)
    }

    /// Names, once for each workbook, the sheets that no table came from.
    pub(super) fn unread_sheets(&mut self, table: &Table) -> Option<String> {
        let at = self.workbooks.iter().position(|opened| opened.path == table.path)?;
        let Opened { workbook, read, .. } = self.workbooks.swap_remove(at);
        let unread = named(workbook.sheets.iter().filter(|name| !read.contains(name)));
        (!unread.is_empty()).then(|| format!("sheets not read: {unread}"))
    }
}

impl Opened {
    /// The given sheet, or a visible one that is named for the table or alone looks like it.
    fn choose(
        &mut self,
        table: &Table,
        titles: &[&str],
        fits: Fits,
        options: &ImportOptions,
    ) -> Result<String> {
        let Workbook { origin, sheets, visible, .. } = &self.workbook;
        let (origin, all, visible) = (&origin.clone(), named(sheets), visible.clone());
        let (what, is_titled) = (titles[0], |sheet: &&String| titles.contains(&&*key(sheet)));
        if let Some(given) = &table.sheet {
            let is_given = |it: &&String| it.trim().to_lowercase() == given.trim().to_lowercase();
            match sheets.iter().find(|name| *name == given).or_else(|| sheets.iter().find(is_given))
            {
                Some(sheet) => return Ok(sheet.clone()),
                None => refuse!(origin => "has no sheet {}, only {all}", quoted(given)),
            }
        } else if let Some(sheet) = visible.iter().find(|it| sheets.len() == 1 || is_titled(it)) {
            return Ok(sheet.clone());
        }
        let (mut filled, mut fitting) = (Vec::new(), Vec::new());
        for sheet in visible.iter().filter(|sheet| !self.read.contains(sheet)) {
            let mut head = self.workbook.head(sheet)?;
            head.options = options.clone();
            filled.extend((head.rows().len() > 0).then_some(sheet));
            fitting.extend(fits(&head).then_some(sheet));
        }
        let flag = format!("give --{what}-sheet with one of");
        match (&fitting[..], &filled[..]) {
            (&[only], _) => Ok(only.clone()),
            ([], &[only]) if visible.len() == self.workbook.sheets.len() => Ok(only.clone()),
            ([], _) => refuse!(origin => "no visible sheet looks like the {what}; {flag} {all}"),
            _ => refuse!(origin => "several sheets could be the {what}; {flag} {}", named(fitting)),
        }
    }
}

fn named<'a>(sheets: impl IntoIterator<Item = &'a String>) -> String {
    listed(sheets.into_iter().map(|name| quoted(name)))
}
