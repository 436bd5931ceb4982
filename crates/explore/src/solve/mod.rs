//! Decides which methods run, and what their findings prove.
//!
//! Each method returns [`Evidence`], and none gives a verdict. [`schedule`] says which searches have
//! a turn, by the work that they have done and never by the clock. [`explore`] puts the shortcuts
//! before them, and turns the evidence into a report.

mod bounds_and_samples;
pub(crate) mod closing;
pub(crate) mod debts_only;
mod evidence;
mod explore;
mod fair_loops;
mod full;
pub(crate) mod other_outcomes;
mod reach;
mod reduced;
pub(crate) mod schedule;
mod scout;
mod searches;
pub(crate) mod symbolic;

pub(crate) use bounds_and_samples::BoundsAndSamples;
pub(crate) use evidence::Evidence;
pub use explore::explore;
pub(crate) use explore::{explore_alone, explore_on};
pub(crate) use fair_loops::{FairLoops, fair_loops};
pub(crate) use reach::{Finding, Seeker};
pub(crate) use searches::{Schedule, Searched};
