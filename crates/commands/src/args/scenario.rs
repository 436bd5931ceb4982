//! The network to analyse, its default costs, its losses, its shocks and the model.

use std::path::Path;

use anyhow::Result;
use seqclear_formats::NetworkFile;
use seqclear_model::Expectation;
use seqclear_report::Scenario;

use super::costs::CostArgs;
use super::encoding::EncodingArgs;
use super::input::Input;
use super::losses::LossArgs;
use super::model::ModelArgs;
use super::shock::ShockArgs;

#[derive(clap::Args)]
pub(crate) struct ScenarioArgs {
    /// The network, as RON or JSON; - reads standard input
    pub(crate) file: Input<NetworkFile>,

    #[command(flatten)]
    pub(crate) settings: SettingArgs,
}

keywords!(ScenarioArgs: file, settings);

impl ScenarioArgs {
    /// The files that are read, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<&Path> {
        [&*self.file.path].into_iter().chain(self.settings.losses.path()).collect()
    }

    /// Reads the network and shocks it.
    pub(crate) fn load(&self) -> Result<Scenario> {
        self.settings.load(&self.file).map(|(scenario, _)| scenario)
    }
}

/// All of a scenario but its file.
#[derive(clap::Args)]
pub(crate) struct SettingArgs {
    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    costs: CostArgs,

    #[command(flatten)]
    shocks: ShockArgs,

    #[command(flatten)]
    pub(super) losses: LossArgs,

    #[command(flatten)]
    pub(crate) encoding: EncodingArgs,
}

keywords!(SettingArgs: model, costs, shocks, losses, encoding);

impl SettingArgs {
    /// The shocked scenario, and what the file expects.
    pub(crate) fn load(&self, file: &Input<NetworkFile>) -> Result<(Scenario, Vec<Expectation>)> {
        let (scenario, expectations) = self.read(file)?;
        Ok((self.shock(scenario)?, expectations))
    }

    /// The same with the losses of `--losses`, but before any `--shock`.
    pub(crate) fn read(&self, file: &Input<NetworkFile>) -> Result<(Scenario, Vec<Expectation>)> {
        // A wrong flag is refused before a long file is read.
        self.model.model(None)?;
        self.losses.check(&file.path)?;
        let NetworkFile { mut network, model, expectations, .. } = self.encoding.network(file)?;
        self.costs.apply(&mut network)?;
        let mut scenario = Scenario::new(network, self.model.model(model)?);
        if let Some(stress) = self.losses.stress(&scenario.network, &self.encoding)? {
            let stressed = scenario.network.under(&stress)?;
            scenario.unshocked = Some(std::mem::replace(&mut scenario.network, stressed));
            scenario.stress = Some(stress.name);
        }
        Ok((scenario, expectations))
    }

    pub(crate) fn shock(&self, mut scenario: Scenario) -> Result<Scenario> {
        let before = scenario.network.clone();
        scenario.shocks = self.shocks.apply(&mut scenario.network)?;
        if !scenario.shocks.is_empty() {
            scenario.unshocked.get_or_insert(before);
        }
        Ok(scenario)
    }
}
