//! What was assumed or left out in reading a table, for the user to check.

use super::{Cell, Row, quoted};
use crate::error::printable;

/// The items that a message lists.
const LISTED: usize = 8;

#[derive(Default)]
pub(super) struct Notes {
    reading: Vec<String>,
    remarks: Vec<String>,
}

impl Notes {
    /// Adds to the line that says how the file was read.
    pub(super) fn reading(&mut self, phrase: impl Into<String>) {
        self.reading.push(phrase.into());
    }

    /// Adds the remark that says what the table is, before the others.
    pub(super) fn lead(&mut self, remark: impl Into<String>) {
        self.remarks.insert(0, remark.into());
    }

    pub(super) fn add(&mut self, remark: impl Into<String>) {
        self.remarks.push(remark.into());
    }

    pub(super) fn extend(&mut self, remarks: impl IntoIterator<Item = String>) {
        self.remarks.extend(remarks);
    }

    /// Adds `what: a, b, c`, unless there are no items.
    pub(super) fn list(&mut self, what: &str, items: impl IntoIterator<Item = String>) {
        let items = listed(items);
        self.extend((!items.is_empty()).then(|| format!("{what}: {items}")));
    }

    /// Names skipped rows by their number and first cell.
    pub(super) fn skipped<'a>(&mut self, why: &str, rows: impl IntoIterator<Item = Row<'a>>) {
        let show = |row: Row<'_>| format!("row {} ({:#})", row.number, row.first());
        self.list(&format!("skipped {why}"), rows.into_iter().map(show));
    }

    /// The line that names the table, then each remark.
    pub(super) fn into_lines(self, origin: &str) -> Vec<String> {
        let mut source = origin.to_owned();
        if !self.reading.is_empty() {
            source = format!("{source}: {}", self.reading.join(", "));
        }
        [source].iter().chain(&self.remarks).map(|line| printable(line)).collect()
    }

    /// Only the remarks, each after the table's name.
    pub(super) fn into_remarks(self, origin: &str) -> Vec<String> {
        self.remarks.iter().map(|remark| printable(&format!("{origin}: {remark}"))).collect()
    }
}

/// The first few items between commas, and how many more there are.
pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A flag with each of the first few values.
pub(super) fn flags(flag: &str, values: impl Iterator<Item = String>) -> String {
    listed(values.map(|value| format!("{flag} {}", quoted(&value)))).replace(", --", " --")
}

/// Cells that share a remark, of which there may be millions.
#[derive(Default)]
pub(super) struct Tally {
    first: Option<String>,
    count: usize,
}

impl Tally {
    pub(super) fn count(&mut self, cell: Cell<'_>) {
        self.count_as(|| cell.to_string());
    }

    pub(super) fn count_as(&mut self, describe: impl FnOnce() -> String) {
        self.first.get_or_insert_with(describe);
        self.count += 1;
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// `what: B4 and 2 more`, unless nothing was counted.
    pub(super) fn remark(self, what: &str) -> Option<String> {
        let more = if self.count > 1 { format!(" and {} more", self.count - 1) } else { "".into() };
        Some(format!("{what}: {}{more}", self.first?))
    }
}
