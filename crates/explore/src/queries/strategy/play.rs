//! Single orderings in which one bank keeps to a timing.

use seqclear_model::{BankId, Rng, Run, System};

use super::Outcome;
use crate::answer::Timing;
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

struct Play<'a> {
    stage: Stage<'a>,
    timing: Timing,
    run: Run<'a>,
    ordering: Vec<BankId>,
    most: usize,
}

enum Halt {
    TooLong,
    Stopped(Stopped),
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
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
        let run = Run::new(self.system)?;
        let mut play = Play { stage: self, timing, run, ordering: Vec::new(), most };
        match play.follow(lead) {
            Ok(()) => {
                let outcome = Outcome::at(self.system, play.run.state(), self.bank);
                Ok(Some(Outcome { ordering: Some(play.ordering), ..outcome }))
            }
            Err(Halt::TooLong) => Ok(None),
            Err(Halt::Stopped(stopped)) => Err(stopped),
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

impl Play<'_> {
    fn follow(&mut self, lead: impl IntoIterator<Item = BankId>) -> Result<(), Halt> {
        self.hurry()?;
        for bank in lead {
            if self.waits(bank) {
                self.sweep()?;
            }
            self.turn(bank)?;
        }
        self.sweep()?;
        while self.turn(self.stage.bank)? {
            self.sweep()?;
        }
        Ok(())
    }

    fn waits(&self, bank: BankId) -> bool {
        self.timing == Timing::Late && bank == self.stage.bank
    }

    /// Until only a bank that waits can move.
    fn sweep(&mut self) -> Result<(), Halt> {
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for &bank in self.stage.turns {
                moved |= !self.waits(bank) && self.turn(bank)?;
            }
        }
        Ok(())
    }

    fn turn(&mut self, bank: BankId) -> Result<bool, Halt> {
        let moved = self.step(bank)?;
        self.hurry()?;
        Ok(moved)
    }

    /// Under the smart rules a bank's own step can make it updatable again.
    fn hurry(&mut self) -> Result<(), Halt> {
        while self.timing == Timing::Early && self.step(self.stage.bank)? {}
        Ok(())
    }

    fn step(&mut self, bank: BankId) -> Result<bool, Halt> {
        if !self.run.is_updatable(bank) {
            return Ok(false);
        }
        if self.ordering.len() == self.most {
            return Err(Halt::TooLong);
        }
        self.stage.budget.poll()?;
        self.stage.budget.admit(self.run.target(bank))?;
        self.ordering.push(bank);
        Ok(self.run.step(bank).map_err(Stopped::from)?)
    }
}
