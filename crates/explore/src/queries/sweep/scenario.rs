//! One scenario: its outcomes, and its verdict where that comes cheaply.

use std::sync::OnceLock;

use seqclear_model::{BankId, Baseline, Model, Network, System};
use serde::{Deserialize, Serialize};

use super::{Harm, Summary};
use crate::answer::{Options, Outcomes};
use crate::bounds::fates::Books;
use crate::queries::outcomes::{listing, wants};
use crate::solve::{Fact, HELPFUL, Problem, Want};
use crate::support::{Budget, Threads};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Answer {
    pub(super) summary: Summary,
    /// For each bank that was asked about, all that befalls the others.
    pub(super) others: Vec<Harm>,
}

/// What all scenarios have in common. The first to be solved reads the contracts for all.
pub(super) struct Common<'a> {
    network: &'a Network,
    unshocked: &'a Network,
    model: &'a Model,
    books: OnceLock<Books>,
    baseline: OnceLock<Baseline>,
}

impl<'a> Common<'a> {
    pub(super) fn new(network: &'a Network, unshocked: &'a Network, model: &'a Model) -> Self {
        Self { network, unshocked, model, books: OnceLock::new(), baseline: OnceLock::new() }
    }

    /// The network may differ from the common one in its external assets and its recoveries.
    pub(super) fn answer(
        &self,
        network: &Network,
        hit: &[BankId],
        options: &Options,
        threads: &Threads,
    ) -> Answer {
        let has_floors = network.banks().iter().any(|bank| !bank.capital_floor.is_zero());
        let found = self.solve(network, has_floors || !hit.is_empty(), options, threads);
        let baseline = self.baseline.get_or_init(|| Baseline::new(self.unshocked, self.model));
        let summary = Summary::new(network, &found, &baseline.impact(network));
        let others = if hit.is_empty() { Vec::new() } else { Harm::of(&found, &summary, hit) };
        Answer { summary, others }
    }

    fn solve(
        &self,
        network: &Network,
        has_bank_figures: bool,
        options: &Options,
        threads: &Threads,
    ) -> Outcomes {
        let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
        let index = |network| System::new(network, self.model.clone());
        let books = self.books.get_or_init(|| Books::unlinked(&index(self.network)));
        let (system, pattern) = match books.system.with_banks_of(network) {
            Some(system) => (system, Some(books)),
            None => (index(network), None),
        };
        // Without swaps the order changes nothing, so no ordering is followed or written out.
        let (has_swaps, search) = (network.has_swaps(), listing(network, options));
        let search =
            &if has_swaps { search } else { Options { list: 0, max_ordering: 0, ..search } };
        let problem = Problem {
            threads: threads.clone(),
            samples: (!has_swaps).then_some(0),
            default_sets: options.list.max(1),
            pattern,
            ..Problem::within(&system, search, budget)
        };
        problem.solve(|solver| {
            let stop_reason = solver.run(|evidence| match has_swaps || problem.is_symbolic() {
                true => wants(&problem, evidence),
                false => vec![Want::needed(Fact::Outcomes), Want::optional(Fact::Figures, HELPFUL)],
            });
            let mut cut_short = None;
            if problem.is_small() && stop_reason.is_none_or(|reason| !reason.is_limit()) {
                let cheap = |fact| Want::optional(fact, problem.first_reduced_search());
                cut_short = solver.run(|_| vec![cheap(Fact::Verdict), cheap(Fact::EndstateCount)]);
            }
            solver.evidence.outcomes_with(cut_short.or(stop_reason), options, has_bank_figures)
        })
    }
}
