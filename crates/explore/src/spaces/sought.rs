//! The whole state graph, in which the states that meet a condition count as the endstates.
//!
//! A search breadth first then finds a shortest way to one, with no change to the engine.

use std::sync::Arc;

use seqclear_model::{Atom, BankId, Condition, System};

use super::unreduced::{Unreduced, Worker};
use crate::engine::packed::Layout;
use crate::engine::search::{Expansion, Leaf, Space, Stretch};
use crate::support::{Stopped, at_risk};
use crate::tuning::Tuning;

pub(crate) struct Sought<'a> {
    all: Unreduced<'a>,
    condition: &'a Condition,
    /// Each bank that can default, with the code of its rate 1.
    ones: Vec<(usize, Option<usize>)>,
}

impl<'a> Sought<'a> {
    pub(crate) fn new(system: &'a System, condition: &'a Condition, tuning: &Arc<Tuning>) -> Self {
        let start = system.initial_state();
        let one = |bank: BankId| (bank.index(), start.rate(bank).is_one().then_some(0));
        let ones = at_risk(system).into_iter().map(one).collect();
        Self { all: Unreduced::new(system, tuning), condition, ones }
    }

    fn by_rates(&self, atom: &Atom, layout: &Layout, state: &[u64]) -> Option<bool> {
        match atom {
            Atom::Rate(bank, comparison, rate) => {
                Some(comparison.admits(layout.read(state, bank.index()).cmp(rate)))
            }
            Atom::Defaults(comparison, count) => {
                let is_default = |&&(slot, one): &&_| Some(layout.code(state, slot)) != one;
                Some(comparison.admits(self.ones.iter().filter(is_default).count().cmp(count)))
            }
            Atom::Updatable(_) | Atom::Endstate => None,
        }
    }

    /// Whether the rates alone show that it is false, unless the state is an endstate.
    fn fails_on_the_way(&self, layout: &Layout, state: &[u64]) -> bool {
        let known = |atom: &Atom| match atom {
            Atom::Endstate => Some(false),
            _ => self.by_rates(atom, layout, state),
        };
        self.condition.decide(&known) == Some(false)
    }
}

impl Space for Sought<'_> {
    type Worker = Worker;

    fn worker(&self) -> Worker {
        self.all.worker()
    }

    fn fanout(&self) -> usize {
        self.all.fanout()
    }

    fn grain(&self) -> usize {
        self.all.grain()
    }

    fn adopt(&mut self, layout: &Layout) {
        self.all.adopt(layout);
        let unknown = self.ones.iter_mut().filter(|(_, one)| one.is_none());
        unknown.for_each(|(slot, one)| *one = layout.code_of_one(*slot));
    }

    fn expand_words<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        reached_by: &[u8],
        emit: impl FnMut(usize, [u64; W], u8, [u64; W]),
    ) -> Result<Stretch, Stopped> {
        let admits = |state: &[u64; W]| self.fails_on_the_way(layout, state);
        let stretch =
            self.all.expand_by_passes(worker, layout, states, reached_by, admits, emit)?;
        Ok(Stretch { meets_endstate: false, ..stretch })
    }

    fn expand(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: &[u64],
        reached_by: Option<u32>,
        out: &mut Expansion,
    ) -> Result<(), Stopped> {
        if self.condition.decide(&|atom| self.by_rates(atom, layout, state)) == Some(true) {
            out.clear();
            return Ok(());
        }
        // Who is updatable shows only if no edge is left out.
        let reached_by = reached_by.filter(|_| self.fails_on_the_way(layout, state));
        self.all.expand(worker, layout, state, reached_by, out)?;
        let is_listed = |bank| out.labels[..out.listed].iter().any(|&it| self.all.bank(it) == bank);
        let known = |atom: &Atom| match atom {
            Atom::Endstate => Some(out.transitions == 0),
            Atom::Updatable(bank) if is_listed(*bank) => Some(true),
            Atom::Updatable(_) => (out.listed == out.transitions).then_some(false),
            _ => self.by_rates(atom, layout, state),
        };
        if out.missing.is_empty() && self.condition.decide(&known) == Some(true) {
            out.clear();
        } else {
            out.leaf = Leaf::Pruned;
        }
        Ok(())
    }

    fn steps(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: &[u64],
        label: u32,
        ordering: &mut Vec<BankId>,
    ) -> Result<(), Stopped> {
        self.all.steps(worker, layout, state, label, ordering)
    }
}
