//! Seeded networks that are wired together from the paper's gadgets.

use fastrand::Rng;
use seqclear_gadgets::{Bit, Branching, Circuit, Condition, ConditionGadget};
use seqclear_model::{Bank, BankId, Network, Number};

/// Gadgets that read each other at random, and readers that nothing reads in turn.
pub(crate) fn wired(seed: u64, gadgets: usize) -> Network {
    let rng = &mut Rng::with_seed(seed);
    let mut whole = Circuit::new("wired");
    let circuit = &mut whole;
    let (mut outputs, mut bits) = (Vec::<BankId>::new(), Vec::new());
    let pick = |rng: &mut Rng, outputs: &[BankId]| outputs[rng.usize(..outputs.len())];
    for number in 0..rng.usize(2..=gadgets) {
        let (a, b) = (format!("a{number}"), format!("b{number}"));
        match if outputs.is_empty() { rng.u8(..3) } else { rng.u8(..9) } {
            0 | 1 => {
                let Branching { u, v, .. } = Branching::new(circuit, &a, &b);
                outputs.extend([u, v]);
            }
            2 => {
                let bank =
                    circuit.add(Bank::new(a).with_assets(Number::fraction(rng.i64(0..2), 2)));
                circuit.debt(bank, circuit.sink(), 1);
                outputs.push(bank);
            }
            3 => outputs.push(Branching::on(circuit, &a, &b, pick(rng, &outputs)).u),
            4 | 5 => {
                let bit = Bit::new(circuit, &a);
                bit.set_on(circuit, pick(rng, &outputs));
                bits.push(bit);
                outputs.push(bit.v2);
            }
            6 if seed.is_multiple_of(3) => {
                let (on, off) = (pick(rng, &outputs), pick(rng, &outputs));
                let condition = Condition::new().defaulted(on);
                let condition = if on == off { condition } else { condition.solvent(off) };
                outputs.push(ConditionGadget::new(circuit, &a, condition).w);
            }
            _ => outputs.push(gate(circuit, rng, a, &outputs)),
        }
    }
    for bit in bits {
        let trigger = pick(rng, &outputs);
        if trigger != bit.v2 && rng.bool() {
            bit.reset_on(circuit, trigger);
        }
    }
    for _ in 0..rng.usize(..3) {
        let (bank, reference) = (pick(rng, &outputs), pick(rng, &outputs));
        match rng.u8(..3) {
            _ if bank == reference => {}
            0 => circuit.owes_on(bank, reference, 1),
            _ => circuit.receives_on(bank, reference, rng.i64(1..=2)),
        }
    }
    for number in 0..rng.usize(..3) {
        outputs.push(gate(circuit, rng, format!("reader{number}"), &outputs));
    }
    whole.build().unwrap()
}

/// A bank whose solvency turns on a few others, as references or as debtors.
fn gate(circuit: &mut Circuit, rng: &mut Rng, name: String, inputs: &[BankId]) -> BankId {
    let bank = circuit.add(Bank::new(name).with_assets(rng.i64(0..=1)));
    circuit.debt(bank, circuit.sink(), rng.i64(1..=2));
    for _ in 0..rng.usize(1..=3) {
        let input = inputs[rng.usize(..inputs.len())];
        match rng.u8(..6) {
            0 => circuit.debt(input, bank, 1),
            1 | 2 => circuit.owes_on(bank, input, 1),
            _ => circuit.receives_on(bank, input, rng.i64(1..=3)),
        }
    }
    bank
}
