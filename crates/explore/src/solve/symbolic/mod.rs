//! The turns of the symbolic search.
//!
//! Each *attempt* starts afresh with far more work than the last, and so with more room and a
//! better order of the bits. It either answers, runs out of work, or shows that it never will.

mod evidence;

use std::fmt::Display;
use std::sync::Arc;

use seqclear_model::System;

use super::schedule::Method;
use super::{Evidence, Schedule};
use crate::answer::{Engine, Options, Reduce};
use crate::spaces::product::{Product, Task};
use crate::spaces::symbolic::MOST_SLOTS;
use crate::spaces::symbolic::{self, Failure, OUT_OF_WORK, Symbolic};
use crate::support::{Budget, Stopped, at_risk, ending, logged};
use crate::tuning::{
    CROWDED, FAVOURED_BANKS, GLANCE_STATES, GLANCE_WORK, SYMBOLIC_STATES, SYMBOLIC_WORK,
};

/// Asks a question of a symbolic search with this much work. One that gives up leaves the budget to
/// the next method.
pub(super) fn attempt<T: Send>(
    system: &System,
    work: u64,
    budget: &Arc<Budget>,
    why: &str,
    mut question: impl FnMut(&Symbolic, &System, &Budget) -> Result<T, Stopped> + Send,
) -> Result<T, Failure> {
    let (own, mut answer) = (&budget.apart(), None);
    let system = &own.govern(system);
    let ask = &mut |space: &Symbolic| question(space, system, own).map(|it| answer = Some(it));
    let run = || symbolic::search(system, work, own, ask);
    let ended = logged(Method::Symbolic(0), why, run, |ended| match ended {
        Ok(()) => ending(None),
        Err(Failure::Stopped(stopped)) => ending(Some(stopped.reason)),
        Err(Failure::Unsuitable(why)) => format!("does not apply, as {why}"),
    });
    // The clock must not be why another method answers.
    if let Some(reason) = own.cut_short() {
        budget.stop(reason);
    }
    ended.map(|()| answer.expect("the question was asked"))
}

fn warn(why: impl Display) {
    log::warn!("the symbolic engine does not apply, as {why}; the explicit one answers");
}

/// Whether the options leave the answer to this engine.
pub(crate) fn is_requested(options: &Options) -> bool {
    let is_named = options.engine == Some(Engine::Symbolic);
    if is_named && options.reduce == Reduce::Off {
        warn("every state is to be visited");
    }
    is_named && options.reduce != Reduce::Off
}

/// Makes attempts until one does not run out of work. None if another engine has to answer.
pub(super) fn as_requested<T>(
    mut attempt: impl FnMut(u64, &str) -> Result<T, Failure>,
) -> Option<Result<T, Stopped>> {
    let mut attempts = SYMBOLIC_WORK.into_iter().map(|work| attempt(work, "as it was asked for"));
    match attempts.find(|ended| !matches!(ended, Err(Failure::Stopped(OUT_OF_WORK)))) {
        Some(Ok(answer)) => Some(Ok(answer)),
        Some(Err(Failure::Stopped(stopped))) => Some(Err(stopped)),
        Some(Err(Failure::Unsuitable(why))) => {
            warn(why);
            None
        }
        None => Some(Err(OUT_OF_WORK)),
    }
}

pub(super) fn explore_as_requested(
    system: &System,
    options: &Options,
    budget: &Arc<Budget>,
) -> Option<Evidence> {
    let mut found = evidence::blank(system);
    let ended =
        as_requested(|work, why| evidence::gather(system, options, budget, work, why, &mut found))?;
    found.found.stop_reason = ended.err().map(|stopped| stopped.reason);
    Some(found)
}

/// Whether the schedule may give this engine a turn.
pub(super) fn is_allowed(system: &System, engine: Option<Engine>, budget: &Budget) -> bool {
    engine.is_none()
        && budget.limits.max_states >= SYMBOLIC_STATES
        && at_risk(system).len() <= MOST_SLOTS
}

/// Whether the network is of the kind on which this engine nearly always wins.
fn is_favoured(system: &System, budget: &Arc<Budget>) -> bool {
    at_risk(system).len() <= FAVOURED_BANKS && symbolic::is_boolean(&budget.govern(system))
}

/// The work of each attempt that a schedule may make.
const SCHEDULED_WORK: [u64; 3] = [GLANCE_WORK, SYMBOLIC_WORK[0], SYMBOLIC_WORK[1]];

/// The work of the attempt that follows one with this much.
fn more_than(work: u64) -> Option<u64> {
    SCHEDULED_WORK.into_iter().find(|&more| more > work)
}

