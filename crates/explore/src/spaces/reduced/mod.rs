//! A subgraph of the states that has every endstate, and an infinite path if the whole graph has one.
//!
//! Say u and v can both default, and neither's step matters to the other. Then "u, v" and "v, u" end
//! in the same state, and one of the two is enough. So from each state only the steps of a small
//! *persistent set* of banks are taken, and a run of steps without a choice is one edge.
//! `docs/internals/reductions.md` has the argument.

mod classes;
mod context;
mod course;
mod held;
mod memo;
mod reads;
mod table;
#[cfg(test)]
mod tests;
mod timed;
mod walk;
mod walk_state;
mod watched;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use seqclear_model::{BankId, Condition, Number, State, System};

use crate::answer::{Goal, StopReason, Timing};
use crate::bounds::convergence::Prover;
use crate::bounds::{enclose, may_hold_in_an_endstate, may_hold_on_the_way};
use crate::engine::packed::Layout;
use crate::engine::search::{Expansion, Leaf, Space};
use crate::support::{Budget, Stopped};
use crate::tuning::Tuning;
use context::Focus;
pub(crate) use context::{Context, pays_as_announced};
use memo::Memo;
pub(crate) use walk::Walker;
use walk_state::WalkState;
use watched::Watch;

/// Names the graph that this module, the proofs that cut it and the split into parts make together.
/// A checkpoint stores states and labels of that graph, so any change to it needs the next number.
/// So does the greeting of a cluster's processes, in `seqclear-cluster`.
pub(crate) const VERSION: u32 = 2;
/// The version that is the same but for [short edges](Reduced::with_short_edges).
pub(crate) const SHORT_EDGES: u32 = 1;

/// The label of an edge without a visible step. Any other is labelled by its first bank.
const SETTLE: u32 = u32::MAX;

pub(crate) struct Reduced<'a> {
    system: System,
    budget: &'a Budget,
    prover: Option<&'a Prover<'a>>,
    /// With the cost that an endstate has to be below.
    goal: Option<(Goal, AtomicU32)>,
    sought: Option<&'a Condition>,
    focus: Focus,
    has_short_edges: bool,
    rose: AtomicBool,
}

impl<'a> Reduced<'a> {
    pub(crate) fn new(system: System, budget: &'a Budget) -> Self {
        let (focus, rose) = (Focus::default(), false.into());
        Self {
            system,
            budget,
            prover: None,
            goal: None,
            sought: None,
            focus,
            has_short_edges: false,
            rose,
        }
    }

    pub(crate) fn system(&self) -> &System {
        &self.system
    }

    /// Ends every edge at the next cut, for a checkpoint whose stored edges do.
    pub(crate) fn with_short_edges(self, has_short_edges: bool) -> Self {
        Self { has_short_edges, ..self }
    }

    /// Makes leaves of the states that are proven endless.
    pub(crate) fn cut_by(self, prover: Option<&'a Prover<'a>>) -> Self {
        Self { prover, ..self }
    }

    /// Makes leaves of the states that cannot lead to an endstate below this cost, which is
    /// [`Goal::cost`] among `u32::MAX` banks.
    pub(crate) fn aiming_at(self, goal: Goal, cost: u32) -> Self {
        Self { goal: Some((goal, cost.into())), ..self }
    }

    /// Keeps the orderings in which the bank has this timing or, if it is adaptive, the value of its
    /// game. An edge with the bank's label is then its choice to announce.
    pub(crate) fn timed(self, bank: BankId, timing: Timing) -> Self {
        let timed = (timing != Timing::Any).then_some((bank, timing));
        Self { focus: Focus { timed, watch: None }, ..self }
    }

    /// Keeps a state in which the condition holds, if there is one, in place of the endstates and
    /// infinite orderings. Such states count as the endstates.
    pub(crate) fn seeking(self, condition: &'a Condition) -> Self {
        let focus = Focus { timed: None, watch: Watch::new(condition).map(Arc::new) };
        Self { sought: Some(condition), focus, ..self }
    }

    /// From now on an endstate has to be better than one with these rates.
    pub(crate) fn must_beat(&self, rates: &[Number]) {
        if let Some((goal, bar)) = &self.goal {
            bar.fetch_min(self.cost(*goal, rates), Relaxed);
        }
    }

    /// Whether an endstate between these rates could still be wanted.
    pub(crate) fn could_win(&self, low: &[Number], high: &[Number]) -> bool {
        self.goal.as_ref().is_none_or(|(goal, bar)| {
            let bar = bar.load(Relaxed);
            bar == u32::MAX
                || self.cost(*goal, if *goal == Goal::Fewest { high } else { low }) < bar
        })
    }

    fn cost(&self, goal: Goal, rates: &[Number]) -> u32 {
        let members = self.system.network().bank_ids().filter(|&b| self.system.can_default(b));
        goal.cost(members.filter(|bank| !rates[bank.index()].is_one()).count() as u32, u32::MAX)
    }

