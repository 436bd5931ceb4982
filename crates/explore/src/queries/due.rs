//! The banks that could take a step. A step pays only for those that it changes.

use std::collections::BTreeSet;

use seqclear_model::BankId;

/// The banks that could take one step of a [`Playback`](crate::Playback).
#[derive(Debug, Clone, Default)]
pub struct Due {
    /// Those that are proven able to.
    pub updatable: ChangingBanks,
    /// Those of which intervals cannot tell.
    pub undecided: ChangingBanks,
}

/// Some banks, and how they differ from those of the step before. Before the first there are none.
#[derive(Debug, Clone, Default)]
pub struct ChangingBanks {
    /// All of them.
    pub all: BTreeSet<BankId>,
    /// Those that the step before lacked.
    pub added: BTreeSet<BankId>,
    /// Those that only the step before had.
    pub removed: BTreeSet<BankId>,
}

impl Due {
    pub(super) fn of(updatable: impl Iterator<Item = BankId>) -> Self {
        let mut due = Self::default();
        due.advance(updatable.map(|bank| (bank, Some(true))));
        due
    }

    /// Goes on to the next step, given whether these banks are now updatable.
    pub(super) fn advance(&mut self, banks: impl Iterator<Item = (BankId, Option<bool>)>) {
        for banks in [&mut self.updatable, &mut self.undecided] {
            banks.added.clear();
            banks.removed.clear();
        }
        for (bank, is_updatable) in banks {
            self.updatable.set(bank, is_updatable == Some(true));
            self.undecided.set(bank, is_updatable.is_none());
        }
    }
}

impl ChangingBanks {
    fn set(&mut self, bank: BankId, is_in: bool) {
        if is_in && self.all.insert(bank) && !self.removed.remove(&bank) {
            self.added.insert(bank);
        } else if !is_in && self.all.remove(&bank) && !self.added.remove(&bank) {
            self.removed.insert(bank);
        }
    }
}
