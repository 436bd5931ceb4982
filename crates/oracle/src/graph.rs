//! The explicit state graph, and the questions that it answers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;

use indexmap::IndexSet;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use seqclear_model::BankId;

use crate::{Defaults, Oracle, State, Timing};

/// Where the oracle gives up.
#[derive(Debug, Clone, Copy)]
pub struct Cap {
    /// The most states.
    pub states: usize,
    /// The longest denominator of a rate, in bits.
    pub bits: u64,
}

impl Default for Cap {
    fn default() -> Self {
        Self { states: 20_000, bits: 256 }
    }
}

impl Cap {
    /// For tests on many random networks, where giving up must be cheap.
    pub const QUICK: Self = Self { states: 400, bits: 16 };
}

/// Whether the process ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Every ordering is finite.
    Always,
    /// There are both an endstate and an infinite ordering.
    Sometimes,
    /// No endstate is reachable.
    Never,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
        })
    }
}

/// The extremes over all orderings that reach an endstate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lengths {
    /// None where no endstate is reachable.
    pub shortest: Option<u64>,
    /// None where an infinite ordering exists.
    pub longest: Option<u64>,
}

/// Every reachable state and every step. States are named by their position.
#[derive(Debug, Clone)]
pub struct Graph {
    /// The states in breadth-first order, the initial one first.
    pub states: IndexSet<State>,
    /// For each state, the updatable banks in order, each with the state that its step leads to.
    pub steps: Vec<Vec<(BankId, usize)>>,
    /// For each state, the fewest steps that lead to it.
    pub depths: Vec<usize>,
}

impl Oracle {
    /// The whole state graph, or None if it does not fit under the cap.
    pub fn explore(&self, cap: Cap) -> Option<Graph> {
        self.explore_timed(BankId::new(0), Timing::Any, cap)
    }

    /// The graph of the orderings in which the bank keeps to this timing.
    pub fn explore_timed(&self, bank: BankId, timing: Timing, cap: Cap) -> Option<Graph> {
        let states = IndexSet::from([self.initial_state()]);
        let mut graph = Graph { states, steps: Vec::new(), depths: vec![0] };
        while let Some(state) = graph.states.get_index(graph.steps.len()) {
            let mut steps = Vec::new();
            for (bank, next) in timing.allowed(bank, self.steps(state)) {
                if next.rates[bank.index()].denom().bits() > cap.bits {
                    return None;
                }
                let (next, new) = graph.states.insert_full(next);
                if new {
                    graph.depths.push(graph.depths[graph.steps.len()] + 1);
                }
                steps.push((bank, next));
            }
            if graph.states.len() > cap.states {
                return None;
            }
            graph.steps.push(steps);
        }
        Some(graph)
    }
}

impl Graph {
    /// The number of steps.
    pub fn transitions(&self) -> usize {
        self.steps.iter().map(Vec::len).sum()
    }

    /// The states in which no bank is updatable. Under freezing several can have the same rates.
    pub fn terminal_states(&self) -> impl Iterator<Item = usize> {
        (0..self.steps.len()).filter(|&state| self.steps[state].is_empty())
    }

    /// The endstates, told apart by their rates, each with the fewest steps that lead to it.
    pub fn endstates(&self) -> BTreeMap<Defaults, usize> {
        let mut endstates = BTreeMap::new();
        for state in self.terminal_states() {
            endstates.entry(self.states[state].defaults()).or_insert(self.depths[state]);
        }
        endstates
    }

    /// Whether the process ends.
    pub fn verdict(&self) -> Verdict {
        if self.looping_components().is_empty() {
            Verdict::Always
        } else if self.terminal_states().next().is_some() {
            Verdict::Sometimes
        } else {
            Verdict::Never
        }
    }

    /// The largest sets of several states that can all reach each other. A step always changes a
    /// rate, so no state loops alone.
    pub fn looping_components(&self) -> Vec<BTreeSet<usize>> {
        self.components().into_iter().filter(|component| component.len() > 1).collect()
    }

    /// Whether a looping component holds a fair loop. The loop through all its steps is the
    /// fairest, so it does if each bank steps within it or is somewhere not updatable.
    pub fn is_fair(&self, component: &BTreeSet<usize>) -> bool {
        (0..self.states[0].rates.len()).all(|bank| {
            component.iter().any(|&state| {
                let step = self.steps[state].iter().find(|(mover, _)| mover.index() == bank);
                step.is_none_or(|(_, next)| component.contains(next))
            })
        })
    }

    /// Whether there is a fair loop.
    pub fn has_fair_loop(&self) -> bool {
        self.looping_components().iter().any(|component| self.is_fair(component))
    }

