//! What a report is about.

use seqclear_explore::Shock;
use seqclear_model::{Model, Network};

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
