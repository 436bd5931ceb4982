//! Evidence of an infinite ordering in a part: a loop, or banks that are proven never to finish.

use std::collections::BTreeSet;

use seqclear_model::{BankId, Part};

use crate::answer::Options;
use crate::bounds::convergence::Prover;
use crate::engine::analysis;
use crate::engine::analysis::Graph;
use crate::engine::packed::StateId;
use crate::runs::fairness::Lasso;
use crate::spaces::reduced::Reduced;
use crate::support::{Stopped, at_risk, shortest_cycle};

/// In the banks of the whole system.
#[derive(Default)]
pub(super) struct Infinite {
    pub(super) loops: Vec<Lasso>,
    /// Steps, and banks among which one is always updatable as long as only they move.
    pub(super) endless: Option<[Vec<BankId>; 2]>,
}

impl Infinite {
    pub(super) fn is_known(&self) -> bool {
        self.endless.is_some() || !self.loops.is_empty()
    }

    /// Replaces what an earlier look found, which a search that was resumed would not know.
    pub(super) fn look(
        &mut self,
        graph: &mut Graph<Reduced>,
        part: &Part,
        may_loop: bool,
        nothing_ends: bool,
        prover: Option<&Prover>,
        options: &Options,
    ) -> Result<(), Stopped> {
        let global = |banks: Vec<BankId>| banks.into_iter().map(|bank| part.global(bank)).collect();
        let everyone = at_risk(&part.system);
        let endless = match (graph.visited.endless, prover) {
            _ if nothing_ends => Some([Vec::new(), everyone]),
            (Some(id), _) => Some([ordering_to(graph, id)?, everyone]),
            (None, Some(prover)) => among_the_busy(graph, prover)?,
            _ => None,
        };
        self.endless = endless.map(|endless| endless.map(global));
        if may_loop {
            let lassos = analysis::lassos(graph, options.list.clamp(1, 64))?.into_iter();
            let lasso = |one: Lasso| Lasso { prefix: global(one.prefix), cycle: global(one.cycle) };
            self.loops = lassos.map(lasso).collect();
        }
        Ok(())
    }
}

fn ordering_to(graph: &mut Graph<Reduced>, id: StateId) -> Result<Vec<BankId>, Stopped> {
    Ok(graph.ordering_to(id, usize::MAX)?.unwrap_or_default())
}

/// The way to a state with long fractions usually ends among the banks that converge.
pub(crate) fn among_the_busy(
    graph: &mut Graph<Reduced>,
    prover: &Prover,
) -> Result<Option<[Vec<BankId>; 2]>, Stopped> {
    let (space, visited, tries) = (graph.space, graph.visited, graph.budget.tuning.endless_tries);
    let state = |id| space.unpack(&visited.layout, &visited.store.state(id));
    let mut newest: Vec<StateId> = visited.store.newest().collect();
    newest.sort_by_cached_key(|&id| state(id).rates().iter().map(|rate| rate.bits()).max());
    for &id in newest.iter().rev().take(tries) {
        // An early part of the way has shorter fractions, and gives a shorter witness.
        let mut path = graph.path_to(id, usize::MAX)?.unwrap_or_default();
        path.truncate(64);
        let steps = graph.ordering_through(&path, usize::MAX)?.unwrap_or_default();
        let mut busy = steps[steps.len() / 2..].to_vec();
        busy.sort_unstable();
        busy.dedup();
        for path in [&path[..path.len().div_ceil(2)], &path] {
            let state = space.unpack(&visited.layout, &path[path.len() - 1]);
            let cycle = |&bank: &BankId| shortest_cycle(space.system(), &state, &busy, bank);
            let cycles: BTreeSet<_> = busy.iter().take(tries).filter_map(cycle).collect();
            let mut sets = std::iter::once(&busy).chain(cycles.iter().filter(|&set| *set != busy));
            if let Some(banks) = sets.find_map(|set| prover.endless_among(&state, set)) {
                graph.budget.monitor.note("endless run among some banks");
                return Ok(graph.ordering_through(path, usize::MAX)?.map(|steps| [steps, banks]));
            }
        }
    }
    Ok(None)
}
