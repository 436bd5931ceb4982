//! What an answer about endstates leaves out: the outcomes of fair orderings that never end.
//!
//! It has a fixed amount of work, so that it is the same in every complete report. Only on a large
//! network can the clock end it.

use std::sync::Arc;
use std::time::Duration;

use seqclear_model::{BankId, System};

use super::schedule::Method;
use super::{explore_alone, fair_loops};
use crate::answer::{Exploration, Limits, Options, OtherOutcomes, Reduce, StopReason, Verdict};
use crate::bounds::fates::{Books, Propagator, Rules, Subject};
use crate::runs::{Known, has_short_rates, suits_a_search};
use crate::support::{Budget, Threads, at_risk, size};
use crate::tuning::{ENDING_SIZE, FIRST_SEARCH, SHORT_BITS, SMALL_TRIAL};

/// Adds the other outcomes, unless there are none or the exploration describes them itself.
pub(crate) fn beside_exploration(
    system: &System,
    found: &mut Exploration,
    options: &Options,
    clock: &Arc<Budget>,
) {
    let states = found.reachable_states.as_ref().filter(|_| found.is_complete());
    let has_none =
        found.stabilizes == Verdict::Always || states.is_some() && found.fair_loop == Some(false);
    if has_none || found.limit.is_some() || found.enclosure.is_some() {
        return;
    }
    let is_small = match states {
        Some(states) => *states <= SMALL_TRIAL.into(),
        None => found.is_complete() && found.states <= FIRST_SEARCH && !found.loops.is_empty(),
    };
    found.other_outcomes =
        Others { system, options, clock, stop_reason: &mut found.stop_reason }.find(is_small);
}

/// The same beside a search that did not ask whether every ordering ends.
pub(crate) fn beside_optimum(
    system: &System,
    stop_reason: &mut Option<StopReason>,
    options: &Options,
    clock: &Arc<Budget>,
) -> Option<OtherOutcomes> {
    if system.model().is_monotone() || !system.network().has_swaps() {
        return None;
    }
    let is_small = stop_reason.is_none() && size(system) <= ENDING_SIZE && has_short_rates(system);
    let mut others = Others { system, options, clock, stop_reason };
    let may_search = is_small && suits_a_search(system, &Books::new(system, &options.tuning));
    if may_search && others.always_ends() { None } else { others.find(is_small) }
}

struct Others<'a> {
    system: &'a System,
    options: &'a Options,
    /// Has counted the time of the whole run.
    clock: &'a Arc<Budget>,
    /// That of the report, which is not complete if the user has stopped this part of it.
    stop_reason: &'a mut Option<StopReason>,
}

impl Others<'_> {
    fn limits(&self, max_states: u64) -> Limits {
        Limits { timeout: Duration::MAX, max_states, max_bits: SHORT_BITS, ..self.options.limits }
    }

    fn note(&mut self, reason: Option<StopReason>) {
        *self.stop_reason = self.stop_reason.or(reason.filter(|reason| reason.cuts_short()));
    }

    fn always_ends(&mut self) -> bool {
        let brief = Options {
            reduce: Reduce::On,
            threads: self.options.threads,
            limits: self.limits(FIRST_SEARCH + 4 * at_risk(self.system).len() as u64),
            list: 0,
            max_ordering: 0,
            monitor: self.options.monitor.child(),
            ..Options::default()
        };
        let found = explore_alone(self.system.network(), self.system.model(), &brief);
        self.note(found.stop_reason);
        found.stabilizes == Verdict::Always
    }

    /// From all states if they may be few, and otherwise from the bounds on every ordering.
    fn find(&mut self, is_small: bool) -> Option<OtherOutcomes> {
        let (system, network) = (self.system, self.system.network());
        // Without swaps all fair orderings have one outcome.
        if !network.has_swaps() {
            return None;
        }
        if is_small {
            let whole = Budget::new(
                &self.limits(u64::MAX),
                &self.options.monitor.child(),
                &self.options.tuning,
            );
            let budget = Method::Trial(SMALL_TRIAL).budget(system, &whole);
            let known = Known::new(network.banks().len(), 1, Subject::LongRun);
            let threads = Threads::new(self.options.threads);
            if let Ok(loops) = fair_loops(&budget.govern(system), None, known, 0, &threads, &budget)
            {
                let most = loops.witnesses.iter().map(|proven| proven.defaults.len()).max()?;
                let toppled = |bank: &BankId| !loops.rates[bank.index()].start().is_one();
                let banks = network.bank_ids().filter(toppled).collect();
                return Some(OtherOutcomes { is_exact: true, most, banks });
            }
            self.note(budget.reason());
        }
        let mut banks = at_risk(system);
        let is_pressed =
            matches!(self.stop_reason, Some(StopReason::Memory | StopReason::Interrupted));
        let system = &self.clock.govern(system);
        if !is_pressed && self.clock.overdue().is_ok() {
            let books = Books::new(system, &self.options.tuning);
            if books.always_converges() {
                return None;
            } else if let Ok(root) = Propagator::root(&Rules::new(&books, Subject::LongRun)) {
                banks.retain(|bank| root.banks[bank.index()].defaults != Some(false));
            }
        }
        self.note(self.clock.reason());
        Some(OtherOutcomes { is_exact: false, most: banks.len(), banks })
    }
}
