//! States that can all reach each other, with the steps between them.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{EdgeRef, NodeFiltered};
use rustc_hash::{FxHashMap, FxHashSet};
use seqclear_model::BankId;

use crate::engine::packed::StateId;

pub(super) struct Member {
    pub(super) id: StateId,
    pub(super) defaults: Box<[BankId]>,
    /// Also those whose step leaves the component.
    pub(super) updatable: Box<[BankId]>,
}

pub(super) struct Component(DiGraph<Rc<Member>, BankId>);

impl Component {
    /// A step goes from one place in `members` to another.
    pub(super) fn new(members: Vec<Member>, steps: Vec<(usize, usize, BankId)>) -> Self {
        let mut graph = DiGraph::with_capacity(members.len(), steps.len());
        members.into_iter().for_each(|member| _ = graph.add_node(Rc::new(member)));
        for (from, to, bank) in steps {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), bank);
        }
        Self(graph)
    }

    pub(super) fn states(&self) -> usize {
        self.0.node_count()
    }

    /// In how many of the states each bank is in default, if in any.
    fn times(&self) -> BTreeMap<usize, usize> {
        let mut times = BTreeMap::new();
        let defaults = self.0.node_weights().flat_map(|member| &member.defaults);
        defaults.for_each(|bank| *times.entry(bank.index()).or_default() += 1);
        times
    }

    /// The outcome of a loop through all of it.
    pub(super) fn defaults(&self) -> Vec<usize> {
        self.times().into_keys().collect()
    }

    /// Those of them that are also at 1 somewhere.
    pub(super) fn changing(&self) -> Vec<usize> {
        self.times().into_iter().filter(|it| it.1 < self.states()).map(|it| it.0).collect()
    }

    /// Tells it from every other that [`Self::sparing`] leads to.
    pub(super) fn key(&self) -> (Option<StateId>, Vec<usize>) {
        (self.0.node_weights().map(|member| member.id).min(), self.defaults())
    }

    /// Whether each bank steps within it, or is somewhere not updatable.
    pub(super) fn is_fair(&self) -> bool {
        let mut silent = self.0[NodeIndex::new(0)].updatable.to_vec();
        self.0.edge_weights().for_each(|mover| silent.retain(|bank| bank != mover));
        self.0.node_weights().for_each(|it| silent.retain(|bank| it.updatable.contains(bank)));
        silent.is_empty()
    }

    /// The fair components among the states in which this bank is at 1.
    pub(super) fn sparing(&self, bank: usize) -> impl Iterator<Item = Self> {
        let spares = |node: NodeIndex| !self.0[node].defaults.contains(&BankId::new(bank));
        let parts = kosaraju_scc(&NodeFiltered::from_fn(&self.0, spares)).into_iter();
        parts.filter(|nodes| nodes.len() > 1).map(|nodes| self.part(&nodes)).filter(Self::is_fair)
    }

    fn part(&self, nodes: &[NodeIndex]) -> Self {
        let mut part = DiGraph::new();
        let place = |&node: &NodeIndex| (node, part.add_node(Rc::clone(&self.0[node])));
        let places = FxHashMap::from_iter(nodes.iter().map(place));
        for edge in nodes.iter().flat_map(|&node| self.0.edges(node)) {
            if let Some(&to) = places.get(&edge.target()) {
                part.add_edge(places[&edge.source()], to, *edge.weight());
            }
        }
        Self(part)
    }

    /// A state, and a fair loop from it in which all of [`Self::defaults`] default. `path_to` gives a
    /// state and those before it, and the loop begins where such a path enters the component.
    pub(super) fn tour(&self, path_to: impl Fn(StateId) -> Vec<StateId>) -> (StateId, Vec<BankId>) {
        let graph = &self.0;
        let nodes = FxHashMap::from_iter(graph.node_indices().map(|node| (graph[node].id, node)));
        let path = path_to(graph[NodeIndex::new(0)].id);
        let entry = *path.iter().rev().find_map(|id| nodes.get(id)).expect("it ends here");

        let mut unseen = Vec::from_iter(self.defaults().into_iter().map(BankId::new));
        unseen.retain(|bank| !graph[entry].defaults.contains(bank));
        let (mut silent, mut at, mut steps) = (graph[entry].updatable.to_vec(), entry, Vec::new());
        while !unseen.is_empty() || !silent.is_empty() || at != entry {
            let is_done = unseen.is_empty() && silent.is_empty();
            let is_wanted = |mover: BankId, to: NodeIndex| {
                is_done && to == entry
                    || unseen.contains(&mover)
                    || silent.iter().any(|it| *it == mover || !graph[to].updatable.contains(it))
            };
            for edge in self.nearest(at, is_wanted) {
                let (mover, to) = (graph[edge], graph.raw_edges()[edge.index()].target());
                unseen.retain(|&bank| bank != mover);
                silent.retain(|bank| *bank != mover && graph[to].updatable.contains(bank));
                steps.push(mover);
                at = to;
            }
        }
        (graph[entry].id, steps)
    }

    /// A shortest path whose last step is wanted. There must be one.
    fn nearest(
        &self,
        start: NodeIndex,
        is_wanted: impl Fn(BankId, NodeIndex) -> bool,
    ) -> Vec<EdgeIndex> {
        let (mut reached_by, mut met) = (FxHashMap::default(), FxHashSet::from_iter([start]));
        let mut queue = VecDeque::from_iter(self.0.edges(start));
        loop {
            let edge = queue.pop_front().expect("the component holds a wanted step");
            if is_wanted(*edge.weight(), edge.target()) {
                let back =
                    std::iter::successors(Some(edge), |it| reached_by.get(&it.source()).copied());
                let mut path = Vec::from_iter(back.map(|edge| edge.id()));
                path.reverse();
                return path;
            } else if met.insert(edge.target()) {
                reached_by.insert(edge.target(), edge);
                queue.extend(self.0.edges(edge.target()));
            }
        }
    }
}
