//! The branching gadget of Figure 3.

use seqclear_model::BankId;

use super::Circuit;

/// Two banks that each owe 1 and are rescued by the other's default, so exactly one defaults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Branching {
    /// The first bank.
    pub u: BankId,
    /// The second bank.
    pub v: BankId,
}

impl Branching {
    /// Adds the gadget, with these names for its banks.
    pub fn new(circuit: &mut Circuit, u: &str, v: &str) -> Self {
        let gadget = Self::rivals(circuit, u, v);
        for bank in [gadget.u, gadget.v] {
            circuit.debt(bank, circuit.sink(), 1);
        }
        gadget
    }

    /// Adds a gadget that chooses each time `trigger` defaults. Its banks owe nothing otherwise.
    pub fn on(circuit: &mut Circuit, u: &str, v: &str, trigger: BankId) -> Self {
        let gadget = Self::rivals(circuit, u, v);
        for bank in [gadget.u, gadget.v] {
            circuit.owes_on(bank, trigger, 1);
        }
        gadget
    }

    /// The two banks and their protection, without liabilities.
    fn rivals(circuit: &mut Circuit, u: &str, v: &str) -> Self {
        let (u, v) = (circuit.bank(u), circuit.bank(v));
        circuit.receives_on(u, v, 1);
        circuit.receives_on(v, u, 1);
        Self { u, v }
    }
}
