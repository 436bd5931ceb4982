//! What a report is about.

use seqclear_explore::{Search, Shock};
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
    /// How it was analysed, so that the advice after a stop fits.
    pub setup: Setup,
}

/// What the advice after a stop depends on, besides the result.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Setup {
    /// The order in which states were visited.
    pub search: Search,
    /// Whether the limit on memory was the system's, which no flag can raise.
    pub is_memory_capped: bool,
    /// What [`Monitor::longest_rate`](seqclear_explore::Monitor::longest_rate) gave at the end.
    pub longest_rate: usize,
    /// Whether each scenario of a sweep had a timeout of its own.
    pub has_scenario_timeout: bool,
}

impl Scenario {
    /// A scenario without shocks.
    pub fn new(network: Network, model: Model) -> Self {
        Self { network, model, shocks: Vec::new(), setup: Setup::default() }
    }
}
