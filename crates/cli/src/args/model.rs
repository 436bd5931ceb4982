//! The choice of model.

use clap::ValueEnum;
use seqclear_model::{Model, Rule};

#[derive(clap::Args)]
#[command(next_help_heading = "Scenario")]
pub(crate) struct ModelArgs {
    /// One of the paper's models [default: reversible]
    #[arg(long, conflicts_with_all = ["rule", "freeze"])]
    model: Option<ModelName>,

    /// How a bank works out the rate that it announces [default: plain]
    #[arg(long)]
    rule: Option<RuleName>,

    /// Freeze a bank's swaps when it first defaults
    #[arg(long)]
    freeze: bool,
}

/// The hidden names are there so that the `model` of any report can be passed back.
#[derive(Clone, Copy, ValueEnum)]
enum ModelName {
    /// The plain rule without freezing
    Reversible,
    /// The optimistic rule with freezing
    Monotone,
    #[value(hide = true)]
    Smart,
    #[value(hide = true)]
    Optimistic,
    #[value(hide = true)]
    PlainFreeze,
    #[value(hide = true)]
    SmartFreeze,
}

#[derive(Clone, Copy, ValueEnum)]
enum RuleName {
    /// From the rates that the others have announced
    Plain,
    /// From the greatest clearing vector, with swaps valued at the announced rates
    Smart,
    /// As smart, but banks that have not announced a default are taken to pay in full
    Optimistic,
}

impl ModelArgs {
    pub(crate) fn model(&self) -> Model {
        let rule = match self.rule {
            None | Some(RuleName::Plain) => Rule::Plain,
            Some(RuleName::Smart) => Rule::Smart,
            Some(RuleName::Optimistic) => Rule::Optimistic,
        };
        match self.model {
            None if self.freeze => Model::new(rule).with_freezing(),
            None => Model::new(rule),
            Some(ModelName::Reversible) => Model::reversible(),
            Some(ModelName::Monotone) => Model::monotone(),
            Some(ModelName::Smart) => Model::new(Rule::Smart),
            Some(ModelName::Optimistic) => Model::new(Rule::Optimistic),
            Some(ModelName::PlainFreeze) => Model::new(Rule::Plain).with_freezing(),
            Some(ModelName::SmartFreeze) => Model::new(Rule::Smart).with_freezing(),
        }
    }
}
