//! The two graphs that a question can be put to: the reduced one, and that of all timed orderings.

use std::sync::Arc;

use seqclear_model::{BankId, System};

use crate::answer::Timing;
use crate::bounds::convergence::Prover;
use crate::engine::analysis::Graph;
use crate::engine::packed::Layout;
use crate::engine::search::{Expansion, Space};
use crate::spaces::product::among_the_busy;
use crate::spaces::reduced::Reduced;
use crate::spaces::unreduced::Unreduced;
use crate::support::Stopped;
use crate::tuning::Tuning;

pub(super) trait TimedSpace: Space + Sized {
    /// Whether an edge with this label begins with the bank's step.
    fn begins_with(&self, label: u32, bank: BankId) -> bool;

    /// False proves that the expanded states hold no loop.
    fn may_loop(&self) -> bool;

    /// Steps, and banks among which one is updatable from there on, as long as only they move.
    fn endless(_: &mut Graph<Self>, _: &Prover) -> Result<Option<[Vec<BankId>; 2]>, Stopped> {
        Ok(None)
    }
}

impl TimedSpace for Reduced<'_> {
    fn begins_with(&self, label: u32, bank: BankId) -> bool {
        label as usize == bank.index()
    }

    fn may_loop(&self) -> bool {
        Reduced::may_loop(self)
    }

    fn endless(
        graph: &mut Graph<Self>,
        prover: &Prover,
    ) -> Result<Option<[Vec<BankId>; 2]>, Stopped> {
        among_the_busy(graph, prover)
    }
}

/// Every step that the bank's timing allows.
pub(super) struct Allowed<'a> {
    all: Unreduced<'a>,
    bank: BankId,
    timing: Timing,
}

impl<'a> Allowed<'a> {
    pub(super) fn new(
        system: &'a System,
        bank: BankId,
        timing: Timing,
        tuning: &Arc<Tuning>,
    ) -> Self {
        Self { all: Unreduced::new(system, tuning), bank, timing }
    }
}

impl TimedSpace for Allowed<'_> {
    fn begins_with(&self, label: u32, bank: BankId) -> bool {
        self.all.bank(label) == bank
    }

    fn may_loop(&self) -> bool {
        self.all.may_loop()
    }
}

impl<'a> Space for Allowed<'a> {
    type Worker = <Unreduced<'a> as Space>::Worker;

    fn worker(&self) -> Self::Worker {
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
    }

    fn expand(
        &self,
        worker: &mut Self::Worker,
        layout: &Layout,
        state: &[u64],
        reached_by: Option<u32>,
        out: &mut Expansion,
    ) -> Result<(), Stopped> {
        // A step may be left to another order only if that order is allowed too.
        let restricts = matches!(self.timing, Timing::Early | Timing::Late);
        out.enough.take_if(|_| restricts);
        self.all.expand(worker, layout, state, reached_by.filter(|_| !restricts), out)?;
        if !restricts || out.listed < 2 {
            return Ok(());
        }
        let is_own = |&label: &u32| self.begins_with(label, self.bank);
        if let Some(own) = out.labels[..out.listed].iter().position(is_own) {
            let (last, width) = (out.listed - 1, state.len());
            let (from, to, left) =
                if self.timing == Timing::Early { (own, 0, 1) } else { (last, own, last) };
            out.labels[to] = out.labels[from];
            out.states.copy_within(from * width..(from + 1) * width, to * width);
            (out.listed, out.transitions) = (left, left);
        }
        Ok(())
    }

    fn steps(
        &self,
        worker: &mut Self::Worker,
        layout: &Layout,
        state: &[u64],
        label: u32,
        ordering: &mut Vec<BankId>,
    ) -> Result<(), Stopped> {
        self.all.steps(worker, layout, state, label, ordering)
    }
}
