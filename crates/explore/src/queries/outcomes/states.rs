//! The turns of the searches of states, which can make an answer exact where rates stay short.

use super::evidence::OutcomeEvidence;
use super::schedule::Inquiry;
use super::searched::{absorb, absorb_loops};
use crate::answer::{Engine, Options, Reduce, StopReason};
use crate::engine::search::InMemory;
use crate::runs::{has_short_rates, suits_a_search};
use crate::solve::schedule::Method;
use crate::solve::{Schedule, explore_alone, fair_loops};
use crate::support::{Stopped, size};
use crate::tuning::{
    FAIR_LOOPS_WORK, FIRST_SEARCH, LOOP_TRIAL, LOOP_TRIAL_BITS, OUTCOME_ENDSTATES,
    OUTCOME_TRIAL_SIZE, SHORT_BITS, SMALL_TRIAL, STATE_WORK, SYMBOLIC_STATES,
};

pub(super) struct StateSearch<'a> {
    inquiry: Inquiry<'a>,
    /// The states of the next search for the endstates. None if no further one would help.
    next: Option<u64>,
    /// The longest rate of the last, in bits.
    bits: usize,
    /// Whether the states may be few enough to visit them all, which has not been tried.
    may_be_few: bool,
}

impl<'a> StateSearch<'a> {
    pub(super) fn new(inquiry: Inquiry<'a>) -> Self {
        Self { inquiry, next: Some(FIRST_SEARCH), bits: 0, may_be_few: true }
    }

    /// A small network has all its states visited, unless the user has asked for the symbolic search.
    pub(super) fn begin(&mut self, evidence: &mut OutcomeEvidence) -> Result<(), Stopped> {
        let Inquiry { system, options, .. } = self.inquiry;
        if options.search.engine == Some(Engine::Symbolic) && has_short_rates(system) {
            self.search(SYMBOLIC_STATES, SHORT_BITS, Reduce::Auto, evidence)?;
        }
        if size(system) <= OUTCOME_TRIAL_SIZE && !evidence.all.proof.is_exact {
            self.trial(SMALL_TRIAL, "as the network is small", evidence)?;
        }
        Ok(())
    }

    /// Searches if the other methods have done enough `work`, or are spent. Returns whether it did.
    pub(super) fn take_turn(
        &mut self,
        work: u64,
        is_spent: bool,
        evidence: &mut OutcomeEvidence,
    ) -> Result<bool, Stopped> {
        let is_counted = evidence.at_rest.is_complete();
        // With the counts at rest known, a search can only show that no ordering does otherwise.
        let is_wanted = match is_counted {
            true => {
                let may_end = self.may_be_few && !evidence.has_limits();
                may_end && evidence.settles.is_none() && !evidence.all.is_complete()
            }
            false => !is_spent || !evidence.all.is_complete(),
        };
        let is_due = |states: &u64| is_spent || work >= states.saturating_mul(STATE_WORK);
        if self.next == Some(FIRST_SEARCH) && is_due(&FIRST_SEARCH) && !self.applies(evidence) {
            (self.next, self.may_be_few) = (None, false);
        }
        let Some(states) = self.next.filter(is_due).filter(|_| is_wanted) else {
            return if is_spent { self.last_trial(evidence) } else { Ok(false) };
        };
        let reduce = if states < SYMBOLIC_STATES { Reduce::On } else { Reduce::Auto };
        let bits =
            if is_counted { self.inquiry.budget.tuning.graph.converging_bits } else { SHORT_BITS };
        let at_least = 4 * self.inquiry.books.at_risk.len() as u64;
        let has_more = self.search(states.max(at_least), bits, reduce, evidence)?;
        let is_last = is_counted && (states >= SYMBOLIC_STATES || self.bits > LOOP_TRIAL_BITS);
        let next = if is_counted { SYMBOLIC_STATES } else { states.saturating_mul(4) };
        self.next = (has_more && !is_last && !evidence.has_limits()).then_some(next);
        Ok(true)
    }

