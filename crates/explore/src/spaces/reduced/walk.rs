//! Chooses the steps to take from a state, and follows each as far as there is no choice.

use seqclear_model::{BankId, State, System};

use super::Context;
use super::classes::Classes;
use super::course::Course;
use super::held::Held;
use super::memo::Memo;
use super::reads::Reads;
use super::walk_state::WalkState;
use crate::support::{Budget, Stopped};

/// Takes steps from one state, under its context.
pub(crate) struct Walker<'a> {
    pub(super) system: &'a System,
    pub(super) context: &'a Context,
    pub(super) origin: &'a State,
    pub(super) budget: &'a Budget,
    pub(super) classes: Classes<'a>,
    pub(super) held: Held,
    /// While the memo wants to know what a choice reads.
    pub(super) reads: Option<Box<Reads>>,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(
        system: &'a System,
        context: &'a Context,
        origin: &'a State,
        budget: &'a Budget,
    ) -> Self {
        let (classes, held) =
            (Classes::new(system, context, origin), Held::new(origin.rates().len()));
        Self { system, context, origin, budget, classes, held, reads: None }
    }

    /// A small persistent set, in order. It is empty only if no step is visible, or none can lead
    /// to the condition that is sought.
    pub(crate) fn choices(&mut self, now: &mut WalkState) -> Result<Vec<BankId>, Stopped> {
        let mut bringer = None;
        if self.context.watch.is_some() {
            let visible = self.first_part(now);
            bringer = self.culprit(now, &visible, &[])?;
            if bringer.is_none() {
                return Ok(Vec::new());
            }
        }
        if let Some(bank) = self.forced(now)? {
            return Ok(vec![bank]);
        }
        let visible = self.first_part(now);
        let graph = &self.budget.tuning.graph;
        let seeds = if graph.has_persistent_sets { graph.set_seeds } else { 0 };
        let mut best = visible.clone();
        for &seed in bringer.iter().chain(&visible).take(seeds) {
            let mut held = vec![seed];
            while held.len() < best.len().min(graph.largest_set) {
                self.budget.poll()?;
                match self.culprit(now, &visible, &held)? {
                    Some(culprit) => held.push(culprit),
                    None => best.clone_from(&held),
                }
            }
        }
        best.sort_unstable();
        Ok(best)
    }

    /// Takes this visible step and the forced ones after it, up to the next cut, and settles.
    pub(crate) fn walk(&mut self, now: &mut WalkState, first: BankId) -> Result<(), Stopped> {
        self.follow(now, first, Course::short(now, &self.budget.tuning), None)
    }

    /// The same for an edge of the graph, which in a chain passes many cuts.
    pub(super) fn edge(
        &mut self,
        now: &mut WalkState,
        first: BankId,
        memo: &mut Memo,
    ) -> Result<(), Stopped> {
        let has_memo = self.budget.tuning.has_memo && Memo::suits(self.system, self.context);
        self.follow(now, first, Course::growing(now, &self.budget.tuning), has_memo.then_some(memo))
    }

    pub(super) fn follow(
        &mut self,
        now: &mut WalkState,
        first: BankId,
        mut course: Course,
        mut memo: Option<&mut Memo>,
    ) -> Result<(), Stopped> {
        // An edge must be the same whether or not the choices were worked out before it.
        now.failed.clear();
        let mut next = Some(first);
        while let Some(mut bank) = next.take() {
            if let Some(memo) = &mut memo
                && memo.is_worth_asking(now, &self.budget.tuning)
            {
                let Some(later) = memo.follow(self, now, bank, &mut course)? else { break };
                bank = later;
            }
            self.step(now, bank)?;
            if self.has_arrived(now) {
                return Ok(());
            }
            if !course.ends(self, now)? {
                next = self.forced(now)?;
            }
        }
        if self.due(now)?.is_some() { Ok(()) } else { self.settle(now) }
    }

    /// A bank that is a persistent set by itself.
    pub(super) fn forced(&mut self, now: &mut WalkState) -> Result<Option<BankId>, Stopped> {
        if let Some(bank) = self.due(now)? {
            return Ok(Some(bank));
        }
        if let [only] = now.visible[..] {
            return Ok(Some(only).filter(|&only| !self.waits(only)));
        }
        let graph = &self.budget.tuning.graph;
        if !graph.has_persistent_sets {
            return Ok(None);
        }
        let visible = self.first_part(now);
        let mut candidates = visible.clone();
        candidates.sort_by_key(|bank| now.failed.contains(bank));
        for &bank in candidates.iter().take(graph.lone_candidates) {
            if visible.len() > graph.lone_candidates {
                self.budget.poll()?;
            }
            if self.culprit(now, &visible, &[bank])?.is_none() {
                now.failed.retain(|&other| other != bank);
                return Ok(Some(bank));
            }
            if !now.failed.contains(&bank) {
                now.failed.push(bank);
            }
        }
        Ok(None)
    }

    /// The visible banks of the first part that has any. A player sees all parts, and so joins them.
    /// So does a condition with the parts that it reads, and those come first.
    fn first_part(&self, now: &WalkState) -> Vec<BankId> {
        if self.context.watch.is_some() {
            let mut watched = now.visible.clone();
            watched.retain(|&bank| self.context.is_in_a_watched_part(bank));
            if !watched.is_empty() {
                return watched;
            }
        }
        let part = |bank: BankId| self.player().or(self.context.role(bank).part);
        let visible = || now.visible.iter().copied().filter(|&bank| !self.waits(bank));
        let first = visible().map(part).min();
        visible().filter(|&bank| Some(part(bank)) == first).collect()
    }
}
