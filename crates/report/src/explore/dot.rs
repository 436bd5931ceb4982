//! The state graph for Graphviz.

use std::io::{self, Write};

use petgraph::graph::{DiGraph, NodeIndex};
use seqclear_explore::{StateGraph, StateNode};

use crate::Scenario;
use crate::dot::{Element, finish};
use crate::text::names::name;
use crate::text::numbers::{counted, rates};
use crate::text::pack;

const LABEL_WIDTH: usize = 28;
const LABEL_LINES: usize = 8;

/// Writes the states, each with its defaults, and the steps between them, each with its bank.
/// The caption explains the marks, and says so if states are left out.
pub fn dot(out: &mut dyn Write, scenario: &Scenario, states: &StateGraph) -> io::Result<()> {
    let graph = build(scenario, states);
    let mut caption = format!(
        "{} model. Double border: endstate. Rounded and orange: on a loop. ~: rounded rate.",
        scenario.model
    );
    if !states.whole {
        let shown = counted(states.nodes.len(), "state");
        caption += &format!("\\nThe graph is cut after {shown}. Dashed steps lead to others.");
    }
    writeln!(out, "digraph states {{\n    label = \"{caption}\"\n    node [ shape = box ]")?;
    finish(out, &graph)
}

fn build(scenario: &Scenario, states: &StateGraph) -> DiGraph<Element, Element> {
    let mut graph = DiGraph::new();
    for (at, state) in states.nodes.iter().enumerate() {
        graph.add_node(node(scenario, state, at == 0));
    }
    for (at, state) in states.nodes.iter().enumerate() {
        let from = NodeIndex::new(at);
        let mut left_out = Vec::new();
        for &(bank, to) in &state.steps {
            let label = name(&scenario.network, bank).into_owned();
            match to {
                Some(to) => {
                    _ = graph.add_edge(from, NodeIndex::new(to), Element { label, style: "" })
                }
                None => left_out.push(label),
            }
        }
        if !left_out.is_empty() {
            let rest = graph.add_node(Element { label: "...".to_owned(), style: "shape = plain " });
            let label = pack("", left_out.into_iter(), LABEL_WIDTH, 1).concat();
            graph.add_edge(from, rest, Element { label, style: "style = dashed " });
        }
    }
    graph
}

fn node(scenario: &Scenario, state: &StateNode, is_initial: bool) -> Element {
    let label = match (is_initial, state.defaults.is_empty()) {
        (true, _) => "start".to_owned(),
        (false, true) => "no default".to_owned(),
        // petgraph turns each line's end into the mark that aligns it left.
        (false, false) => {
            pack("", rates(scenario, &state.defaults), LABEL_WIDTH, LABEL_LINES).join("\n") + "\n"
        }
    };
    let style = if state.steps.is_empty() {
        "peripheries = 2 style = filled fillcolor = lightblue "
    } else if state.on_loop {
        "style = \"rounded,filled\" fillcolor = orange "
    } else {
        ""
    };
    Element { label, style }
}
