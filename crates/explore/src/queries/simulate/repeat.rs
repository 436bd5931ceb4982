//! Brent's cycle detection: compare each state with one kept copy, renewed at every power of two.

use seqclear_model::{BankId, Number, State};

use super::Repeat;
use super::agenda::Agenda;

/// The kept copy of a state and of the scheduler in it.
pub(super) struct Landmark {
    step: u64,
    state: State,
    agenda: Agenda,
    /// How many banks' rates now differ from those kept, so that most steps compare one rate.
    differences: usize,
}

impl Landmark {
    pub(super) fn new(step: u64, state: &State, agenda: &Agenda) -> Self {
        Self { step, state: state.clone(), agenda: agenda.clone(), differences: 0 }
    }

    /// Notes a change of rate.
    #[inline]
    pub(super) fn note(&mut self, bank: BankId, from: &Number, to: &Number) {
        let kept = self.state.rate(bank);
        self.differences += usize::from(from == kept);
        self.differences -= usize::from(to == kept);
    }

    /// Looks for a repeat after a step that has been noted.
    #[inline]
    pub(super) fn check(&mut self, step: u64, state: &State, agenda: &Agenda) -> Option<Repeat> {
        if self.differences == 0 && agenda.goes_on_like(&self.agenda) && *state == self.state {
            return Some(Repeat { after: self.step, length: step - self.step });
        }
        if step.is_power_of_two() {
            *self = Self::new(step, state, agenda);
        }
        None
    }
}
