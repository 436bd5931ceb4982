//! One scenario: its outcomes, and its verdict where that comes cheaply.

use seqclear_model::{Model, Network, System};

use super::Summary;
use crate::answer::{Limits, Options, OutcomeOptions, Reduce, Verdict};
use crate::bounds::fates::Books;
use crate::queries::outcomes::{firm_verdict, outcomes_on};
use crate::runs::suits_a_search;
use crate::solve::{debts_only, explore_alone};
use crate::support::{Budget, Threads, size};
use crate::tuning::{FIRST_SEARCH, OUTCOME_TRIAL_SIZE, SHORT_BITS};

pub(super) fn summarise(
    network: &Network,
    model: &Model,
    options: &Options,
    threads: &Threads,
) -> Summary {
    // A search of every state would only add the run lengths.
    let reduce = if options.reduce == Reduce::Auto { Reduce::On } else { options.reduce };
    let brief = Options { reduce, list: 0, max_ordering: 0, ..options.clone() };
    if !network.has_swaps() {
        return Summary::of_debts(explore_alone(network, model, &brief));
    }
    let (search, clock) =
        (options.clone(), Budget::new(&options.limits, &options.monitor, &options.tuning));
    let mut found =
        outcomes_on(threads, network, model, &OutcomeOptions { search, ..<_>::default() });
    let is_wanted = found.limit_reached().is_none()
        && (found.stabilizes == Verdict::Unknown || found.endstate_count.is_none());
    if is_wanted && has_a_cheap_verdict(&clock.govern(&System::new(network, model.clone()))) {
        let Limits { max_states, max_bits, .. } = options.limits;
        let (max_states, max_bits) = (max_states.min(FIRST_SEARCH), max_bits.min(SHORT_BITS));
        let limits = Limits { max_states, max_bits, timeout: clock.time_left(), ..options.limits };
        let ends = explore_alone(network, model, &Options { limits, ..brief });
        found.stop_reason = ends.stop_reason.filter(|it| it.cuts_short()).or(found.stop_reason);
        found.stabilizes = firm_verdict(&ends).unwrap_or(found.stabilizes);
        if ends.is_complete() {
            found.endstate_count = ends.endstate_count;
        }
    }
    found.stop_reason = clock.cut_short().or(found.stop_reason);
    Summary::new(found)
}

fn has_a_cheap_verdict(system: &System) -> bool {
    let (books, is_small) =
        (Books::new(system, &Default::default()), size(system) <= OUTCOME_TRIAL_SIZE);
    // Floats tell at little cost that some swap matters.
    let may_be_debts = is_small || !books.has_swaps();
    may_be_debts && debts_only::applies(system) || is_small && suits_a_search(system, &books)
}
