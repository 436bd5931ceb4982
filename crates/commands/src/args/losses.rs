//! Tables of losses: one scenario for any command, or all of them for a sweep.

use std::path::Path;

use anyhow::{Result, ensure};
use seqclear_formats::{Frame, LossOptions, Scenarios, read_losses};
use seqclear_model::{Network, Stress};

use super::{CellArgs, EncodingArgs, Input, ScenarioArgs};
use crate::output;

#[derive(clap::Args)]
#[command(next_help_heading = "Scenario")]
pub(crate) struct LossArgs {
    /// Take each bank's loss from this table, which has a row for each bank and a column for each
    /// scenario; a cell is an amount, or a share such as 3%
    #[arg(long, value_name = "TABLE")]
    losses: Option<Input<Frame>>,

    /// The column of --losses to take, if it has several
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    scenario: Option<String>,

    /// What a plain number in a table of losses is: a unit such as "EUR m", or %, or share if 0.03
    /// means 3% [default: what the table says, or the network's unit]
    #[arg(long, value_name = "UNIT", help_heading = "Reading files")]
    losses_unit: Option<String>,

    /// The sheet that holds the losses
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    losses_sheet: Option<String>,

    #[command(flatten)]
    cells: CellArgs,
}

keywords!(LossArgs: losses, scenario, losses_unit, losses_sheet, cells);

impl LossArgs {
    pub(super) fn path(&self) -> Option<&Path> {
        self.losses.as_ref().map(|table| &*table.path)
    }

    /// Refuses flags that do not go with each other, or with the network's `file`.
    pub(super) fn check(&self, file: &Path) -> Result<()> {
        ensure!(self.losses.is_some() || self.scenario.is_none(), "--scenario needs --losses");
        check_piped(file, self.path())
    }

    /// The scenario of `--losses`, if that is given.
    pub(super) fn stress(
        &self,
        network: &Network,
        encoding: &EncodingArgs,
    ) -> Result<Option<Stress>> {
        let Some(table) = &self.losses else { return Ok(None) };
        let wanted = self.scenario.clone().map_or(Scenarios::Only, Scenarios::Named);
        Ok(self.read(table, wanted, network, encoding)?.pop())
    }

    fn read(
        &self,
        table: &Input<Frame>,
        wanted: Scenarios,
        network: &Network,
        encoding: &EncodingArgs,
    ) -> Result<Vec<Stress>> {
        let mut options = LossOptions::new(table.table(&self.losses_sheet));
        options.scenarios = wanted;
        options.unit.clone_from(&self.losses_unit);
        options.decimal = self.cells.decimal;
        options.delimiter = self.cells.delimiter;
        options.accept_zeros = self.cells.accept_zeros;
        options.encoding = encoding.encoding;
        let losses = read_losses(&options, network)?;
        losses.notes.iter().for_each(|note| output::note(format_args!("warning: {note}")));
        Ok(losses.scenarios)
    }
}

fn check_piped(file: &Path, table: Option<&Path>) -> Result<()> {
    let both = output::is_standard(file) && table.is_some_and(output::is_standard);
    ensure!(!both, "the network and the table of losses cannot both be standard input");
    Ok(())
}

#[derive(clap::Args)]
pub(crate) struct ScenariosArgs {
    /// Compare the scenarios of this table of losses, which has a row for each bank and a column
    /// for each scenario
    #[arg(long, value_name = "TABLE")]
    scenarios: Option<Input<Frame>>,
}

keywords!(ScenariosArgs: scenarios);

impl ScenariosArgs {
    /// The table, if one is given. No output may replace it.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.scenarios.as_ref().map(|table| &*table.path)
    }

    /// Each scenario of the table, and none only if no table is given.
    pub(crate) fn read(&self, args: &ScenarioArgs, network: &Network) -> Result<Vec<Stress>> {
        let Some(table) = &self.scenarios else { return Ok(Vec::new()) };
        let losses = &args.settings.losses;
        ensure!(
            losses.path().is_none(),
            "--losses takes one scenario and --scenarios all; give one of them"
        );
        check_piped(&args.file.path, self.path())?;
        losses.read(table, Scenarios::All, network, &args.settings.encoding)
    }
}
