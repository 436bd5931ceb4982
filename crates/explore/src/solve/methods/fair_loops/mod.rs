//! The outcomes of all fair loops, from a search of every state.
//!
//! An endless ordering of finitely many states comes to stay within some that can all reach each
//! other, and its outcome is the banks in default in any of them. A whole component has the largest
//! outcome. Any smaller one spares some bank, and so lies among the states with that bank at 1.

mod component;

use rustc_hash::{FxHashMap, FxHashSet};
use seqclear_model::System;

use super::full::{FEW_STATES, full_states};
use super::{Ended, Method, Turn};
use crate::answer::{Goal, Search};
use crate::bounds::fates::{Books, Subject};
use crate::engine::analysis::{Components, Graph, MISFIT};
use crate::engine::packed::StateId;
use crate::engine::search::{Searcher, Traversal};
use crate::runs::{Known, prove_loop};
use crate::solve::Evidence;
use crate::solve::evidence::FairLoops;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::spaces::unreduced::Unreduced;
use crate::support::{Budget, Stopped, Threads};
use crate::tuning::SHORT_BITS;
use component::{Component, Member};

#[derive(Default)]
pub(super) struct Loops {
    is_done: bool,
}

impl<'a> Method<'a> for Loops {
    fn name(&self) -> &'static str {
        "outcomes of loops"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let found = &evidence.searched.found;
        let is_ready = evidence.has(Fact::States) && found.fair_loop == Some(true);
        let serves = match want.fact {
            // A short reduced or symbolic search has not told whether all states are few.
            Fact::OtherOutcomes if !evidence.has(Fact::States) => {
                !found.loops.is_empty()
                    && found.states <= job.first_reduced_states()
                    && found.reachable_states.as_ref().is_none_or(|it| *it <= FEW_STATES.into())
            }
            Fact::OtherOutcomes => is_ready && found.states <= FEW_STATES,
            fact => is_ready && fact.is_of_outcomes(),
        };
        (serves && !self.is_done).then_some(0)
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        job.budget.monitor.note("outcomes of loops");
        self.is_done = true;
        if turn.is_for(Fact::OtherOutcomes) {
            let own = job.budget.part(full_states(&job.system, job.small_search()), SHORT_BITS);
            let known = Known::new(job.system.network().banks().len(), 1, Subject::LongRun);
            let loops = fair_loops(&own.govern(&job.system), None, known, 0, &job.threads, &own)?;
            evidence.add_other_outcomes(&loops);
            return Ok(());
        }
        let (own, known) =
            (job.budget.part(u64::MAX, usize::MAX), evidence.all.witnesses.known.clone());
        let (books, looks) = (Some(job.books()), job.tuning().loop_looks);
        evidence.add_loops(fair_loops(
            &own.govern(&job.system),
            books,
            known,
            looks,
            &job.threads,
            &own,
        )?);
        own.reason().map_or(Ok(()), |reason| Err(Stopped { reason }))
    }
}

/// A component to be looked into.
struct Open {
    component: Component,
    /// The banks that are known to default in all its outcomes, in order.
    sure: Vec<usize>,
}

impl Open {
    fn may_tell_more(&self, known: &Known) -> bool {
        let may_be_spared = |bank: usize| !known.fates[bank][0] && !self.sure.contains(&bank);
        self.sure.len() < known.cost(Goal::Fewest)
            || self.component.changing().into_iter().any(may_be_spared)
    }

    /// The fair components that spare some bank, and that have not been `met`.
    fn parts(&self, met: &mut FxHashSet<(Option<StateId>, Vec<usize>)>) -> Vec<Self> {
        let (mut sure, mut parts) = (self.component.defaults(), Vec::new());
        for bank in self.component.changing().into_iter().filter(|bank| !self.sure.contains(bank)) {
            let mut sparing = self.component.sparing(bank).peekable();
            if sparing.peek().is_some() {
                sure.retain(|&other| other != bank);
            }
            parts.extend(sparing.filter(|part| met.insert(part.key())));
        }
        parts.into_iter().map(|component| Self { component, sure: sure.clone() }).collect()
    }
}

/// Fails if the budget, which must govern the system, is too small for all states. The search for
/// the smaller outcomes ends once it has looked at `work` states, or at a stop.
fn fair_loops(
    system: &System,
    books: Option<&Books>,
    mut known: Known,
    mut work: usize,
    threads: &Threads,
    budget: &Budget,
) -> Result<FairLoops, Stopped> {
    let mut space = Unreduced::new(system, &budget.tuning);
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
            loops.add_outcome(system, books, &mut graph, &component, &mut known)?;
            open.push(Open { component, sure: Vec::new() });
        }
    }
    let mut met = FxHashSet::default();
    while let Some(last) = open.last().filter(|_| work > 0 && budget.poll().is_ok()) {
        let mut parts = Vec::new();
        if known.has_room() || last.may_tell_more(&known) {
            work = work.saturating_sub(last.component.states() * last.component.changing().len());
            parts = last.parts(&mut met);
        }
        let add =
            |it: &Open| loops.add_outcome(system, books, &mut graph, &it.component, &mut known);
        if parts.iter().try_for_each(add).is_err() {
            break;
        }
        open.pop();
        open.extend(parts);
    }
    loops.open_from =
        open.iter().filter(|it| it.may_tell_more(&known)).map(|it| it.sure.len()).min();
    Ok(loops)
}

impl FairLoops {
    /// Adds a fair loop with the outcome of the whole component, if that shows something new.
    fn add_outcome(
        &mut self,
        system: &System,
        books: Option<&Books>,
        graph: &mut Graph<Unreduced>,
        component: &Component,
        known: &mut Known,
    ) -> Result<(), Stopped> {
        let defaults = component.defaults();
        // The loop with the most defaults is wanted even if an endstate has as many.
        let is_worst = self.witnesses.iter().all(|proven| proven.defaults.len() < defaults.len());
        if is_worst || known.is_beaten(defaults.len()) || known.lacks(&defaults) {
            let (entry, cycle) = component.tour(|id| graph.visited.ancestors(id).collect());
            let prefix = graph.ordering_to(entry, usize::MAX)?.unwrap_or_default();
            let proven = prove_loop(system, books, prefix, &cycle, graph.budget)?.ok_or(MISFIT)?;
            known.see(&proven);
            self.witnesses.push(proven);
        }
        Ok(())
    }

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
