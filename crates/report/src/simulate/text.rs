//! A simulation for a reader.

use std::io::{self, Write};

use seqclear_explore::{Announcement, DefaultRates, Losses, Scheduler, Simulation};
use seqclear_model::{BankId, Model, Network};
use textwrap::core::display_width;

use crate::Scenario;
use crate::text::answer::{after, with_cost};
use crate::text::money::has_real_amounts;
use crate::text::names::{name, names};
use crate::text::numbers::{count, enclosed_after, known_rate, known_rates};
use crate::text::witness::CONVERGES;
use crate::text::{Page, looping, stop};

/// Widths are fixed before any row is known. These fit a billion steps and a rounded rate.
const STEP_WIDTH: usize = 10;
const RATE_WIDTH: usize = 9;
/// With a column for each of more banks, the table would grow with steps times banks.
const MOST_COLUMNS: usize = 100;

/// The watched banks' rates, with a row for each change.
#[derive(Debug)]
pub(super) struct Table {
    /// Empty for too many banks. A row then has just the one that changed.
    columns: Vec<Column>,
}

#[derive(Debug)]
struct Column {
    bank: BankId,
    width: usize,
    cell: String,
}

impl Table {
    /// Writes the headings and the initial state.
    pub(super) fn begin(
        out: &mut dyn Write,
        network: &Network,
        banks: &[BankId],
    ) -> io::Result<Self> {
        if banks.len() > MOST_COLUMNS {
            writeln!(out, "{:>STEP_WIDTH$}  {:RATE_WIDTH$}  Bank", "Step", "Rate")?;
            return Ok(Self { columns: Vec::new() });
        }
        let columns = banks.iter().zip(names(network, banks)).map(|(&bank, cell)| Column {
            bank,
            width: display_width(&cell).max(RATE_WIDTH),
            cell,
        });
        let mut table = Self { columns: columns.collect() };
        table.row(out, "Step")?;
        table.columns.iter_mut().for_each(|column| column.cell = "1".to_owned());
        table.row(out, 0)?;
        Ok(table)
    }

    pub(super) fn change(
        &mut self,
        out: &mut dyn Write,
        Scenario { network, model, .. }: &Scenario,
        change: Announcement,
    ) -> io::Result<()> {
        let cell = || known_rate(model, change.rate);
        if self.columns.is_empty() {
            let (step, bank) = (change.step, name(network, change.bank));
            return writeln!(out, "{step:>STEP_WIDTH$}  {:RATE_WIDTH$}  {bank}", cell());
        }
        for column in self.columns.iter_mut().filter(|column| column.bank == change.bank) {
            column.cell = cell();
        }
        self.row(out, change.step)
    }

    fn row(&self, out: &mut dyn Write, step: impl std::fmt::Display) -> io::Result<()> {
        let mut line = format!("{step:>STEP_WIDTH$}");
        let mut padding = 0;
        for Column { width, cell, .. } in &self.columns {
            line.extend(std::iter::repeat_n(' ', padding + 2));
            line.push_str(cell);
            padding = width.saturating_sub(display_width(cell));
        }
        writeln!(out, "{line}")
    }
}

pub(super) fn finish(
    out: &mut dyn Write,
    table: Option<Table>,
    scenario: &Scenario,
    scheduler: &Scheduler,
    run: &Simulation,
) -> io::Result<()> {
    let network = &scenario.network;
    let mut page = Page::default();
    if table.is_some() {
        page.blank();
    }
    if run.repeat.is_none() {
        page.answer(&answer(scenario, run));
    }
    let looping = run.looping.as_ref().and_then(looping::cycle_of);
    match looping {
        Some((witness, cycle)) => page.answer(&looping::from_here(network, witness, cycle)),
        None => page.paragraph(&verdict(&scenario.model, run)),
    }
    if let Some(reason) = run.stop_reason {
        let why = stop::explain(reason, scenario, &[]);
        page.paragraph(&format!("The simulation is incomplete: {why}"));
    }
    page.blank();
    page.scenario(scenario);
    match scheduler {
        Scheduler::Random(seed) => page.field("Scheduler", &format!("random, with seed {seed}")),
        Scheduler::Priority(first) if first.is_empty() => {
            page.field("Scheduler", "priority, in the file's order");
        }
        Scheduler::Priority(first) => {
            page.list("Scheduler", "priority to ", names(network, first), 2);
        }
        Scheduler::FirstCome => page.field("Scheduler", &scheduler.to_string()),
    }
    let (steps, defaulting) = (count(run.steps), count(run.defaulting_steps));
    page.field("Steps", &format!("{steps} ({defaulting} defaulting)"));
    let rates = final_rates(run);
    let defaults = known_rates(scenario, rates.iter());
    match (defaults.len(), &run.limit) {
        (0, _) => page.field("Defaults", "none"),
        (_, None) => page.list("Defaults", "", defaults, 6),
        (_, Some(_)) => page.list("Defaults", "in the limit: ", defaults, 6),
    }
    if let Some(updatable) = run.updatable.as_ref().filter(|banks| !banks.is_empty()) {
        page.list("Updatable", "", names(network, updatable), 2);
    }
    looping.inspect(|(witness, cycle)| looping::fields(&mut page, network, witness, cycle));
    if run.limit.is_some() || run.defaults.is_enclosed() {
        page.note(&enclosed_after(run.exact_steps));
    }
    if page.is_cut() {
        page.note("Long lists are cut; --json shows them whole.");
    }
    page.write(out)
}

/// The rates in the limit if there is one, and else after the last step.
fn final_rates(run: &Simulation) -> DefaultRates {
    run.limit.clone().map_or_else(|| run.defaults.clone(), DefaultRates::Enclosed)
}

fn answer(Scenario { network, model, .. }: &Scenario, run: &Simulation) -> String {
    let is_final = run.stabilized || run.limit.is_some();
    let losses = (is_final && has_real_amounts(network))
        .then(|| Losses::of_rates(network, model, &final_rates(run)));
    let answer = after(run.steps, run.defaults.len(), network.banks().len());
    with_cost(answer, network, losses.as_ref().map(|losses| &losses.unpaid))
}

fn verdict(model: &Model, run: &Simulation) -> String {
    let verdict = if let Some(repeat) = run.repeat {
        let (first, last) = (count(repeat.after + 1), count(run.steps));
        &format!(
            "This ordering never ends: steps {first} to {last} repeat for ever. To learn whether \
             another ordering ends, use explore."
        )
    } else if run.stabilized {
        "The network has stabilized."
    } else if run.limit.is_some() {
        CONVERGES
    } else if model.is_monotone() {
        "This ordering ends, as every one does in the monotone model, but it was not followed that \
         far."
    } else {
        "It is unknown whether this ordering ends."
    };
    verdict.to_owned()
}
