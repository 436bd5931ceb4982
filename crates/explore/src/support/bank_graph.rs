//! Graphs whose nodes are banks.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Change, State, System};

/// The strongly connected components of a graph on `banks`, which must be in order. Each comes
/// before those that it has edges to, and lists its banks in order.
pub(crate) fn components<I: IntoIterator<Item = BankId>>(
    banks: Vec<BankId>,
    mut successors: impl FnMut(BankId) -> I,
) -> Vec<Vec<BankId>> {
    debug_assert!(banks.is_sorted());
    let mut graph = DiGraph::<(), ()>::with_capacity(banks.len(), 0);
    banks.iter().for_each(|_| _ = graph.add_node(()));
    for (from, &bank) in banks.iter().enumerate() {
        for to in successors(bank).into_iter().filter_map(|to| banks.binary_search(&to).ok()) {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    let named = |mut component: Vec<NodeIndex>| {
        component.sort_unstable();
        component.into_iter().map(|node| banks[node.index()]).collect()
    };
    kosaraju_scc(&graph).into_iter().rev().map(named).collect()
}

/// A cycle of readers through the bank, in order. While the others wait, each has one moving input.
pub(crate) fn shortest_cycle(
    system: &System,
    state: &State,
    among: &[BankId],
    bank: BankId,
) -> Option<Vec<BankId>> {
    let (mut before, mut open) = (FxHashMap::default(), VecDeque::from([bank]));
    while !before.contains_key(&bank) {
        let from = open.pop_front()?;
        for reader in system.readers(state, from, Change::Any, None) {
            if among.binary_search(&reader).is_ok() && !before.contains_key(&reader) {
                before.insert(reader, from);
                open.push_back(reader);
            }
        }
    }
    let back = |at: &BankId| Some(before[at]).filter(|&earlier| earlier != bank);
    let mut cycle: Vec<BankId> = std::iter::successors(Some(bank), back).collect();
    cycle.sort_unstable();
    Some(cycle)
}
