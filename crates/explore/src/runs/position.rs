//! A state in the middle of an ordering, from which several ways on can be tried.

use seqclear_model::{BankId, Run, State};

use super::enclosed::EnclosedRun;
use super::follower::Follower;
use super::turns::prove_turns_from;
use super::witness::{Attempt, Proven};
use crate::answer::{DefaultRates, defaults_of};
use crate::bounds::fates::Books;
use crate::support::{Budget, Stopped};
use crate::tuning::SHORT_BITS;

/// It is exact while its rates are short, and enclosed after that.
#[derive(Clone)]
pub(crate) struct Position<'a> {
    books: &'a Books,
    follower: Follower<'a>,
}

impl<'a> Position<'a> {
    /// The initial state.
    pub(crate) fn new(books: &'a Books) -> Result<Self, Stopped> {
        Ok(Self { books, follower: Follower::Exact(books, Run::new(&books.system)?, SHORT_BITS) })
    }

    pub(crate) fn exact(&self) -> Option<&State> {
        match &self.follower {
            Follower::Exact(_, run, _) => Some(run.state()),
            Follower::Enclosed(_) => None,
        }
    }

    pub(crate) fn rates(&self) -> DefaultRates {
        match &self.follower {
            Follower::Exact(_, run, _) => DefaultRates::Exact(defaults_of(run.state())),
            Follower::Enclosed(run) => DefaultRates::Enclosed(run.enclosed_defaults()),
        }
    }

    /// The banks in default, in order.
    pub(crate) fn defaults(&self) -> impl Iterator<Item = BankId> {
        let banks = self.books.at_risk.iter().filter(|&&bank| self.follower.is_default(bank));
        banks.map(|&bank| BankId::new(bank))
    }

    /// The banks that are not proven to be at their targets, in order.
    pub(crate) fn maybe_updatable(&self) -> impl Iterator<Item = BankId> {
        let banks = self.books.at_risk.iter();
        let banks = banks.filter(|&&bank| self.follower.is_updatable(bank) != Some(false));
        banks.map(|&bank| BankId::new(bank))
    }

    /// Lets the bank announce if it is proven to be updatable, and returns whether it did.
    pub(crate) fn step(&mut self, bank: BankId) -> Result<bool, Stopped> {
        if self.follower.is_updatable(bank.index()).is_none() {
            self.follower.refresh();
        }
        let is_updatable = self.follower.is_updatable(bank.index()) == Some(true);
        if is_updatable {
            self.follower.step(bank.index())?;
        }
        Ok(is_updatable)
    }

    /// Whether it is proven that no ordering from here changes who is in default.
    pub(crate) fn is_final(&mut self) -> bool {
        self.maybe_updatable().next().is_none() || self.follower.limit().is_some()
    }

    /// Takes those of the steps that can be taken, and proves an outcome from there: that of the
    /// turns, or without any one in which the rates come to rest. Its ordering starts here.
    pub(crate) fn outcome(
        &self,
        steps: &[BankId],
        turns: &[BankId],
        budget: &Budget,
    ) -> Result<Option<Proven>, Stopped> {
        let indices = |banks: &[BankId]| Vec::from_iter(banks.iter().map(|bank| bank.index()));
        let (books, steps, turns) = (self.books, indices(steps), indices(turns));
        if !turns.is_empty() {
            return prove_turns_from(books, self.follower.clone(), &steps, &turns, &mut 0, budget);
        }
        // Intervals are faster, and only a tie needs exact rates.
        let enclosed = match &self.follower {
            Follower::Exact(_, run, _) => EnclosedRun::after(books, run).map(Follower::Enclosed),
            Follower::Enclosed(_) => None,
        };
        for follower in enclosed.into_iter().chain([self.follower.clone()]) {
            let mut attempt = Attempt::new(books, follower, budget);
            let proven = attempt.finish(&steps, 0)?;
            if proven.is_some() || !attempt.met_a_tie {
                return Ok(proven);
            }
        }
        Ok(None)
    }
}