/// The attempts that the schedule of one run makes.
pub(super) struct Attempts<'a> {
    schedule: &'a Schedule<'a>,
    /// The least work of the next one. None once there are to be no more.
    least: Option<u64>,
    /// What those that failed have found.
    findings: Option<Evidence>,
}

impl<'a> Attempts<'a> {
    pub(super) fn new(schedule: &'a Schedule<'a>, are_scheduled: bool) -> Self {
        Self { schedule, least: are_scheduled.then_some(GLANCE_WORK), findings: None }
    }

    pub(super) fn are_open(&self) -> bool {
        let Schedule { system, options, budget, .. } = *self.schedule;
        self.least.is_some()
            && budget.reason().is_none()
            && is_allowed(system, options.engine, budget)
    }

    /// Makes the attempts that are left up to this much work, and in a favoured network one more.
    pub(super) fn up_to(&mut self, work: u64, why: &str) -> Option<Evidence> {
        let Schedule { system, budget, .. } = *self.schedule;
        self.are_open().then_some(())?;
        let most = more_than(work).filter(|_| is_favoured(system, budget)).unwrap_or(work);
        // A glance is no use where a longer attempt would follow at once.
        let first = most.min(SYMBOLIC_WORK[0]);
        loop {
            let work = self.least.filter(|&it| it <= most && self.are_open())?.max(first);
            if let Some(answer) = self.make(work, why) {
                return Some(answer);
            }
        }
    }

    fn make(&mut self, work: u64, why: &str) -> Option<Evidence> {
        let Schedule { system, options, budget, .. } = *self.schedule;
        let findings = self.findings.get_or_insert_with(|| evidence::blank(system));
        self.least = match evidence::gather(system, options, budget, work, why, findings) {
            Ok(()) => return self.findings.take(),
            Err(Failure::Stopped(OUT_OF_WORK)) => more_than(work),
            // Only the list or the count is missing, which no other method would give sooner.
            Err(Failure::Stopped(Stopped { reason })) if findings.has_the_main_answers() => {
                findings.found.stop_reason = Some(reason);
                return self.findings.take();
            }
            Err(_) => None,
        };
        None
    }

    /// Makes some if the reduced graph seems to have many paths. It splits the network for that,
    /// searches the easy parts first, and leaves them for the reduced search.
    pub(super) fn if_paths_are_many(
        &mut self,
        product: &mut Option<Product>,
        task: &Task,
    ) -> Option<Evidence> {
        let Schedule { system, budget, .. } = *self.schedule;
        self.are_open().then_some(())?;
        let product = product.insert(Product::new(system, budget).ok()?);
        let breadth = product.breadth(budget);
        breadth.has_many_paths().then(|| product.search_the_narrow(task))?;
        (!product.is_over()).then_some(())?;
        if breadth.states >= CROWDED {
            return self.up_to(SYMBOLIC_WORK[0], "as the reduced graph seems to have many states");
        }
        (breadth.states >= GLANCE_STATES || is_favoured(system, budget)).then_some(())?;
        self.up_to(GLANCE_WORK, "as the reduced graph seems to have many paths")
    }

    pub(super) fn add_findings_to(&mut self, evidence: &mut Evidence) {
        if let Some(findings) = self.findings.take() {
            evidence.add_partial(findings, self.schedule.options);
        }
    }
}

/// The fewest and the most defaults, if this engine is asked for or is worth a turn and answers.
pub(crate) fn extremes(
    system: &System,
    options: &Options,
    budget: &Arc<Budget>,
) -> Option<Evidence> {
    let mut found = evidence::blank(system);
    let mut look = |work, why: &str| {
        attempt(system, work, budget, why, |space, system, _| {
            evidence::add_endstates(space.endstates()?.as_ref(), system, options, &mut found)
        })
    };
    let ended = if options.engine == Some(Engine::Symbolic) {
        as_requested(look)?
    } else {
        is_allowed(system, options.engine, budget).then_some(())?;
        Product::new(&budget.govern(system), budget)
            .ok()?
            .breadth(budget)
            .has_many_paths()
            .then_some(())?;
        let attempts = if is_favoured(system, budget) { 2 } else { 1 };
        let mut ends = SYMBOLIC_WORK[..attempts]
            .iter()
            .map(|&work| look(work, "as branching on fates gave up"));
        Ok(ends.find(|ended| !matches!(ended, Err(Failure::Stopped(OUT_OF_WORK))))?.ok()?)
    };
    found.found.stop_reason = ended.err().map(|stopped| stopped.reason);
    Some(found)
}
