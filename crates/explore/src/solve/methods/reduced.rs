//! The reduced search of each independent part. It often has millions of times fewer states than
//! the full search, each of which costs hundreds of times as much.

use std::sync::Arc;

use super::{Ended, Method, Turn, needs_endstates};
use crate::answer::{Goal, StopReason};
use crate::bounds::may_hold_before_the_end;
use crate::engine::search::InMemory;
use crate::solve::Evidence;
use crate::solve::evidence::Factored;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, LAST_RESORT, Want, Work};
use crate::spaces::product::{Pauses, Product, Task, Wanted};
use crate::support::{Budget, Stopped, Threads, size};
use crate::tuning::SHORT_BITS;

/// Where states are costly, a search is so unlikely to end that its work counts this many times.
const COSTLY_HANDICAP: u64 = 8;

/// How far a reduced search goes in each turn.
///
/// Where states are cheap it pauses at ever more of them. Where they are costly even one may take
/// too long, so it runs on one thread, counts its polls, and starts afresh when they are used up.
pub(super) struct Pace {
    due: Work,
    state_work: Work,
    /// Those of the next pause, like the next.
    states: u64,
    bits: usize,
    /// None before the first turn.
    is_costly: Option<bool>,
}

/// One turn of a reduced search.
pub(super) struct Stint {
    pub(super) pauses: Pauses,
    pub(super) threads: Threads,
    /// Its work and its longest rate, if it counts its polls.
    limits: Option<(Work, usize)>,
}

impl Pace {
    pub(super) fn new(job: &Job) -> Self {
        let (due, states) = (job.small_search() + 1, job.first_reduced_states());
        let state_work = job.tuning().state_work;
        Self { due, state_work, states, bits: SHORT_BITS, is_costly: None }
    }

    /// For a search that bounds the endstates after each state, in passes over the whole network.
    pub(super) fn with_passes(job: &Job) -> Self {
        let usual = Self::new(job);
        let passes = size(&job.system) / job.tuning().pass_contracts;
        let state_work = usual.state_work * (1 + passes) as u64;
        Self { due: usual.due.max(usual.states * state_work), state_work, ..usual }
    }

    /// Long rates hint at a space without end, in which no optional fact is worth more work.
    pub(super) fn due(&self, want: Want) -> Work {
        if self.bits > SHORT_BITS && !want.is_needed() { LAST_RESORT } else { self.due }
    }

    /// None if it turns out that the turn should wait.
    pub(super) fn begin(&mut self, job: &Job, turn: &Turn) -> Option<Stint> {
        let threads = job.threads.clone();
        if turn.is_unlimited() {
            return Some(Stint { pauses: Pauses::NEVER, threads, limits: None });
        }
        if *self.is_costly.get_or_insert_with(|| !job.suits_a_search()) {
            let first = COSTLY_HANDICAP * job.first_reduced_search();
            if turn.until < first || !turn.is_needed() {
                self.due = if turn.is_needed() { first } else { LAST_RESORT };
                return None;
            }
            job.budget.monitor.note("reduced search by polls");
            let limits = Some((turn.until / COSTLY_HANDICAP, self.bits.saturating_mul(4)));
            return Some(Stint { pauses: Pauses::NEVER, threads: Threads::new(1), limits });
        }
        while self.states.saturating_mul(4) <= turn.until / self.state_work {
            self.states *= 4;
        }
        Some(Stint {
            pauses: Pauses { states: self.states, bits: self.bits },
            threads,
            limits: None,
        })
    }

    /// It has paused at its states, or at its bits if `is_long`.
    pub(super) fn pause(&mut self, job: &Job, is_long: bool) {
        job.budget.monitor.note("reduced search pauses");
        match is_long {
            true => self.bits = self.bits.saturating_mul(4),
            false => self.states = self.states.saturating_mul(4),
        }
        // Exact arithmetic takes time with the square of the bits.
        let length = (self.bits / SHORT_BITS) as u64;
        let work = self.states.saturating_mul(self.state_work);
        let work =
            work.max(job.first_reduced_search() + 1).saturating_mul(length.saturating_pow(2));
        self.due = work.min(LAST_RESORT);
    }

    /// Whether it was stopped by a limit that only this turn had.
    pub(super) fn is_given_up(
        &mut self,
        job: &Job,
        turn: &Turn,
        reason: Option<StopReason>,
        own: &Budget,
    ) -> bool {
        let is_long = reason == Some(StopReason::NumberSize)
            && own.limits.max_bits < job.budget.limits.max_bits;
        if reason.is_none_or(StopReason::ends_every_method) || !(is_long || own.is_out_of_polls()) {
            return false;
        }
        self.bits = self.bits.saturating_mul(if is_long { 4 } else { 1 });
        self.due = turn.next();
        true
    }
}

impl Stint {
    /// For a search that begins in it.
    pub(super) fn budget(&self, job: &Job) -> Arc<Budget> {
        let poll_work = job.tuning().state_work.max(50 * size(&job.system) as u64);
        let (work, bits) = self.limits.unwrap_or((LAST_RESORT, usize::MAX));
        job.polled(work, poll_work, bits)
    }
}

