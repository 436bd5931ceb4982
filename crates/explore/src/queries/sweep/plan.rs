//! From the options to the networks that have to be solved, and from their answers to the rows.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use seqclear_model::{Assets, BankId, Model, Network, Number, Stress};
use serde::{Deserialize, Serialize};

use super::scenario::{Answer, Common};
use super::{Harm, Shock, Sweep, SweepError, SweepOptions, SweepRow, sharing};
use crate::answer::{Options, StopReason};
use crate::support::{Budget, OVERTIME, Threads};

/// About how long it takes to copy a bank into a row of a sweep, and to write its name twice.
const LISTING_TIME: Duration = Duration::from_nanos(400);

/// What sets a scenario apart.
#[derive(Clone, Copy)]
enum Case<'a> {
    /// Nothing: it has just what all have in common.
    Base,
    Shock(Option<BankId>, &'a Number),
    Stress(&'a Stress),
}

impl sharing::Answer for Answer {
    fn stop_reason(&self) -> Option<StopReason> {
        self.summary.stop_reason
    }
}

/// The answers to some jobs.
#[derive(Serialize, Deserialize)]
pub(super) struct Solved {
    /// By job.
    pub(super) answers: Vec<Option<Answer>>,
    /// Why some were not started.
    pub(super) unstarted: Option<StopReason>,
}

pub(super) struct Plan<'a> {
    options: &'a SweepOptions,
    base: &'a Network,
    fixed: FxHashMap<Option<BankId>, &'a Number>,
    /// Each scenario, with the job that answers it.
    rows: Vec<(Case<'a>, usize)>,
    /// The scenarios that differ, each with the number of rows that it stands for. Where one bank
    /// at a time is hit, the first is the base, beyond which the harm is measured.
    jobs: Vec<(Case<'a>, u64)>,
    budget: Arc<Budget>,
}

impl<'a> Plan<'a> {
    /// The clock starts here.
    pub(super) fn new(network: &'a Network, options: &'a SweepOptions) -> Result<Self, SweepError> {
        check(network, options)?;
        let search = &options.search;
        let mut plan = Self {
            options,
            base: network,
            fixed: options.fixed.iter().map(|shock| (shock.bank, &shock.share)).collect(),
            rows: Vec::new(),
            jobs: Vec::new(),
            budget: Budget::new(&search.limits, &search.monitor, &search.tuning),
        };
        let cases = cases(network, options);
        if matches!(cases.first(), Some(Case::Shock(Some(_), _))) {
            plan.jobs.push((Case::Base, 0));
        }
        for case in cases {
            let job = if plan.is_base(case) { 0 } else { plan.jobs.len() };
            if job == plan.jobs.len() {
                plan.jobs.push((case, 0));
            }
            plan.jobs[job].1 += 1;
            plan.rows.push((case, job));
        }
        Ok(plan)
    }

    pub(super) fn job_count(&self) -> usize {
        self.jobs.len()
    }

    /// Whether the bank that is hit has nothing to lose, or loses the same share in every scenario.
    fn is_base(&self, case: Case) -> bool {
        let Case::Shock(Some(bank), share) = case else { return false };
        let fixed = self.fixed.get(&Some(bank)).or(self.fixed.get(&None));
        match &self.base.bank(bank).assets {
            Assets::Finite(assets) => {
                assets.is_zero() || fixed.map_or(share.is_zero(), |&it| it == share)
            }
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
        let unshocked = self.options.unshocked.as_ref().unwrap_or(self.base);
        let common = Common::new(self.base, unshocked, model);
        let answer = |&case: &Case, search: &Options, threads: &Threads| {
            let hit = match case {
                Case::Base => Vec::from_iter(self.base.bank_ids()),
                Case::Shock(bank, _) => Vec::from_iter(bank),
                Case::Stress(_) => Vec::new(),
            };
            common.answer(&self.network(case), &hit, search, threads)
        };
        let (answers, unstarted) =
            sharing::run(&jobs, &search, self.options.scenario_timeout, answer);
        Solved { answers, unstarted }
    }

    /// The sweep, from the answers to all jobs.
    pub(super) fn rows(&self, Solved { answers, unstarted }: Solved) -> Sweep {
        // Many rows may share one long list of defaults, and each copy has to be written out too.
        let (mut is_first, mut writing) = (vec![true; answers.len()], Duration::ZERO);
        let is_late = Vec::from_iter(self.rows.iter().map(|&(_, job)| {
            let copy = answers[job].as_ref().filter(|_| !std::mem::take(&mut is_first[job]));
            writing += LISTING_TIME * copy.map_or(0, |it| it.summary.surely_default.len() as u32);
            copy.is_some() && writing > OVERTIME
        }));
        if writing > self.budget.time_left().saturating_add(OVERTIME) {
            self.budget.stop(StopReason::Time);
        }
        let is_cut = writing > OVERTIME && self.budget.poll().is_err();
        let unstarted = unstarted.or(self.budget.reason().filter(|_| is_cut));
        let row = |(&(case, job), is_late): (&(Case, usize), bool)| {
            let mut row = case.row();
            let Some(answer) = answers[job].as_ref().filter(|_| !(is_cut && is_late)) else {
                return row;
            };
            let summary = row.summary.insert(answer.summary.clone());
            if let (Some(bank), Some(base)) = (row.shock.bank, &answers[0]) {
                let harm = || answer.others[0].beyond(&base.others[bank.index()]);
                row.harm = Some(if job == 0 { Harm::NONE } else { harm() });
                // A limit that has stopped the base has widened the harm.
                let reasons = [summary.stop_reason, base.summary.stop_reason].into_iter();
                summary.stop_reason = first_limit(reasons.flatten()).or(summary.stop_reason);
            }
            row
        };
        let rows = Vec::from_iter(self.rows.iter().zip(is_late).map(row));
        let reasons = || rows.iter().filter_map(|row| row.summary.as_ref()?.stop_reason);
        let stop_reason = unstarted.or(first_limit(reasons())).or(reasons().next());
        Sweep { rows, stop_reason }
    }
}

impl Case<'_> {
    /// Its row, without an answer.
    fn row(self) -> SweepRow {
        let shock = Shock { bank: None, share: Number::ZERO };
        let mut row = SweepRow { name: None, shock, summary: None, harm: None };
        match self {
            Self::Base => {}
            Self::Shock(bank, share) => row.shock = Shock { bank, share: share.clone() },
            Self::Stress(stress) => row.name = Some(stress.name.clone()),
        }
        row
    }
}

fn first_limit(mut reasons: impl Iterator<Item = StopReason>) -> Option<StopReason> {
    reasons.find(|reason| reason.is_limit())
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
    let differs =
        |it: &Network| it.banks().len() != network.banks().len() || it.debts() != network.debts();
    if options.unshocked.as_ref().is_some_and(differs) {
        return Err(SweepError::ForeignNetwork);
    }
    for stress in &options.stresses {
        let named =
            |error| SweepError::Stress { name: stress.name.clone(), error: Box::new(error) };
        network.under(stress).map_err(named)?;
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
