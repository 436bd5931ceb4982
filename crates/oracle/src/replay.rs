//! Checks of orderings and loops, which need no state graph.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use seqclear_model::BankId;

use crate::{Oracle, State};

/// Why an ordering or a loop is not one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ReplayError {
    /// The bank at this position is not updatable when its turn comes.
    NotUpdatable(usize),
    /// The cycle is empty, or does not return to the state where it began.
    Open,
    /// This bank becomes updatable, and has no turn.
    PassedOver(BankId),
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

    /// The states that come round for ever if these banks take turns from `state` on. It must have
    /// finitely many states ahead.
    pub fn take_turns(
        &self,
        mut state: State,
        turns: &[BankId],
    ) -> Result<Vec<State>, ReplayError> {
        let (mut rounds, mut states) = (IndexSet::new(), Vec::new());
        let has_turn = BTreeSet::from_iter(turns);
        while rounds.insert(state.clone()) {
            for bank in turns {
                states.push(state.clone());
                for (mover, next) in self.steps(&state) {
                    if !has_turn.contains(&mover) {
                        return Err(ReplayError::PassedOver(mover));
                    } else if mover == *bank {
                        state = next;
                    }
                }
            }
        }
        Ok(states.split_off(rounds.get_index_of(&state).unwrap() * turns.len()))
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
