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
mod settings;

pub use graph::GraphTuning;
pub use settings::Tuning;

/// Exact arithmetic is cheap on fractions up to this long.
pub(crate) const SHORT_BITS: usize = 256;
/// A sample that need not end is given up after this many sweeps over the banks.
pub(crate) const SAMPLE_SWEEPS: usize = 100;
/// The same at a rate this long.
pub(crate) const SAMPLE_BITS: usize = 4096;
/// For one independent part of the network. The rest is for later parts, and what follows them.
pub(crate) const PART_SHARE: f64 = 0.7;
