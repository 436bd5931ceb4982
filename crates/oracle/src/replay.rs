//! Checks of orderings and loops, which need no state graph.

use seqclear_model::BankId;

use crate::{Oracle, State};

/// Why an ordering or a loop is not one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ReplayError {
    /// The bank at this position is not updatable when its turn comes.
    NotUpdatable(usize),
    /// The cycle is empty, or does not return to the state where it began.
    Open,
}

impl Oracle {
    /// The state that this ordering leads to from the initial one.
    pub fn replay(&self, ordering: &[BankId]) -> Result<State, ReplayError> {
        self.replay_from(self.initial_state(), ordering)
    }

    /// The state that this ordering leads to from `state`.
    pub fn replay_from(&self, mut state: State, ordering: &[BankId]) -> Result<State, ReplayError> {
        for (at, bank) in ordering.iter().enumerate() {
            let step = self.steps(&state).into_iter().find(|(mover, _)| mover == bank);
            state = step.ok_or(ReplayError::NotUpdatable(at))?.1;
        }
        Ok(state)
    }

    /// Checks that `cycle` closes after `prefix`, and tells whether it is fair: whether no bank
    /// stays updatable all the way round without updating.
    pub fn loop_is_fair(&self, prefix: &[BankId], cycle: &[BankId]) -> Result<bool, ReplayError> {
        let start = self.replay(prefix)?;
        let mut silent: Vec<BankId> = self.network().bank_ids().collect();
        let mut state = start.clone();
        for (at, bank) in cycle.iter().enumerate() {
            let steps = self.steps(&state);
            silent.retain(|other| other != bank && steps.iter().any(|(mover, _)| mover == other));
            let step = steps.into_iter().find(|(mover, _)| mover == bank);
            state = step.ok_or(ReplayError::NotUpdatable(prefix.len() + at))?.1;
        }
        if cycle.is_empty() || state != start {
            return Err(ReplayError::Open);
        }
        Ok(silent.is_empty())
    }
}
