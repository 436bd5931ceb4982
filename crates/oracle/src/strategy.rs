//! One bank's timing, straight from the definitions.

use std::collections::BTreeSet;

use num_rational::BigRational;
use seqclear_model::BankId;

use crate::{Graph, Oracle, State};

/// A bank's rate, and then its equity, which is None if it is infinite. Greater is better.
pub type Outcome = (BigRational, Option<BigRational>);

/// When a bank announces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// Whenever it is updatable, or later.
    Any,
    /// As soon as it is updatable.
    Early,
    /// Only when no other bank is updatable.
    Late,
}

impl Timing {
    /// Those of a state's steps that this timing of the bank allows.
    pub fn allowed<T>(self, bank: BankId, mut steps: Vec<(BankId, T)>) -> Vec<(BankId, T)> {
        match self {
            Self::Early if steps.iter().any(|step| step.0 == bank) => steps.retain(|s| s.0 == bank),
            Self::Late if steps.iter().any(|step| step.0 != bank) => steps.retain(|s| s.0 != bank),
            _ => {}
        }
        steps
    }
}

impl Oracle {
    /// Where the bank stands in this state.
    pub fn outcome(&self, state: &State, bank: BankId) -> Outcome {
        (state.rates[bank.index()].clone(), self.equity(state, bank))
    }

    /// The bank's outcomes in a graph of orderings, from the worst to the best.
    pub fn outcomes(&self, graph: &Graph, bank: BankId) -> BTreeSet<Outcome> {
        graph.terminal_states().map(|end| self.outcome(&graph.states[end], bank)).collect()
    }

    /// The best outcome such that the bank can make the process end with that or a better one.
    /// The graph must be that of all orderings.
    pub fn guaranteed(&self, graph: &Graph, bank: BankId) -> Option<Outcome> {
        let mut outcomes = self.outcomes(graph, bank).into_iter().rev();
        outcomes.find(|outcome| self.winning_states(graph, bank, outcome).contains(&0))
    }

    /// The states from which the bank can force an end that is at least this good: by announcing,
    /// or by waiting for whichever other bank announces next.
    pub fn winning_states(&self, graph: &Graph, bank: BankId, goal: &Outcome) -> BTreeSet<usize> {
        let good = |&end: &usize| self.outcome(&graph.states[end], bank) >= *goal;
        let mut winning: BTreeSet<usize> = graph.terminal_states().filter(good).collect();
        loop {
            let known = winning.len();
            for (state, steps) in graph.steps.iter().enumerate().rev() {
                let (own, others): (Vec<_>, Vec<_>) = steps.iter().partition(|s| s.0 == bank);
                let wins = |steps: Vec<&(BankId, usize)>| {
                    !steps.is_empty() && steps.iter().all(|(_, next)| winning.contains(next))
                };
                if wins(own) || wins(others) {
                    winning.insert(state);
                }
            }
            if winning.len() == known {
                return winning;
            }
        }
    }
}
