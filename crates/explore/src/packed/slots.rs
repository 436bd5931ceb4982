//! A state seen as a row of numbers: first the banks' rates, then the frozen swaps.

use seqclear_model::{BankId, Number, State, System};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Slots {
    banks: usize,
    swaps: usize,
}

/// Stands for a swap that is not frozen. No rate is negative.
fn unfrozen() -> Number {
    Number::from(-1)
}

impl Slots {
    pub(crate) fn new(system: &System) -> Self {
        let network = system.network();
        let swaps = if system.model().freezes() { network.swaps().len() } else { 0 };
        Self { banks: network.banks().len(), swaps }
    }

    pub(crate) fn len(self) -> usize {
        self.banks + self.swaps
    }

    /// The bank whose rate the slot holds, if it holds one.
    pub(crate) fn bank(self, slot: usize) -> Option<BankId> {
        (slot < self.banks).then(|| BankId::new(slot))
    }

    /// The slots that a step of this bank may change, its rate first.
    pub(crate) fn written_by(self, system: &System, bank: BankId) -> Vec<usize> {
        let mut slots = vec![bank.index()];
        if self.swaps > 0 {
            slots.extend(system.swaps_of(bank).map(|swap| self.banks + swap));
        }
        slots
    }

    pub(crate) fn get(self, state: &State, slot: usize) -> Number {
        match self.bank(slot) {
            Some(bank) => state.rate(bank).clone(),
            None => state.frozen(slot - self.banks).cloned().unwrap_or_else(unfrozen),
        }
    }

    pub(crate) fn set(self, state: &mut State, slot: usize, value: Number) {
        match self.bank(slot) {
            Some(bank) => state.set_rate(bank, value),
            None => state.set_frozen(slot - self.banks, (value != unfrozen()).then_some(value)),
        }
    }
}
