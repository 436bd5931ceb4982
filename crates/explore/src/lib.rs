//! Explores every order in which the banks of a financial network can announce defaults.
//!
//! In the paper's branching gadget each of two banks is rescued by the other's default, so
//! whichever announces first is the one that fails:
//!
//! ```
//! use seqclear_explore::{Options, Verdict, explore};
//! use seqclear_model::{Bank, Model, NetworkBuilder};
//!
//! let mut builder = NetworkBuilder::new();
//! let source = builder.bank(Bank::new("source").with_infinite_assets())?;
//! let u = builder.bank(Bank::new("u"))?;
//! let v = builder.bank(Bank::new("v"))?;
//! let sink = builder.bank(Bank::new("sink"))?;
//! for (bank, other) in [(u, v), (v, u)] {
//!     builder.debt(bank, sink, 1)?;
//!     builder.swap(source, bank, other, 1)?;
//! }
//!
//! let found = explore(&builder.build()?, &Model::reversible(), &Options::default());
//! assert_eq!(found.stabilizes, Verdict::Always);
//! assert_eq!(found.states, 3);
//! let orderings: Vec<_> = found.endstates.into_iter().map(|end| end.ordering).collect();
//! assert_eq!(orderings, [Some(vec![u]), Some(vec![v])]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod analysis;
mod bank_graph;
mod bank_table;
mod basis;
mod bounds;
mod budget;
mod checkpoint;
mod combinations;
mod convergence;
mod debts_only;
mod distributed;
mod envelope;
pub mod equilibria;
mod exhaustive;
mod exploration;
mod fairness;
mod monitor;
mod optimize;
mod options;
mod outcomes;
mod outlook;
mod packed;
mod plan;
mod product;
mod reduced;
mod runs;
mod sample;
mod scout;
mod search;
mod simulate;
mod state_graph;
mod strategy;
mod survey;
mod sweep;
mod unreduced;

pub use bank_table::{BankRow, BankTable, Span};
pub use basis::Basis;
pub use checkpoint::{Checkpoint, CheckpointError, CheckpointEvent, CheckpointFault};
#[doc(hidden)]
pub use distributed::{ClusterFault, Peers, follow, lead};
pub use exploration::{
    Defaults, Endless, Endstate, Exploration, Loop, StateGraph, StateNode, StopReason, Verdict,
};
pub use monitor::{Monitor, Progress};
pub use optimize::{Optimum, optimize};
pub use options::{Goal, Limits, Options, Reduce, Search};
pub use outcomes::{
    BankOutcomes, Covers, Observed, OutcomeExtreme, OutcomeKind, OutcomeOptions, Outcomes, Ranges,
    Witness, outcomes,
};
pub use outlook::{BankOutlook, Extreme, Fate, Outlook};
pub use plan::explore;
pub use runs::{
    EnclosedDefaults, EnclosedSheet, EnclosedState, EnclosedStep, Playback, PlayedStep, Reached,
};
pub use simulate::{
    Announcement, Repeat, Scheduler, Simulation, SimulationOptions, simulate, simulate_with,
};
pub use strategy::{Guarantee, Outcome, Prospect, Strategy, Timing, strategy};
pub use sweep::{Shock, Summary, Sweep, SweepError, SweepOptions, SweepRow, sweep};
