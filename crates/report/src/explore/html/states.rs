//! The state graph, to look at and to walk through.

use seqclear_explore::{StateGraph, StateNode};
use seqclear_model::{Replay, System};
use serde::Serialize;

use super::runs::Move;
use crate::Scenario;
use crate::picture::{Edge, Node, Picture};
use crate::text::names::name;
use crate::text::numbers::rates;
use crate::text::pack;

/// The most states and steps that are drawn.
const DRAWN: (usize, usize) = (64, 130);
/// The most steps that a page holds for walking.
const WALKED: usize = 3000;

/// A step, and the state that it leads to.
#[derive(Serialize)]
pub(super) struct Choice(pub(super) Move, usize);

/// The steps out of each state of a whole graph. None if they are too many.
pub(super) fn choices(system: &System, graph: &StateGraph) -> Option<Vec<Vec<Choice>>> {
    if !graph.whole || steps(graph) > WALKED {
        return None;
    }
    // Each state is first reached from an earlier one.
    let mut replays = vec![None; graph.nodes.len()];
    replays[0] = Some(Replay::new(system).ok()?);
    let mut choices = Vec::new();
    for (at, node) in graph.nodes.iter().enumerate() {
        let here = replays[at].take()?;
        let choose = |&(bank, to): &(_, Option<usize>)| {
            let (mut replay, to) = (here.clone(), to?);
            let step = Move::take(&mut replay, bank)?;
            replays[to].get_or_insert(replay);
            Some(Choice(step, to))
        };
        choices.push(node.steps.iter().map(choose).collect::<Option<_>>()?);
    }
    Some(choices)
}

pub(super) fn picture(scenario: &Scenario, graph: &StateGraph) -> Option<Picture> {
    if !graph.whole || graph.nodes.len() > DRAWN.0 || steps(graph) > DRAWN.1 {
        return None;
    }
    let node = |(id, state): (usize, &StateNode)| {
        let (class, mark) = match (state.steps.is_empty(), state.on_loop) {
            (true, _) => ("state end", Some("endstate")),
            (false, true) => ("state loop", None),
            (false, false) => ("state", None),
        };
        let mark = mark.or((id == 0).then_some("start"));
        let mut lines: Vec<_> = mark.map(|mark| ("name", mark.to_owned())).into_iter().collect();
        let defaults = pack("", rates(scenario, &state.defaults), 18, 4);
        lines.extend(defaults.into_iter().filter(|it| !it.is_empty()).map(|line| ("rate", line)));
        if lines.is_empty() {
            lines.push(("rate", "no default".to_owned()));
        }
        let tooltip = rates(scenario, &state.defaults).collect::<Vec<_>>().join(", ");
        Node { id, class, lines, reserved: 0, tooltip }
    };
    let mut edges = Vec::new();
    for (from, state) in graph.nodes.iter().enumerate() {
        for &(bank, to) in &state.steps {
            let label = name(&scenario.network, bank).into_owned();
            let tooltip = format!("{label} announces");
            edges.push(Edge { from, to: to?, class: "step", label, tooltip });
        }
    }
    let nodes: Vec<_> = graph.nodes.iter().enumerate().map(node).collect();
    Some(Picture::new(&nodes, &edges, usize::MAX))
}

fn steps(graph: &StateGraph) -> usize {
    graph.nodes.iter().map(|node| node.steps.len()).sum()
}
