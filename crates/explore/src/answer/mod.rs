//! Options and results: plain data, which every other layer may name.
//!
//! Nothing here searches or proves. A type that only one query uses stays with that query.

mod accounts;
mod basis;
mod enclosure;
mod engine;
mod exploration;
mod input_error;
mod monitor;
mod options;
mod outcomes;
mod outlook;
mod reach;
mod timing;
mod verdict;

pub use accounts::{Accounts, Causes, Losses, Ranges, Split};
pub use basis::Basis;
pub use enclosure::{DefaultRates, EnclosedDefaults, EnclosedSheet, EnclosedState, Rate};
pub use engine::Engine;
pub(crate) use exploration::defaults_of;
pub use exploration::{
    Defaults, Endless, Endstate, Exploration, Loop, OtherOutcomes, StateGraph, StateNode,
};
pub use input_error::InputError;
pub use monitor::{Monitor, Progress};
pub use options::{Goal, Limits, Options, Reduce, Search};
pub use outcomes::{
    AtRest, BankOutcomes, Cycle, Observed, OutcomeExtreme, OutcomeKind, OutcomeOptions, Outcomes,
    Spread, Witness,
};
pub use outlook::{BankOutlook, Extreme, Fate, Outlook};
pub use reach::{Arrival, Reach, ReachMethod};
pub use timing::Timing;
pub use verdict::{StopReason, Verdict};
