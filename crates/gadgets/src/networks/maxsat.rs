//! The reductions from MAXSAT of Theorems 7 and 8.

use seqclear_model::{BankId, Network};

use crate::error::check_range;
use crate::{Branching, Circuit, GadgetError};

const MAX_VARIABLES: usize = 100_000;

/// Which number of defaults gives the optimum of a formula away.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// A clause's bank defaults unless the clause is satisfied (Figure 8). The fewest defaults are
    /// variables + clauses − optimum.
    Fewest,
    /// A clause's bank defaults if the clause is satisfied (Figure 9). The most defaults are
    /// variables + optimum.
    Most,
}

/// A network with one endstate for each assignment of up to 100,000 variables.
///
/// Literals are numbered as in DIMACS: `3` is the third variable and `-3` its negation. Their banks
/// `x3` and `not_x3` default if they are true. The clauses' banks are `c1`, `c2` and so on.
pub fn maxsat(variables: usize, clauses: &[Vec<i32>], goal: Goal) -> Result<Network, GadgetError> {
    let (theorem, extreme) = match goal {
        Goal::Fewest => (7, "fewest"),
        Goal::Most => (8, "most"),
    };
    let title = format!("Theorem {theorem}: MAXSAT as the {extreme} defaults");
    titled(&title, variables, clauses, goal)
}

pub(super) fn titled(
    title: &str,
    variables: usize,
    clauses: &[Vec<i32>],
    goal: Goal,
) -> Result<Network, GadgetError> {
    check_range("the number of variables", variables, 0..=MAX_VARIABLES)?;
    let mut circuit = Circuit::new(title);
    let choose = |variable| {
        let [yes, no] = literal_names(variable);
        let Branching { u, v } = Branching::new(&mut circuit, &yes, &no);
        [u, v]
    };
    let literals: Vec<_> = (1..=variables).map(choose).collect();
    add_clauses(&mut circuit, &literals, clauses, goal)?;
    circuit.build()
}

pub(super) fn literal_names(variable: usize) -> [String; 2] {
    [format!("x{variable}"), format!("not_x{variable}")]
}

/// Adds a bank for each clause. `literals` has the banks of each variable and of its negation.
pub(super) fn add_clauses(
    circuit: &mut Circuit,
    literals: &[[BankId; 2]],
    clauses: &[Vec<i32>],
    goal: Goal,
) -> Result<Vec<BankId>, GadgetError> {
    let mut banks = Vec::new();
    for (clause, members) in (1..).zip(clauses) {
        let bank = circuit.bank(format!("c{clause}"));
        if goal == Goal::Fewest {
            circuit.debt(bank, circuit.sink(), 1);
        }
        for &literal in members {
            let variable = (literal.unsigned_abs() as usize).checked_sub(1);
            let pair = variable.and_then(|variable| literals.get(variable));
            let pair = pair.ok_or(GadgetError::Literal { clause, literal })?;
            let reference = pair[usize::from(literal < 0)];
            match goal {
                Goal::Fewest => circuit.receives_on(bank, reference, 1),
                Goal::Most => circuit.owes_on(bank, reference, 1),
            }
        }
        banks.push(bank);
    }
    Ok(banks)
}
