//! Default costs that override the file's.

use anyhow::Result;
use seqclear_model::{DefaultCosts, Network, Number};

use super::shock::share;

#[derive(clap::Args)]
#[command(next_help_heading = "Scenario")]
pub(crate) struct CostArgs {
    /// The share of its external assets that an insolvent bank pays out [default: the file's, or 1]
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true)]
    alpha: Option<Number>,

    /// The share of its incoming payments that it pays out [default: the file's, or 1]
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true)]
    beta: Option<Number>,
}

keywords!(CostArgs: alpha, beta);

impl CostArgs {
    pub(crate) fn apply(&self, network: &mut Network) -> Result<()> {
        let own = network.default_costs();
        let alpha = self.alpha.as_ref().unwrap_or(own.alpha()).clone();
        let beta = self.beta.as_ref().unwrap_or(own.beta()).clone();
        network.set_default_costs(DefaultCosts::new(alpha, beta)?);
        Ok(())
    }
}
