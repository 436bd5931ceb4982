//! One network under many scenarios.
//!
//! Each scenario is answered by itself, on whichever thread is free, and only a few figures of it are
//! kept. The scenarios share the time, so that a hard one cannot starve the rest.

mod harm;
mod parts;
mod plan;
mod scenario;
mod sharing;
mod summary;

use std::time::Duration;

use seqclear_model::{BankId, Model, Network, NetworkError, Number, Stress};

use crate::answer::{Options, StopReason};
pub use harm::Harm;
pub use parts::{sweep_from_parts, sweep_part};
use plan::Plan;
pub use summary::{BankGroup, Summary};

/// A loss of external assets.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shock {
    /// The bank that it hits. None stands for every bank without a shock of its own.
    pub bank: Option<BankId>,
    /// The share that is lost, from 0 to 1.
    pub share: Number,
}

/// The settings of a sweep. Start from [`SweepOptions::default`] and change fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepOptions {
    /// The shares of external assets that are lost, a scenario for each. Default: just 1.
    pub shares: Vec<Number>,
    /// Whether each bank in turn loses each share, instead of all banks together. Default: false.
    pub each_bank: bool,
    /// A scenario for each of these. If there are any, `shares` and `each_bank` are not used.
    pub stresses: Vec<Stress>,
    /// The network before any losses that it has already taken, from which the accounts are measured.
    pub unshocked: Option<Network>,
    /// Shocks in every scenario, which take their shares of what the losses leave. The scenario's
    /// own replaces one with the same [`Shock::bank`].
    pub fixed: Vec<Shock>,
    /// The longest time for one scenario. By default each has a short first try, and those that
    /// need more share the time that is then left.
    pub scenario_timeout: Option<Duration>,
    /// How to search. The threads, the timeout and the memory are for the whole sweep, and the other
    /// limits for each scenario. The monitor's `states` counts the scenarios that are done.
    pub search: Options,
}

impl Default for SweepOptions {
    fn default() -> Self {
        Self {
            shares: vec![Number::ONE],
            each_bank: false,
            stresses: Vec::new(),
            unshocked: None,
            fixed: Vec::new(),
            scenario_timeout: None,
            search: Options::default(),
        }
    }
}

impl SweepOptions {
    /// The most scenarios in one sweep.
    pub const MAX_SCENARIOS: usize = 100_000;

    /// The number of scenarios for this network.
    pub fn scenarios(&self, network: &Network) -> usize {
        if !self.stresses.is_empty() {
            return self.stresses.len();
        }
        self.shares.len().saturating_mul(if self.each_bank { network.banks().len() } else { 1 })
    }
}

/// Why a sweep was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SweepError {
    /// It has this many scenarios, which is more than [`SweepOptions::MAX_SCENARIOS`].
    #[error("a sweep may have at most {most} scenarios, and this has {0}", most = SweepOptions::MAX_SCENARIOS)]
    TooManyScenarios(usize),
    /// This share is out of range.
    #[error("a shock must be from 0 to 1, not {0}")]
    NotAShare(Number),
    /// A fixed shock names this bank, which is from a larger network.
    #[error("the network has no bank with index {}", .0.index())]
    ForeignBank(BankId),
    /// [`SweepOptions::unshocked`] has other banks or debts.
    #[error("the unshocked network has other banks or debts than the one that is swept")]
    ForeignNetwork,
    /// The network cannot take these losses.
    #[error("scenario {name:?}: {error}")]
    Stress {
        /// Their [`Stress::name`].
        name: String,
        /// Why not.
        error: Box<NetworkError>,
    },
    /// A part is not one of this sweep.
    #[doc(hidden)]
    #[error("part {0} belongs to another sweep, or to another version of seqclear")]
    ForeignPart(usize),
}

/// One scenario of a [`Sweep`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SweepRow {
    /// Its [`Stress::name`], if it is one of [`SweepOptions::stresses`].
    pub name: Option<String>,
    /// What sets it apart from the others. If it has a name, this is a share of 0 for no bank.
    pub shock: Shock,
    /// What was found. None if the sweep was stopped before it got here.
    pub summary: Option<Summary>,
    /// What its shock does to the other banks. Given under [`SweepOptions::each_bank`].
    pub harm: Option<Harm>,
}

impl SweepRow {
    /// Whether its fewest and its most defaults are known exactly, and no limit has widened its harm.
    pub fn is_complete(&self) -> bool {
        self.summary.as_ref().is_some_and(|summary| summary.stop_reason.is_none())
    }
}

/// The answer of [`sweep`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sweep {
    /// Every scenario: in the order of [`SweepOptions::stresses`], or by bank and then in that of
    /// [`SweepOptions::shares`].
    pub rows: Vec<SweepRow>,
    /// Why some rows have no summary, or else the first limit that stopped one, or else
    /// [`StopReason::Inconclusive`] if one ended with a range. None if all are complete.
    pub stop_reason: Option<StopReason>,
}

impl Sweep {
    /// Whether every row is complete.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }

    /// The limit that stopped the sweep or a row, unless every row ended by itself.
    pub fn limit_reached(&self) -> Option<StopReason> {
        self.stop_reason.filter(|reason| reason.is_limit())
    }
}

/// Finds the [`outcomes`](crate::outcomes) of the network in each scenario, several at a time.
///
/// It always returns: at a limit it keeps the rows that it has. A complete row is the same on any
/// number of threads.
///
/// ```
/// use seqclear_explore::{SweepOptions, sweep};
/// use seqclear_model::{Bank, Model, NetworkBuilder, Number};
///
/// let mut builder = NetworkBuilder::new();
/// let u = builder.bank(Bank::new("u").with_assets(10))?;
/// let v = builder.bank(Bank::new("v").with_external_liabilities(7))?;
/// builder.debt(u, v, 9)?;
///
/// let mut options = SweepOptions::default();
/// options.shares = [0, 20, 40].map(|percent| Number::fraction(percent, 100)).into();
/// let swept = sweep(&builder.build()?, &Model::reversible(), &options)?;
/// let most = swept.rows.iter().map(|row| row.summary.as_ref()?.exact_most());
/// assert!(most.eq([Some(0), Some(1), Some(2)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn sweep(
    network: &Network,
    model: &Model,
    options: &SweepOptions,
) -> Result<Sweep, SweepError> {
    let plan = Plan::new(network, options)?;
    Ok(plan.rows(plan.solve(model, |_| true)))
}
