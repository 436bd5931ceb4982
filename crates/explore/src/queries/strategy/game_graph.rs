//! The visited states with their edges stored, and from which of them an end can be forced.

use seqclear_model::BankId;

use super::spaces::TimedSpace;
use crate::engine::analysis::{Edge, Graph};
use crate::engine::packed::StateId;
use crate::engine::search::{Expansion, Leaf};
use crate::support::{Budget, Stopped};

/// A position in [`GameGraph::states`]. The initial state is 0.
pub(super) type Node = u32;

const NONE: u32 = u32::MAX;

/// An edge, in the list of those that lead to the same node.
#[derive(Clone, Copy)]
struct Move {
    from: Node,
    label: u32,
    /// Whether the player chooses it. The others choose among the rest.
    own: bool,
    next: u32,
}

#[derive(Default)]
pub(super) struct GameGraph {
    states: Vec<StateId>,
    moves: Vec<Move>,
    /// By node: the first move that leads there, and how many moves the others have from there.
    incoming: Vec<u32>,
    options: Vec<u32>,
    /// Where no bank is updatable.
    pub(super) ends: Vec<Node>,
    /// Where a stopped search does not know what follows.
    pub(super) open: Vec<Node>,
}

impl GameGraph {
    /// What a stop keeps it from looking at is left open.
    pub(super) fn new<S: TimedSpace>(
        graph: &Graph<S>,
        player: Option<BankId>,
    ) -> Result<Self, Stopped> {
        let (space, layout, store) = (graph.space, &graph.visited.layout, &graph.visited.store);
        let (mut worker, mut out) = (space.worker(), Expansion::default());
        let (mut game, mut nodes) = (Self::default(), graph.table(NONE)?);
        nodes[graph.visited.root.index()] = game.add(graph.visited.root);
        let mut from = 0;
        while let Some(&id) = game.states.get(from as usize) {
            let polls = (from as usize).is_multiple_of(space.grain());
            if polls && graph.budget.poll().is_err()
                || space.expand(&mut worker, layout, &store.state(id), None, &mut out).is_err()
            {
                break;
            }
            let edges = out.edges(layout.width()).map(|(label, to)| Some((label, store.find(to)?)));
            let room = game.moves.len() + out.listed < NONE as usize;
            match edges.collect::<Option<Vec<_>>>().filter(|_| room && out.missing.is_empty()) {
                None => game.open.push(from),
                Some(edges) => {
                    if edges.is_empty() && matches!(out.leaf, Leaf::Endstate) {
                        game.ends.push(from);
                    }
                    for (label, to) in edges {
                        if nodes[to.index()] == NONE {
                            nodes[to.index()] = game.add(to);
                        }
                        let own = player.is_some_and(|bank| space.begins_with(label, bank));
                        game.connect(from, label, own, nodes[to.index()]);
                    }
                }
            }
            from += 1;
        }
        game.open.extend(from..game.states.len() as Node);
        Ok(game)
    }

    fn add(&mut self, id: StateId) -> Node {
        self.states.push(id);
        self.incoming.push(NONE);
        self.options.push(0);
        self.states.len() as Node - 1
    }

    fn connect(&mut self, from: Node, label: u32, own: bool, to: Node) {
        let next = std::mem::replace(&mut self.incoming[to as usize], self.moves.len() as u32);
        self.moves.push(Move { from, label, own, next });
        self.options[from as usize] += u32::from(!own);
    }

    pub(super) fn state(&self, node: Node) -> StateId {
        self.states[node as usize]
    }

    /// Adds goals one by one, until the player can force the play from the initial state into one
    /// of them. Returns that last goal and a play to it, in which neither side could do better.
    pub(super) fn force(
        &self,
        goals: impl IntoIterator<Item = Node>,
        budget: &Budget,
    ) -> Result<Option<(Node, Vec<Edge>)>, Stopped> {
        budget.reserve(self.states.len() * 3 * size_of::<u32>())?;
        let mut escapes = self.options.clone();
        // For each node that is won: the label and the end of the move that decided it.
        let mut decided = vec![(0, NONE); self.states.len()];
        for goal in goals {
            let mut won = vec![goal];
            while let Some(to) = won.pop() {
                if to == 0 {
                    return Ok(Some((goal, self.play(&decided, goal))));
                }
                let mut at = self.incoming[to as usize];
                while let Some(&Move { from, label, own, next }) = self.moves.get(at as usize) {
                    at = next;
                    escapes[from as usize] -= u32::from(!own);
                    if decided[from as usize].1 == NONE && (own || escapes[from as usize] == 0) {
                        decided[from as usize] = (label, to);
                        won.push(from);
                    }
                }
            }
        }
        Ok(None)
    }

    fn play(&self, decided: &[(u32, Node)], goal: Node) -> Vec<Edge> {
        let (mut edges, mut from) = (Vec::new(), 0);
        while from != goal {
            let (label, to) = decided[from as usize];
            edges.push(Edge { from: self.state(from), label, to: Some(self.state(to)) });
            from = to;
        }
        edges
    }
}
