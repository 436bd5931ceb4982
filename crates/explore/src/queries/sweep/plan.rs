//! From the options to the networks that have to be solved, and from their answers to the rows.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use seqclear_model::{Assets, BankId, Model, Network, Number, Stress};
use serde::{Deserialize, Serialize};

use super::{Shock, Summary, Sweep, SweepError, SweepOptions, SweepRow, scenario, sharing};
use crate::answer::{Options, StopReason};
use crate::support::{Budget, OVERTIME};

/// About how long it takes to copy a bank into a row of a sweep, and to write its name.
const LISTING_TIME: Duration = Duration::from_nanos(200);

/// What sets a scenario apart.
#[derive(Clone, Copy)]
enum Case<'a> {
    /// Nothing: it has just what all have in common.
    Base,
    Shock(Option<BankId>, &'a Number),
    Stress(&'a Stress),
}

/// The answers to some jobs.
#[derive(Serialize, Deserialize)]
pub(super) struct Solved {
    /// By job.
    pub(super) answers: Vec<Option<Summary>>,
    /// Why some were not started.
    pub(super) unstarted: Option<StopReason>,
}

pub(super) struct Plan<'a> {
    options: &'a SweepOptions,
    /// The network after [`SweepOptions::base`].
    base: Network,
    fixed: FxHashMap<Option<BankId>, &'a Number>,
    /// Each scenario, with the job that answers it.
    rows: Vec<(Case<'a>, usize)>,
    /// The scenarios that differ, each with the number of rows that it stands for.
    jobs: Vec<(Case<'a>, u64)>,
    budget: Arc<Budget>,
}

impl<'a> Plan<'a> {
    /// The clock starts here.
    pub(super) fn new(network: &Network, options: &'a SweepOptions) -> Result<Self, SweepError> {
        check(network, options)?;
        let search = &options.search;
        let mut plan = Self {
            options,
            base: under(network, &options.base)?,
            fixed: options.fixed.iter().map(|shock| (shock.bank, &shock.share)).collect(),
            rows: Vec::new(),
            jobs: Vec::new(),
            budget: Budget::new(&search.limits, &search.monitor, &search.tuning),
        };
        options.stresses.iter().try_for_each(|stress| under(&plan.base, stress).map(drop))?;
        let mut base = None;
        for case in cases(network, options) {
            let (next, is_base) = (plan.jobs.len(), plan.is_base(case));
            let job = if is_base { *base.get_or_insert(next) } else { next };
            if job == next {
                plan.jobs.push((if is_base { Case::Base } else { case }, 0));
            }
            plan.jobs[job].1 += 1;
            plan.rows.push((case, job));
        }
        Ok(plan)
    }

    pub(super) fn job_count(&self) -> usize {
        self.jobs.len()
    }

    /// A bank without finite assets has nothing to lose, so all such scenarios are the same.
    fn is_base(&self, case: Case) -> bool {
        let Case::Shock(Some(bank), _) = case else { return false };
        match &self.base.bank(bank).assets {
            Assets::Finite(assets) => assets.is_zero(),
            Assets::Infinite => true,
        }
    }

    fn network(&self, case: Case) -> Network {
        let mut network = match case {
            Case::Stress(stress) => self.base.under(stress).expect("the losses were checked"),
            Case::Base | Case::Shock(..) => self.base.clone(),
        };
        let share = |whom| match case {
            Case::Shock(bank, share) if bank == whom => Some(share),
            _ => self.fixed.get(&whom).copied(),
        };
        for bank in self.base.bank_ids() {
            if let Some(share) = share(Some(bank)).or(share(None)) {
                network.shock(bank, share).expect("the shares were checked");
            }
        }
        network
    }

    /// Answers the jobs with these positions.
    pub(super) fn solve(&self, model: &Model, is_chosen: impl Fn(usize) -> bool) -> Solved {
        let chosen = self.jobs.iter().enumerate().filter(|&(at, _)| is_chosen(at));
        let jobs = Vec::from_iter(chosen.map(|(_, &job)| job));
        let search = Options { path_stats: false, graph_states: 0, ..self.options.search.clone() };
        let (answers, unstarted) = sharing::run(
            &jobs,
            &search,
            self.options.scenario_timeout,
            |&case, search, threads| {
                scenario::summarise(&self.network(case), model, search, threads)
            },
        );
        Solved { answers, unstarted }
    }

    /// The sweep, from the answers to all jobs.
    pub(super) fn rows(&self, Solved { answers, unstarted }: Solved) -> Sweep {
        // Many rows may share one long list of defaults, and each copy has to be written out too.
        let (mut is_first, mut writing) = (vec![true; answers.len()], Duration::ZERO);
        let is_late = Vec::from_iter(self.rows.iter().map(|&(_, job)| {
            let copy = answers[job].as_ref().filter(|_| !std::mem::take(&mut is_first[job]));
            writing += LISTING_TIME * copy.map_or(0, |it| it.surely_default.len() as u32);
            copy.is_some() && writing > OVERTIME
        }));
        if writing > self.budget.time_left().saturating_add(OVERTIME) {
            self.budget.stop(StopReason::Time);
        }
        let is_cut = writing > OVERTIME && self.budget.poll().is_err();
        let unstarted = unstarted.or(self.budget.reason().filter(|_| is_cut));
        let row = |(&(case, job), is_late): (&(Case, usize), bool)| {
            case.row(answers[job].as_ref().filter(|_| !(is_cut && is_late)).cloned())
        };
        let rows = self.rows.iter().zip(is_late).map(row).collect();
        let reasons = || answers.iter().flatten().filter_map(|summary| summary.stop_reason);
        let stop_reason = unstarted.or(reasons().find(|it| it.is_limit())).or(reasons().next());
        Sweep { rows, stop_reason }
    }
}

impl Case<'_> {
    fn row(self, summary: Option<Summary>) -> SweepRow {
        let mut row =
            SweepRow { name: None, shock: Shock { bank: None, share: Number::ZERO }, summary };
        match self {
            Self::Base => {}
            Self::Shock(bank, share) => row.shock = Shock { bank, share: share.clone() },
            Self::Stress(stress) => row.name = Some(stress.name.clone()),
        }
        row
    }
}

fn under(network: &Network, stress: &Stress) -> Result<Network, SweepError> {
    let named = |error| SweepError::Stress { name: stress.name.clone(), error: Box::new(error) };
    network.under(stress).map_err(named)
}

fn check(network: &Network, options: &SweepOptions) -> Result<(), SweepError> {
    let count = options.scenarios(network);
    if count > SweepOptions::MAX_SCENARIOS {
        return Err(SweepError::TooManyScenarios(count));
    }
    let mut shares = options.shares.iter().chain(options.fixed.iter().map(|shock| &shock.share));
    if let Some(share) = shares.find(|&share| share.is_negative() || *share > Number::ONE) {
        return Err(SweepError::NotAShare(share.clone()));
    }
    let mut named = options.fixed.iter().filter_map(|shock| shock.bank);
    named
        .find(|&bank| !network.contains(bank))
        .map_or(Ok(()), |it| Err(SweepError::ForeignBank(it)))
}

fn cases<'a>(network: &Network, options: &'a SweepOptions) -> Vec<Case<'a>> {
    if !options.stresses.is_empty() {
        return options.stresses.iter().map(Case::Stress).collect();
    }
    let banks = if options.each_bank { network.bank_ids().map(Some).collect() } else { vec![None] };
    let of = |bank| options.shares.iter().map(move |share| Case::Shock(bank, share));
    banks.into_iter().flat_map(of).collect()
}
