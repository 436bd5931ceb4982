//! The choice of model.

use std::num::NonZeroU32;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use seqclear_model::{Model, Number, Rule};

use super::shock::number_or_percent;
use super::{Choices, one_of};
use crate::keywords::Field;

#[derive(clap::Args)]
#[command(next_help_heading = "Scenario")]
pub(crate) struct ModelArgs {
    /// One of the paper's models [default: the file's, or reversible]
    #[arg(long)]
    model: Option<ModelName>,

    /// How a bank works out the rate that it announces [default: plain]
    #[arg(long, value_parser = one_of(RULES))]
    rule: Option<Rule>,

    /// Freeze a bank's swaps when it first defaults
    #[arg(long)]
    freeze: bool,

    /// Freeze a bank's swaps when it defaults for the Nth time; 1 is --freeze
    #[arg(long, value_name = "N", value_parser = defaults, allow_negative_numbers = true)]
    freeze_after: Option<NonZeroU32>,

    /// Let banks round their rates down to a multiple of this, such as 0.0001, so that the states
    /// are finite
    #[arg(long, value_name = "STEP", value_parser = number_or_percent, allow_hyphen_values = true)]
    precision: Option<Number>,

    /// Count an incoming swap as MU x its weight x its debtor's rate, whatever the reference's rate
    #[arg(long, value_name = "MU", value_parser = number_or_percent, allow_hyphen_values = true)]
    expected_swaps: Option<Number>,
}

keywords!(ModelArgs: model, rule, freeze, freeze_after, precision, expected_swaps);
impl Field for ModelName {}

/// The hidden names are there so that the `model` of any report can be passed back.
#[derive(Clone, Copy, ValueEnum)]
enum ModelName {
    /// The plain rule without freezing
    Reversible,
    /// The optimistic rule with freezing
    #[value(alias = "optimistic-freeze")]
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

const RULES: Choices<Rule> = &[
    ("plain", Rule::Plain, "From the rates that the others have announced"),
    (
        "smart",
        Rule::Smart,
        "From the greatest clearing vector, with swaps valued at the announced rates",
    ),
    (
        "optimistic",
        Rule::Optimistic,
        "As smart, but banks that have not announced a default are taken to pay in full",
    ),
];

fn defaults(text: &str) -> Result<NonZeroU32> {
    text.parse().ok().context("expected a whole number, at least 1 and below 2^32")
}

impl ModelArgs {
    /// A flag that names a model takes the place of the file's. The others change it.
    pub(crate) fn model(&self, in_file: Option<Model>) -> Result<Model> {
        let has_parts = self.rule.is_some() || self.freeze;
        ensure!(
            self.model.is_none() || !has_parts,
            "--model cannot be used with --rule or --freeze"
        );
        let freezes_twice = self.freeze && self.freeze_after.is_some();
        ensure!(!freezes_twice, "--freeze cannot be used with --freeze-after");
        let is_named = self.model.is_some() || has_parts;
        let mut model = in_file.filter(|_| !is_named).unwrap_or_else(|| self.named());
        if let Some(defaults) = self.freeze_after {
            model = model.with_freezing_after(defaults);
        }
        if let Some(step) = &self.precision {
            model = model.with_precision(step.clone()).context("--precision")?;
        }
        if let Some(share) = &self.expected_swaps {
            model = model.with_expected_swaps(share.clone()).context("--expected-swaps")?;
        }
        Ok(model)
    }

    fn named(&self) -> Model {
        let rule = self.rule.unwrap_or(Rule::Plain);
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
