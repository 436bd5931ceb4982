//! The search of every state, and all that it can report: endstates, loops and run lengths.

use super::schedule::Method;
use super::{Evidence, Schedule};
use crate::answer::{Endstate, Exploration, Loop, Options, Search};
use crate::engine::analysis::{self, Components, Endstates, Graph};
use crate::engine::search::{InMemory, SearchKey, Searcher, Traversal, Visited};
use crate::runs::fairness::{self, Lasso};
use crate::spaces::unreduced::{Unreduced, longest_runs, shortest_runs};
use crate::support::Stopped;
use crate::tuning::{COMPACT_STATES, MOST_SCANS, SMALL_TRIAL};

/// Searches as far as the budget allows. Returns how many states it has, and the work of drawing the
/// conclusions, which can take longer than the search and is not always needed.
pub(super) fn explore(schedule: Schedule) -> (u64, impl FnOnce() -> Evidence) {
    let Schedule { system, options, threads, budget, backend } = schedule;
    let search = Traversal::new(system, options.search).on(backend, SearchKey::Full, budget);
    let mut space = Unreduced::new(system, &budget.tuning);
    let mut searcher = Searcher::new(search, &mut space, threads, budget);
    search_all(&mut searcher, options);
    let whole = budget.reason().is_none();
    let remote_loops =
        searcher.visited.remote.is_some().then(|| match searcher.space().may_loop() {
            true => {
                analysis::lassos(&mut Graph::new(searcher.space(), &searcher.visited, budget), 1)
            }
            false => Ok(Vec::new()),
        });
    let visited = searcher.into_visited();
    (visited.states, move || conclude(&schedule, space, visited, whole, remote_loops))
}

fn conclude(
    schedule: &Schedule,
    space: Unreduced,
    mut visited: Visited,
    whole: bool,
    remote_loops: Option<Result<Vec<Lasso>, Stopped>>,
) -> Evidence {
    let Schedule { system, options, threads, budget, .. } = *schedule;
    if visited.store.is_compact() && needs_many_ids(&space, &visited, options, whole) {
        // A stop leaves the store compact, which gives the same answers more slowly.
        budget.begin_grace();
        _ = visited.store.make_plain(threads, budget);
    }
    let mut graph = Graph::new(&space, &visited, budget);
    let endstates = Endstates::new(system, &visited);
    let mut found = Exploration {
        states: visited.states,
        reachable_states: whole.then(|| visited.states.into()),
        transitions: visited.transitions,
        endstates_found: endstates.len().into(),
        endstate_count: whole.then(|| endstates.len().into()),
        distribution: whole.then(|| endstates.distribution()),
        ..Exploration::default()
    };

    // A stop leaves the remaining figures null.
    let mut ended = Ok(());
    let local = remote_loops.is_none();
    if let Some(Err(stopped)) = remote_loops {
        ended = Err(stopped);
    } else if let Some(Ok(lassos)) = remote_loops {
        if whole && lassos.is_empty() {
            (found.fair_loop, found.loop_count) = (Some(false), Some(0));
        }
        _ = fairness::report(system, lassos, options, budget, &mut found);
    } else if whole && local {
        ended = analyse(&mut graph, options, true, &mut found);
    }
    if let Some(&first) = visited.endstates.first().filter(|_| options.search == Search::Bfs) {
        budget.begin_grace();
        let depth = match local {
            true => Some(visited.ancestors(first).count()),
            false => graph.path_to(first, usize::MAX).ok().flatten().map(|path| path.len()),
        };
        found.shortest = depth.map(|states| states as u64 - 1);
    }
    let mut extremes = Vec::new();
    let list = || list_endstates(&mut graph, &endstates, options, &mut extremes, &mut found);
    ended = ended.and(budget.keep(list));
    if !whole && local {
        budget.begin_grace();
        _ = analyse(&mut graph, options, false, &mut found);
    }
    let mut evidence = Evidence::new(system, found);
    evidence.is_finite |= evidence.found.loop_count == Some(0);
    let listed =
        evidence.found.endstates.first().into_iter().chain(evidence.found.endstates.last());
    extremes.extend(listed.cloned());
    extremes.iter().for_each(|endstate| evidence.outlook().see(endstate));
    endstates.ranges(evidence.outlook(), whole);
    if !local && budget.reason().is_none() && evidence.found.states <= SMALL_TRIAL {
        add_details(schedule, &mut evidence.found);
    }
    evidence.found.stop_reason = budget.reason().or(ended.err().map(|stopped| stopped.reason));
    evidence
}

