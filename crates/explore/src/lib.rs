//! Explores every order in which the banks of a financial network can announce defaults.

mod exploration;
mod options;

pub use exploration::{
    Defaults, Endstate, Exploration, Loop, StateGraph, StateNode, StopReason, Verdict,
};
pub use options::{Limits, Monitor, Options, Reduce, Search};

/// Explores every ordering of the network under the model.
pub fn explore(
    _network: &seqclear_model::Network,
    _model: &seqclear_model::Model,
    _options: &Options,
) -> Exploration {
    Exploration::default()
}