pub(super) struct ReducedSearch {
    pace: Pace,
    paused: Option<Factored>,
}

impl ReducedSearch {
    pub(super) fn new(job: &Job) -> Self {
        Self { pace: Pace::new(job), paused: None }
    }

    /// Splits the network, or takes up the paused search.
    fn resume(
        &mut self,
        job: &Job,
        turn: &Turn,
        stint: &Stint,
        evidence: &Evidence,
    ) -> Result<Factored, (Stopped, Arc<Budget>)> {
        let goal = match turn.wants[..] {
            [Want { fact: Fact::Extreme(goal), .. }] if job.conditions.is_empty() => Some(goal),
            _ => None,
        };
        let may_aim = |it: &Factored| goal.is_some() && it.aim().is_none() && it.product.may_aim();
        if let Some(paused) = self.paused.take().filter(|paused| !may_aim(paused)) {
            return Ok(paused);
        }
        let budget = stint.budget(job);
        let split = || {
            job.budget.overdue().and_then(|()| Product::new(&budget.govern(&job.system), &budget))
        };
        let product = split().map_err(|stopped| (stopped, Arc::clone(&budget)))?;
        let aim = goal.filter(|_| product.may_aim());
        let has_verdict = turn.is_for(Fact::Verdict) || turn.is_for(Fact::Endstates);
        let aim_at = |goal: Goal| {
            job.budget.monitor.note("reduced search for the best endstate");
            product.aiming_at(goal, evidence.best_defaults(goal).as_deref())
        };
        let wanted =
            aim.map_or(if has_verdict { Wanted::Verdict } else { Wanted::Endstates }, aim_at);
        let bar = aim.and_then(|goal| evidence.best_defaults(goal)).map(|banks| banks.len());
        Ok(Factored { product, budget, wanted, bar })
    }
}

impl<'a> Method<'a> for ReducedSearch {
    fn name(&self) -> &'static str {
        "reduced search"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let aim = self.paused.as_ref().and_then(Factored::aim);
        let serves = match want.fact {
            _ if evidence.factored.is_some() => false,
            fact if aim.is_some() => aim.map(Fact::Extreme) == Some(fact),
            Fact::Holds(at) => !may_hold_before_the_end(job.conditions[at]),
            fact => fact.is_of_endstates(),
        };
        serves.then(|| self.pace.due(want))
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        let Some(stint) = self.pace.begin(job, turn) else { return Ok(()) };
        job.budget.monitor.note("reduced search");
        let is_first = self.paused.is_none() && stint.limits.is_none() && !turn.is_unlimited();
        let mut factored = match self.resume(job, turn, &stint, evidence) {
            Ok(begun) => begun,
            Err((stopped, own)) if self.pace.is_given_up(job, turn, Some(stopped.reason), &own) => {
                return Ok(());
            }
            Err((stopped, _)) => return Err(stopped),
        };
        let aim = factored.aim();
        let Factored { product, budget, wanted, .. } = &mut factored;
        let wanted = *wanted;
        // A checkpoint or a cluster holds only the graph that every turn would search.
        let backend = if stint.limits.is_some() || aim.is_some() { &InMemory } else { job.backend };
        let task = Task { options: job.options, threads: &stint.threads, budget, backend, wanted };
        if is_first && evidence.hints.breadth.is_none() && super::symbolic::may_run(job) {
            let breadth = *evidence.hints.breadth.insert(product.breadth(budget));
            if breadth.has_many_paths(job.tuning()) {
                product.search_the_narrow(&task);
                if !product.is_over() {
                    self.pace.due = job.first_reduced_search();
                    self.paused = Some(factored);
                    return job.budget.poll();
                }
            }
        }
        product.search(&task, stint.pauses);
        if let Some(pause) = product.pause() {
            evidence.hints.see_paths(None, pause.paths_meet);
            evidence.hints.has_long_rates = pause.is_long;
            self.pace.pause(job, pause.is_long);
            self.paused = Some(factored);
            return Ok(());
        }
        let reason = product.stop_reason();
        if self.pace.is_given_up(job, turn, reason, budget) {
            return Ok(());
        }
        log::debug!("reduced search: {product}");
        budget.lift_polls();
        evidence.hints.see_paths(None, false);
        evidence.hints.has_long_rates = reason.is_some_and(StopReason::is_of_rates);
        evidence.add_factored(job, factored)?;
        reason.map_or(Ok(()), |reason| Err(Stopped { reason }))
    }

    /// A paused search ends at once under a stopped budget, and then has its states to show.
    fn finish(&mut self, job: &Job<'a>, wants: &[Want], evidence: &mut Evidence) {
        let Some(mut factored) = self.paused.take_if(|_| needs_endstates(wants)) else {
            return;
        };
        let Factored { product, budget, wanted, .. } = &mut factored;
        let wanted = *wanted;
        budget.stop(job.budget.reason().unwrap_or(StopReason::Inconclusive));
        let (options, threads, backend) = (job.options, &job.threads, &InMemory);
        product.search(&Task { options, threads, budget, backend, wanted }, Pauses::NEVER);
        evidence.factored = Some(factored);
    }
}