/// Visits every state, in a compact store unless the analysis is sure to need a plain one.
fn search_all(searcher: &mut Searcher<Unreduced>, options: &Options) {
    let may_be_compact = !options.path_stats && searcher.is_in_memory_alone();
    if may_be_compact {
        let may_be_large = searcher.budget.limits.max_states > SMALL_TRIAL;
        if !searcher.run_to(COMPACT_STATES[usize::from(may_be_large)]) {
            return;
        }
        if !searcher.space().may_loop() {
            searcher.make_compact();
        }
    }
    searcher.run_to(u64::MAX);
}

fn wants_path_stats(visited: &Visited, options: &Options, whole: bool) -> bool {
    whole && (options.path_stats || visited.states <= SMALL_TRIAL)
}

/// Whether the report will look up more states than are worth a scan of a compact shard each.
fn needs_many_ids(space: &Unreduced, visited: &Visited, options: &Options, whole: bool) -> bool {
    // Those listed, the two extremes and the nearest, all taken to be as deep as the first or last.
    let witnesses = options.list.min(visited.endstates.len()) + 3;
    let is_deep = |&id| visited.ancestors(id).nth(MOST_SCANS / witnesses).is_some();
    wants_path_stats(visited, options, whole)
        || space.may_loop()
        || visited.endstates.first().into_iter().chain(visited.endstates.last()).any(is_deep)
}

/// A cluster does not work out run lengths or tell loops apart. For a small space one process can.
fn add_details(schedule: &Schedule, found: &mut Exploration) {
    let in_memory = Schedule { backend: &InMemory, ..*schedule };
    let alone = in_memory.full(Method::Full, "in one process, for run lengths").found;
    if alone.is_complete() {
        (found.fair_loop, found.loop_count, found.loops) =
            (alone.fair_loop, alone.loop_count, alone.loops);
        (found.shortest, found.longest, found.orderings) =
            (alone.shortest, alone.longest, alone.orderings);
        found.shortest_defaulting = alone.shortest_defaulting;
        found.longest_defaulting = alone.longest_defaulting;
    }
}

/// Adds to `extremes` those with the fewest and the most defaults that were found. It goes on from
/// where an earlier call was stopped.
fn list_endstates(
    graph: &mut Graph<Unreduced>,
    endstates: &Endstates,
    options: &Options,
    extremes: &mut Vec<Endstate>,
    found: &mut Exploration,
) -> Result<(), Stopped> {
    graph.budget.poll()?;
    let mut witness = |id| {
        let ordering = graph.ordering_to(id, options.max_ordering)?;
        Ok::<_, Stopped>(Endstate::exact(endstates.defaults(id), ordering))
    };
    for id in endstates.ranked().take(1).chain(endstates.most()).skip(extremes.len()) {
        extremes.push(witness(id)?);
    }
    if found.endstate_count.is_some() {
        (found.fewest, found.most) = (extremes.first().cloned(), extremes.last().cloned());
    }
    for id in endstates.ranked().take(options.list).skip(found.endstates.len()) {
        found.endstates.push(witness(id)?);
    }
    Ok(())
}

/// Finds the loops and, if the graph is `whole`, the run lengths.
fn analyse(
    graph: &mut Graph<Unreduced>,
    options: &Options,
    whole: bool,
    found: &mut Exploration,
) -> Result<(), Stopped> {
    let path_stats = wants_path_stats(graph.visited, options, whole);
    let (mut order, mut loop_count, mut fair) = (Vec::new(), 0, false);
    if path_stats || graph.space.may_loop() {
        let components = Components::find(graph, |id| order.extend(path_stats.then_some(id)))?;
        let loopings = analysis::loopings(graph, &components)?;
        (loop_count, fair) = (loopings.len(), loopings.first().is_some_and(|first| first.fair));
        for &looping in loopings.iter().take(options.list.max(1)) {
            found.loops.push(graph.budget.keep(|| {
                let cycle = analysis::cycle_through(graph, &components, looping)?;
                Ok(Loop {
                    prefix: graph.ordering_to(looping.entry, options.max_ordering)?,
                    cycle: graph.ordering_along(&cycle, options.max_ordering)?,
                    fair: looping.fair,
                })
            })?);
        }
    }
    found.fair_loop = (whole || fair).then_some(fair);
    found.loop_count = whole.then_some(loop_count as u64);
    if path_stats {
        if found.shortest.is_none() {
            found.shortest = shortest_runs(graph, false)?;
        }
        found.shortest_defaulting = shortest_runs(graph, true)?;
        if loop_count == 0 {
            let runs = longest_runs(graph, &order)?;
            found.longest = Some(runs.steps.into());
            found.longest_defaulting = Some(runs.defaulting_steps.into());
            found.orderings = Some(runs.orderings);
        }
    }
    Ok(())
}
