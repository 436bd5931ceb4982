//! What an answer about endstates leaves out: the outcomes of fair orderings that never end.
//!
//! It has a fixed amount of work and no time limit, so that it is the same in every complete report.

use std::time::Duration;

use seqclear_model::{BankId, System};

use super::schedule::Method;
use super::{explore_alone, fair_loops};
use crate::answer::{Exploration, Limits, Options, OtherOutcomes, Reduce, StopReason, Verdict};
use crate::bounds::fates::{Books, Propagator, Rules, Subject};
use crate::runs::{Known, has_short_rates};
use crate::support::{Budget, Threads, at_risk, size};
use crate::tuning::{ENDING_SIZE, FIRST_SEARCH, SHORT_BITS, SMALL_TRIAL};

/// None if there are none, or if the exploration describes them itself.
pub(crate) fn beside_exploration(
    system: &System,
    found: &Exploration,
    options: &Options,
) -> Option<OtherOutcomes> {
    let is_finite = found.is_complete() && found.reachable_states.is_some();
    let has_none =
        found.stabilizes == Verdict::Always || is_finite && found.fair_loop == Some(false);
    if has_none || found.limit.is_some() || found.enclosure.is_some() {
        return None;
    }
    let is_small = found.reachable_states.as_ref().is_some_and(|it| *it <= SMALL_TRIAL.into());
    let is_tiny = found.is_complete() && found.states <= FIRST_SEARCH && !found.loops.is_empty();
    of(system, is_finite && is_small || is_tiny, found.stop_reason, options)
}

/// The same beside a search that did not ask whether every ordering ends.
pub(crate) fn beside_optimum(
    system: &System,
    stop_reason: Option<StopReason>,
    options: &Options,
) -> Option<OtherOutcomes> {
    if system.model().is_monotone() {
        return None;
    }
    let has_swaps = !system.network().swaps().is_empty();
    let may_search = has_swaps
        && stop_reason.is_none()
        && size(system) <= ENDING_SIZE
        && has_short_rates(system);
    if may_search {
        let states = FIRST_SEARCH + 4 * at_risk(system).len() as u64;
        let (limits, monitor) = (limits(options, states), options.monitor.child());
        let brief = Options { reduce: Reduce::On, list: 0, max_ordering: 0, ..<_>::default() };
        let brief = Options { limits, monitor, threads: options.threads, ..brief };
        if explore_alone(system.network(), system.model(), &brief).stabilizes == Verdict::Always {
            return None;
        }
    }
    of(system, may_search, stop_reason, options)
}

fn limits(options: &Options, max_states: u64) -> Limits {
    Limits { timeout: Duration::MAX, max_states, max_bits: SHORT_BITS, ..options.limits }
}

fn of(
    system: &System,
    may_search: bool,
    stop_reason: Option<StopReason>,
    options: &Options,
) -> Option<OtherOutcomes> {
    // Without swaps all fair orderings have one outcome.
    if system.network().swaps().is_empty() {
        return None;
    }
    if may_search {
        let whole = Budget::new(&limits(options, u64::MAX), &options.monitor.child());
        let budget = Method::Trial(SMALL_TRIAL).budget(system, &whole);
        let known = Known::new(system.network().banks().len(), 1, Subject::LongRun);
        let threads = Threads::new(options.threads);
        if let Ok(loops) = fair_loops(&budget.govern(system), None, known, &threads, &budget) {
            let most = loops.witnesses.iter().map(|proven| proven.defaults.len()).max()?;
            let toppled = |bank: &BankId| !loops.rates[bank.index()].start().is_one();
            let banks = system.network().bank_ids().filter(toppled).collect();
            return Some(OtherOutcomes { is_exact: true, most, banks });
        }
    }
    let mut banks = at_risk(system);
    let has_room = !matches!(stop_reason, Some(StopReason::Memory | StopReason::Interrupted));
    if let Some(books) = has_room.then(|| Books::new(system)).flatten() {
        if books.always_converges() {
            return None;
        }
        let root = Propagator::root(&Rules::new(&books, Subject::LongRun));
        let may_default = |bank: &BankId| {
            root.iter().all(|root| root.banks[bank.index()].defaults != Some(false))
        };
        banks.retain(may_default);
    }
    Some(OtherOutcomes { is_exact: false, most: banks.len(), banks })
}
