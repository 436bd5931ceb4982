//! The network of Appendix B, in which a bank's best time to default solves MAXSAT.

use seqclear_model::{BankId, Network};

use super::counter::{Counter, MAX_BITS};
use super::maxsat::{add_clauses, literal_names};
use super::register::Register;
use crate::error::check_range;
use crate::{Bit, Branching, Circuit, Condition, GadgetError, Goal, MachineState};

/// A counter runs through the assignments of up to 64 variables, and the bank `v` can stop it at any
/// one by defaulting. `v` then recovers, and its equity is the number of clauses satisfied.
///
/// There is one endstate for each assignment, and one in which `v` never defaults and has equity 0.
/// The formula and its banks are as for [`maxsat`](crate::maxsat).
pub fn best_time(variables: usize, clauses: &[Vec<i32>]) -> Result<Network, GadgetError> {
    build(variables, clauses, add_chooser)
}

/// `chooser` adds `v` and returns it, with the bank that defaults for good once `v` has.
fn build(
    variables: usize,
    clauses: &[Vec<i32>],
    chooser: fn(&mut Circuit, MachineState) -> (BankId, BankId),
) -> Result<Network, GadgetError> {
    check_range("the number of variables", variables, 0..=MAX_BITS)?;
    let mut circuit = Circuit::new("Appendix B: MAXSAT as the best time for v to default");
    let value = Register::new(&mut circuit, "bit", variables);
    let negated = Register::new(&mut circuit, "not_bit", variables);
    let idle = Counter::new(&mut circuit, &value, Some(&negated)).idle;
    let (v, stopped) = chooser(&mut circuit, idle);

    let mut literals = Vec::new();
    for at in 0..variables {
        let pair = literal_names(at + 1).map(|name| circuit.bank(name));
        for (literal, opposite) in pair.into_iter().zip([negated.0[at], value.0[at]]) {
            circuit.owes_on(literal, stopped, 1);
            circuit.receives_on(literal, opposite.v2, 1);
        }
        literals.push(pair);
    }
    for clause in add_clauses(&mut circuit, &literals, clauses, Goal::Most)? {
        circuit.receives_on(v, clause, 1);
    }
    circuit.receives_on(v, stopped, 1);
    circuit.build()
}

/// The counter leaves `idle`'s entry phase only if `pass` defaults instead of `v`. So `v` keeps its
/// liability, and cannot recover before the latch has closed.
fn add_chooser(circuit: &mut Circuit, idle: MachineState) -> (BankId, BankId) {
    let Branching { u: v, v: pass } = Branching::on(circuit, "v", "pass", idle.entry.bit.v2);
    let stopped = add_latch(circuit, v);
    circuit.receives_on(pass, stopped, 1);
    idle.reset.require(circuit, Condition::new().defaulted(pass));
    idle.exit.require(circuit, Condition::new().solvent(pass));
    (v, stopped)
}

fn add_latch(circuit: &mut Circuit, v: BankId) -> BankId {
    let [w1, w2] = ["w1", "w2"].map(|name| circuit.bank(name));
    circuit.owes_on(w1, v, 1);
    Bit::of(circuit, w1, w2).v2
}

#[cfg(test)]
mod tests {
    use seqclear_model::{Assets, Model, Run, System};

    use super::*;

    fn chooser_as_printed(circuit: &mut Circuit, idle: MachineState) -> (BankId, BankId) {
        let v = circuit.bank("v");
        circuit.owes_on(v, idle.entry.bit.v2, 1);
        let stopped = add_latch(circuit, v);
        idle.exit.require(circuit, Condition::new().solvent(v).solvent(stopped));
        (v, stopped)
    }

    /// Runs with `v` moving first and `slow` last. Returns how often `v` defaulted, and its equity.
    fn outcome(network: &Network, slow: &str) -> (usize, Assets) {
        let [v, slow] = ["v", slow].map(|name| network.find(name).unwrap());
        let system = System::new(network, Model::reversible());
        let (mut run, mut defaults) = (Run::new(&system).unwrap(), 0);
        while let Some(bank) = run.updatable().min_by_key(|&bank| (bank != v, bank == slow)) {
            run.step(bank).unwrap();
            defaults += usize::from(bank == v && run.state().rate(v).is_zero());
        }
        (defaults, system.balance_sheet(run.state(), v).equity())
    }

    #[test]
    fn the_construction_as_printed_needs_its_repair() {
        let clauses = [vec![-1]];
        let equity = |amount: i64| Assets::Finite(amount.into());
        let printed = build(1, &clauses, chooser_as_printed).unwrap();
        assert_eq!(outcome(&printed, "w1"), (2, equity(0)), "the count goes on after a default");
        assert_eq!(outcome(&printed, "idle.reset.u"), (1, equity(2)), "one more than the clauses");

        let repaired = best_time(1, &clauses).unwrap();
        for slow in ["w1", "w2", "idle.reset.u"] {
            assert_eq!(outcome(&repaired, slow), (1, equity(1)));
        }
    }
}
