//! Following single orderings of a large network: roughly to find good ones, and on intervals to
//! prove where they lead.

mod anneal;
mod climb;
mod enclosed;
mod enclosure;
pub(crate) mod fairness;
mod follower;
mod limit;
mod sample;
mod sketch;
mod witness;

pub(crate) use anneal::Annealer;
pub(crate) use climb::{Aim, Climber, Known};
pub(crate) use enclosed::EnclosedRun;
pub(crate) use follower::has_short_rates;
pub(crate) use sample::sample;
pub(crate) use sketch::Sketch;
pub(crate) use witness::{Proven, prove};
