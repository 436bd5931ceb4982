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
mod answer;
mod backends;
mod bounds;
mod engine;
mod queries;
mod runs;
mod solve;
mod spaces;
mod support;
mod tuning;

pub use answer::{
    Accounts, Arrival, AtRest, BankOutcomes, BankOutlook, Basis, Causes, Cycle, DefaultRates,
    Defaults, EnclosedDefaults, EnclosedSheet, EnclosedState, Endless, Endstate, Engine,
    Exploration, Extreme, Fate, Goal, InputError, Limits, Loop, Losses, Monitor, Observed, Options,
    OtherOutcomes, OutcomeExtreme, OutcomeKind, OutcomeOptions, Outcomes, Outlook, Progress,
    Ranges, Rate, Reach, ReachMethod, Reduce, Search, Split, Spread, StateGraph, StateNode,
    StopReason, Timing, Verdict, Witness,
};
pub use backends::checkpoint::{Checkpoint, CheckpointError, CheckpointEvent, CheckpointFault};
#[doc(hidden)]
pub use backends::cluster::{ClusterFault, Peers, follow, lead};
pub use queries::bank_table::{BankRow, BankTable, Span};
pub use queries::check::{Actual, Checked, check};
pub use queries::due::{ChangingBanks, Due};
pub use queries::equilibria;
pub use queries::explore::explore;
pub use queries::optimize::{Optimum, optimize};
pub use queries::outcomes::outcomes;
pub use queries::playback::{EnclosedStep, Playback, PlayedStep, Reached};
pub use queries::race::{Parting, Pick, Race, RaceError, RaceOptions, Way, race};
pub use queries::reach::reach;
pub use queries::simulate::{
    Announcement, Repeat, Scheduler, Simulation, SimulationOptions, simulate, simulate_with,
};
pub use queries::strategy::{Guarantee, Outcome, Prospect, Strategy, strategy};
pub use queries::sweep::{
    BankGroup, Harm, Shock, Summary, Sweep, SweepError, SweepOptions, SweepRow, sweep,
};
#[doc(hidden)]
pub use queries::sweep::{sweep_from_parts, sweep_part};
#[doc(hidden)]
pub use spaces::first_states;
pub use support::resident_size;
#[doc(hidden)]
pub use support::{AtomicFile, data_size, follow_links};
#[doc(hidden)]
pub use tuning::{GraphTuning, Tuning};
