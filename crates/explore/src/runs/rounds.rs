//! Banks that take turns in a fixed order, until a state repeats.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use seqclear_model::{BankId, Run, State};

use super::chooser::{Caps, Chooser, follow};
use crate::support::{Budget, Stopped};

/// Turns from a list, round after round, until a round begins where an earlier one did.
pub(super) struct Rounds<'a, F> {
    turns: &'a [BankId],
    most: usize,
    budget: &'a Budget,
    note: F,
    /// What is left of this round.
    left: &'a [BankId],
    /// The state in which each round began, with the number of steps before it.
    began: IndexMap<State, usize, FxBuildHasher>,
    pub(super) steps: Vec<BankId>,
    /// How many turns were given, with those in which a bank passed.
    pub(super) given: u64,
    period: Option<Period>,
}

/// The last rounds, which lead back to the state in which they began.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) rounds: usize,
    /// The number of steps before them.
    pub(super) after: usize,
}

impl<'a, F: FnMut(&Run)> Rounds<'a, F> {
    /// At `most` so many rounds. `note` sees the run after each step.
    pub(super) fn new(turns: &'a [BankId], most: usize, budget: &'a Budget, note: F) -> Self {
        let (began, steps) = (IndexMap::default(), Vec::new());
        Self { turns, most, budget, note, left: &[], began, steps, given: 0, period: None }
    }

    /// None if a rate passes `bits`, or no state repeats in time.
    pub(super) fn until_repeat(
        &mut self,
        run: &mut Run,
        bits: usize,
    ) -> Result<Option<Period>, Stopped> {
        follow(run, self, Caps { bits, ..Caps::NONE })?;
        Ok(self.period)
    }
}

impl<F: FnMut(&Run)> Chooser<Run<'_>> for Rounds<'_, F> {
    fn choose(&mut self, run: &mut Run) -> Result<Option<BankId>, Stopped> {
        loop {
            if let Some(&bank) = self.left.split_off_first() {
                self.given += 1;
                return Ok(Some(bank));
            }
            let (round, earlier) = self.began.insert_full(run.state().clone(), self.steps.len());
            self.period = earlier.map(|after| Period { rounds: self.began.len() - round, after });
            if self.period.is_some() || round == self.most {
                return Ok(None);
            }
            self.left = self.turns;
        }
    }

    fn poll(&self) -> Result<(), Stopped> {
        self.budget.poll()
    }

    fn note(&mut self, run: &Run, bank: BankId) -> Result<(), Stopped> {
        self.steps.push(bank);
        (self.note)(run);
        Ok(())
    }
}
