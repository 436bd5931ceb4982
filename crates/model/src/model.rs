//! The rules by which a network evolves.

use std::fmt;

/// How a bank works out the rate that it announces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Rule {
    /// From the rates that the others have announced.
    #[default]
    Plain,
    /// From the greatest clearing vector, with swaps valued at the announced rates.
    Smart,
    /// As `Smart`, but banks that have not announced a default are taken to pay in full.
    Optimistic,
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Plain => "plain",
            Self::Smart => "smart",
            Self::Optimistic => "optimistic",
        })
    }
}

/// An update rule, with or without liability freezing.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
pub struct Model {
    rule: Rule,
    freezing: bool,
}

impl Model {
    /// This rule, without freezing.
    pub fn new(rule: Rule) -> Self {
        Self { rule, ..Self::default() }
    }

    /// The paper's reversible model: the plain rule without freezing.
    pub fn reversible() -> Self {
        Self::new(Rule::Plain)
    }

    /// The paper's monotone model: the optimistic rule with freezing.
    pub fn monotone() -> Self {
        Self::new(Rule::Optimistic).with_freezing()
    }

    /// Freezes a bank's swaps when it first defaults.
    pub fn with_freezing(self) -> Self {
        Self { freezing: true, ..self }
    }

    /// The update rule.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// Whether a bank's swaps freeze when it defaults.
    pub fn freezes(&self) -> bool {
        self.freezing
    }
}

impl fmt::Display for Model {
    /// The model's name: `reversible`, `smart`, `optimistic`, `plain-freeze`, `smart-freeze` or
    /// `monotone`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.rule, self.freezing) {
            (Rule::Plain, false) => formatter.write_str("reversible"),
            (Rule::Optimistic, true) => formatter.write_str("monotone"),
            (rule, false) => write!(formatter, "{rule}"),
            (rule, true) => write!(formatter, "{rule}-freeze"),
        }
    }
}
