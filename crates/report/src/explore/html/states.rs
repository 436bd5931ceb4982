//! The state graph, to look at and to walk through.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use seqclear_explore::{StateGraph, StateNode};
use seqclear_model::{Entry, Explainer, Number, Replay, System};
use serde::Serialize;

use super::runs::Move;
use crate::Scenario;
use crate::explain::{phrases, reasons};
use crate::picture::legend::{Key, with_legend};
use crate::picture::{Edge, Node, Picture};
use crate::text::names::name;
use crate::text::numbers::{amount, rates};
use crate::text::pack;

/// The most states and steps that are drawn.
const DRAWN: (usize, usize) = (64, 130);
/// The most steps that a page holds for walking.
const WALKED: usize = 3000;
/// The most changes to contracts that those steps make.
const EFFECTS: usize = 40_000;

/// A step, the state that it leads to, and the entries that it changes.
#[derive(Serialize)]
pub(super) struct Choice(pub(super) Move, usize, Vec<(usize, Amount)>);

/// An amount to read, and to compare.
#[derive(Serialize)]
struct Amount(String, f64);

impl Amount {
    fn new(number: &Number) -> Self {
        Self(amount(number), number.to_f64())
    }
}

/// One bank's side of a contract, at the start.
#[derive(Serialize)]
struct Ledger {
    bank: usize,
    phrases: [String; 2],
    seen: Amount,
    now: Amount,
}

/// What a reader needs to walk the graph, and to be told why each step happens.
#[derive(Serialize)]
pub(super) struct Walk {
    /// The steps out of each state.
    pub(super) choices: Vec<Vec<Choice>>,
    /// Those that some step changes, or that differ from the start.
    entries: Vec<Ledger>,
}

/// None unless the graph is whole, and has few steps.
pub(super) fn walk(system: &System, graph: &StateGraph) -> Option<Walk> {
    if !graph.whole || steps(graph) > WALKED {
        return None;
    }
    let start = Explainer::new(system).ok()?;
    let first: BTreeMap<Entry, &Number> = start.changed().collect();
    let mut entries: IndexSet<Entry> = first.keys().copied().collect();
    // Each state is first reached from an earlier one.
    let mut replays = vec![None; graph.nodes.len()];
    replays[0] = Some((Replay::new(system).ok()?, start.clone()));
    let (mut choices, mut effects) = (Vec::new(), 0);
    for (at, node) in graph.nodes.iter().enumerate() {
        let here = replays[at].take()?;
        let choose = |&(bank, to): &(_, Option<usize>)| {
            let ((mut replay, mut explainer), to) = (here.clone(), to?);
            let mut step = Move::take(&mut replay, bank)?;
            let mut why = explainer.step(bank, replay.state().rate(bank).clone()).ok()?;
            why.causes.clear();
            step.why = reasons(system.network(), &why, 0);
            let effect = |(entry, now)| (entries.insert_full(entry).0, Amount::new(now));
            let changed = Vec::from_iter(explainer.changed().map(effect));
            effects += changed.len();
            replays[to].get_or_insert((replay, explainer));
            (effects <= EFFECTS).then_some(Choice(step, to, changed))
        };
        choices.push(node.steps.iter().map(choose).collect::<Option<_>>()?);
    }
    let ledger = |entry: Entry| {
        let ((debtor, creditor, _), seen) = (entry.banks(system.network()), start.seen(entry));
        Ledger {
            bank: if entry.is_owed() { debtor } else { creditor }.index(),
            phrases: phrases(system.network(), entry),
            seen: Amount::new(seen),
            now: Amount::new(first.get(&entry).unwrap_or(&seen)),
        }
    };
    Some(Walk { choices, entries: entries.into_iter().map(ledger).collect() })
}

/// The graph and its legend, as the content of a figure. None if it is too large to draw.
pub(super) fn figure(scenario: &Scenario, graph: &StateGraph) -> Option<String> {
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
        let defaults = defaults.into_iter().filter(|it| !it.is_empty());
        lines.extend(defaults.map(|line| ("defaults", format!("▼ {line}"))));
        if lines.is_empty() {
            lines.push(("rate", "no default".to_owned()));
        }
        let tooltip = rates(scenario, &state.defaults).collect::<Vec<_>>().join(", ");
        Node { id, class: class.to_owned(), lines, reserved: 0, tooltip }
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
    let boxes = [
        ("end", "endstate"),
        ("loop", "on a loop"),
        ("moved", "the player is here"),
        ("ready", "one step away"),
    ];
    let boxes = boxes.map(|(class, meaning)| Key::frame(class, meaning).during(class));
    let step = Key::arrow("step", "a step, with its bank").during("step");
    let (picture, keys) =
        (Picture::new(&nodes, &edges, usize::MAX), [step].into_iter().chain(boxes));
    Some(with_legend(&picture, "The state graph", keys, "▼ marks the banks in default."))
}

fn steps(graph: &StateGraph) -> usize {
    graph.nodes.iter().map(|node| node.steps.len()).sum()
}
