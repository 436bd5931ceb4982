//! The loop that chooses which method has the next turn. Work decides, and the clock can only stop it.

use super::Evidence;
use super::job::Job;
use super::methods::{self, Method, Turn};
use super::wants::{Fact, Want, Work};
use crate::answer::StopReason;
use crate::support::{Stopped, logged};

pub(crate) struct Solver<'j, 'a> {
    pub(crate) job: &'j Job<'a>,
    pub(crate) evidence: Evidence,
    methods: Vec<Box<dyn Method<'a> + 'a>>,
    /// By method: the limit that has stopped it for good, and the facts that it was working for.
    limits: Vec<Option<(StopReason, Vec<Fact>)>>,
}

/// A method's offer to work for a fact.
struct Bid {
    method: usize,
    want: Want,
    /// The work that the method will have had after its turn.
    work: Work,
}

impl Bid {
    fn rank(&self) -> Work {
        self.work.saturating_add(self.want.delay)
    }
}

impl<'j, 'a> Solver<'j, 'a> {
    pub(super) fn new(job: &'j Job<'a>) -> Self {
        let methods = methods::all(job);
        Self { job, evidence: Evidence::new(job), limits: vec![None; methods.len()], methods }
    }

    /// Gives turns until the evidence has all that the question wants, or no method can add to it.
    /// Returns why the answer is incomplete, if it is. A later call goes on from there.
    pub(crate) fn run(&mut self, question: impl Fn(&Evidence) -> Vec<Want>) -> Option<StopReason> {
        let job = self.job;
        let open = |evidence: &Evidence| {
            let mut wants = question(evidence);
            wants.retain(|want| !evidence.has(want.fact));
            wants
        };
        let mut wants = open(&self.evidence);
        while let Some((method, turn)) = self.choose(&wants) {
            if job.budget.poll().is_err() {
                break;
            }
            self.advance(method, &turn);
            self.evidence.conclude(job, &wants);
            for Want { fact, .. } in wants.iter().filter(|want| self.evidence.has(want.fact)) {
                log::info!("now known: {fact:?}");
            }
            wants = open(&self.evidence);
        }
        let needed = wants.iter().find(|want| want.is_needed());
        let reason = match needed {
            Some(want) => Some(self.stop_reason(want.fact)),
            None => self.interruption(),
        };
        if reason.is_some() {
            self.methods.iter_mut().for_each(|it| it.finish(job, &wants, &mut self.evidence));
            self.evidence.conclude(job, &wants);
        }
        reason
    }

    /// The method with the least work, which may go on until it has had as much as the next.
    fn choose(&self, wants: &[Want]) -> Option<(usize, Turn)> {
        let mut bids = Vec::new();
        for (at, method) in self.methods.iter().enumerate().filter(|it| self.limits[it.0].is_none())
        {
            for &want in wants {
                let work = method.due(self.job, want, &self.evidence);
                let work = work.filter(|&work| work <= want.patience);
                bids.extend(work.map(|work| Bid { method: at, want, work }));
            }
        }
        let best = bids.iter().min_by_key(|bid| bid.rank())?;
        let (own, others): (Vec<_>, Vec<_>) = bids.iter().partition(|it| it.method == best.method);
        let rival = others.iter().map(|bid| bid.rank()).min().unwrap_or(Work::MAX);
        let share = |bid: &&Bid| bid.want.patience.min(rival.saturating_sub(bid.want.delay));
        let turn = Turn {
            until: own.iter().map(share).fold(best.work, Work::max),
            wants: own.iter().map(|bid| bid.want).collect(),
        };
        Some((best.method, turn))
    }

    fn advance(&mut self, at: usize, turn: &Turn) {
        let (job, method) = (self.job, &mut self.methods[at]);
        let facts = Vec::from_iter(turn.wants.iter().map(|want| want.fact));
        let (monitor, name) = (&job.budget.monitor, method.name());
        let before = monitor.states();
        let result = |ended: &Result<(), Stopped>| {
            let states = monitor.states() - before;
            match ended {
                Ok(()) => format!("ended its turn after {states} states"),
                Err(Stopped { reason }) => format!("stopped ({reason}) after {states} states"),
            }
        };
        let run = || method.advance(job, turn, &mut self.evidence);
        match logged(name, turn, run, result) {
            Ok(()) => {}
            Err(Stopped { reason }) if reason.cuts_short() => _ = job.budget.stop(reason),
            Err(Stopped { reason }) => self.limits[at] = Some((reason, facts)),
        }
    }

    /// What has stopped the whole run. What was found may then differ from one run to the next.
    pub(crate) fn interruption(&self) -> Option<StopReason> {
        self.job.budget.reason().or(self.job.budget.cut_short())
    }

    /// Why the evidence lacks this fact.
    pub(crate) fn stop_reason(&self, fact: Fact) -> StopReason {
        let mut limits = self.limits.iter().flatten();
        let limit = limits.find(|(_, facts)| facts.contains(&fact)).map(|(reason, _)| *reason);
        self.job
            .budget
            .reason()
            .or(limit)
            .or(self.interruption())
            .unwrap_or(StopReason::Inconclusive)
    }
}
