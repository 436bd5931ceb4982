//! The network to analyse, its default costs, its shocks and the model.

use std::path::PathBuf;

use anyhow::Result;
use seqclear_model::Model;
use seqclear_report::Scenario;

use super::costs::CostArgs;
use super::encoding::EncodingArgs;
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

    #[command(flatten)]
    pub(crate) encoding: EncodingArgs,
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
        let mut network = self.encoding.read_network(&self.file)?;
        self.costs.apply(&mut network)?;
        Ok(Scenario::new(network, model))
    }

    pub(crate) fn shock(&self, mut scenario: Scenario) -> Result<Scenario> {
        scenario.shocks = self.shocks.apply(&mut scenario.network)?;
        Ok(scenario)
    }
}
