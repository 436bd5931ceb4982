//! The turns of the symbolic search.
//!
//! Each *attempt* starts afresh with far more work than the last, and so with more room and a
//! better order of the bits. It either answers, runs out of work, or shows that it never will.
//!
//! It may be a million times as fast as the reduced search, or a thousand times as slow. Two signs
//! speak for it: a reduced graph that seems to have many states, and a few Boolean banks, whose
//! rates are all 0 or 1. Each brings the attempts forward by one. Where many such banks read each
//! other in one group they are *tangled*. Reduction then saves little, and this search goes first.

mod findings;

use std::cell::OnceCell;
use std::fmt::Display;

use seqclear_model::{Change, System};

use super::{Ended, Method, Turn, needs_endstates};
use crate::answer::{Engine, ReachMethod, Reduce};
use crate::solve::evidence::Searched;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::solve::{Evidence, Finding};
use crate::spaces::symbolic::{self, Failure, MOST_SLOTS, OUT_OF_WORK, Symbolic};
use crate::support::{Budget, Stopped, at_risk, components};
use findings::{Scope, blank, gather};

/// Under a lower limit on states, which counts nodes too, it runs only on request.
const LEAST_STATES: u64 = 1_000_000;
/// With more banks that can default, being at 0 or 1 is no sign.
const FEW_BANKS: usize = 128;
/// With more, it is not tried before the reduced search has shown how wide its graph is.
const TANGLED_BANKS: usize = 64;
/// With more bits than this in a state, more work would seldom suffice to count the states.
const COUNTED_BITS: usize = 56;
/// With more swaps, the states that were merged are seldom few enough to count.
const COUNTED_SWAPS: usize = 512;
/// The factor from the usual attempt to the long one.
const GROWTH: u64 = 40;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Attempt {
    /// It costs little even beside a short reduced search.
    Brief,
    Usual,
    Long,
    /// Only on request.
    Unlimited,
}

impl Attempt {
    /// How many nodes its operations may expand.
    fn nodes(self, job: &Job) -> u64 {
        let usual = job.tuning().symbolic_nodes;
        match self {
            Self::Brief => usual / 20,
            Self::Usual => usual,
            Self::Long => usual * GROWTH,
            Self::Unlimited => u64::MAX,
        }
    }

    fn next(self, job: &Job) -> Option<Self> {
        match self {
            Self::Brief => Some(Self::Usual),
            Self::Usual => Some(Self::Long),
            Self::Long => job.is_symbolic().then_some(Self::Unlimited),
            Self::Unlimited => None,
        }
    }
}

pub(super) struct SymbolicSearch {
    /// The least that is still to be made.
    next: Option<Attempt>,
    /// Whether its banks are few and all at 0 or 1. That is hoped for until the first turn.
    is_boolean: Option<bool>,
    /// Whether they are also tangled, which is hoped for in the same way.
    is_tangled: Option<bool>,
    /// The system with fewer states, if there is one. It is worked out once.
    merged: OnceCell<Option<System>>,
    /// What the attempts that failed have found.
    findings: Option<Searched>,
}

/// Whether it has turns without being asked for.
pub(super) fn may_run(job: &Job) -> bool {
    job.tuning().has_symbolic_search
        && job.options.engine.is_none()
        && job.options.reduce == Reduce::Auto
        && job.budget.limits.max_states >= LEAST_STATES
        && at_risk(&job.system).len() <= MOST_SLOTS
}

fn warn(why: impl Display) {
    log::warn!("the symbolic engine does not apply, as {why}; the explicit one answers");
}

/// Asks a question of a search that may expand this many nodes, and runs on the `merged` system if
/// there is one. The question gets the job's own.
fn ask(
    job: &Job,
    merged: Option<&System>,
    nodes: u64,
    mut question: impl FnMut(&Symbolic, &System, &Budget) -> Ended + Send,
) -> Result<(), Failure> {
    symbolic::apart(&job.budget, |own| {
        let [system, searched] =
            [&job.system, merged.unwrap_or(&job.system)].map(|it| own.govern(it));
        symbolic::search(&searched, nodes, own, &mut |space| question(space, &system, own))
    })
}

