//! The reduced search of one part, and the ways in which that part can end or loop.

use seqclear_model::{BankId, Number, Part};

use crate::analysis::{self, Components, Endstates, Graph};
use crate::budget::{Budget, Stopped};
use crate::fairness::Lasso;
use crate::packed::StateId;
use crate::reduced::Reduced;
use crate::search::{Searcher, Threads, Visited};
use crate::{Options, StopReason};

/// At this many states a search whose edges are short asks whether it should go on.
const CROWDED: u64 = 20_000;
const SHORT_EDGE: u64 = 16;

pub(super) struct Outcomes {
    pub(super) part: Part,
    pub(super) visited: Visited,
    /// The part's endstates, each with its number of defaults, fewest first.
    pub(super) ends: Vec<(StateId, u32)>,
    /// Whether those are all.
    pub(super) whole: bool,
    /// In the banks of the whole system. If there is no reason to stop, none means none exists.
    pub(super) loops: Vec<Lasso>,
    pub(super) stop_reason: Option<StopReason>,
}

impl Outcomes {
    /// Returns None if the space turned out crowded and `give_up` said so.
    pub(super) fn search(
        part: Part,
        options: &Options,
        threads: &Threads,
        budget: &std::sync::Arc<Budget>,
        give_up: &mut dyn FnMut() -> bool,
    ) -> Option<Self> {
        let system = budget.govern(&part.system);
        let mut space = Reduced::new(system.clone(), budget);
        let mut searcher = Searcher::new(&system, &mut space, options.search, threads, budget);
        if searcher.run_to(CROWDED)
            && searcher.space().steps_taken() < SHORT_EDGE * searcher.visited().transitions
            && give_up()
        {
            return None;
        }
        let visited = searcher.finish();
        let whole = budget.reason().is_none();
        let ranked = Endstates::new(&system, &visited).by_defaults.into_iter().zip(0..);
        let ends = ranked.flat_map(|(ids, count)| ids.into_iter().map(move |id| (id, count)));
        let mut loops = Vec::new();
        // With fewer edges than states the graph is a tree.
        if space.may_loop() && (!whole || visited.transitions >= visited.states) {
            budget.begin_grace();
            _ = find_loops(&mut Graph::new(&space, &visited, budget), options, &mut loops);
        }
        for bank in
            loops.iter_mut().flat_map(|lasso| lasso.prefix.iter_mut().chain(&mut lasso.cycle))
        {
            *bank = part.global(*bank);
        }
        let (ends, stop_reason) = (ends.collect(), budget.reason());
        Some(Self { part, visited, ends, whole, loops, stop_reason })
    }

    /// The rate of one of the part's banks in one of its endstates.
    pub(super) fn rate(&self, outcome: u32, bank: BankId) -> Number {
        let state = self.visited.store.state(self.ends[outcome as usize].0);
        self.visited.layout.read(state, bank.index())
    }

    /// The banks that are not pinned, by the part's ids.
    pub(super) fn members(&self) -> impl Iterator<Item = BankId> {
        let system = &self.part.system;
        system.network().bank_ids().filter(|&bank| system.can_default(bank))
    }
}

fn find_loops(
    graph: &mut Graph<Reduced>,
    options: &Options,
    loops: &mut Vec<Lasso>,
) -> Result<(), Stopped> {
    let components = Components::find(graph, |_| {})?;
    for &looping in analysis::loopings(graph, &components)?.iter().take(options.list.clamp(1, 64)) {
        let cycle = analysis::cycle_through(graph, &components, looping)?;
        loops.push(Lasso {
            prefix: graph.ordering_to(looping.entry, usize::MAX)?.unwrap_or_default(),
            cycle: graph.ordering_along(&cycle, usize::MAX)?.unwrap_or_default(),
        });
    }
    Ok(())
}