    /// The outcome of every fair ordering, each with whether an endstate has it and whether a loop.
    ///
    /// An endless ordering comes to stay among some states that can all reach each other. So for each
    /// set of banks, this looks for fair loops among the states in which no other bank is in default.
    pub fn outcomes(&self) -> BTreeMap<Vec<BankId>, [bool; 2]> {
        let defaults = |state: usize| self.states[state].defaults().into_iter().map(|it| it.0);
        let union = |states: &BTreeSet<usize>| {
            Vec::from_iter(BTreeSet::from_iter(states.iter().flat_map(|&state| defaults(state))))
        };
        let mut outcomes = BTreeMap::<_, [bool; 2]>::new();
        for state in self.terminal_states() {
            outcomes.entry(defaults(state).collect()).or_default()[0] = true;
        }
        for whole in self.looping_components() {
            let banks = union(&whole);
            for chosen in 0..1_u32 << banks.len() {
                let is_chosen = |bank| chosen >> banks.binary_search(&bank).unwrap() & 1 == 1;
                let states = whole.iter().copied().filter(|&state| defaults(state).all(is_chosen));
                for part in self.components_among(&states.collect()) {
                    if part.len() > 1 && self.is_fair(&part) {
                        outcomes.entry(union(&part)).or_default()[1] = true;
                    }
                }
            }
        }
        outcomes
    }

    /// The states that some fair ordering ends in, or keeps coming back to.
    pub fn late_states(&self) -> Vec<usize> {
        let loops = self.looping_components().into_iter().filter(|it| self.is_fair(it));
        self.terminal_states().chain(loops.flatten()).collect()
    }

    /// Run lengths in steps.
    pub fn lengths(&self) -> Lengths {
        self.lengths_by(|_, _| 1)
    }

    /// Run lengths in steps that take a rate from 1 to below 1.
    pub fn defaulting_lengths(&self) -> Lengths {
        self.lengths_by(|state, bank| self.states[state].rates[bank.index()].is_one().into())
    }

    /// The number of complete orderings. None where an infinite ordering exists.
    pub fn orderings(&self) -> Option<BigUint> {
        let mut from = vec![BigUint::zero(); self.steps.len()];
        for state in self.successors_first()? {
            from[state] = match &self.steps[state][..] {
                [] => BigUint::one(),
                steps => steps.iter().map(|(_, next)| &from[*next]).sum(),
            };
        }
        Some(from.swap_remove(0))
    }

    fn lengths_by(&self, cost: impl Fn(usize, BankId) -> u64) -> Lengths {
        let mut cheapest = vec![u64::MAX; self.steps.len()];
        cheapest[0] = 0;
        let mut improved = VecDeque::from([0]);
        while let Some(state) = improved.pop_front() {
            for &(bank, next) in &self.steps[state] {
                if cheapest[state] + cost(state, bank) < cheapest[next] {
                    cheapest[next] = cheapest[state] + cost(state, bank);
                    improved.push_back(next);
                }
            }
        }
        let longest = self.successors_first().map(|order| {
            let mut from = vec![0; self.steps.len()];
            for state in order {
                let runs =
                    self.steps[state].iter().map(|&(bank, next)| cost(state, bank) + from[next]);
                from[state] = runs.max().unwrap_or(0);
            }
            from[0]
        });
        Lengths { shortest: self.terminal_states().map(|state| cheapest[state]).min(), longest }
    }

    /// Every state after all those that it leads to. None if there is a loop.
    fn successors_first(&self) -> Option<Vec<usize>> {
        let order: Vec<_> = self.components();
        (order.len() == self.steps.len()).then(|| order.into_iter().flatten().collect())
    }

    /// The strongly connected components, in reverse topological order.
    fn components(&self) -> Vec<BTreeSet<usize>> {
        self.components_among(&(0..self.steps.len()).collect())
    }

    /// The same for some of the states, and the steps between them.
    fn components_among(&self, states: &BTreeSet<usize>) -> Vec<BTreeSet<usize>> {
        let mut graph = DiGraph::<usize, ()>::new();
        let nodes = BTreeMap::from_iter(states.iter().map(|&state| (state, graph.add_node(state))));
        for (&state, &node) in &nodes {
            let ends = self.steps[state].iter().filter_map(|(_, next)| nodes.get(next));
            ends.for_each(|&next| _ = graph.add_edge(node, next, ()));
        }
        let states = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| graph[node]).collect();
        kosaraju_scc(&graph).into_iter().map(states).collect()
    }
}
