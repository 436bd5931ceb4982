//! What a report is about.

use seqclear_model::{BankId, Model, Network, Number};

/// A loss of external assets.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shock {
    /// The bank that it hits. None stands for every bank without a shock of its own.
    pub bank: Option<BankId>,
    /// The share that is lost, from 0 to 1.
    pub share: Number,
}

/// A network under a model.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scenario {
    /// The network, after any shocks.
    pub network: Network,
    /// The model.
    pub model: Model,
    /// The shocks that the network has already taken, for reports to mention.
    pub shocks: Vec<Shock>,
}

impl Scenario {
    /// A scenario without shocks.
    pub fn new(network: Network, model: Model) -> Self {
        Self { network, model, shocks: Vec::new() }
    }
}
