//! The lengths and the number of the orderings that end, in a whole unreduced graph.

use std::collections::VecDeque;

use num_bigint::BigUint;

use super::Unreduced;
use crate::engine::analysis::{Edge, Graph, MISFIT};
use crate::engine::packed::StateId;
use crate::engine::search::Visited;
use crate::support::Stopped;

fn is_defaulting(space: &Unreduced, visited: &Visited, edge: Edge) -> bool {
    visited.layout.is_initial(&visited.store.state(edge.from), space.bank(edge.label).index())
}

/// The fewest steps to an endstate, or with `defaulting_only` the fewest defaulting steps.
pub(crate) fn shortest_runs(
    graph: &mut Graph<Unreduced>,
    defaulting_only: bool,
) -> Result<Option<u64>, Stopped> {
    let (space, visited) = (graph.space, graph.visited);
    let mut distances = graph.table(u32::MAX)?;
    distances[visited.root.index()] = 0;
    let mut queue = VecDeque::from([(visited.root, 0)]);
    while let Some((from, distance)) = queue.pop_front() {
        if distance > distances[from.index()] {
            continue;
        }
        let mut edges = graph.edges(from)?.peekable();
        if edges.peek().is_none() {
            return Ok(Some(distance.into()));
        }
        for edge in edges {
            let to = edge.to.ok_or(MISFIT)?;
            let counts = !defaulting_only || is_defaulting(space, visited, edge);
            let further = distance + u32::from(counts);
            if further < distances[to.index()] {
                distances[to.index()] = further;
                if counts {
                    queue.push_back((to, further))
                } else {
                    queue.push_front((to, further))
                }
            }
        }
    }
    Ok(None)
}

#[derive(Clone, Default)]
pub(crate) struct LongestRuns {
    pub(crate) steps: u32,
    pub(crate) defaulting_steps: u32,
    pub(crate) orderings: BigUint,
}

/// `order` lists every state after its successors, so the graph has no loop.
pub(crate) fn longest_runs(
    graph: &mut Graph<Unreduced>,
    order: &[StateId],
) -> Result<LongestRuns, Stopped> {
    let (space, visited) = (graph.space, graph.visited);
    let mut runs = graph.table(LongestRuns::default())?;
    for &from in order {
        let mut here = LongestRuns::default();
        for edge in graph.edges(from)? {
            let next = &runs[edge.to.ok_or(MISFIT)?.index()];
            let defaulting = u32::from(is_defaulting(space, visited, edge));
            here.steps = here.steps.max(next.steps + 1);
            here.defaulting_steps = here.defaulting_steps.max(next.defaulting_steps + defaulting);
            here.orderings += &next.orderings;
        }
        if here.steps == 0 {
            here.orderings = 1_u32.into();
        }
        runs[from.index()] = here;
    }
    Ok(runs.swap_remove(visited.root.index()))
}
