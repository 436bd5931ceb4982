//! Default costs and seniority, in place of the file's.

use anyhow::Result;
use seqclear_model::{DefaultCosts, Network, Number};

use super::shock::share;

#[derive(clap::Args)]
#[command(next_help_heading = "Scenario")]
pub(crate) struct CostArgs {
    /// Default costs: the share of its external assets that an insolvent bank pays out, such as 95%
    /// [default: the file's, or 1]
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true)]
    alpha: Option<Number>,

    /// Default costs: the share of its incoming payments that it pays out [default: the file's,
    /// or 1]
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true)]
    beta: Option<Number>,

    /// The share of every bank's external liabilities that is paid before all else, as deposits are
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true)]
    senior: Option<Number>,
}

keywords!(CostArgs: alpha, beta, senior);

impl CostArgs {
    pub(crate) fn apply(&self, network: &mut Network) -> Result<()> {
        let own = network.default_costs();
        let alpha = self.alpha.as_ref().unwrap_or(own.alpha()).clone();
        let beta = self.beta.as_ref().unwrap_or(own.beta()).clone();
        network.set_default_costs(DefaultCosts::new(alpha, beta)?);
        if let Some(share) = &self.senior {
            network.make_senior(share)?;
        }
        Ok(())
    }
}