/// Whether many banks read each other in one group.
fn has_a_tangle(job: &Job) -> bool {
    let (system, start) = (&job.system, job.system.initial_state());
    let groups =
        components(at_risk(system), |bank| system.readers(&start, bank, Change::Any, None));
    groups.iter().any(|group| group.len() >= job.tuning().tangled_banks)
}

impl SymbolicSearch {
    pub(super) fn new(job: &Job) -> Self {
        if job.options.engine == Some(Engine::Symbolic) && !job.is_symbolic() {
            warn("every state is to be visited");
        }
        let next = if job.is_symbolic() {
            Some(Attempt::Usual)
        } else {
            may_run(job).then_some(Attempt::Brief)
        };
        let is_tangled = (at_risk(&job.system).len() > TANGLED_BANKS).then_some(false);
        Self { next, is_boolean: None, is_tangled, merged: OnceCell::new(), findings: None }
    }

    fn merged(&self, job: &Job) -> Option<&System> {
        self.merged.get_or_init(|| symbolic::merged(&job.system, &job.budget)).as_ref()
    }

    fn is_boolean(&mut self, job: &Job) -> bool {
        let is_boolean = self.is_boolean.unwrap_or_else(|| {
            at_risk(&job.system).len() <= FEW_BANKS
                && symbolic::is_boolean(self.merged(job).unwrap_or(&job.system))
        });
        *self.is_boolean.insert(is_boolean)
    }

    /// The next attempt for this want, and when it is due.
    fn plan(&self, job: &Job, want: Want, evidence: &Evidence) -> Option<(Attempt, Work)> {
        let (next, fact, tuning) = (self.next?, want.fact, job.tuning());
        if job.is_symbolic() {
            return Some((next, 2));
        } else if evidence.hints.has_long_rates {
            return None;
        }
        let work = |attempt: Attempt| attempt.nodes(job) * tuning.node_work;
        if self.is_tangled != Some(false) && fact.is_of_endstates() {
            let attempt = next.max(Attempt::Usual);
            return Some((attempt, job.small_search().max(work(attempt) / GROWTH.pow(2))));
        }
        let (is_boolean, breadth) = (self.is_boolean != Some(false), evidence.hints.breadth);
        let is_wide = breadth.is_some_and(|it| it.has_many_states(tuning));
        // Frozen values are more bits here, and cost little to the bounds, which may be enough.
        let has_a_rival = job.system.model().freezes()
            && !is_boolean
            && (!want.is_needed() || matches!(fact, Fact::Extreme(_)));
        let signs = u32::from(is_boolean) + u32::from(is_wide);
        // A condition makes more steps visible than that estimate knows of.
        let is_promising = matches!(fact, Fact::Holds(_))
            || breadth.is_some_and(|it| {
                it.has_many_paths(tuning) && (is_boolean || it.has_some_states(tuning))
            });
        let attempt = if is_promising && (signs == 0 || has_a_rival) {
            next
        } else {
            next.max(Attempt::Usual)
        };
        let earliest = match fact {
            _ if !is_promising => work(Attempt::Usual).max(job.first_reduced_search() + 2),
            _ if has_a_rival && attempt > Attempt::Brief => 3 * job.first_reduced_search(),
            Fact::Holds(_) => job.first_reduced_search() + 2,
            // Otherwise the bounds, which often show at once that nothing ends, have a few rounds.
            _ if is_boolean && attempt == Attempt::Usual => job.small_search() + 2,
            _ => job.small_search() * 6 / 5 + 4,
        };
        Some((attempt, earliest.max(work(attempt) / GROWTH.pow(signs))))
    }

    /// The least that is due within the turn.
    fn attempt_due(&self, job: &Job, turn: &Turn, evidence: &Evidence) -> Option<Attempt> {
        let plans = turn.wants.iter().filter_map(|want| self.plan(job, *want, evidence));
        plans.filter(|&(_, due)| due <= turn.until).map(|(attempt, _)| attempt).min()
    }

