//! The search of every state. It is the fastest for each state, gives the shortest witnesses, and
//! alone gives run lengths. Each turn starts afresh with far more states than the last, so that no
//! large store waits while another method needs the memory.

mod conclusions;

use std::sync::Arc;

use seqclear_model::System;

use super::seeking::ordering_found;
use super::{Ended, Method, Turn, needs_endstates};
use crate::answer::{Exploration, ReachMethod, Reduce, Search, StopReason};
use crate::engine::search::{Backend, InMemory, SearchKey, Searcher, Traversal, Visited};
use crate::solve::evidence::Searched;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, LAST_RESORT, Want, Work};
use crate::solve::{Evidence, Finding};
use crate::spaces::Sought;
use crate::spaces::unreduced::Unreduced;
use crate::support::{Budget, Stopped, size};
use crate::tuning::SHORT_BITS;
pub(super) use conclusions::FEW_STATES;
use conclusions::{Finished, conclude};

/// The turn that searches a small network. The one before it is for a tiny one.
const SMALL: u32 = 1;
/// The last turn, if another method can go on from there.
const LARGE: u32 = 3;

pub(super) struct FullSearch {
    /// The one that it looks for, if not for the endstates.
    condition: Option<usize>,
    /// The number of the next turn. None if there is to be no other.
    next: Option<u32>,
    /// They hint at a space without end.
    has_long_rates: bool,
    partial: Option<Partial>,
}

/// What a turn that gave up has found.
enum Partial {
    /// A small search is kept, as its conclusions are seldom needed.
    Kept(Box<Traversal>, Arc<Budget>),
    Concluded(Box<Searched>),
}

fn work_of(job: &Job, turn: u32) -> Work {
    match turn {
        0 => job.tiny_search(),
        SMALL => job.small_search(),
        _ => job.small_search().saturating_mul(10_u64.saturating_pow(turn - 1).saturating_mul(3)),
    }
}

/// The states that this work pays for. Those of a large network cost more.
pub(crate) fn full_states(system: &System, work: Work) -> u64 {
    (work / (size(system).max(200) as u64 / 2)).max(1)
}

/// Whether no other search can give the fact.
fn is_its_own(job: &Job, fact: Fact) -> bool {
    fact == Fact::States || job.options.reduce == Reduce::Off || !job.tuning().has_reduced_search
}

/// Whether the distinct rates alone have taken this work. In a market most states have a new one.
fn has_many_rates(visited: &Visited, work: Work) -> bool {
    let layout = &visited.layout;
    layout.value_count() as u64 * (2000 + 200 * layout.longest_value() as u64) > work
}

impl FullSearch {
    pub(super) fn new(condition: Option<usize>) -> Self {
        Self { condition, next: Some(0), has_long_rates: false, partial: None }
    }

    /// The number of the largest turn that fits. None for one without a limit.
    fn size_of(&self, job: &Job, turn: &Turn) -> Option<u32> {
        let is_own = turn.wants.iter().any(|want| is_its_own(job, want.fact));
        let needs_all = turn.wants.iter().any(|it| it.is_needed() && it.fact == Fact::States);
        if needs_all || is_own && turn.is_unlimited() {
            return None;
        }
        let next = self.next.expect("it is due");
        let last = if next <= SMALL { SMALL } else { next.max(LARGE) };
        Some((next..=last).rev().find(|&size| work_of(job, size) <= turn.until).unwrap_or(next))
    }

    fn for_endstates(
        &mut self,
        job: &Job,
        turn: &Turn,
        stint: &Stint,
        evidence: &mut Evidence,
    ) -> Ended {
        let (own, system) = (&stint.budget, &stint.budget.govern(&job.system));
        // A small search is over before a save or a message would pay.
        let backend = if stint.is_small { &InMemory } else { job.backend };
        let mut space = Unreduced::new(system, job.tuning());
        let searcher = stint.search(job, system, &mut space, backend);
        let is_remote = searcher.visited.remote.is_some();
        self.partial = None;
        if let Some(reason) = own.reason() {
            if stint.is_small && !reason.ends_every_method() {
                self.partial = Some(Partial::Kept(Box::new(searcher.suspend()), Arc::clone(own)));
                return Err(Stopped { reason });
            } else if !needs_endstates(&turn.wants) {
                searcher.into_visited();
                return Err(Stopped { reason });
            }
        }
        let finished = Finished::new(searcher);
        let mut searched = conclude(job, system, own, space, finished);
        if let Some(reason) = searched.found.stop_reason {
            (searched.is_listed, searched.is_whole) = (false, false);
            self.partial = Some(Partial::Concluded(Box::new(searched)));
            return Err(Stopped { reason });
        }
        if is_remote && searched.found.states <= FEW_STATES {
            add_details(job, &mut searched.found);
        }
        evidence.add_complete(searched);
        Ok(())
    }
}

/// The limits of one turn.
struct Stint {
    budget: Arc<Budget>,
    is_small: bool,
    /// That which its distinct rates may take.
    work: Work,
}

impl Stint {
    fn unlimited(job: &Job) -> Self {
        Self { budget: job.budget.apart(), is_small: false, work: Work::MAX }
    }

    /// Visits every state, in a compact store unless the analysis is sure to need a plain one.
    fn search<'s, 'u>(
        &'s self,
        job: &'s Job,
        system: &System,
        space: &'s mut Unreduced<'u>,
        backend: &dyn Backend,
    ) -> Searcher<'s, Unreduced<'u>> {
        let (own, options) = (&self.budget, job.options);
        let search = Traversal::new(system, options.search).on(backend, SearchKey::Full, own);
        let mut searcher = Searcher::new(search, space, &job.threads, own);
        let is_spent = |visited: &Visited| has_many_rates(visited, self.work);
        let mut more = true;
        if !options.path_stats && searcher.is_in_memory_alone() {
            // A small search often ends soon, and would have to change back.
            let states = job.tuning().compact_states * if self.is_small { 20 } else { 1 };
            more = searcher.run_to_unless(states, &is_spent);
            if more && !searcher.space().may_loop() {
                searcher.make_compact();
            }
        }
        if more && searcher.run_to_unless(u64::MAX, &is_spent) {
            own.stop(StopReason::Steps);
        }
        searcher
    }

