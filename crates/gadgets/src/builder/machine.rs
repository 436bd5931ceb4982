//! State machines, whose states pass through three phases that reset each other in turn.

use super::{Bit, Circuit, Condition, StateGadget};

/// One state of a machine that takes the same course under every ordering.
///
/// For that, at most one successor of a state may have a guard that holds, and whatever the guards
/// read must keep still while the state is in its exit phase. Bits that only [`Self::write`] changes
/// do. The machine stops in a state where no successor's guard holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MachineState {
    /// `NAME.entry`, which tests the guard and resets the exit phase of the state before.
    pub entry: StateGadget,
    /// `NAME.reset`, which resets the entry phase.
    pub reset: StateGadget,
    /// `NAME.exit`, which resets the reset phase and lets the next state begin.
    pub exit: StateGadget,
}

impl MachineState {
    /// Adds the state `init`, which the machine enters once, at the start, and its bit `started`.
    pub fn initial(circuit: &mut Circuit) -> Self {
        let started = Bit::new(circuit, "started");
        let once = Condition::new().defaulted(circuit.ready()).solvent(started.v2);
        let init = Self::phases(circuit, "init", once);
        started.set_on(circuit, init.entry.bit.v2);
        // Unless both banks have defaulted the bit can fall back, and `init` would start again.
        init.reset.require(circuit, Condition::new().bit(started, true));
        init
    }

    /// Adds a state that is entered from any that [leads to](Self::leads_to) it, if `guard` holds.
    pub fn new(circuit: &mut Circuit, name: &str, guard: Condition) -> Self {
        Self::phases(circuit, name, guard.one_of([]))
    }

    /// Adds a transition to a state made by [`Self::new`].
    pub fn leads_to(self, circuit: &mut Circuit, next: Self) {
        next.entry.require(circuit, self.reset.inactive().one_of([self.exit.bit.v2]));
        self.exit.reset_on(circuit, next.entry.bit.v2);
        next.reset.require(circuit, self.exit.inactive());
    }

    /// Makes the state write a bit, and not end before the bit shows the value.
    pub fn write(self, circuit: &mut Circuit, bit: Bit, value: bool) {
        // In the entry phase the state before is still active, and the write could start a sibling.
        bit.write_on(circuit, self.reset.bit.v2, value);
        self.exit.require(circuit, Condition::new().bit(bit, value));
    }

    fn phases(circuit: &mut Circuit, name: &str, condition: Condition) -> Self {
        let entry = StateGadget::new(circuit, &format!("{name}.entry"), condition);
        let reset = StateGadget::new(circuit, &format!("{name}.reset"), entry.active());
        let exit = StateGadget::new(circuit, &format!("{name}.exit"), reset.active());
        entry.reset_on(circuit, reset.bit.v2);
        exit.require(circuit, entry.inactive());
        reset.reset_on(circuit, exit.bit.v2);
        Self { entry, reset, exit }
    }
}
