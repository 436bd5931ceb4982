//! What holds from one state on: which banks still move, who reads them, and which are the core.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use seqclear_model::{BankId, Bounds, Change, Number, State, System};

use super::watched::Watch;
use crate::answer::Timing;
use crate::bounds::envelope;
use crate::support::{Budget, Stopped, at_risk};

/// What the reduction has to keep besides the endstates, or instead of them.
#[derive(Default)]
pub(super) struct Focus {
    pub(super) timed: Option<(BankId, Timing)>,
    pub(super) watch: Option<Arc<Watch>>,
}

#[derive(Clone, Default)]
pub(crate) struct Role {
    /// The moving banks whose target may depend on its rate, in order, those of the core first.
    readers: Vec<BankId>,
    core_readers: usize,
    /// For a bank of the core, the first bank of its independent part.
    pub(crate) part: Option<BankId>,
    /// For the first bank of a part, whether the part has a watched bank.
    is_part_watched: bool,
    /// The banks that may freeze a swap on this one.
    pub(super) freezers: Vec<BankId>,
    /// The moving references of the swaps that this one may freeze.
    pub(super) references: Vec<BankId>,
}

pub(crate) struct Context {
    pub(crate) envelope: Bounds,
    /// In order.
    pub(crate) core: Vec<BankId>,
    /// The other moving banks, in layers. Each reads only the core and earlier layers.
    pub(crate) tail: Vec<Vec<BankId>>,
    /// The `lowest` of [`System::readers`]: a bank that stays put passes no change on.
    pub(super) passes: Vec<Number>,
    /// The bank whose timing is in question, as long as it moves.
    pub(super) timed: Option<(BankId, Timing)>,
    pub(super) watch: Option<Arc<Watch>>,
    roles: Vec<Role>,
}

/// Whether a bank that is not updatable pays its creditors at its rate. Under the smart rules with
/// a precision it pays at its tentative rate, which can change behind a rounded one.
pub(crate) fn pays_as_announced(system: &System) -> bool {
    !system.model().properties().clears || system.model().precision().is_none()
}

impl Context {
    pub(crate) fn new(system: &System, state: &State, budget: &Budget) -> Result<Self, Stopped> {
        Self::with_focus(system, state, &Focus::default(), budget)
    }

    pub(super) fn with_focus(
        system: &System,
        state: &State,
        focus: &Focus,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let envelope = envelope(system, state, &budget.tuning)?;
        let moves = |bank: &BankId| !envelope.is_point(*bank);
        let moving: Vec<BankId> = at_risk(system).into_iter().filter(moves).collect();
        let mut passes = vec![Number::ONE; state.rates().len()];
        moving.iter().for_each(|bank| passes[bank.index()] = Number::ZERO);
        if !pays_as_announced(system) {
            passes.clone_from(&envelope.low);
        }

        let mut roles = vec![Role::default(); passes.len()];
        for (at, &bank) in moving.iter().enumerate() {
            if at % 64 == 63 {
                budget.poll()?;
            }
            let readers = &mut roles[bank.index()].readers;
            *readers = system.readers(state, bank, Change::Any, Some(&passes));
            readers.retain(moves);
            let swaps = if system.model().freezes() { system.swaps_on(bank) } else { &[] };
            for &swap in swaps.iter().filter(|&&swap| state.frozen(swap).is_none()) {
                let swap = &system.network().swaps()[swap];
                for party in [swap.debtor, swap.creditor].into_iter().filter(moves) {
                    roles[bank.index()].freezers.push(party);
                    roles[party.index()].references.push(bank);
                }
            }
        }
        let (timed, watch) = (focus.timed.filter(|(bank, _)| moves(bank)), focus.watch.clone());
        let mut context =
            Self { envelope, core: moving, tail: Vec::new(), passes, timed, watch, roles };
        context.set_tail_aside();
        context.find_parts();
        Ok(context)
    }

    #[inline]
    pub(crate) fn role(&self, bank: BankId) -> &Role {
        &self.roles[bank.index()]
    }

    #[inline]
    pub(super) fn is_timed(&self, bank: BankId) -> bool {
        self.timed.is_some_and(|(timed, _)| timed == bank)
    }

    /// Whether a timing or a condition is in question.
    pub(super) fn has_focus(&self) -> bool {
        self.timed.is_some() || self.watch.is_some()
    }

    /// Whether the steps of this bank of the core can matter to a watched bank.
    pub(super) fn is_in_a_watched_part(&self, bank: BankId) -> bool {
        self.role(bank).part.is_some_and(|first| self.role(first).is_part_watched)
    }

    pub(crate) fn readers(&self, bank: BankId) -> &[BankId] {
        &self.role(bank).readers
    }

    #[inline]
    pub(crate) fn core_readers(&self, bank: BankId) -> &[BankId] {
        let role = self.role(bank);
        &role.readers[..role.core_readers]
    }

    /// The number of independent parts of the core.
    pub(crate) fn parts(&self) -> usize {
        self.core.iter().filter(|&&bank| self.role(bank).part == Some(bank)).count()
    }

    fn set_tail_aside(&mut self) {
        let Self { core, tail, timed, watch, roles, .. } = self;
        // When a bank defaults decides what it freezes, so it cannot be left for last.
        let holds = |role: &Role| role.readers.len() + usize::from(!role.references.is_empty());
        let mut held: Vec<usize> = roles.iter().map(holds).collect();
        timed.iter().for_each(|(bank, _)| held[bank.index()] += 1);
        if let Some(watch) = watch {
            core.iter().filter(|&&bank| watch.reads(bank)).for_each(|bank| held[bank.index()] += 1);
        }
        let reads = |&bank: &BankId| roles[bank.index()].readers.iter().map(move |&r| (r, bank));
        let mut layer: Vec<BankId> =
            core.iter().copied().filter(|b| held[b.index()] == 0).collect();
        let mut inputs = vec![Vec::new(); if layer.is_empty() { 0 } else { roles.len() }];
        if !layer.is_empty() {
            core.iter()
                .flat_map(reads)
                .for_each(|(reader, bank)| inputs[reader.index()].push(bank));
        }
        while !layer.is_empty() {
            let mut next = Vec::new();
            for &input in layer.iter().flat_map(|bank| &inputs[bank.index()]) {
                held[input.index()] -= 1;
                next.extend((held[input.index()] == 0).then_some(input));
            }
            layer.sort_unstable();
            tail.push(std::mem::replace(&mut layer, next));
        }
        tail.reverse();
        core.retain(|bank| held[bank.index()] > 0);
        for bank in core {
            let role = &mut roles[bank.index()];
            role.readers.sort_by_key(|reader| held[reader.index()] == 0);
            role.core_readers = role.readers.partition_point(|reader| held[reader.index()] > 0);
        }
    }

    fn find_parts(&mut self) {
        let mut parts = UnionFind::new(self.roles.len());
        for &bank in &self.core {
            self.core_readers(bank).iter().for_each(|r| _ = parts.union(bank.index(), r.index()));
        }
        let mut first = vec![None; self.roles.len()];
        for &bank in &self.core {
            let first = first[parts.find_mut(bank.index())].get_or_insert(bank);
            self.roles[bank.index()].part = Some(*first);
            let is_watched = self.watch.as_ref().is_some_and(|watch| watch.reads(bank));
            self.roles[first.index()].is_part_watched |= is_watched;
        }
    }
}
