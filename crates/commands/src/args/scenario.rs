//! The network to analyse, its default costs, its shocks and the model.

use anyhow::Result;
use seqclear_formats::NetworkFile;
use seqclear_model::Expectation;
use seqclear_report::Scenario;

use super::costs::CostArgs;
use super::encoding::EncodingArgs;
use super::input::Input;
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
    pub(crate) encoding: EncodingArgs,
}

keywords!(SettingArgs: model, costs, shocks, encoding);

impl SettingArgs {
    /// The shocked scenario, and what the file expects.
    pub(crate) fn load(&self, file: &Input<NetworkFile>) -> Result<(Scenario, Vec<Expectation>)> {
        let (scenario, expectations) = self.read(file)?;
        Ok((self.shock(scenario)?, expectations))
    }

    /// The same before any shock.
    pub(crate) fn read(&self, file: &Input<NetworkFile>) -> Result<(Scenario, Vec<Expectation>)> {
        // A wrong flag is refused before a long file is read.
        self.model.model(None)?;
        let NetworkFile { mut network, model, expectations, .. } = self.encoding.network(file)?;
        self.costs.apply(&mut network)?;
        Ok((Scenario::new(network, self.model.model(model)?), expectations))
    }

    pub(crate) fn shock(&self, mut scenario: Scenario) -> Result<Scenario> {
        let unshocked = scenario.network.clone();
        scenario.shocks = self.shocks.apply(&mut scenario.network)?;
        scenario.unshocked = (!scenario.shocks.is_empty()).then_some(unshocked);
        Ok(scenario)
    }
}
