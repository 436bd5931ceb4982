//! The stable bit of Figure 15, and the resettable one of Figure 16.

use seqclear_model::{BankId, Number};

use super::Circuit;

/// Two banks that keep each other in default, which is 1, or out of it, which is 0. It starts at 0.
///
/// A trigger has to stay in default until both banks have followed it, and a bit must not be set
/// and reset at once. [`MachineState::write`](super::MachineState::write) sees to both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bit {
    /// The bank `NAME.v1`.
    pub v1: BankId,
    /// The bank `NAME.v2`.
    pub v2: BankId,
}

impl Bit {
    /// Adds a stable bit.
    pub fn new(circuit: &mut Circuit, name: &str) -> Self {
        let [v1, v2] = ["v1", "v2"].map(|bank| circuit.bank(format!("{name}.{bank}")));
        Self::of(circuit, v1, v2)
    }

    /// Makes a stable bit of two banks.
    pub(crate) fn of(circuit: &mut Circuit, v1: BankId, v2: BankId) -> Self {
        circuit.owes_on(v1, v2, 1);
        circuit.owes_on(v2, v1, 1);
        Self { v1, v2 }
    }

    /// Makes the default of `trigger` turn the bit to 1.
    pub fn set_on(self, circuit: &mut Circuit, trigger: BankId) {
        for bank in self.banks() {
            circuit.owes_on(bank, trigger, 1);
        }
    }

    /// Makes the default of `trigger` turn the bit to 0.
    pub fn reset_on(self, circuit: &mut Circuit, trigger: BankId) {
        self.pay_on(circuit, trigger, &Number::ONE);
    }

    pub(crate) fn write_on(self, circuit: &mut Circuit, trigger: BankId, value: bool) {
        if value { self.set_on(circuit, trigger) } else { self.reset_on(circuit, trigger) }
    }

    pub(super) fn pay_on(self, circuit: &mut Circuit, trigger: BankId, weight: &Number) {
        for bank in self.banks() {
            circuit.receives_on(bank, trigger, weight.clone());
        }
    }

    pub(super) fn banks(self) -> [BankId; 2] {
        [self.v1, self.v2]
    }
}
