//! The binary counter of Appendix A.

use seqclear_model::{Network, Number};

use super::register::Register;
use crate::error::check_range;
use crate::{Circuit, Condition, GadgetError, MachineState};

pub(super) const MAX_BITS: usize = 64;

/// A network that counts from 0 to 2^`bits` − 1 under every ordering, and then stabilizes.
///
/// It has 1 to 64 bits, named `bit1`, `bit2` and so on from the lowest.
pub fn counter(bits: usize) -> Result<Network, GadgetError> {
    finish(Circuit::new(format!("Appendix A: a {bits}-bit counter")), bits)
}

/// The [`counter`] with another weight on the swaps that reset a phase. It needs 2; with the
/// paper's 1 the outcome depends on the ordering.
pub fn counter_with_reset_weight(bits: usize, weight: Number) -> Result<Network, GadgetError> {
    let title = format!("Appendix A: a {bits}-bit counter, with reset weight {weight}");
    let mut circuit = Circuit::new(title);
    circuit.reset_weight = weight;
    finish(circuit, bits)
}

fn finish(mut circuit: Circuit, bits: usize) -> Result<Network, GadgetError> {
    check_range("the number of bits", bits, 1..=MAX_BITS)?;
    let value = Register::new(&mut circuit, "bit", bits);
    Counter::new(&mut circuit, &value, None);
    circuit.build()
}

/// The machine that increments a register until it is full.
pub(super) struct Counter {
    /// The state between two increments.
    pub(super) idle: MachineState,
}

impl Counter {
    /// `negated`, if given, is kept at the opposite of `value`.
    pub(super) fn new(circuit: &mut Circuit, value: &Register, negated: Option<&Register>) -> Self {
        let init = MachineState::initial(circuit);
        let idle = MachineState::new(circuit, "idle", Condition::new());
        init.leads_to(circuit, idle);
        for &bit in negated.iter().flat_map(|negated| &negated.0) {
            init.write(circuit, bit, true);
        }
        for at in 0..value.0.len() {
            let mirrored = negated.into_iter().flat_map(|negated| negated.carry(at, false));
            let writes: Vec<_> = value.carry(at, true).chain(mirrored).collect();
            let before = Condition::new().bits(value.carry(at, false));
            let after = Condition::new().bits(writes.iter().copied());
            let enable = MachineState::new(circuit, &format!("enable{}", at + 1), before);
            let done = MachineState::new(circuit, &format!("done{}", at + 1), after);
            // In the entry phase `idle` is still active, and a second `enable` could start.
            for (bit, value) in writes {
                bit.write_on(circuit, enable.exit.bit.v2, value);
            }
            idle.leads_to(circuit, enable);
            enable.leads_to(circuit, done);
            done.leads_to(circuit, idle);
        }
        Self { idle }
    }
}
