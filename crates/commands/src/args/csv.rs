//! Where a command writes its table.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use seqclear_explore::{BankTable, Basis, EnclosedState, StopReason};
use seqclear_model::State;
use seqclear_report::{Scenario, banks};

use super::ForceArgs;
use crate::answer::{Answer, Form};
use crate::host::Host;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct CsvArgs {
    /// Write each bank's final rate and equity as a table; - prints it instead of the report
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// For the command's other files too.
    #[command(flatten)]
    pub(crate) force: ForceArgs,
}

keywords!(CsvArgs: csv, force);

impl CsvArgs {
    pub(crate) fn is_wanted(&self) -> bool {
        self.csv.is_some()
    }

    /// Whether the table takes the report's place on standard output.
    pub(crate) fn is_printed(&self) -> bool {
        self.csv.as_deref().is_some_and(output::is_standard)
    }

    /// Refuses a file that should not or cannot be written.
    pub(crate) fn check(&self, inputs: &[&Path], json: bool) -> Result<()> {
        self.check_apart("--json", json.then_some(Path::new("-")))?;
        let Some(path) = &self.csv else { return Ok(()) };
        output::check_destination(path, inputs)?;
        self.force.check_report(path)
    }

    /// Refuses the place that another flag writes to.
    pub(crate) fn check_apart(&self, flag: &str, other: Option<&Path>) -> Result<()> {
        let Some((path, other)) = self.csv.as_deref().zip(other) else { return Ok(()) };
        match (output::is_standard(path), output::is_standard(other)) {
            (true, both) => ensure!(!both, "{flag} and --csv - cannot share standard output"),
            (false, true) => {}
            (false, false) => {
                ensure!(resolved(path) != resolved(other), "{flag} and --csv name the same file");
            }
        }
        Ok(())
    }

    pub(crate) fn save(&self, render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.csv.as_deref().map_or(Ok(()), |path| output::save(path, render))
    }

    /// Prints the report, or where the table has taken its place only says if it is incomplete.
    pub(crate) fn report(
        &self,
        host: &Host,
        answer: &Answer,
        json: bool,
        stop_reason: Option<StopReason>,
    ) -> Result<()> {
        if !self.is_printed() {
            return host.print(|out| answer.write(out, Form::report(json)));
        }
        if let Some(reason) = stop_reason {
            output::note(format_args!("the search is incomplete: {reason}"));
        }
        Ok(())
    }

    pub(crate) fn save_banks(&self, scenario: &Scenario, table: Option<BankTable>) -> Result<()> {
        let Some(table) = table else { return Ok(()) };
        self.save(|out| banks::csv(out, scenario, &table))?;
        warn_if_incomplete(&table);
        match table.basis {
            Basis::Limit => output::note("note: no ordering ends, so the table gives the limit"),
            Basis::Nothing => {
                output::note("warning: no endstate or limit is known, so the table has no figures");
            }
            _ => {}
        }
        Ok(())
    }
}

/// The table of the last state of one ordering. An enclosure takes the place of the exact state.
pub(crate) fn last_table(
    Scenario { network, model, .. }: &Scenario,
    state: &State,
    enclosure: Option<&EnclosedState>,
    stabilized: bool,
) -> BankTable {
    match enclosure {
        Some(state) => BankTable::of_enclosed(state, stabilized),
        None => BankTable::of_state(network, model, state, stabilized),
    }
}

fn warn_if_incomplete(table: &BankTable) {
    if let Some(reason) = table.stop_reason {
        output::note(format_args!(
            "warning: the table is incomplete ({reason}), so more of its figures may be bounds"
        ));
    }
}

/// One spelling of a file that need not exist yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let in_directory = || {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_directory).unwrap_or_else(|| path.to_owned())
}

/// Writes the per-bank table as JSON, for a caller that makes a DataFrame of it.
pub(crate) fn write_table(
    out: &mut dyn Write,
    scenario: &Scenario,
    table: &BankTable,
) -> io::Result<()> {
    warn_if_incomplete(table);
    banks::json(out, scenario, table)
}
