//! Each gadget on its own.

use seqclear_gadgets::{
    Bit, Branching, Circuit, Condition, ConditionGadget, GadgetError, MachineState, StateGadget,
};
use seqclear_model::{BankId, Model, NetworkError, System};
use seqclear_oracle::seeds;

use crate::schedule::follow;
use crate::support::{bit, endstates};

/// A bank that defaults when `trigger` has.
fn after(circuit: &mut Circuit, name: &str, trigger: BankId) -> BankId {
    let bank = circuit.bank(name);
    circuit.owes_on(bank, trigger, 1);
    bank
}

#[test]
fn a_condition_gadget_ends_in_default_exactly_if_its_condition_holds() {
    for needed in 0..=3 {
        let mut circuit = Circuit::new("test");
        let inputs = ["a", "b", "c"]
            .map(|name| Branching::new(&mut circuit, name, &format!("not_{name}")).u);
        let (yes, no) = inputs.split_at(needed);
        let condition = yes.iter().copied().fold(Condition::new(), Condition::defaulted);
        let condition = no.iter().copied().fold(condition, Condition::solvent);
        let w = ConditionGadget::new(&mut circuit, "test", condition).w;
        let ends = endstates(&circuit.build().unwrap());
        assert_eq!(ends.len(), 8);
        for end in ends {
            let holds = yes.iter().all(|&bank| end.rate(bank).is_zero())
                && no.iter().all(|&bank| end.rate(bank).is_one());
            assert_eq!(*end.rate(w), i64::from(!holds).into());
        }
    }
}

#[test]
fn a_bit_keeps_its_value_until_it_is_reset() {
    for reset in [false, true] {
        let mut circuit = Circuit::new("test");
        let memory = Bit::new(&mut circuit, "memory");
        // `pulse` sets the bit, and recovers for good once it has.
        let pulse = circuit.bank("pulse");
        let seen = StateGadget::new(&mut circuit, "seen", Condition::new().bit(memory, true));
        let ready = circuit.ready();
        circuit.owes_on(pulse, ready, 1);
        circuit.receives_on(pulse, seen.bit.v2, 1);
        memory.set_on(&mut circuit, pulse);
        if reset {
            let over = StateGadget::new(&mut circuit, "over", seen.active().solvent(pulse));
            memory.reset_on(&mut circuit, over.bit.v2);
        }
        let network = circuit.build().unwrap();
        let [end] = &endstates(&network)[..] else { panic!("not one endstate") };
        assert!(end.rate(pulse).is_one() && bit(&network, end, "seen"));
        assert_eq!(bit(&network, end, "memory"), !reset);
    }
}

#[test]
fn a_state_becomes_active_only_if_its_condition_holds() {
    let mut circuit = Circuit::new("test");
    let ready = circuit.ready();
    let coin = Branching::on(&mut circuit, "heads", "tails", ready);
    let late = after(&mut circuit, "late", coin.u);
    StateGadget::new(&mut circuit, "won", Condition::new().defaulted(late));
    StateGadget::new(&mut circuit, "always", Condition::new());
    let network = circuit.build().unwrap();
    let ends = endstates(&network);
    assert_eq!(ends.len(), 2);
    for end in ends {
        assert_eq!(bit(&network, &end, "won"), end.rate(coin.u).is_zero());
        assert!(bit(&network, &end, "always"));
    }
}

#[test]
fn a_circuit_without_states_gets_ready() {
    let mut circuit = Circuit::new("test");
    let ready = circuit.ready();
    let ends = endstates(&circuit.build().unwrap());
    assert!(matches!(&ends[..], [end] if end.rate(ready).is_zero()));
}

#[test]
fn a_state_can_follow_itself_and_one_without_a_predecessor_is_never_entered() {
    let mut circuit = Circuit::new("test");
    let init = MachineState::initial(&mut circuit);
    let [spin, orphan] =
        ["spin", "orphan"].map(|name| MachineState::new(&mut circuit, name, Condition::new()));
    for before in [init, spin, spin] {
        before.leads_to(&mut circuit, spin);
    }
    let system = System::new(&circuit.build().unwrap(), Model::reversible());
    for seed in seeds(20) {
        let mut rounds = 0;
        let end = follow(&system, seed, 1_000, |mover, _| {
            assert_ne!(mover, orphan.entry.bit.v1);
            rounds += usize::from(mover == spin.entry.bit.v2);
        });
        assert!(end.is_none() && rounds > 20, "seed {seed}");
    }
}

#[test]
fn the_first_mistake_is_reported() {
    let mut circuit = Circuit::new("test");
    for _ in 0..2 {
        Bit::new(&mut circuit, "twice");
    }
    let first = NetworkError::DuplicateBank("twice.v1".into());
    assert_eq!(circuit.build(), Err(GadgetError::Network(first)));
}