    fn for_condition(&self, job: &Job, at: usize, evidence: &mut Evidence) -> Ended {
        let system = self.budget.govern(&job.system);
        let mut space = Sought::new(&system, job.conditions[at], job.tuning());
        let search = Traversal::new(&system, Search::Bfs);
        let mut searcher = Searcher::new(search, &mut space, &job.threads, &self.budget);
        let more =
            searcher.run_until(&|it| !it.endstates.is_empty() || has_many_rates(it, self.work));
        if more && searcher.visited.endstates.is_empty() {
            self.budget.stop(StopReason::Steps);
        }
        let visited = searcher.into_visited();
        if job.options.reduce == Reduce::Off {
            evidence.add_attempt(at, ReachMethod::Full, visited.states);
        }
        let found =
            Finding::new(ordering_found(&space, &visited, &self.budget)?, ReachMethod::Full);
        evidence.add_finding(at, Finding { states: visited.states, ..found });
        Ok(())
    }
}

/// A cluster does not work out run lengths or tell loops apart. For a small space one process can.
fn add_details(job: &Job, found: &mut Exploration) {
    let stint = Stint::unlimited(job);
    let system = &stint.budget.govern(&job.system);
    let mut space = Unreduced::new(system, job.tuning());
    let finished = Finished::new(stint.search(job, system, &mut space, &InMemory));
    let alone = conclude(job, system, &stint.budget, space, finished).found;
    match alone.stop_reason {
        Some(reason) if reason.cuts_short() => _ = job.budget.stop(reason),
        Some(_) => {}
        None => {
            (found.fair_loop, found.loop_count, found.loops) =
                (alone.fair_loop, alone.loop_count, alone.loops);
            (found.shortest, found.longest, found.orderings) =
                (alone.shortest, alone.longest, alone.orderings);
            found.shortest_defaulting = alone.shortest_defaulting;
            found.longest_defaulting = alone.longest_defaulting;
        }
    }
}

impl<'a> Method<'a> for FullSearch {
    fn name(&self) -> &'static str {
        "full search"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let may_run = job.options.reduce != Reduce::On;
        let serves = match (self.condition, want.fact) {
            (Some(at), fact) => may_run && fact == Fact::Holds(at),
            (None, Fact::States | Fact::Loops) => true,
            (None, fact) => may_run && fact.is_of_endstates(),
        };
        let (next, is_own) = (self.next.filter(|_| serves)?, is_its_own(job, want.fact));
        if self.has_long_rates {
            return is_own.then_some(LAST_RESORT);
        }
        // Where the paths of the reduced search seldom meet, it has left out most states.
        let is_hopeless = evidence.hints.do_paths_meet(self.condition) == Some(false);
        match next {
            0 => Some(3),
            _ if next > LARGE && !is_own => None,
            _ if next > SMALL && is_hopeless && !is_own && want.fact != Fact::Loops => None,
            _ => Some(work_of(job, next).min(LAST_RESORT)),
        }
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        let number = self.size_of(job, turn);
        let is_small = number.is_some_and(|number| number <= SMALL);
        self.next = None;
        let is_asked_for = job.options.path_stats && turn.is_for(Fact::States);
        if !(is_asked_for || is_small && job.is_small() || turn.is_worth_exact_states(job)) {
            return Ok(());
        } else if number.is_some() {
            job.budget.overdue()?;
        }
        job.budget.monitor.note("full search");
        let limited = |number| {
            let work = work_of(job, number);
            let states = full_states(&job.system, work);
            // Whoever lists the endstates is promised every figure of a small network.
            let is_patient = is_asked_for
                || turn.wants.iter().any(|it| it.is_needed() && it.fact == Fact::Endstates);
            let work = if is_patient { Work::MAX } else { work };
            Stint { budget: job.budget.apart().part(states, SHORT_BITS), is_small, work }
        };
        let stint = number.map_or_else(|| Stint::unlimited(job), limited);
        let ended = match self.condition {
            Some(at) => stint.for_condition(job, at, evidence),
            None => self.for_endstates(job, turn, &stint, evidence),
        };
        let Err(Stopped { reason }) = ended else { return Ok(()) };
        let (own, users) = (&stint.budget.limits, &job.budget.limits);
        match reason {
            StopReason::Steps => {}
            StopReason::States if own.max_states < users.max_states => {}
            StopReason::NumberSize if own.max_bits < users.max_bits => self.has_long_rates = true,
            _ => return ended,
        }
        job.budget.monitor.note("full search gives up");
        self.next = number.map(|number| number + 1);
        Ok(())
    }

    fn finish(&mut self, job: &Job<'a>, wants: &[Want], evidence: &mut Evidence) {
        match self.partial.take_if(|_| needs_endstates(wants)) {
            Some(Partial::Concluded(searched)) => evidence.add_partial(job, *searched),
            Some(Partial::Kept(search, own)) if own.overdue().is_ok() => {
                let system = &own.govern(&job.system);
                let mut space = Unreduced::new(system, job.tuning());
                let finished =
                    Finished::new(Searcher::new(*search, &mut space, &job.threads, &own));
                evidence.add_partial(job, conclude(job, system, &own, space, finished));
            }
            _ => {}
        }
    }
}
