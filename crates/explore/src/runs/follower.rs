//! A run that is exact while its fractions are short, and goes on with intervals after that.

use seqclear_model::{BankId, Run};

use super::enclosed::EnclosedRun;
use super::limit::Limit;
use crate::bounds::fates::Books;
use crate::support::Stopped;

#[derive(Clone)]
pub(super) enum Follower<'a> {
    /// With the longest denominator, in bits, that it announces.
    Exact(&'a Books, Run<'a>, usize),
    Enclosed(EnclosedRun<'a>),
}

impl<'a> Follower<'a> {
    /// Whether the bank is updatable, if that can be told at little cost.
    pub(super) fn is_updatable(&self, bank: usize) -> Option<bool> {
        match self {
            Self::Exact(_, run, _) => Some(run.is_updatable(BankId::new(bank))),
            Self::Enclosed(run) => run.is_updatable(bank),
        }
    }

    /// Does what was put off, so that more can be told.
    pub(super) fn refresh(&mut self) {
        if let Self::Enclosed(run) = self {
            run.refresh();
        }
    }

    pub(super) fn is_default(&self, bank: usize) -> bool {
        match self {
            Self::Exact(_, run, _) => !run.state().rates()[bank].is_one(),
            Self::Enclosed(run) => run.rate(bank).is_default,
        }
    }

    /// Lets an updatable bank announce.
    pub(super) fn step(&mut self, bank: usize) -> Result<(), Stopped> {
        match self {
            Self::Enclosed(run) => run.step(bank),
            Self::Exact(books, run, bits) => {
                run.step(BankId::new(bank))?;
                if run.state().rates()[bank].bits() > *bits
                    && let Some(enclosed) = EnclosedRun::after(books, run)
                {
                    *self = Self::Enclosed(enclosed);
                }
            }
        }
        Ok(())
    }

    /// The proof that the default set is final, if there is one from here.
    pub(super) fn limit(&mut self) -> Option<Limit<'a>> {
        match self {
            Self::Exact(books, run, _) => EnclosedRun::after(books, run)?.limit(),
            Self::Enclosed(run) => run.limit(),
        }
    }

    pub(super) fn work(&self) -> u64 {
        match self {
            Self::Exact(..) => 0,
            Self::Enclosed(run) => run.work,
        }
    }
}
