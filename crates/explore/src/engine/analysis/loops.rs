//! Which components hold a fair loop, and a loop through each.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::graph::Edge;
use super::{Components, Graph, MISFIT};
use crate::engine::packed::StateId;
use crate::engine::search::Space;
use crate::runs::fairness::Lasso;
use crate::support::Stopped;

/// A component that holds a loop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Looping {
    /// The member that the search reached in the fewest edges.
    pub(crate) entry: StateId,
    /// Whether every label is taken within it or is absent at one of its states. Then a loop
    /// through all of it is fair; otherwise some label is passed over on every loop in it.
    pub(crate) fair: bool,
}

/// A loop in each of the first few components, or in a cluster in any one of them.
pub(crate) fn lassos<S: Space>(graph: &mut Graph<S>, most: usize) -> Result<Vec<Lasso>, Stopped> {
    let lasso = |prefix: Option<_>, cycle: Option<_>| Lasso {
        prefix: prefix.unwrap_or_default(),
        cycle: cycle.unwrap_or_default(),
    };
    if let Some(remote) = &graph.visited.remote {
        let Some(cycle) = remote.find_loop(graph.budget)? else { return Ok(Vec::new()) };
        let mut prefix = remote.ancestors(&cycle[0], usize::MAX, graph.budget)?;
        prefix.reverse();
        let prefix = graph.ordering_through(&prefix, usize::MAX)?;
        return Ok(vec![lasso(prefix, graph.ordering_through(&cycle, usize::MAX)?)]);
    }
    let (components, mut lassos) = (Components::find(graph, |_| {})?, Vec::new());
    for &looping in loopings(graph, &components)?.iter().take(most) {
        let cycle = cycle_through(graph, &components, looping)?;
        let prefix = graph.ordering_to(looping.entry, usize::MAX)?;
        lassos.push(lasso(prefix, graph.ordering_along(&cycle, usize::MAX)?));
    }
    Ok(lassos)
}

/// Fair components first, then those nearest to the initial state.
pub(crate) fn loopings<S: Space>(
    graph: &mut Graph<S>,
    components: &Components,
) -> Result<Vec<Looping>, Stopped> {
    let mut depths = FxHashMap::from_iter([(graph.visited.root, 0)]);
    let mut found = Vec::with_capacity(components.looping.len());
    for members in &components.looping {
        let mut owed: Vec<u32> = graph.edges(members[0])?.map(|edge| edge.label).collect();
        for &member in members {
            if owed.is_empty() {
                break;
            }
            let edges: Vec<Edge> = graph.edges(member)?.collect();
            let leaves = |edge: &Edge| !edge.to.is_some_and(|to| components.together(to, member));
            owed.retain(|&label| edges.iter().any(|edge| edge.label == label && leaves(edge)));
        }
        let store = &graph.visited.store;
        let entered =
            |&id: &StateId| store.link(id).parent().is_none_or(|p| !components.together(p, id));
        let entries = members.iter().copied().filter(entered);
        let (depth, entry) =
            entries.map(|id| (depth(graph, id, &mut depths), id)).min().ok_or(MISFIT)?;
        found.push((!owed.is_empty(), depth, entry));
    }
    found.sort_unstable();
    Ok(found.into_iter().map(|(unfair, _, entry)| Looping { entry, fair: !unfair }).collect())
}

fn depth<S: Space>(graph: &Graph<S>, id: StateId, known: &mut FxHashMap<StateId, u32>) -> u32 {
    let mut path: Vec<StateId> = Vec::new();
    let ancestors = graph.visited.ancestors(id).inspect(|&id| path.push(id));
    let mut depth = ancestors.filter_map(|id| known.get(&id).copied()).next().unwrap_or(0);
    for &id in path.iter().rev().skip(1) {
        depth += 1;
        known.insert(id, depth);
    }
    depth
}

/// A loop from the entry and back, which is fair if the component is.
pub(crate) fn cycle_through<S: Space>(
    graph: &mut Graph<S>,
    components: &Components,
    looping: Looping,
) -> Result<Vec<Edge>, Stopped> {
    let mut owed = Vec::new();
    if looping.fair {
        owed.extend(graph.edges(looping.entry)?.map(|edge| edge.label));
    }
    let (mut cycle, mut at) = (Vec::new(), looping.entry);
    while !owed.is_empty() {
        let still_owed = |graph: &mut Graph<S>, edge: Edge, to: StateId| {
            let labels = graph.edges(to)?.map(|next| next.label);
            Ok::<_, Stopped>(
                labels.filter(|label| *label != edge.label && owed.contains(label)).collect(),
            )
        };
        let mut left: Vec<u32> = Vec::new();
        cycle.extend(nearest(graph, components, at, |graph, edge, to| {
            left = still_owed(graph, edge, to)?;
            Ok(left.len() < owed.len())
        })?);
        at = cycle.last().and_then(|edge| edge.to).expect("an edge within the component");
        owed = left;
    }
    if cycle.is_empty() || at != looping.entry {
        cycle.extend(nearest(graph, components, at, |_, _, to| Ok(to == looping.entry))?);
    }
    Ok(cycle)
}

/// A shortest path within the component whose last edge is `wanted`. There must be one.
fn nearest<S: Space>(
    graph: &mut Graph<S>,
    components: &Components,
    start: StateId,
    mut wanted: impl FnMut(&mut Graph<S>, Edge, StateId) -> Result<bool, Stopped>,
) -> Result<Vec<Edge>, Stopped> {
    let mut reached_by = FxHashMap::<StateId, Edge>::default();
    let mut queue = VecDeque::from([start]);
    loop {
        let from = queue.pop_front().expect("the component holds a wanted edge");
        let edges: Vec<Edge> = graph.edges(from)?.collect();
        for edge in edges {
            let Some(to) = edge.to.filter(|&to| components.together(to, start)) else { continue };
            if wanted(graph, edge, to)? {
                let before = |edge: &Edge| reached_by.get(&edge.from).copied();
                let mut path: Vec<Edge> = std::iter::successors(Some(edge), before).collect();
                path.reverse();
                return Ok(path);
            }
            if to != start && !reached_by.contains_key(&to) {
                reached_by.insert(to, edge);
                queue.push_back(to);
            }
        }
    }
}
