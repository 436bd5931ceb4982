//! The Turing machine of Appendix C.

use seqclear_model::Network;

use super::register::Register;
use super::turing_machine::letter;
use crate::error::check_range;
use crate::{Bit, Circuit, Condition, GadgetError, MachineState, TuringMachine};

const MAX_CELLS: usize = 1024;

/// A network that runs `machine` on a tape of 1 to 1,024 cells, from state `A` and cell `head`.
///
/// The cells are the bits `cell0`, `cell1` and so on. The network stabilizes if the machine halts,
/// with the bit `halted` set, or if the head leaves the tape. Otherwise it never does.
pub fn turing(machine: &TuringMachine, tape: &[bool], head: usize) -> Result<Network, GadgetError> {
    check_range("the number of cells", tape.len(), 1..=MAX_CELLS)?;
    check_range("the head's cell", head, 0..=tape.len() - 1)?;
    let title = format!("Appendix C: the Turing machine {machine} on {} cells", tape.len());
    let mut circuit = Circuit::new(title);
    let parts = Parts::new(&mut circuit, machine.rules.len(), tape.len());

    let init = MachineState::initial(&mut circuit);
    let cells = parts.cells.iter().copied().zip(tape.iter().copied());
    for (bit, _) in cells.chain(parts.head.holding(head)).filter(|&(_, value)| value) {
        init.write(&mut circuit, bit, true);
    }
    init.leads_to(&mut circuit, parts.read);
    parts.add_tape(&mut circuit);
    parts.add_rules(&mut circuit, machine);
    parts.add_moves(&mut circuit);
    circuit.build()
}

/// The bits, and the four states that every step of the machine passes. Between two of those lies
/// one state for each case, which tests some bits and writes others.
struct Parts {
    cells: Vec<Bit>,
    head: Register,
    /// The states that read and write the tape are shared, so they cannot remember this.
    state: Register,
    symbol: Bit,
    right: Bit,
    halted: Bit,
    read: MachineState,
    decide: MachineState,
    write: MachineState,
    shift: MachineState,
}

impl Parts {
    fn new(circuit: &mut Circuit, states: usize, cells: usize) -> Self {
        let head = Register::below(circuit, "head", cells);
        let cells = (0..cells).map(|cell| Bit::new(circuit, &format!("cell{cell}"))).collect();
        let state = Register::below(circuit, "state", states);
        let [symbol, right, halted] =
            ["symbol", "right", "halted"].map(|name| Bit::new(circuit, name));
        let read = MachineState::new(circuit, "read", Condition::new().bit(halted, false));
        let [decide, write, shift] = ["decide", "write", "move"]
            .map(|name| MachineState::new(circuit, name, Condition::new()));
        Self { cells, head, state, symbol, right, halted, read, decide, write, shift }
    }

    fn add_tape(&self, circuit: &mut Circuit) {
        for (at, &cell) in self.cells.iter().enumerate() {
            for value in [false, true] {
                let copies = [
                    ("read", self.read, cell, self.symbol, self.decide),
                    ("write", self.write, self.symbol, cell, self.shift),
                ];
                for (verb, before, from, to, after) in copies {
                    let name = format!("{verb}{at}_{}", u8::from(value));
                    let guard = Condition::new().bits(self.head.holding(at)).bit(from, value);
                    case(circuit, &name, before, guard, [(to, value)]).leads_to(circuit, after);
                }
            }
        }
    }

    fn add_rules(&self, circuit: &mut Circuit, machine: &TuringMachine) {
        for (state, rules) in machine.rules.iter().enumerate() {
            for (symbol, rule) in [false, true].into_iter().zip(rules) {
                let name = format!("{}{}", letter(state), u8::from(symbol));
                let guard =
                    Condition::new().bits(self.state.holding(state)).bit(self.symbol, symbol);
                let mut writes: Vec<_> = match rule.and_then(|rule| rule.next) {
                    Some(next) => self.state.holding(next).collect(),
                    None => vec![(self.halted, true)],
                };
                if let Some(rule) = rule {
                    writes.extend([(self.symbol, rule.write), (self.right, rule.right)]);
                }
                let applied = case(circuit, &name, self.decide, guard, writes);
                if rule.is_some() {
                    applied.leads_to(circuit, self.write);
                }
            }
        }
    }

    /// Off the tape no case applies, here or when reading, and so the machine stops.
    fn add_moves(&self, circuit: &mut Circuit) {
        for at in 0..self.head.0.len() {
            for (verb, right) in [("decrement", false), ("increment", true)] {
                let name = format!("{verb}{}", at + 1);
                let guard =
                    Condition::new().bit(self.right, right).bits(self.head.carry(at, !right));
                case(circuit, &name, self.shift, guard, self.head.carry(at, right))
                    .leads_to(circuit, self.read);
            }
        }
    }
}

/// A state that follows `before` if `guard` holds, and writes some bits.
fn case(
    circuit: &mut Circuit,
    name: &str,
    before: MachineState,
    guard: Condition,
    writes: impl IntoIterator<Item = (Bit, bool)>,
) -> MachineState {
    let state = MachineState::new(circuit, name, guard);
    before.leads_to(circuit, state);
    for (bit, value) in writes {
        state.write(circuit, bit, value);
    }
    state
}
