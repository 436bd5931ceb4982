//! A subgraph of the states that has every endstate, and an infinite path if the whole graph has
//! one. Its edges are runs of real steps. `docs/reductions.md` has the argument.

mod classes;
mod context;
mod held;
mod position;
mod walk;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use seqclear_model::{BankId, State, System};

use crate::budget::{Budget, Stopped};
use crate::packed::Layout;
use crate::search::{Expansion, Space};
pub(crate) use context::Context;
use position::Position;
pub(crate) use walk::Walker;

/// The label of an edge without a visible step. Any other is labelled by its first bank.
const SETTLE: u32 = u32::MAX;

pub(crate) struct Reduced<'a> {
    system: System,
    budget: &'a Budget,
    rose: AtomicBool,
    steps: AtomicU64,
}

impl<'a> Reduced<'a> {
    pub(crate) fn new(system: System, budget: &'a Budget) -> Self {
        Self { system, budget, rose: false.into(), steps: 0.into() }
    }

    /// False proves that the expanded states hold no loop, in which a core rate would have to rise.
    pub(crate) fn may_loop(&self) -> bool {
        self.rose.load(Relaxed)
    }

    /// The number of steps on all the edges so far.
    pub(crate) fn steps_taken(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    /// Calls `found` with the end of each edge, or only of the edge with the label `wanted`.
    fn edges(
        &self,
        state: &State,
        wanted: Option<u32>,
        mut found: impl FnMut(u32, Position),
    ) -> Result<(), Stopped> {
        let context = Context::new(&self.system, state, self.budget)?;
        let mut walker = Walker::new(&self.system, &context, state, self.budget);
        let mut start = walker.start()?;
        let choices = match wanted {
            None => walker.choices(&mut start)?,
            Some(SETTLE) => Vec::new(),
            Some(label) => vec![BankId::new(label as usize)],
        };
        for &bank in &choices {
            self.budget.poll()?;
            let mut position = start.clone();
            walker.walk(&mut position, bank)?;
            found(bank.index() as u32, position);
        }
        if choices.is_empty() {
            walker.settle(&mut start)?;
            if !start.steps.is_empty() {
                found(SETTLE, start);
            }
        }
        Ok(())
    }

    fn unpack(&self, layout: &Layout, words: &[u64]) -> State {
        let mut state = self.system.initial_state();
        layout.unpack(words, 0..layout.slots().len(), &mut state);
        state
    }
}

impl Space for Reduced<'_> {
    type Worker = ();

    fn worker(&self) {}

    fn fanout(&self) -> usize {
        self.system.network().banks().len().min(64)
    }

    fn grain(&self) -> usize {
        (256 / self.system.network().banks().len()).clamp(1, 8)
    }

    fn expand(
        &self,
        (): &mut (),
        layout: &Layout,
        words: &[u64],
        _: Option<u32>,
        out: &mut Expansion,
    ) -> Result<(), Stopped> {
        out.clear();
        let (state, slots) = (self.unpack(layout, words), layout.slots());
        let mut missing = std::mem::take(&mut out.missing);
        self.edges(&state, None, |label, end| {
            self.rose.fetch_or(end.rose, Relaxed);
            self.steps.fetch_add(end.steps.len() as u64, Relaxed);
            out.transitions += 1;
            let next = out.push(label, words);
            for slot in 0..slots.len() {
                let value = slots.get(&end.state, slot);
                if value != slots.get(&state, slot) && !layout.write(next, slot, &value) {
                    missing.push((slot, value));
                }
            }
        })?;
        out.missing = missing;
        Ok(())
    }

    fn steps(
        &self,
        (): &mut (),
        layout: &Layout,
        words: &[u64],
        label: u32,
        ordering: &mut Vec<BankId>,
    ) -> Result<(), Stopped> {
        self.edges(&self.unpack(layout, words), Some(label), |_, end| ordering.extend(end.steps))
    }
}
