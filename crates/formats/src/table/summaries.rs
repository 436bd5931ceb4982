//! The rows of a table that sum up others, and those that may.

use super::body::{Body, Data};
use super::headers::{is_average, is_total, mentions_total};
use super::totals::Sums;
use super::{Cell, Kind, Result, Row};

pub(super) enum Role {
    Data,
    Totals,
    Doubtful,
}

/// The sums that a row of totals could hold. They are brought up to date only for such a row.
#[derive(Default)]
pub(super) struct Running {
    pub(super) all: Sums,
    pub(super) since_totals: Sums,
}

impl<'a> Body<'a, '_> {
    pub(super) fn catch_up(&self, running: &mut Running, above: &[Row<'a>]) {
        for &row in &above[running.all.rows..] {
            running.all.add(self.values(row), self.amounts);
            running.since_totals.add(self.values(row), self.amounts);
        }
    }

    pub(super) fn role(
        &self,
        row: Row<'a>,
        above: &[Row<'a>],
        below: Option<&[Row<'a>]>,
        is_last: bool,
        running: &mut Running,
    ) -> Role {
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
        let terms = self.terms(row, above, below, running);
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
    fn terms(
        &self,
        row: Row<'a>,
        above: &[Row<'a>],
        below: Option<&[Row<'a>]>,
        running: &mut Running,
    ) -> usize {
        self.catch_up(running, above);
        let is_term = |row: &&Row<'a>| !self.labels(**row).any(|cell| mentions_total(cell.text));
        let terms = below.into_iter().flatten().filter(is_term);
        let rest = Sums::of(terms.map(|row| self.values(*row)), self.amounts);
        let filled = self.values(row).count();
        let fits = |sums: &&Sums| {
            filled > 0 && 3 * sums.misses(self.values(row), self.amounts).len() <= filled
        };
        let fitting = [&running.all, &running.since_totals, &rest].into_iter().filter(fits);
        fitting.map(|sums| sums.rows).max().unwrap_or(0)
    }

    /// Refuses a table that its own total contradicts: a row is missing, or read wrongly.
    pub(super) fn check_total(&self, total: Row<'a>, rows: &[Row<'a>]) -> Result<()> {
        let above = rows.partition_point(|row| row.number < total.number);
        let terms = rows[..if above > 0 { above } else { rows.len() }].iter();
        let sums = Sums::of(terms.map(|row| self.values(*row)), self.amounts);
        // A cell that is no amount has an error of its own.
        let is_amount = |cell: Cell<'_>| cell.is_empty() || self.amounts.peek(cell).is_some();
        let mut misses = sums.misses(self.values(total), self.amounts).into_iter();
        let miss =
            misses.find(|it| rows.iter().chain([&total]).all(|row| is_amount(row.cell(it.column))));
        match miss.filter(|_| !self.is_named(total, &self.grid.options.totals)) {
            Some(cell) if is_total(total.first().text) => refuse!(self.grid, cell => "{cell:#} is \
                not the sum of its column; if no row is missing, give --total {:#}", total.first()),
            _ => Ok(()),
        }
    }

    /// Adds to the doubtful banks an average, and those below a grand total, where `of which` stands.
    pub(super) fn doubt_summaries(&self, data: &mut Data<'a>, totals: &[Row<'a>]) {
        let Data { rows, doubtful } = data;
        if let [total] = totals {
            let above = rows.partition_point(|row| row.number < total.number);
            doubtful.extend((above..rows.len()).filter(|_| above > 0));
        }
        let averages = rows
            .iter()
            .enumerate()
            .filter(|(_, row)| self.labels(**row).any(|it| is_average(it.text)));
        doubtful.extend(averages.map(|(at, _)| at));
        doubtful.retain(|&at| !self.is_named(rows[at], &self.grid.options.not_totals));
        doubtful.sort_unstable();
    }

    fn is_named(&self, row: Row<'a>, names: &[String]) -> bool {
        let is_given =
            |name: &String| self.labels(row).chain([row.first()]).any(|it| it.text == name.trim());
        names.iter().any(is_given)
    }
}