    fn cut(&self, state: &State, context: &Context) -> Result<Option<Leaf>, Stopped> {
        let Tuning { pruning_rounds, ref graph, .. } = *self.budget.tuning;
        if let Some(condition) = self.sought {
            let (system, envelope) = (&self.system, &context.envelope);
            if may_hold_on_the_way(condition, envelope) {
                return Ok(None);
            } else if !may_hold_in_an_endstate(system, state, envelope, condition, pruning_rounds)?
            {
                return Ok(Some(Leaf::Pruned));
            }
        }
        if self.goal.is_some() {
            let mut ends = context.envelope.clone();
            enclose(&self.system, state, &context.envelope, &mut ends, pruning_rounds)?;
            if !self.could_win(&ends.low, &ends.high) {
                self.budget.monitor.note("state pruned by its bound");
                return Ok(Some(Leaf::Pruned));
            }
        }
        let long = context.core.iter().any(|&bank| state.rate(bank).bits() > graph.converging_bits);
        let endless = long && self.prover.is_some_and(|p| p.is_endless(state, &context.envelope));
        if endless {
            self.budget.monitor.note("state proven endless");
        }
        Ok(endless.then_some(Leaf::Endless))
    }

    /// False proves that the expanded states hold no loop, in which a core rate would have to rise.
    pub(crate) fn may_loop(&self) -> bool {
        self.rose.load(Relaxed)
    }

    /// Calls `found` with the end of each edge, or only of the edge with the label `wanted`.
    fn edges(
        &self,
        state: &State,
        context: &Context,
        wanted: Option<u32>,
        memo: &mut Memo,
        mut found: impl FnMut(u32, WalkState),
    ) -> Result<(), Stopped> {
        let mut walker = Walker::new(&self.system, context, state, self.budget);
        let mut start = walker.start()?;
        let choices = match wanted {
            None => walker.choices(&mut start)?,
            Some(SETTLE) => Vec::new(),
            Some(label) => vec![BankId::new(label as usize)],
        };
        for &bank in &choices {
            self.budget.poll()?;
            let mut now = start.clone();
            // Questions of timings and conditions measure their turns in states.
            match self.has_short_edges || context.has_focus() {
                true => walker.walk(&mut now, bank)?,
                false => walker.edge(&mut now, bank, memo)?,
            }
            found(bank.index() as u32, now);
        }
        if choices.is_empty() {
            walker.settle(&mut start)?;
            if !start.steps.is_empty() {
                found(SETTLE, start);
            }
        }
        Ok(())
    }

    pub(crate) fn unpack(&self, layout: &Layout, words: &[u64]) -> State {
        let mut state = self.system.initial_state();
        layout.unpack(words, 0..layout.slots().len(), &mut state);
        state
    }
}

impl Space for Reduced<'_> {
    type Worker = Memo;

    fn worker(&self) -> Memo {
        Memo::default()
    }

    fn fanout(&self) -> usize {
        self.system.network().banks().len().min(64)
    }

    fn grain(&self) -> usize {
        (256 / self.fanout().max(1) / 4).clamp(1, 8)
    }

    fn risen(&self) -> Vec<u32> {
        self.may_loop().then_some(0).into_iter().collect()
    }

    fn note_risen(&self, marks: &[u32]) {
        self.rose.fetch_or(!marks.is_empty(), Relaxed);
    }

    fn expand(
        &self,
        memo: &mut Memo,
        layout: &Layout,
        words: &[u64],
        _: Option<u32>,
        out: &mut Expansion,
    ) -> Result<(), Stopped> {
        out.clear();
        let (state, slots) = (self.unpack(layout, words), layout.slots());
        if let Some(condition) = self.sought {
            if condition.holds(&self.system, &state)? {
                return Ok(());
            }
            out.leaf = Leaf::Pruned;
        }
        let context = Context::with_focus(&self.system, &state, &self.focus, self.budget)?;
        if let Some(leaf) = self.cut(&state, &context)? {
            out.leaf = leaf;
            return Ok(());
        }
        let mut missing = std::mem::take(&mut out.missing);
        self.edges(&state, &context, None, memo, |label, end| {
            self.rose.fetch_or(end.rose, Relaxed);
            out.transitions += 1;
            let next = out.push(label, words);
            for slot in 0..slots.len() {
                let value = slots.get(&end.state, slot);
                // An edge that was cut short must not count, even if a checkpoint knew the value.
                let refused = end.oversized && value.bits() > self.budget.limits.max_bits;
                if refused || value != slots.get(&state, slot) && !layout.write(next, slot, &value)
                {
                    missing.push((slot, value));
                }
            }
        })?;
        out.missing = missing;
        Ok(())
    }

    fn steps(
        &self,
        memo: &mut Memo,
        layout: &Layout,
        words: &[u64],
        label: u32,
        ordering: &mut Vec<BankId>,
    ) -> Result<(), Stopped> {
        let state = self.unpack(layout, words);
        let context = Context::with_focus(&self.system, &state, &self.focus, self.budget)?;
        let mut oversized = false;
        self.edges(&state, &context, Some(label), memo, |_, end| {
            oversized = end.oversized;
            ordering.extend(end.steps);
        })?;
        if oversized { Err(self.budget.stop(StopReason::NumberSize)) } else { Ok(()) }
    }
}
