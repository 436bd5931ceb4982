//! The state gadget of Figure 17, and the banks that initialize all of them.

use std::mem;

use seqclear_model::{Bank, BankId, Number};

use super::{Bit, Circuit, Condition, ConditionGadget};

/// `v1` may owe on both `w` and `v2`. The paper's weight of 1 would leave it at rate 1/2.
pub(super) const RESET_WEIGHT: i64 = 2;

/// A condition gadget that sets a stable bit: it stays active once its condition has held.
///
/// No state gadget acts before [`Circuit::ready`] has defaulted. The banks that a condition needs in
/// default must wait for that too, or it may never happen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StateGadget {
    /// The banks that test the condition.
    pub condition: ConditionGadget,
    /// The bit that is 1 while the state is active. `v2` defaults last, so read that bank.
    pub bit: Bit,
}

impl StateGadget {
    /// Adds the gadget.
    pub fn new(circuit: &mut Circuit, name: &str, condition: Condition) -> Self {
        let ready = circuit.ready();
        let gadget = ConditionGadget::unwired(circuit, name);
        let bit = Bit::new(circuit, name);
        circuit.owes_on(gadget.w, ready, 1);
        circuit.owes_on(bit.v1, gadget.w, 1);
        circuit.conditions.insert(gadget, condition);
        Self { condition: gadget, bit }
    }

    /// Adds to the condition.
    pub fn require(self, circuit: &mut Circuit, condition: Condition) {
        circuit.conditions.entry(self.condition).or_default().merge(condition);
    }

    /// Makes the default of `trigger` end the state, even while its condition still holds.
    pub fn reset_on(self, circuit: &mut Circuit, trigger: BankId) {
        let weight = circuit.reset_weight.clone();
        self.bit.pay_on(circuit, trigger, &weight);
    }

    /// The condition that the state is active.
    pub fn active(self) -> Condition {
        Condition::new().defaulted(self.bit.v2)
    }

    /// The condition that the state has ended, and will not come back by itself.
    pub fn inactive(self) -> Condition {
        Condition::new().solvent(self.condition.w).bit(self.bit, false)
    }
}

/// Wires every state's condition, and makes `ready` default once each `u` has announced rate 0.
pub(super) fn wire(circuit: &mut Circuit, ready: BankId) {
    let conditions = mem::take(&mut circuit.conditions);
    let all_but_half = Number::fraction((2 * conditions.len() as i64 - 1).max(0), 2);
    let starter = circuit.add(Bank::new("y1").with_assets(all_but_half));
    if conditions.is_empty() {
        circuit.debt(starter, circuit.sink(), 1);
    }
    for (gadget, mut condition) in conditions {
        // Otherwise `u` would have nothing to announce at the start.
        if condition.defaults_needed() == 0 {
            condition = condition.defaulted(ready);
        }
        gadget.wire(circuit, &condition);
        circuit.owes_on(starter, gadget.u, 1);
    }
    let latch = circuit.bank("y0b");
    circuit.owes_on(latch, starter, 1);
    Bit::of(circuit, latch, ready);
}
