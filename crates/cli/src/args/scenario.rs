//! The network to analyse, its default costs, its shocks and the model.

use std::path::PathBuf;

use anyhow::Result;
use seqclear_model::Model;
use seqclear_report::Scenario;

use super::costs::CostArgs;
use super::model::ModelArgs;
use super::shock::ShockArgs;

#[derive(clap::Args)]
pub(crate) struct ScenarioArgs {
    /// The network, as RON or JSON; - reads standard input
    pub(crate) file: PathBuf,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    costs: CostArgs,

    #[command(flatten)]
    shocks: ShockArgs,
}

impl ScenarioArgs {
    pub(crate) fn model(&self) -> Result<Model> {
        self.model.model()
    }

    /// Reads the network and shocks it.
    pub(crate) fn load(&self) -> Result<Scenario> {
        self.shock(self.read()?)
    }

    /// The scenario before any shock.
    pub(crate) fn read(&self) -> Result<Scenario> {
        let model = self.model.model()?;
        // The message is whole, so its sources must not be appended to it.
        let mut network = seqclear_formats::read_network(&self.file)
            .map_err(|error| anyhow::anyhow!("{error}"))?;
        self.costs.apply(&mut network)?;
        Ok(Scenario::new(network, model))
    }

    pub(crate) fn shock(&self, mut scenario: Scenario) -> Result<Scenario> {
        scenario.shocks = self.shocks.apply(&mut scenario.network)?;
        Ok(scenario)
    }
}
