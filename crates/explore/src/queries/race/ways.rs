//! Whether each of two endstates can still be reached from a state.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Condition, Number, State, System};

use super::Job;
use crate::answer::StopReason;
use crate::runs::seek;
use crate::solve::Seeker;
use crate::support::Stopped;

#[derive(Clone)]
pub(super) enum Answer {
    Yes(Vec<BankId>),
    No,
    Unknown(StopReason),
}

impl Answer {
    pub(super) fn proven(&self) -> Option<bool> {
        match self {
            Self::Yes(_) => Some(true),
            Self::No => Some(false),
            Self::Unknown(_) => None,
        }
    }
}

pub(super) struct Ways<'a> {
    job: Job<'a>,
    goals: [Condition; 2],
    states: u64,
    /// The answers that took a search.
    known: FxHashMap<(State, usize), Answer>,
}

impl<'a> Ways<'a> {
    pub(super) fn new(job: Job<'a>, goals: [Condition; 2]) -> Self {
        Self { job, goals, states: 0, known: FxHashMap::default() }
    }

    pub(super) fn system(&self) -> &'a System {
        self.job.system
    }

    /// The most states for one question, and for the search that asks them.
    pub(super) fn allowed(&self) -> u64 {
        self.states
    }

    /// From now on a question may take this many states, and open ones are asked again.
    pub(super) fn allow(&mut self, states: u64) {
        self.states = states;
        self.known.retain(|_, answer| answer.proven().is_some());
    }

    /// Stops at a rate whose fraction is too long.
    pub(super) fn admit(&self, rate: &Number) -> Result<(), Stopped> {
        self.job.budget.admit(rate)
    }

    /// `hint` leads to this side's endstate from an earlier state. Most often it nearly does from
    /// this one, which spares a search.
    pub(super) fn retrace(
        &self,
        state: &State,
        side: usize,
        hint: &[BankId],
    ) -> Result<Option<Vec<BankId>>, Stopped> {
        let system = &self.system().clone().starting_at(state.clone());
        seek(system, &self.goals[side], hint, 1, self.job.budget.limits.max_bits)
    }

    pub(super) fn ask(
        &mut self,
        state: &State,
        side: usize,
        hint: &[BankId],
    ) -> Result<Answer, Stopped> {
        let Job { system, options, threads, budget } = self.job;
        let key = (state.clone(), side);
        if let Some(answer) = self.known.get(&key) {
            return Ok(answer.clone());
        }
        if let Some(way) = self.retrace(state, side, hint)? {
            return Ok(Answer::Yes(way));
        }
        let (system, condition) = (&system.clone().starting_at(state.clone()), &self.goals[side]);
        let own = &budget.part(self.states, usize::MAX);
        let seeker = Seeker { system, condition, options, threads, budget: own };
        let answer = match seeker.run().ordering {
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
