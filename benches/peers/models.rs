//! The workloads as stateright models, written to be as fast as its interface allows.

use std::hash::Hash;

use seqclear_model::{BankId, Network, Number, State, System};
use stateright::{Checker, Model, Property};

use crate::workloads::{Encoding, Workload};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Strategy {
    Bfs,
    Dfs,
}

pub(crate) fn count_states(workload: &Workload, strategy: Strategy) -> usize {
    let network = &workload.network;
    let system = System::new(network, workload.model.clone());
    let movers: Vec<BankId> = network.bank_ids().filter(|&bank| system.can_default(bank)).collect();
    match workload.encoding {
        Encoding::Maxsat => check(Packed(Maxsat::new(network, &movers)), strategy),
        Encoding::Quadratic => {
            check(Packed(Quadratic { pairs: movers.len() as u32 / 2 }), strategy)
        }
        Encoding::Exact => check(Exact(system), strategy),
    }
}

fn check<M: Model + Send + Sync + 'static>(model: M, strategy: Strategy) -> usize
where
    M::State: Hash + Send + Sync + Clone + PartialEq + 'static,
    M::Action: Clone + PartialEq,
{
    let checker = model.checker().threads(2);
    match strategy {
        Strategy::Bfs => checker.spawn_bfs().join().unique_state_count(),
        Strategy::Dfs => checker.spawn_dfs().join().unique_state_count(),
    }
}

trait Successors {
    fn push_all(&self, state: u64, out: &mut Vec<u64>);
}

/// A state is one word, and an action is its successor, so that nothing is computed twice.
struct Packed<T>(T);

impl<T: Successors> Model for Packed<T> {
    type State = u64;
    type Action = u64;

    fn init_states(&self) -> Vec<u64> {
        vec![0]
    }

    fn actions(&self, state: &u64, actions: &mut Vec<u64>) {
        self.0.push_all(*state, actions);
    }

    fn next_state(&self, _: &u64, next: u64) -> Option<u64> {
        Some(next)
    }

    /// Without a property that stays open, stateright stops at once.
    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("true", |_, _| true)]
    }
}

/// A bit for each bank. A bank is due to default unless one of its references has.
struct Maxsat {
    references: Vec<u64>,
}

impl Maxsat {
    fn new(network: &Network, movers: &[BankId]) -> Self {
        let bit = |bank| movers.binary_search(&bank).map_or(0, |at| 1 << at);
        let references = |&bank: &BankId| {
            let swaps = network.swaps().iter().filter(|swap| swap.creditor == bank);
            swaps.fold(0, |mask, swap| mask | bit(swap.reference))
        };
        Self { references: movers.iter().map(references).collect() }
    }
}

impl Successors for Maxsat {
    fn push_all(&self, state: u64, out: &mut Vec<u64>) {
        let due = |(at, mask): (usize, &u64)| u64::from(state & mask == 0) << at;
        let mut updatable = state ^ self.references.iter().enumerate().map(due).sum::<u64>();
        while updatable != 0 {
            out.push(state ^ 1 << updatable.trailing_zeros());
            updatable &= updatable - 1;
        }
    }
}

/// A bit for each w, and then four bits each for v and every u: how many of the w it has felt.
struct Quadratic {
    pairs: u32,
}

impl Successors for Quadratic {
    fn push_all(&self, state: u64, out: &mut Vec<u64>) {
        out.extend((0..self.pairs).map(|w| state | 1 << w).filter(|&next| next != state));
        let (failed, v) =
            ((state & ((1 << self.pairs) - 1)).count_ones(), state >> self.pairs & 15);
        for field in 0..=self.pairs {
            let (shift, target) =
                (self.pairs + 4 * field, if field == 0 { failed.into() } else { v });
            let next = state & !(15 << shift) | target << shift;
            out.extend((next != state).then_some(next));
        }
    }
}

struct Exact(System);

impl Model for Exact {
    type State = State;
    type Action = (BankId, Number);

    fn init_states(&self) -> Vec<State> {
        vec![self.0.initial_state()]
    }

    fn actions(&self, state: &State, actions: &mut Vec<Self::Action>) {
        actions.extend(self.0.updatable(state).expect("nothing interrupts it"));
    }

    fn next_state(&self, state: &State, (bank, rate): Self::Action) -> Option<State> {
        let mut next = state.clone();
        self.0.announce(&mut next, bank, rate);
        Some(next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("true", |_, _| true)]
    }
}
