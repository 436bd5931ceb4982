//! The order of defaults under the monotone model, as literals.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use petgraph::algo::{astar, kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;

use crate::algebra::{Lit, Sat};

pub(super) struct Order {
    defaults: Vec<Lit>,
    /// For two banks, whether the first defaults while the second has not.
    /// In the order of adding, as that of a hash would make the result depend on the platform.
    pairs: IndexMap<[usize; 2], Lit, FxBuildHasher>,
}

impl Order {
    pub(super) fn new(defaults: Vec<Lit>) -> Self {
        Self { defaults, pairs: IndexMap::default() }
    }

    pub(super) fn get(&self, first: usize, second: usize) -> Option<Lit> {
        self.pairs.get(&[first, second]).copied()
    }

    /// Whether `first` defaults while `second` has not.
    pub(super) fn before(&mut self, sat: &mut Sat, first: usize, second: usize) -> Lit {
        let defaults = [first, second].map(|bank| self.defaults[bank]);
        let known = defaults.map(|literal| sat.known(literal));
        if let Some(literal) = self.get(first, second) {
            return literal;
        } else if known.contains(&Some(false)) {
            return defaults[0];
        }
        let sooner = sat.choice();
        let later = if known.contains(&Some(true)) { !sooner } else { sat.choice() };
        sat.clause([!sooner, !later]);
        for (order, defaults) in [sooner, later].into_iter().zip(defaults) {
            sat.clause([!order, defaults]);
            sat.clause([!defaults, sooner, later]);
        }
        self.pairs.extend([([first, second], sooner), ([second, first], later)]);
        sooner
    }

    /// Forbids the cycles of three banks, up to this many. Nearly every longer one has such a shortcut.
    pub(super) fn forbid_triangles(&self, sat: &mut Sat, most: usize) {
        let mut higher = vec![BTreeSet::new(); self.defaults.len()];
        self.pairs.keys().filter(|[a, b]| a < b).for_each(|&[a, b]| _ = higher[a].insert(b));
        let pairs = self.pairs.keys().filter(|[a, b]| a < b);
        let triangles =
            pairs.flat_map(|&[a, b]| higher[a].intersection(&higher[b]).map(move |&c| [a, b, c]));
        for [a, b, c] in triangles.take(most) {
            sat.clause([[a, b], [b, c], [c, a]].map(|pair| !self.pairs[&pair]));
            sat.clause([[b, a], [c, b], [a, c]].map(|pair| !self.pairs[&pair]));
        }
    }

    /// Each bank's place in the model's order of defaults. If that has a cycle, forbids it instead.
    pub(super) fn ranks_or_forbid(&self, sat: &mut Sat) -> Option<Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::new();
        self.defaults.iter().for_each(|_| _ = graph.add_node(()));
        for (&[first, second], _) in self.pairs.iter().filter(|&(_, &it)| sat.value(it)) {
            graph.add_edge(NodeIndex::new(first), NodeIndex::new(second), ());
        }
        if let Ok(order) = toposort(&graph, None) {
            let mut ranks = vec![0; order.len()];
            order.iter().enumerate().for_each(|(rank, bank)| ranks[bank.index()] = rank);
            return Some(ranks);
        }
        for start in kosaraju_scc(&graph).into_iter().filter(|it| it.len() > 1).map(|it| it[0]) {
            let way_back = astar(&graph, start, |it| graph.contains_edge(it, start), |_| 1, |_| 0);
            let (_, mut cycle) = way_back.expect("it is in a cycle");
            cycle.push(start);
            sat.clause(cycle.windows(2).map(|it| !self.pairs[&[it[0].index(), it[1].index()]]));
        }
        None
    }
}
