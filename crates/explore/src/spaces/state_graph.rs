//! The beginning of the state graph, for drawing.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;
use seqclear_model::{Model, Network, State, System};

use crate::answer::{Options, StateGraph, StateNode, defaults_of};
use crate::support::Budget;

/// What [`explore`](crate::explore) gives as its graph under these options, without the search.
pub fn first_states(network: &Network, model: &Model, options: &Options) -> Option<StateGraph> {
    let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
    let system = budget.govern(&System::new(network, model.clone()));
    (options.graph_states > 0).then(|| state_graph(&system, options.graph_states, &budget))
}

/// The `most` states nearest to the initial one, or as many as the budget allows.
pub(crate) fn state_graph(system: &System, most: usize, budget: &Budget) -> StateGraph {
    let mut states = IndexSet::<State, FxBuildHasher>::from_iter([system.initial_state()]);
    let mut nodes = Vec::new();
    while let Some(state) = states.get_index(nodes.len()).cloned() {
        let Ok(updatable) = budget.poll().and_then(|()| Ok(system.updatable(&state)?)) else {
            break;
        };
        let mut steps = Vec::new();
        for (bank, rate) in updatable {
            let room = states.len() < most && rate.bits() <= budget.limits.max_bits;
            let mut next = state.clone();
            system.announce(&mut next, bank, rate);
            let to =
                if room { Some(states.insert_full(next).0) } else { states.get_index_of(&next) };
            steps.push((bank, to));
        }
        nodes.push(StateNode { defaults: defaults_of(&state), steps, on_loop: false });
    }

    let (len, mut whole) = (nodes.len(), !nodes.is_empty());
    let mut graph = DiGraph::<(), ()>::with_capacity(len, 0);
    (0..len).for_each(|_| _ = graph.add_node(()));
    for (from, node) in nodes.iter_mut().enumerate() {
        for (_, to) in &mut node.steps {
            to.take_if(|to| *to >= len);
            match *to {
                Some(to) => _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()),
                None => whole = false,
            }
        }
    }
    for node in kosaraju_scc(&graph).into_iter().filter(|members| members.len() > 1).flatten() {
        nodes[node.index()].on_loop = true;
    }
    StateGraph { nodes, whole }
}
