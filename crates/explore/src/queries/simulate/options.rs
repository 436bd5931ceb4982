//! Which ordering to follow, and how far.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use seqclear_model::BankId;

use crate::answer::{Limits, Monitor};
use crate::tuning::Tuning;

/// Which of the updatable banks announces next.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub enum Scheduler {
    /// The one that has been updatable for longest without a break, and of those the first
    /// declared.
    #[default]
    FirstCome,
    /// Any of them, with equal chances, by a generator with this seed.
    Random(u64),
    /// The first of these banks that is updatable, or else the first declared. An id from a larger
    /// network is never updatable.
    Priority(Vec<BankId>),
}

impl fmt::Display for Scheduler {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::FirstCome => "first-come",
            Self::Random(_) => "random",
            Self::Priority(_) => "priority",
        })
    }
}

/// The settings of a simulation. Start from [`SimulationOptions::default`], under which every
/// simulation ends, and change fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// Who announces next.
    pub scheduler: Scheduler,
    /// The most steps to take. Default: one billion.
    pub max_steps: u64,
    /// The longest time to take. Default: ten minutes.
    pub timeout: Duration,
    /// As [`Limits::max_memory`]. Default: no limit.
    pub max_memory: u64,
    /// As [`Limits::max_address_space`]. Default: no limit.
    pub max_address_space: u64,
    /// As [`Limits::max_data`]. Default: no limit.
    pub max_data: u64,
    /// The longest denominator, in bits, of a rate that is announced. Default: 16,384.
    pub max_bits: usize,
    /// Whether to go on past `max_bits` with intervals that hold the rates, instead of stopping.
    /// The steps are still those of exact arithmetic. Default: false.
    pub enclose: bool,
    /// Cancels the simulation, and shows its progress: [`Monitor::states`] counts steps.
    pub monitor: Monitor,
    /// The switches and thresholds of the methods, for tests.
    #[doc(hidden)]
    pub tuning: Arc<Tuning>,
}

impl Default for SimulationOptions {
    fn default() -> Self {
        let Limits { timeout, max_bits, .. } = Limits::default();
        Self {
            scheduler: Scheduler::default(),
            max_steps: 1_000_000_000,
            timeout,
            max_memory: u64::MAX,
            max_address_space: u64::MAX,
            max_data: u64::MAX,
            max_bits,
            enclose: false,
            monitor: Monitor::default(),
            tuning: Arc::default(),
        }
    }
}
