//! Strongly connected components of the state graph, by Pearce's variant of Tarjan's algorithm:
//! one number a state, no recursion and no stored edges, which petgraph's versions need.

use super::Graph;
use crate::engine::packed::StateId;
use crate::engine::search::Space;
use crate::support::Stopped;

pub(crate) struct Components {
    /// By state. Zero until it is reached, then the least visiting number that it is known to
    /// reach, and at last its component's number. Those count down from the top, above the others.
    numbers: Vec<u32>,
    /// The members of each component that holds a loop.
    pub(crate) looping: Vec<Vec<StateId>>,
}

struct Frame {
    id: StateId,
    number: u32,
    /// Where its successors begin in the stack of those still to be looked at.
    successors: usize,
    loops_to_itself: bool,
}

impl Components {
    /// Calls `finished` with each state that lies on no loop, after all of its successors.
    pub(crate) fn find<S: Space>(
        graph: &mut Graph<S>,
        mut finished: impl FnMut(StateId),
    ) -> Result<Self, Stopped> {
        let mut numbers = graph.table(0_u32)?;
        let (mut frames, mut successors) = (Vec::<Frame>::new(), vec![graph.visited.root]);
        let (mut open, mut looping) = (Vec::<StateId>::new(), Vec::new());
        let (mut next_visit, mut next_component) = (1, u32::MAX);
        loop {
            let base = frames.last().map_or(0, |frame| frame.successors);
            if let Some(&id) = successors[base..].last() {
                if numbers[id.index()] == 0 {
                    // It stays on the stack, to be looked at again when it has been searched.
                    numbers[id.index()] = next_visit;
                    let start = successors.len();
                    successors.extend(graph.edges(id)?.filter_map(|edge| edge.to));
                    let loops_to_itself = successors[start..].contains(&id);
                    frames.push(Frame {
                        id,
                        number: next_visit,
                        successors: start,
                        loops_to_itself,
                    });
                    next_visit += 1;
                    continue;
                }
                successors.pop();
                if let Some(frame) = frames.last() {
                    numbers[frame.id.index()] = numbers[frame.id.index()].min(numbers[id.index()]);
                }
                continue;
            }
            let Some(frame) = frames.pop() else { return Ok(Self { numbers, looping }) };
            open.push(frame.id);
            if numbers[frame.id.index()] == frame.number {
                let outside = open.iter().rposition(|id| numbers[id.index()] < frame.number);
                let members = open.drain(outside.map_or(0, |last| last + 1)..);
                members.as_slice().iter().for_each(|id| numbers[id.index()] = next_component);
                next_visit -= members.len() as u32;
                next_component -= 1;
                if members.len() > 1 || frame.loops_to_itself {
                    looping.push(members.collect());
                } else {
                    finished(frame.id);
                }
            }
        }
    }

    pub(crate) fn together(&self, one: StateId, other: StateId) -> bool {
        self.numbers[one.index()] == self.numbers[other.index()]
    }
}
