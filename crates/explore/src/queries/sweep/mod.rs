//! One network under many shocks.
//!
//! Each scenario is answered by itself, on whichever thread is free, and only a few figures of it are
//! kept. The scenarios share the time, so that a hard one cannot starve the rest.

mod scenario;
mod sharing;
mod summary;

use std::time::Duration;

use rustc_hash::FxHashMap;
use seqclear_model::{Assets, BankId, Model, Network, Number};

use crate::answer::{Options, StopReason};
use crate::support::{Budget, OVERTIME};
pub use summary::Summary;

/// About how long it takes to copy a bank into a row of a sweep, and to write its name.
const LISTING_TIME: Duration = Duration::from_nanos(200);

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
    /// Shocks in every scenario. The scenario's own replaces one with the same [`Shock::bank`].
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
}

/// One scenario of a [`Sweep`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SweepRow {
    /// What sets it apart from the others.
    pub shock: Shock,
    /// What was found. None if the sweep was stopped before it got here.
    pub summary: Option<Summary>,
}

impl SweepRow {
    /// Whether its fewest and its most defaults are known exactly.
    pub fn is_complete(&self) -> bool {
        self.summary.as_ref().is_some_and(|summary| summary.stop_reason.is_none())
    }
}

/// The answer of [`sweep`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sweep {
    /// Every scenario: by bank, and then in the order of [`SweepOptions::shares`].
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

/// Finds the [`outcomes`](crate::outcomes) of the network under each shock, several at a time.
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
    let shocks = shocks(network, options)?;
    let fixed: FxHashMap<_, _> = options.fixed.iter().map(|s| (s.bank, &s.share)).collect();

    // A bank without finite assets has nothing to lose, so all such scenarios are the same.
    let is_void = |shock: &Shock| {
        shock.bank.is_some_and(|bank| match &network.bank(bank).assets {
            Assets::Finite(assets) => assets.is_zero(),
            Assets::Infinite => true,
        })
    };
    let (mut jobs, mut void) = (Vec::<(&Shock, u64)>::new(), None);
    let mut job_of = Vec::with_capacity(shocks.len());
    for shock in &shocks {
        let job = if is_void(shock) { *void.get_or_insert(jobs.len()) } else { jobs.len() };
        if job == jobs.len() {
            jobs.push((shock, 0));
        }
        jobs[job].1 += 1;
        job_of.push(job);
    }

    let search = Options { path_stats: false, graph_states: 0, ..options.search.clone() };
    let budget = Budget::new(&search.limits, &search.monitor, &search.tuning);
    let (summaries, unstarted) =
        sharing::run(&jobs, &search, options.scenario_timeout, |&shock, search, threads| {
            scenario::summarise(&shocked(network, shock, &fixed), model, search, threads)
        });
    // Many rows may share one long list of defaults, and each copy has to be written out too.
    let (mut is_first, mut writing) = (vec![true; summaries.len()], Duration::ZERO);
    let is_late = Vec::from_iter(job_of.iter().map(|&job| {
        let copy = summaries[job].as_ref().filter(|_| !std::mem::take(&mut is_first[job]));
        writing += LISTING_TIME * copy.map_or(0, |it| it.surely_default.len() as u32);
        copy.is_some() && writing > OVERTIME
    }));
    if writing > budget.time_left().saturating_add(OVERTIME) {
        budget.stop(StopReason::Time);
    }
    let is_cut = writing > OVERTIME && budget.poll().is_err();
    let unstarted = unstarted.or(budget.reason().filter(|_| is_cut));
    let row = |((shock, job), is_late): ((Shock, usize), bool)| {
        let summary = summaries[job].as_ref().filter(|_| !(is_cut && is_late));
        SweepRow { shock, summary: summary.cloned() }
    };
    let rows = shocks.into_iter().zip(job_of).zip(is_late).map(row).collect();
    let reasons = || summaries.iter().flatten().filter_map(|summary| summary.stop_reason);
    let stop_reason = unstarted.or(reasons().find(|it| it.is_limit())).or(reasons().next());
    Ok(Sweep { rows, stop_reason })
}

fn shocks(network: &Network, options: &SweepOptions) -> Result<Vec<Shock>, SweepError> {
    let count = options.scenarios(network);
    if count > SweepOptions::MAX_SCENARIOS {
        return Err(SweepError::TooManyScenarios(count));
    }
    let mut shares = options.shares.iter().chain(options.fixed.iter().map(|shock| &shock.share));
    if let Some(share) = shares.find(|&share| share.is_negative() || *share > Number::ONE) {
        return Err(SweepError::NotAShare(share.clone()));
    }
    let mut named = options.fixed.iter().filter_map(|shock| shock.bank);
    if let Some(bank) = named.find(|&bank| !network.contains(bank)) {
        return Err(SweepError::ForeignBank(bank));
    }
    let banks = if options.each_bank { network.bank_ids().map(Some).collect() } else { vec![None] };
    let of = |bank| options.shares.iter().map(move |share| Shock { bank, share: share.clone() });
    Ok(banks.into_iter().flat_map(of).collect())
}

fn shocked(network: &Network, own: &Shock, fixed: &FxHashMap<Option<BankId>, &Number>) -> Network {
    let share = |bank| if own.bank == bank { Some(&own.share) } else { fixed.get(&bank).copied() };
    let mut shocked = network.clone();
    for bank in network.bank_ids() {
        if let Some(share) = share(Some(bank)).or(share(None)) {
            shocked.shock(bank, share).expect("the shares were checked");
        }
    }
    shocked
}
