//! What a report is about.

use std::io;

use seqclear_explore::{Search, Shock};
use seqclear_model::{Bank, BankId, Baseline, Impact, Model, Network, NetworkError};

/// A network under a model.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scenario {
    /// The network, after any shocks.
    pub network: Network,
    /// The network before them, if there were any, for reports to tell what was lost.
    pub unshocked: Option<Network>,
    /// The model.
    pub model: Model,
    /// The shocks that the network has already taken, for reports to mention.
    pub shocks: Vec<Shock>,
    /// The [name](seqclear_model::Stress::name) of the losses that it took before those shocks, if any.
    pub stress: Option<String>,
    /// How it was analysed, so that the advice after a stop fits.
    pub setup: Setup,
}

/// What the advice after a stop depends on, besides the result.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Setup {
    /// The order in which states were visited.
    pub search: Search,
    /// Whether the limit on memory was the system's, which no flag can raise.
    pub is_memory_capped: bool,
    /// What [`Monitor::longest_rate`](seqclear_explore::Monitor::longest_rate) gave at the end.
    pub longest_rate: usize,
    /// Whether each scenario of a sweep had a timeout of its own.
    pub has_scenario_timeout: bool,
}

impl Scenario {
    /// A scenario without shocks.
    pub fn new(network: Network, model: Model) -> Self {
        Self {
            network,
            unshocked: None,
            model,
            shocks: Vec::new(),
            stress: None,
            setup: Setup::default(),
        }
    }

    /// What its shocks do by themselves. It takes a pass over the contracts.
    pub fn impact(&self) -> Impact {
        let before = self.unshocked.as_ref().unwrap_or(&self.network);
        Baseline::new(before, &self.model).impact(&self.network)
    }

    /// Refuses a shock whose bank a report could not name.
    pub(crate) fn check_shocks(&self) -> io::Result<()> {
        self.check_banks(self.shocks.iter().filter_map(|shock| shock.bank))
    }

    pub(crate) fn check_banks(&self, mut banks: impl Iterator<Item = BankId>) -> io::Result<()> {
        if banks.all(|bank| self.network.contains(bank)) { Ok(()) } else { Err(foreign_bank()) }
    }
}

/// How many banks have each of the terms of real balance sheets.
#[derive(serde::Serialize)]
pub(crate) struct OwnTerms {
    pub(crate) senior_liabilities: usize,
    pub(crate) capital_floor: usize,
    pub(crate) own_default_costs: usize,
}

impl OwnTerms {
    pub(crate) fn of(network: &Network) -> Self {
        let count = |has: fn(&&Bank) -> bool| network.banks().iter().filter(has).count();
        Self {
            senior_liabilities: count(|bank| !bank.senior_liabilities.is_zero()),
            capital_floor: count(|bank| !bank.capital_floor.is_zero()),
            own_default_costs: count(|bank| bank.alpha.is_some() || bank.beta.is_some()),
        }
    }
}

#[cold]
pub(crate) fn foreign_bank() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, NetworkError::ForeignBank)
}
