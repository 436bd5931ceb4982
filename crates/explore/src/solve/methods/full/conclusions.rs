//! All that a search of every state can report: endstates, loops and run lengths.

use seqclear_model::System;

use crate::answer::{Endstate, Exploration, Loop, Options, Search};
use crate::engine::analysis::{self, Components, Endstates, Graph};
use crate::engine::search::{Searcher, Visited};
use crate::runs::fairness::{self, Lasso};
use crate::solve::evidence::Searched;
use crate::solve::job::Job;
use crate::spaces::unreduced::{Unreduced, longest_runs, shortest_runs};
use crate::support::{Budget, Stopped};

/// Up to this many states, run lengths are worked out unasked.
pub(in crate::solve::methods) const FEW_STATES: u64 = 100_000;
/// The store becomes plain again for witnesses of more steps in all, as each step scans a shard.
const MOST_SCANS: usize = 20_000;

/// A search that has had its last round.
pub(super) struct Finished {
    visited: Visited,
    whole: bool,
    /// A cluster has to look for them while it still runs.
    remote_loops: Option<Result<Vec<Lasso>, Stopped>>,
}

impl Finished {
    pub(super) fn new(searcher: Searcher<Unreduced>) -> Self {
        let (space, budget) = (searcher.space(), searcher.budget);
        let whole = budget.reason().is_none();
        let remote_loops = searcher.visited.remote.is_some().then(|| match space.may_loop() {
            true => analysis::lassos(&mut Graph::new(space, &searcher.visited, budget), 1),
            false => Ok(Vec::new()),
        });
        Self { visited: searcher.into_visited(), whole, remote_loops }
    }
}

/// It can take longer than the search. The budget must govern the system.
pub(super) fn conclude(
    job: &Job,
    system: &System,
    budget: &Budget,
    space: Unreduced,
    finished: Finished,
) -> Searched {
    let Finished { mut visited, whole, remote_loops } = finished;
    let (options, threads) = (job.options, &job.threads);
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
    let mut searched = Searched::new(system, found);
    searched.is_finite |= searched.found.loop_count == Some(0);
    let listed =
        searched.found.endstates.first().into_iter().chain(searched.found.endstates.last());
    extremes.extend(listed.cloned());
    extremes.iter().for_each(|endstate| searched.outlook().see(endstate));
    endstates.ranges(searched.outlook(), whole);
    searched.found.stop_reason = budget.reason().or(ended.err().map(|stopped| stopped.reason));
    (searched.is_listed, searched.is_whole) = (whole, whole);
    searched
}

fn wants_path_stats(visited: &Visited, options: &Options, whole: bool) -> bool {
    whole && (options.path_stats || visited.states <= FEW_STATES)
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
