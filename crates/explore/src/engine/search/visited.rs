//! What a search has found, and where it stands between two rounds.

use std::sync::Arc;

use seqclear_model::{Number, System};

use super::{Backend, Frontier, Journal, Remote, SearchKey};
use crate::answer::{Monitor, Search};
use crate::engine::packed::{Layout, StateId, Store};
use crate::support::{Budget, Stopped, Threads};

/// What a search has found so far.
pub(crate) struct Visited {
    pub(crate) layout: Layout,
    pub(crate) store: Store,
    pub(crate) root: StateId,
    pub(crate) states: u64,
    pub(crate) transitions: u64,
    /// In the order found. Under freezing, several may have the same rates.
    pub(crate) endstates: Vec<StateId>,
    /// The first state that no endstate can follow, as the space proved.
    pub(crate) endless: Option<StateId>,
    /// If the states are spread over several processes. The store then has only copies of the
    /// endstates and a few others, without links.
    pub(crate) remote: Option<Arc<dyn Remote>>,
    /// The states that the monitor has been told of.
    shown: u64,
}

impl Visited {
    /// A run may be many searches, so each adds its own states to the count.
    pub(crate) fn show_progress(&mut self, monitor: &Monitor) {
        monitor.add_states(self.states.saturating_sub(self.shown));
        self.shown = self.shown.max(self.states);
    }

    /// The state, and then those before it on the path by which the search first reached it.
    pub(crate) fn ancestors(&self, id: StateId) -> impl Iterator<Item = StateId> {
        let parent = |&id: &StateId| self.store.link(id).parent();
        std::iter::successors(Some(id), parent).take(self.states as usize)
    }

    /// Whether many edges lead to states that were known already.
    pub(crate) fn paths_keep_meeting(&self) -> bool {
        self.transitions > self.states + self.states / 8
    }

    /// Gives codes to these values, each for its slot, as far as the budget allows.
    pub(crate) fn extend_layout(
        &mut self,
        mut missing: impl Iterator<Item = (usize, Number)>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let Self { layout, store, states, .. } = self;
        let result = missing.try_for_each(|(slot, value)| {
            budget.admit(&value)?;
            let growth = layout.width_after_adding() - store.width();
            if growth > layout.width() - store.width() {
                store.make_plain(&Threads::new(1), budget)?;
                budget.reserve(*states as usize * 8 * growth)?;
            }
            layout.add(slot, value);
            Ok(())
        });
        if layout.width() > store.width() {
            store.widen(layout.width());
        }
        result
    }
}

/// A search that is not running. It borrows nothing, so it can wait while another method has a
/// turn, and a checkpoint can fill it in.
pub(crate) struct Traversal {
    pub(crate) visited: Visited,
    pub(crate) frontier: Frontier,
    /// The number of states that it was last asked to run to.
    pub(crate) pause: u64,
    /// What [`Space::risen`](super::Space::risen) gave.
    pub(crate) risen: Vec<u32>,
    pub(crate) journal: Option<Box<dyn Journal>>,
}

impl Traversal {
    /// At the initial state, in memory.
    pub(crate) fn new(system: &System, order: Search) -> Self {
        let store = Store::with_root(1);
        let root = store.find(&[0]).expect("the initial state");
        let visited = Visited {
            layout: Layout::new(system),
            store,
            root,
            states: 1,
            transitions: 0,
            endstates: Vec::new(),
            endless: None,
            remote: None,
            shown: 0,
        };
        let frontier = Frontier::new(order, root);
        Self { visited, frontier, pause: 0, risen: Vec::new(), journal: None }
    }

    /// Hands a new search to a backend. From a checkpoint it goes on where it was.
    pub(crate) fn on(mut self, backend: &dyn Backend, key: SearchKey, budget: &Budget) -> Self {
        backend.take_charge(key, &mut self, budget);
        self
    }
}
