//! Single orderings in which one bank keeps to a timing.

use std::iter::Peekable;

use seqclear_model::{BankId, Rng, Run, System};

use super::Outcome;
use crate::answer::Timing;
use crate::runs::{Caps, Chooser, Halt, follow};
use crate::support::{Budget, Stopped};

/// The system, the bank, and the order in which the others are given their turns.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub(super) system: &'a System,
    pub(super) bank: BankId,
    /// Every bank that may move.
    pub(super) turns: &'a [BankId],
    pub(super) budget: &'a Budget,
}

struct Play<'a, I: Iterator> {
    stage: Stage<'a>,
    timing: Timing,
    lead: Peekable<I>,
    /// The position in [`Stage::turns`] that a sweep has come to.
    next: usize,
    ordering: Vec<BankId>,
}

impl Stage<'_> {
    /// Gives turns to the banks of `lead`, and then to all until none is updatable. The timing adds
    /// the steps that it calls for. None after `most` steps.
    fn play(
        self,
        timing: Timing,
        lead: impl IntoIterator<Item = BankId>,
        most: usize,
    ) -> Result<Option<Outcome>, Stopped> {
        let (mut run, lead) = (Run::new(self.system)?, lead.into_iter().peekable());
        let mut play = Play { stage: self, timing, lead, next: 0, ordering: Vec::new() };
        let caps = Caps { steps: most as u64, bits: self.budget.limits.max_bits };
        match follow(&mut run, &mut play, caps)? {
            Halt::Done => {
                let outcome = Outcome::at(self.system, run.state(), self.bank);
                Ok(Some(Outcome { ordering: Some(play.ordering), ..outcome }))
            }
            Halt::TooManySteps => Ok(None),
            Halt::LongRate(bank) => self.budget.admit(run.target(bank)).map(|()| None),
        }
    }

    /// The ordering of [`Self::play`], even if the budget has run out.
    pub(super) fn witness<I: IntoIterator<Item = BankId>>(
        self,
        timing: Timing,
        lead: impl Fn() -> I,
        most: usize,
    ) -> Option<Vec<BankId>> {
        self.budget.keep(|| self.play(timing, lead(), most)).ok()??.ordering
    }

    /// As [`Self::play`], with turns in an order that the seed decides.
    pub(super) fn sample(
        self,
        timing: Timing,
        seed: u64,
        most: usize,
    ) -> Result<Option<Outcome>, Stopped> {
        let mut turns = self.turns.to_vec();
        Rng::with_seed(seed / 2).shuffle(&mut turns);
        // Each race is seen both ways.
        if seed % 2 == 1 {
            turns.reverse();
        }
        Stage { turns: &turns, ..self }.play(timing, [], most)
    }
}

impl<I: Iterator> Play<'_, I> {
    fn waits(&self, bank: BankId) -> bool {
        self.timing == Timing::Late && bank == self.stage.bank
    }

    /// The next bank in turn that is updatable and does not wait. After None a new sweep begins.
    fn sweep(&mut self, run: &Run) -> Option<BankId> {
        let turns = self.stage.turns;
        let mut round = (self.next..turns.len()).chain(0..self.next);
        let found = round.find(|&at| !self.waits(turns[at]) && run.is_updatable(turns[at]));
        self.next = found.map_or(0, |at| at + 1);
        found.map(|at| turns[at])
    }
}

impl<I: Iterator<Item = BankId>> Chooser<Run<'_>> for Play<'_, I> {
    fn choose(&mut self, run: &mut Run) -> Result<Option<BankId>, Stopped> {
        let own = Some(self.stage.bank).filter(|&bank| run.is_updatable(bank));
        if self.timing == Timing::Early && own.is_some() {
            return Ok(own);
        }
        while let Some(&bank) = self.lead.peek() {
            if self.waits(bank)
                && let Some(other) = self.sweep(run)
            {
                return Ok(Some(other));
            }
            self.lead.next();
            if run.is_updatable(bank) {
                return Ok(Some(bank));
            }
        }
        Ok(self.sweep(run).or(own))
    }

    fn poll(&self) -> Result<(), Stopped> {
        self.stage.budget.poll()
    }

    fn note(&mut self, run: &Run, bank: BankId) -> Result<(), Stopped> {
        self.ordering.push(bank);
        self.stage.budget.admit(run.state().rate(bank))
    }
}
