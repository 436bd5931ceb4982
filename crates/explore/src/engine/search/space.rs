//! What a search needs to know about the graph that it walks.

use seqclear_model::{BankId, Number};

use crate::engine::packed::Layout;
use crate::support::Stopped;

/// The widest state that [`Space::expand_words`] is asked about.
pub(crate) const FEW_WORDS: usize = 3;

/// A graph of packed states in which the initial state is all zeros. An edge is one or more steps,
/// and has a label that no other edge from the same state has.
pub(crate) trait Space: Send + Sync {
    /// One thread's scratch space and caches. It never affects a result.
    type Worker: Send;

    fn worker(&self) -> Self::Worker;

    /// The most edges out of any state.
    fn fanout(&self) -> usize;

    /// The fewest states that are worth handing to another thread.
    fn grain(&self) -> usize;

    /// Called whenever the layout has grown.
    fn adopt(&mut self, _layout: &Layout) {}

    /// Marks for the rates that were seen to rise. They are all that a space remembers of a search.
    fn risen(&self) -> Vec<u32> {
        Vec::new()
    }

    /// Takes over marks from a checkpoint or another process.
    fn note_risen(&self, _marks: &[u32]) {}

    /// Overwrites `out` with the edges from a state. Given the label of the edge that first reached
    /// the state, it may leave out edges whose ends the search is sure to reach in another way.
    fn expand(
        &self,
        worker: &mut Self::Worker,
        layout: &Layout,
        state: &[u64],
        reached_by: Option<u32>,
        out: &mut Expansion,
    ) -> Result<(), Stopped>;

    /// A faster [`Self::expand`] for the first few of these states, which have few words. A label
    /// of 255 is none. For each edge in turn it emits the state's place in `states`, the state,
    /// the label and the successor. It may decline a state, by that and the layout alone.
    #[inline(always)]
    fn expand_words<const W: usize>(
        &self,
        _worker: &mut Self::Worker,
        _layout: &Layout,
        _states: &[[u64; W]],
        _reached_by: &[u8],
        _emit: impl FnMut(usize, [u64; W], u8, [u64; W]),
    ) -> Result<Stretch, Stopped> {
        Ok(Stretch::default())
    }

    /// Appends the steps that make up an edge.
    fn steps(
        &self,
        worker: &mut Self::Worker,
        layout: &Layout,
        state: &[u64],
        label: u32,
        ordering: &mut Vec<BankId>,
    ) -> Result<(), Stopped>;
}

/// How far [`Space::expand_words`] got.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stretch {
    /// The number of states that it expanded. Each has edges.
    pub(crate) states: usize,
    /// The number of their edges, with those left out.
    pub(crate) transitions: u64,
    /// Whether the next state is an endstate. Otherwise it was declined, if there is one.
    pub(crate) meets_endstate: bool,
}

/// Why a state has no edges.
#[derive(Clone, Copy, Default)]
pub(crate) enum Leaf {
    /// Or, in a search for a condition, a state in which it holds.
    #[default]
    Endstate,
    /// No endstate can follow it.
    Endless,
    /// No endstate that can follow it is wanted.
    Pruned,
}

/// The edges out of one state.
#[derive(Default)]
pub(crate) struct Expansion {
    /// The first `listed` labels and rows of `states` are the edges. The rest is spare room.
    pub(crate) listed: usize,
    pub(crate) labels: Vec<u32>,
    pub(crate) states: Vec<u64>,
    /// The number of edges, with those left out. None makes this a leaf.
    pub(crate) transitions: usize,
    pub(crate) leaf: Leaf,
    /// Slots and values that the layout lacks. If there are any, the other fields mean nothing.
    pub(crate) missing: Vec<(usize, Number)>,
    /// This many different successors are sure to stop the search, so no more need be listed. Those
    /// of one state of a large network could take gigabytes.
    pub(crate) enough: Option<usize>,
}

impl Expansion {
    #[inline]
    pub(crate) fn clear(&mut self) {
        (self.listed, self.transitions, self.leaf) = (0, 0, Leaf::Endstate);
        self.missing.clear();
    }

    /// Makes room for this many edges.
    #[inline]
    pub(crate) fn make_room(&mut self, edges: usize, width: usize) {
        if self.labels.len() < edges || self.states.len() < edges * width {
            self.labels.resize(edges.max(self.labels.len()), 0);
            self.states.resize((edges * width).max(self.states.len()), 0);
        }
    }

    /// Lists an edge to a copy of `state`, and returns the copy to be changed.
    #[inline]
    pub(crate) fn push(&mut self, label: u32, state: &[u64]) -> &mut [u64] {
        self.make_room(self.listed + 1, state.len());
        self.labels[self.listed] = label;
        let row = &mut self.states[self.listed * state.len()..][..state.len()];
        self.listed += 1;
        row.copy_from_slice(state);
        row
    }

    #[inline(always)]
    pub(crate) fn edges(&self, width: usize) -> impl Iterator<Item = (u32, &[u64])> {
        self.labels[..self.listed].iter().copied().zip(self.states.chunks_exact(width))
    }
}
