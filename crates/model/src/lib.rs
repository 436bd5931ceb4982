//! The mathematics of Papp and Wattenhofer's *Sequential Defaulting in Financial Networks*:
//! networks of debts and credit default swaps, and the steps by which their banks default.
//!
//! A [`Network`] under a [`Model`] is a [`System`]. A [`Run`] follows one ordering of it.
//! All arithmetic is exact.
//!
//! ```
//! use seqclear_model::{Bank, Model, NetworkBuilder, Number, Run, System};
//!
//! let mut builder = NetworkBuilder::new();
//! let u = builder.bank(Bank::new("u").with_assets(1))?;
//! let v = builder.bank(Bank::new("v"))?;
//! builder.debt(u, v, 4)?;
//!
//! let system = System::new(&builder.build()?, Model::reversible());
//! let mut run = Run::new(&system)?;
//! assert!(run.step(u)?);
//! assert_eq!(run.state().rate(u), &Number::fraction(1, 4));
//! assert_eq!(run.updatable().count(), 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bank;
mod builder;
mod clearing;
mod condition;
mod dependency;
mod expectation;
mod explain;
mod impact;
mod linear;
mod model;
mod network;
mod number;
mod part;
mod payout;
mod random;
mod reference;
mod replay;
mod rule;
mod run;
mod slice;
mod state;
mod stress;
mod system;
mod target;
mod terms;
mod whole;

pub use bank::{Assets, Bank, DefaultCosts};
pub use builder::{NetworkBuilder, NetworkError};
pub use condition::{Atom, Comparison, Condition, Shape};
pub use dependency::Change;
pub use expectation::{Expectation, Stabilizes};
pub use explain::{Cause, Entry, Explainer, Explanation};
pub use impact::{BankImpact, Baseline, Impact};
pub use model::{Model, ModelError};
pub use network::{BankId, Debt, Network, Swap};
pub use number::{Number, ParseNumberError};
pub use part::Part;
pub use payout::{Amount, Payout, Solvency};
#[doc(hidden)]
pub use random::Rng;
pub use reference::{OutsideSwap, Reference, ReferenceId};
pub use replay::{Replay, ReplayError, Step};
pub use rule::{Reads, Rule, RuleProperties};
pub use run::Run;
pub use state::State;
pub use stress::{Loss, Stress};
pub use system::{Interrupted, System};
pub use target::{BalanceSheet, Bounds};
pub use terms::{Term, Terms};
