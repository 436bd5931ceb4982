//! Closes in on the fewest and the most defaults from two sides, and visits no states.
//!
//! Single orderings are witnesses of what can happen, and branching on fates bounds what cannot.
//! A count is proven when the two meet. `outcome-bounds.md` and `witnesses.md` in `docs/internals`
//! have the arguments.

mod endstates;
pub(crate) mod fates;
mod long_run;
mod rounds;
mod witnesses;

pub(crate) use endstates::EndstateSearch;
pub(crate) use long_run::LongRun;
pub(crate) use rounds::{Closing, Inputs};
pub(crate) use witnesses::Witnesses;
