//! Graphs whose nodes are banks.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use seqclear_model::BankId;

/// The strongly connected components of a graph on `banks`, which must be in order. Each comes
/// before those that it has edges to, and lists its banks in order.
pub(crate) fn components<I: IntoIterator<Item = BankId>>(
    banks: Vec<BankId>,
    mut successors: impl FnMut(BankId) -> I,
) -> Vec<Vec<BankId>> {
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
