//! The switches and thresholds of the methods, as a value that tests can vary.
//!
//! A method that takes over at 20,000 states never runs on a network that the naive explorer can
//! check. Under [`Tuning::random`] it may take over at three.
//!
//! No setting can make an answer wrong. They decide how soon it comes, whether it comes within the
//! limits, and which of several witnesses is shown. After changing a default, run the benchmarks.
//! A tolerance, or a size that no test could usefully vary, is a constant beside its code.

mod draw;
mod graph;
mod schedule;
mod settings;

pub use graph::GraphTuning;
pub(crate) use schedule::*;
pub use settings::Tuning;
