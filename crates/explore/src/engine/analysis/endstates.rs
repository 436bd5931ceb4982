//! The endstates that a search found, told apart by their rates and ranked by their defaults.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use seqclear_model::{BankId, System};

use crate::answer::{BankOutlook, Defaults, Goal, Outlook};
use crate::engine::packed::StateId;
use crate::engine::search::Visited;
use crate::support::at_risk;

pub(crate) struct Endstates<'a> {
    visited: &'a Visited,
    /// The banks that can default, unless they have rate 1 in every visited state.
    moved: Vec<BankId>,
    /// By number of defaults, and then in the order found.
    pub(crate) by_defaults: Vec<Vec<StateId>>,
}

impl<'a> Endstates<'a> {
    pub(crate) fn new(system: &System, visited: &'a Visited) -> Self {
        let Visited { layout, store, .. } = visited;
        let mut rate_bits = vec![0_u64; layout.width()];
        let mut frozen_bits = false;
        for (bit, slot) in layout.bits_from(0) {
            let bank = layout.slots().bank(slot);
            rate_bits[bit / 64] |= u64::from(bank.is_some()) << (bit % 64);
            frozen_bits |= bank.is_none();
        }
        let mut moved = at_risk(system);
        let one = |bank: &BankId| layout.code_of_one(bank.index());
        moved.retain(|bank| !layout.bits(bank.index()).is_empty() || one(bank).is_none());
        let ones: Vec<_> = moved.iter().map(|bank| (bank.index(), one(bank))).collect();

        let mut seen = FxHashSet::<Box<[u64]>>::default();
        let mut by_defaults: Vec<Vec<StateId>> = Vec::new();
        for &id in &visited.endstates {
            let state = &*store.state(id);
            let rates = || state.iter().zip(&rate_bits).map(|(word, mask)| word & mask).collect();
            if !frozen_bits || seen.insert(rates()) {
                let count = ones
                    .iter()
                    .filter(|&&(slot, one)| Some(layout.code(state, slot)) != one)
                    .count();
                by_defaults.resize(by_defaults.len().max(count + 1), Vec::new());
                by_defaults[count].push(id);
            }
        }
        Self { visited, moved, by_defaults }
    }

    pub(crate) fn len(&self) -> usize {
        self.by_defaults.iter().map(Vec::len).sum()
    }

    pub(crate) fn distribution(&self) -> BTreeMap<usize, BigUint> {
        let groups = self.by_defaults.iter().enumerate().filter(|(_, ids)| !ids.is_empty());
        groups.map(|(defaults, ids)| (defaults, ids.len().into())).collect()
    }

    /// Fewest defaults first.
    pub(crate) fn ranked(&self) -> impl Iterator<Item = StateId> {
        self.by_defaults.iter().flatten().copied()
    }

    pub(crate) fn most(&self) -> Option<StateId> {
        self.by_defaults.last()?.first().copied()
    }

    /// Adds each bank's lowest and highest rate, as proven if these are all the endstates.
    pub(crate) fn ranges(&self, outlook: &mut Outlook, whole: bool) {
        let Visited { layout, store, .. } = self.visited;
        for &bank in &self.moved {
            let mut seen = vec![false; 1 << layout.bits(bank.index()).len()];
            for id in self.ranked() {
                let state = &*store.state(id);
                if !std::mem::replace(&mut seen[layout.code(state, bank.index())], true) {
                    outlook.bank(bank).see(&layout.read(state, bank.index()));
                }
            }
        }
        if whole && let Some(fewest) = self.by_defaults.iter().position(|ids| !ids.is_empty()) {
            outlook.banks.iter_mut().for_each(BankOutlook::close);
            outlook.prove_count(Goal::Fewest, fewest);
            outlook.prove_count(Goal::Most, self.by_defaults.len() - 1);
        }
    }

    pub(crate) fn defaults(&self, id: StateId) -> Defaults {
        let (layout, state) = (&self.visited.layout, &*self.visited.store.state(id));
        let rates = self.moved.iter().map(|&bank| (bank, layout.read(state, bank.index())));
        rates.filter(|(_, rate)| !rate.is_one()).collect()
    }
}
