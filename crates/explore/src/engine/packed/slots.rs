//! A state seen as a row of numbers: first the banks' rates, then the frozen swaps, and
//! then how often each bank has defaulted. The last two are there only if the model needs them.

use seqclear_model::{BankId, Number, State, System};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Slots {
    banks: usize,
    swaps: usize,
    counters: usize,
}

/// Stands for a swap that is not frozen. No rate is negative.
fn unfrozen() -> Number {
    Number::from(-1)
}

impl Slots {
    pub(crate) fn new(system: &System) -> Self {
        let network = system.network();
        let swaps = if system.model().freezes() { network.swaps().len() } else { 0 };
        let banks = network.banks().len();
        Self { banks, swaps, counters: if system.model().counts_defaults() { banks } else { 0 } }
    }

    pub(crate) fn len(self) -> usize {
        self.banks + self.swaps + self.counters
    }

    fn counted(self, slot: usize) -> Option<BankId> {
        slot.checked_sub(self.banks + self.swaps).map(BankId::new)
    }

    /// The bank whose rate the slot holds, if it holds one.
    pub(crate) fn bank(self, slot: usize) -> Option<BankId> {
        (slot < self.banks).then(|| BankId::new(slot))
    }

    /// The swap whose frozen value the slot holds, if it holds one.
    pub(crate) fn swap(self, slot: usize) -> Option<usize> {
        slot.checked_sub(self.banks).filter(|&swap| swap < self.swaps)
    }

    /// The slot of the swap's frozen value, if the model freezes.
    pub(crate) fn frozen(self, swap: usize) -> Option<usize> {
        (swap < self.swaps).then_some(self.banks + swap)
    }

    /// Whether a step could write this value there.
    pub(crate) fn allows(self, slot: usize, value: &Number) -> bool {
        !value.is_negative() && (self.counted(slot).is_some() || *value <= Number::ONE)
    }

    /// The slots that a step of this bank may change, its rate first.
    pub(crate) fn written_by(self, system: &System, bank: BankId) -> Vec<usize> {
        let mut slots = vec![bank.index()];
        if self.swaps > 0 {
            // A swap that only a final bank reads is forgotten as soon as it freezes.
            let is_kept = |&swap: &usize| {
                !system.is_final(bank) || system.parties_at_risk(swap).any(|party| party != bank)
            };
            slots.extend(system.swaps_of(bank).filter(is_kept).map(|swap| self.banks + swap));
        }
        if self.counters > 0 && slots.len() > 1 {
            slots.push(self.banks + self.swaps + bank.index());
        }
        slots
    }

    pub(crate) fn get(self, state: &State, slot: usize) -> Number {
        match (self.bank(slot), self.counted(slot)) {
            (Some(bank), _) => state.rate(bank).clone(),
            (_, Some(bank)) => i64::from(state.times_defaulted(bank)).into(),
            _ => state.frozen(slot - self.banks).cloned().unwrap_or_else(unfrozen),
        }
    }

    pub(crate) fn set(self, state: &mut State, slot: usize, value: Number) {
        match (self.bank(slot), self.counted(slot)) {
            (Some(bank), _) => state.set_rate(bank, value),
            // Exact: a counter has 32 bits.
            (_, Some(bank)) => state.set_times_defaulted(bank, value.to_f64() as u32),
            _ => state.set_frozen(slot - self.banks, (value != unfrozen()).then_some(value)),
        }
    }
}