    fn applies(&self, evidence: &OutcomeEvidence) -> bool {
        let is_open = !evidence.at_rest.is_complete() || !evidence.has_no_use_for_loops();
        let books = self.inquiry.books;
        is_open && suits_a_search(&books.system, books)
    }

    /// Loops take a search of every state, which is tried once when nothing else is left.
    fn last_trial(&mut self, evidence: &mut OutcomeEvidence) -> Result<bool, Stopped> {
        let may_be_few = std::mem::take(&mut self.may_be_few) && !evidence.has_limits();
        let is_due = may_be_few && !evidence.has_no_use_for_loops();
        if is_due {
            self.trial(LOOP_TRIAL, "for the outcomes of its loops", evidence)?;
        }
        Ok(is_due)
    }

    /// Visits every state, if there are at most about this many.
    fn trial(
        &mut self,
        states: u64,
        why: &str,
        evidence: &mut OutcomeEvidence,
    ) -> Result<(), Stopped> {
        let Inquiry { system, books, threads, budget, .. } = self.inquiry;
        budget.overdue()?;
        let options = &self.options(u64::MAX, usize::MAX, Reduce::On);
        let schedule = Schedule { system, options, threads, budget, backend: &InMemory };
        let trial = schedule.full(Method::Trial(states), why);
        if !trial.is_complete() {
            self.may_be_few &= self.is_finite() || budget.monitor.longest_rate() <= LOOP_TRIAL_BITS;
            return budget.poll();
        }
        let found = trial.into_report(system);
        (self.next, self.may_be_few) = (None, false);
        absorb(system, books, &found, evidence, budget)?;
        self.inquiry.publish(evidence);
        if found.fair_loop == Some(true) {
            let (own, known) =
                (budget.part(u64::MAX, usize::MAX), evidence.all.witnesses.known.clone());
            let loops =
                fair_loops(&own.govern(system), Some(books), known, FAIR_LOOPS_WORK, threads, &own);
            absorb_loops(loops.map_err(|stopped| budget.stop(stopped.reason))?, evidence);
            self.inquiry.publish(evidence);
            own.reason().map_or(Ok(()), |reason| Err(budget.stop(reason)))?;
        }
        Ok(())
    }

    /// Whether the model itself leaves only finitely many states.
    fn is_finite(&self) -> bool {
        let model = self.inquiry.system.model();
        model.is_monotone() || model.precision().is_some()
    }

    /// Looks for all endstates. Returns whether it might do better with more states.
    fn search(
        &mut self,
        states: u64,
        bits: usize,
        reduce: Reduce,
        evidence: &mut OutcomeEvidence,
    ) -> Result<bool, Stopped> {
        let Inquiry { system, books, budget, .. } = self.inquiry;
        budget.overdue()?;
        let options = self.options(states, bits, reduce);
        let found = explore_alone(system.network(), system.model(), &options);
        let has_more = match found.stop_reason {
            None => false,
            Some(StopReason::NumberSize | StopReason::Converging) => false,
            Some(StopReason::States) => states < budget.limits.max_states,
            Some(reason) => return Err(budget.stop(reason)),
        };
        absorb(system, books, &found, evidence, budget)?;
        self.inquiry.publish(evidence);
        // Rates that grow longer with each search are converging, and no search will end.
        let last = std::mem::replace(&mut self.bits, options.monitor.longest_rate());
        let grows = last > 0
            && self.bits > last.max(self.inquiry.budget.tuning.graph.converging_bits)
            && !self.is_finite();
        Ok(has_more && !grows)
    }

    /// `reduce` applies unless the user has chosen.
    fn options(&self, states: u64, bits: usize, reduce: Reduce) -> Options {
        let own = &self.inquiry.options.search;
        Options {
            reduce: if own.reduce == Reduce::Auto { reduce } else { own.reduce },
            engine: own.engine,
            threads: own.threads,
            limits: self.inquiry.budget.part(states, bits).limits.clone(),
            list: own.list.max(OUTCOME_ENDSTATES),
            monitor: own.monitor.child(),
            max_ordering: own.max_ordering,
            ..Options::default()
        }
    }
}
