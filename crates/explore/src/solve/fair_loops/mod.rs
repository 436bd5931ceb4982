//! The outcomes of all fair loops, from a search of every state.
//!
//! An endless ordering of finitely many states comes to stay within some that can all reach each
//! other, and its outcome is the banks in default in any of them. A whole component has the largest
//! outcome. Any smaller one spares some bank, and so lies among the states with that bank at 1.

mod component;

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};
use seqclear_model::{BankId, Number, System};

use crate::answer::{Goal, Search};
use crate::bounds::fates::{Books, Hull};
use crate::engine::analysis::{Components, Graph, MISFIT};
use crate::engine::packed::StateId;
use crate::engine::search::{Searcher, Traversal};
use crate::runs::{Known, Proven, prove_loop};
use crate::spaces::unreduced::Unreduced;
use crate::support::{Budget, Stopped, Threads};
use component::{Component, Member};

#[derive(Default)]
pub(crate) struct FairLoops {
    /// With what was known before, they show the fewest and the most defaults, and every fate.
    pub(crate) witnesses: Vec<Proven>,
    /// Each bank's lowest and highest rate on any fair loop. Empty if there is none.
    pub(crate) rates: Vec<RangeInclusive<Number>>,
    /// The figures of all their states.
    pub(crate) hull: Option<Hull>,
}

/// Fails if the budget is too small for all states. The budget must govern the system.
pub(crate) fn fair_loops(
    system: &System,
    books: Option<&Books>,
    mut known: Known,
    threads: &Threads,
    budget: &Budget,
) -> Result<FairLoops, Stopped> {
    let mut space = Unreduced::new(system);
    let start = Traversal::new(system, Search::Bfs);
    let mut searcher = Searcher::new(start, &mut space, threads, budget);
    searcher.run_to(u64::MAX);
    let visited = searcher.into_visited();
    budget.poll()?;

    let (mut graph, mut loops) = (Graph::new(&space, &visited, budget), FairLoops::default());
    let mut open = Vec::new();
    for members in Components::find(&mut graph, |_| {})?.looping {
        let component = read(system, &mut graph, &members)?;
        if component.is_fair() {
            loops.add_states(system, books, &graph, &members)?;
            open.push(component);
        }
    }
    // The largest outcomes come first, and then each one's parts.
    open.sort_by_cached_key(|component| component.defaults().len());
    let mut met = FxHashSet::default();
    while let Some(component) = open.pop() {
        budget.poll()?;
        let defaults = component.defaults();
        let is_first = loops.witnesses.is_empty();
        if is_first || known.is_beaten(defaults.len()) || known.lacks(&defaults) {
            let proven = witness(system, books, &mut graph, &component)?;
            known.see(&proven);
            loops.witnesses.push(proven);
        }
        let changing = component.changing();
        let may_beat = defaults.len() - changing.len() < known.cost(Goal::Fewest);
        for bank in changing {
            if may_beat || known.has_room() || !known.fates[bank][0] {
                budget.poll()?;
                open.extend(component.sparing(bank).filter(|part| met.insert(part.key())));
            }
        }
    }
    Ok(loops)
}

impl FairLoops {
    fn add_states(
        &mut self,
        system: &System,
        books: Option<&Books>,
        graph: &Graph<Unreduced>,
        members: &[StateId],
    ) -> Result<(), Stopped> {
        let (layout, mut state) = (&graph.visited.layout, system.initial_state());
        for &id in members {
            graph.budget.poll()?;
            layout.unpack(&graph.visited.store.state(id), 0..layout.slots().len(), &mut state);
            books.inspect(|books| books.figures_of(&state).add_to(&mut self.hull));
            if self.rates.is_empty() {
                self.rates.extend(state.rates().iter().map(|rate| rate.clone()..=rate.clone()));
            }
            for (range, rate) in self.rates.iter_mut().zip(state.rates()) {
                if !range.contains(rate) {
                    *range = range.start().min(rate).clone()..=range.end().max(rate).clone();
                }
            }
        }
        Ok(())
    }
}

fn read(
    system: &System,
    graph: &mut Graph<Unreduced>,
    members: &[StateId],
) -> Result<Component, Stopped> {
    let places = FxHashMap::from_iter(members.iter().enumerate().map(|(at, &id)| (id, at)));
    let (space, visited, mut state) = (graph.space, graph.visited, system.initial_state());
    let (mut states, mut steps) = (Vec::new(), Vec::new());
    for (from, &id) in members.iter().enumerate() {
        let mut updatable = Vec::new();
        for edge in graph.edges(id)? {
            let bank = space.bank(edge.label);
            updatable.push(bank);
            steps.extend(edge.to.and_then(|to| places.get(&to)).map(|&to| (from, to, bank)));
        }
        let layout = &visited.layout;
        layout.unpack(&visited.store.state(id), 0..layout.slots().len(), &mut state);
        let defaults = state.defaults().map(|(bank, _)| bank).collect();
        states.push(Member { id, defaults, updatable: updatable.into() });
    }
    Ok(Component::new(states, steps))
}

/// A fair loop with the outcome of the whole component.
fn witness(
    system: &System,
    books: Option<&Books>,
    graph: &mut Graph<Unreduced>,
    component: &Component,
) -> Result<Proven, Stopped> {
    let (entry, cycle) = component.tour(|id| graph.visited.ancestors(id).collect());
    let prefix: Vec<BankId> = graph.ordering_to(entry, usize::MAX)?.unwrap_or_default();
    prove_loop(system, books, prefix, &cycle, graph.budget)?.ok_or(MISFIT)
}
