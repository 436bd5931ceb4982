//! One scenario: its outcomes, and its verdict where that comes cheaply.

use seqclear_model::{Model, Network};

use crate::answer::{Options, Outcomes};
use crate::queries::outcomes::{listing, wants};
use crate::solve::{Fact, HELPFUL, Problem, Want};
use crate::support::Threads;

pub(super) fn solve(
    network: &Network,
    model: &Model,
    options: &Options,
    threads: &Threads,
) -> Outcomes {
    // Without swaps the order changes nothing, so no ordering is followed or written out.
    let has_swaps = network.has_swaps();
    let search = listing(network, options);
    let search = &if has_swaps { search } else { Options { list: 0, max_ordering: 0, ..search } };
    let problem = Problem {
        threads: threads.clone(),
        samples: (!has_swaps).then_some(0),
        default_sets: options.list.max(1),
        ..Problem::new(network, model, search)
    };
    problem.solve(|solver| {
        let stop_reason = solver.run(|evidence| match has_swaps {
            true => wants(&problem, evidence),
            false => vec![Want::needed(Fact::Outcomes), Want::optional(Fact::Figures, HELPFUL)],
        });
        let mut cut_short = None;
        if problem.is_small() && stop_reason.is_none_or(|reason| !reason.is_limit()) {
            let cheap = |fact| Want::optional(fact, problem.first_reduced_search());
            cut_short = solver.run(|_| vec![cheap(Fact::Verdict), cheap(Fact::EndstateCount)]);
        }
        solver.evidence.outcomes(cut_short.or(stop_reason), options)
    })
}