    fn attempt(
        &mut self,
        job: &Job,
        turn: &Turn,
        attempt: Attempt,
        evidence: &mut Evidence,
    ) -> Result<(), Failure> {
        let (options, conditions) = (job.options, &job.conditions);
        let mut open = Vec::from_iter(turn.conditions());
        let is_for_endstates = turn.wants.iter().any(|want| want.fact.is_of_endstates());
        let is_for_report =
            turn.wants.iter().any(|it| it.is_needed() && it.fact == Fact::Endstates);
        let scope = Scope {
            // What a brief attempt leaves out, the next may well find.
            reachable_states: is_for_report && (options.path_stats || attempt == Attempt::Brief),
            loops: turn.is_for(Fact::Verdict) || turn.is_for(Fact::Endstates),
            listed: if is_for_report { options.list } else { job.default_sets },
        };
        let insists_on_a_count = is_for_report && options.path_stats;
        let merged = self.merged(job).filter(|_| !insists_on_a_count).cloned();
        if merged.is_some() {
            job.budget.monitor.note("merged states");
        }
        let (searched, mut bits) = (self.findings.get_or_insert_with(|| blank(&job.system)), 0);
        let ended = ask(job, merged.as_ref(), attempt.nodes(job), |space, system, budget| {
            bits = space.bits();
            let mut ended = Ok(());
            if is_for_endstates {
                ended = gather(space, system, options, budget, scope, searched);
            }
            for at in open.drain(..) {
                let found = space.seek(conditions[at]);
                ended =
                    ended.and(found.map(|it| {
                        evidence.add_finding(at, Finding::new(it, ReachMethod::Symbolic))
                    }));
            }
            ended
        });
        let Some(mut searched) = self.findings.take_if(|it| it.is_listed) else { return ended };
        let count = &mut searched.found.reachable_states;
        let nodes = match merged {
            Some(_) if job.system.network().swaps().len() > COUNTED_SWAPS => None,
            Some(_) if job.is_symbolic() => Some(Attempt::Usual.nodes(job)),
            Some(_) => Some(Attempt::Usual.nodes(job) / 5),
            None if bits > COUNTED_BITS || attempt != Attempt::Usual => None,
            None => Some(5 * attempt.nodes(job)),
        };
        if let Some(nodes) = nodes.filter(|_| is_for_report && count.is_none()) {
            job.budget.monitor.note("symbolic count");
            // The answer stands without it.
            _ = ask(job, None, nodes, |space, _, _| space.count().map(|it| *count = it));
        }
        evidence.add_complete(searched);
        ended
    }
}

impl<'a> Method<'a> for SymbolicSearch {
    fn name(&self) -> &'static str {
        "symbolic search"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let serves = want.fact.is_of_endstates() || matches!(want.fact, Fact::Holds(_));
        self.plan(job, want, evidence).filter(|_| serves).map(|(_, due)| due)
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        if !(job.is_symbolic() && turn.is_needed() || job.suits_a_search()) {
            self.next = None;
            return Ok(());
        } else if self.is_tangled.is_none() && !job.is_symbolic() {
            self.is_tangled = Some(has_a_tangle(job) && self.is_boolean(job));
        }
        if !job.is_symbolic() && self.attempt_due(job, turn, evidence).is_some() {
            self.is_boolean(job);
        }
        let Some(attempt) = self.attempt_due(job, turn, evidence) else { return Ok(()) };
        job.budget.monitor.note("symbolic search");
        self.next = None;
        match self.attempt(job, turn, attempt, evidence) {
            Ok(()) => {}
            Err(Failure::Stopped(OUT_OF_WORK)) => {
                job.budget.monitor.note("symbolic search gives up");
                self.next = attempt.next(job);
            }
            Err(Failure::Unsuitable(why)) if job.is_symbolic() => {
                self.findings = None;
                warn(why);
            }
            Err(Failure::Unsuitable(why)) => {
                log::info!("symbolic search: does not apply, as {why}")
            }
            Err(Failure::Stopped(Stopped { reason })) => {
                // If only the list is missing, no other method would give it sooner.
                let is_last = self.findings.as_ref().is_some_and(Searched::has_the_main_answers);
                if turn.is_needed() && (is_last || job.is_symbolic()) {
                    job.budget.stop(reason);
                    turn.conditions()
                        .for_each(|at| evidence.add_attempt(at, ReachMethod::Symbolic, 0));
                }
                return Err(Stopped { reason });
            }
        }
        Ok(())
    }

    fn finish(&mut self, job: &Job<'a>, wants: &[Want], evidence: &mut Evidence) {
        if let Some(findings) = self.findings.take_if(|_| needs_endstates(wants)) {
            evidence.add_partial(job, findings);
        }
    }
}
