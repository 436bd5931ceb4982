//! Whether each of two endstates can still be reached from a state.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Condition, State};

use super::Job;
use super::parting::{Answer, Choices, Ways};
use crate::answer::{DefaultRates, defaults_of};
use crate::queries::reach::seek_within;
use crate::runs::{seek, step};
use crate::support::Stopped;

pub(super) struct ToEndstates<'a> {
    job: Job<'a>,
    goals: [Condition; 2],
    states: u64,
    /// The answers that took a search.
    known: FxHashMap<(State, usize), Answer>,
}

impl<'a> ToEndstates<'a> {
    pub(super) fn new(job: Job<'a>, goals: [Condition; 2]) -> Self {
        Self { job, goals, states: 0, known: FxHashMap::default() }
    }

    /// From now on a question and the search that asks it may take this many states, and open ones are asked again.
    pub(super) fn allow(&mut self, states: u64) {
        self.states = states;
        self.known.retain(|_, answer| answer.proven().is_some());
    }
}

impl Ways for ToEndstates<'_> {
    type State = State;

    fn start(&self) -> Result<State, Stopped> {
        Ok(self.job.system.initial_state())
    }

    fn step(&self, state: &mut State, bank: BankId) -> Result<(), Stopped> {
        self.job.budget.admit(step(self.job.system, state, bank)?)
    }

    fn exact(state: &State) -> Option<&State> {
        Some(state)
    }

    fn rates(state: &State) -> DefaultRates {
        DefaultRates::Exact(defaults_of(state))
    }

    fn choices(&self, state: &State, _: [BankId; 2]) -> Result<Choices, Stopped> {
        let banks = self.job.system.updatable(state)?.iter().map(|it| it.0).collect();
        Ok(Choices { banks, are_all: true })
    }

    fn allowed(&self) -> u64 {
        self.states
    }

    fn retrace(
        &self,
        state: &State,
        side: usize,
        hint: &[BankId],
    ) -> Result<Option<Vec<BankId>>, Stopped> {
        let system = &self.job.system.clone().starting_at(state.clone());
        seek(system, &self.goals[side], hint, 1, self.job.budget.limits.max_bits)
    }

    fn ask(&mut self, state: &State, side: usize, hint: &[BankId]) -> Result<Answer, Stopped> {
        let Job { system, options, threads, budget, .. } = self.job;
        let key = (state.clone(), side);
        if let Some(answer) = self.known.get(&key) {
            return Ok(answer.clone());
        }
        if let Some(way) = self.retrace(state, side, hint)? {
            return Ok(Answer::Yes(way));
        }
        let (system, condition) = (&system.clone().starting_at(state.clone()), &self.goals[side]);
        let own = &budget.part(self.states, usize::MAX);
        let answer = match seek_within(system, condition, options, threads, own) {
            Ok(way) => way.map_or(Answer::No, Answer::Yes),
            Err(Stopped { reason }) if reason.ends_every_method() => {
                return Err(budget.stop(reason));
            }
            Err(Stopped { reason }) => Answer::Unknown(reason),
        };
        self.known.insert(key, answer.clone());
        Ok(answer)
    }
}
