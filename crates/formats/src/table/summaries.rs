//! The rows of a table that sum up others, and those that may.

use super::body::Body;
use super::headers::{is_total, mentions_total};
use super::totals::Sums;
use super::{Cell, Kind, Result, Row};

pub(super) enum Role {
    Data,
    Totals,
    Doubtful,
}

/// The sums of all rows so far, and of those since the last total. They are brought up to date only
/// for a row that could hold them.
pub(super) type Running<'a> = [Sums<'a>; 2];

impl<'a: 'b, 'b> Body<'a, 'b> {
    pub(super) fn catch_up(&self, running: &mut Running<'b>, above: &[Row<'a>]) {
        let new = above[running[0].rows..].iter().map(|row| self.values(*row));
        running.iter_mut().for_each(|sums| _ = sums.add(new.clone()));
    }

    /// The role of the row `at` a place among `all`, where `above` is the data so far.
    pub(super) fn role(
        &self,
        all: &[Row<'a>],
        at: usize,
        above: &[Row<'a>],
        sums: &mut Running<'b>,
    ) -> Role {
        let (row, is_last) = (all[at], at + 1 == all.len());
        if self.is_named(row, &self.grid.options.totals) {
            return Role::Totals;
        }
        let label = self.labels(row).next();
        if self.labels.is_empty()
            || self.is_named(row, &self.grid.options.not_totals)
            || self.labels(row).any(|cell| self.is_bank(cell))
            || label.map_or(!is_last && !mentions_total(row.first().text), |it| {
                !mentions_total(it.text)
            })
        {
            return Role::Data;
        }
        self.catch_up(sums, above);
        // Only the first row, after any of units, can be the sum of those below it.
        let terms =
            self.terms(row, if above.is_empty() && at < 2 { &all[at + 1..] } else { &[] }, sums);
        let is_formula = |cell: Cell<'_>| matches!(cell.kind, Kind::Uncomputed | Kind::Unverified);
        let Some(label) = label else {
            let is_totals = mentions_total(row.first().text) || terms > 1;
            return if is_totals { Role::Totals } else { Role::Data };
        };
        if self.labels.len() > 1 {
            // A row that lacks a party is no contract.
            let parties = self.labels(row).filter(|cell| !is_total(cell.text)).count();
            let lacks_party = parties == 0 || self.labels(row).count() < self.labels.len();
            return if lacks_party || terms > 1 { Role::Totals } else { Role::Data };
        }
        match terms {
            _ if is_total(label.text) && self.values(row).all(is_formula) => Role::Totals,
            0 if is_total(label.text) => Role::Doubtful,
            0 => Role::Data,
            // Two banks may well have the same figures.
            1 if self.names.is_none() && above.len() == 1 => Role::Doubtful,
            _ => Role::Totals,
        }
    }

    /// The number of rows that this one is the sum of, in most of its columns, or 0.
    fn terms(&self, row: Row<'a>, below: &[Row<'a>], running: &Running<'b>) -> usize {
        let below = below.iter().filter(|it| !self.labels(**it).any(|it| mentions_total(it.text)));
        let mut rest = Sums::new(self.amounts);
        let all = running.iter().chain([rest.add(below.map(|row| self.values(*row)))]);
        let filled = self.values(row).count();
        let misses = |sums: &Sums| self.values(row).filter(|cell| sums.misses(cell)).count();
        all.filter(|it| filled > 0 && 3 * misses(it) <= filled).map(|it| it.rows).max().unwrap_or(0)
    }

    /// Refuses a table that its own total contradicts: a row is missing, or read wrongly.
    pub(super) fn check_total(&self, total: Row<'a>, rows: &[Row<'a>]) -> Result<()> {
        let above = rows.partition_point(|row| row.number < total.number);
        let terms = rows[..if above > 0 { above } else { rows.len() }].iter();
        let mut sums = Sums::new(self.amounts);
        sums.add(terms.map(|row| self.values(*row)));
        // A cell that is no amount has an error of its own.
        let is_amount = |cell: Cell<'_>| cell.is_empty() || self.amounts.peek(cell).is_some();
        let mut misses = self.values(total).filter(|cell| sums.misses(cell));
        let miss =
            misses.find(|it| rows.iter().chain([&total]).all(|row| is_amount(row.cell(it.column))));
        match miss.filter(|_| !self.is_named(total, &self.grid.options.totals)) {
            Some(cell) if is_total(total.first().text) => refuse!(self.grid, cell => "{cell:#} is \
                not the sum of its column; if no row is missing, give --total {:#}", total.first()),
            _ => Ok(()),
        }
    }

    fn is_named(&self, row: Row<'a>, names: &[String]) -> bool {
        let is_given =
            |name: &String| self.labels(row).chain([row.first()]).any(|it| it.text == name.trim());
        names.iter().any(is_given)
    }
}
