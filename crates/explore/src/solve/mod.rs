//! Decides which methods run, and what their findings prove.

mod bounds_and_samples;
pub(crate) mod closing;
pub(crate) mod debts_only;
pub(crate) mod full;
pub(crate) mod schedule;
mod scout;

pub(crate) use bounds_and_samples::BoundsAndSamples;
pub use schedule::explore;
pub(crate) use schedule::explore_alone;
