//! The report on one ordering that a scheduler chose.
//!
//! [`Report`] and [`OrderingFile`] write as the steps are taken, and keep none of them.

mod json;
mod text;

use std::io::{self, Write};

use seqclear_explore::{Announcement, Scheduler, Simulation};
use seqclear_model::{BankId, Network};

use crate::Scenario;
use crate::scenario::foreign_bank;
use crate::text::names::name;

/// A report in the making: the changes of the watched banks' rates, and then the result.
#[derive(Debug)]
pub struct Report<'a> {
    scenario: &'a Scenario,
    is_watched: Vec<bool>,
    format: Format,
}

#[derive(Debug)]
enum Format {
    Text(Option<text::Table>),
    Json(Option<json::Changes>),
}

impl<'a> Report<'a> {
    /// Begins a report for a reader, with a row of the watched banks' rates for each change.
    pub fn text(out: &mut dyn Write, scenario: &'a Scenario, watch: &[BankId]) -> io::Result<Self> {
        scenario.check_shocks()?;
        scenario.check_banks(watch.iter().copied())?;
        let table = (!watch.is_empty()).then(|| text::Table::begin(out, &scenario.network, watch));
        Ok(Self::new(scenario, watch, Format::Text(table.transpose()?)))
    }

    /// Begins a report that is one JSON object, with every number exact.
    pub fn json(out: &mut dyn Write, scenario: &'a Scenario, watch: &[BankId]) -> io::Result<Self> {
        scenario.check_banks(watch.iter().copied())?;
        let changes = (!watch.is_empty()).then(|| json::Changes::begin(out));
        Ok(Self::new(scenario, watch, Format::Json(changes.transpose()?)))
    }

    fn new(scenario: &'a Scenario, watch: &[BankId], format: Format) -> Self {
        let mut is_watched = vec![false; scenario.network.banks().len()];
        watch.iter().for_each(|bank| is_watched[bank.index()] = true);
        Self { scenario, is_watched, format }
    }

    /// Writes the step if its bank is watched.
    #[inline]
    pub fn step(&mut self, out: &mut dyn Write, step: Announcement) -> io::Result<()> {
        if !*self.is_watched.get(step.bank.index()).ok_or_else(foreign_bank)? {
            return Ok(());
        }
        match &mut self.format {
            Format::Text(Some(table)) => table.change(out, self.scenario, step),
            Format::Json(Some(changes)) => changes.add(out, &self.scenario.network, step),
            Format::Text(None) | Format::Json(None) => Ok(()),
        }
    }

    /// Ends the report with the result.
    pub fn finish(
        self,
        out: &mut dyn Write,
        scheduler: &Scheduler,
        run: &Simulation,
    ) -> io::Result<()> {
        match self.format {
            Format::Text(table) => text::finish(out, table, self.scenario, scheduler, run),
            Format::Json(changes) => json::finish(out, changes, self.scenario, scheduler, run),
        }
    }
}

/// Writes an ordering with a name on each line, as `seqclear replay --ordering-file` reads it.
#[derive(Debug)]
pub struct OrderingFile {
    lines: Vec<String>,
}

impl OrderingFile {
    /// A writer for the banks of this network.
    pub fn new(network: &Network) -> Self {
        let line = |bank| format!("{}\n", name(network, bank));
        Self { lines: network.bank_ids().map(line).collect() }
    }

    /// Writes the step.
    #[inline]
    pub fn step(&self, out: &mut dyn Write, step: Announcement) -> io::Result<()> {
        out.write_all(self.lines.get(step.bank.index()).ok_or_else(foreign_bank)?.as_bytes())
    }
}
