//! Whose targets a bank's rate can affect. These methods serve seqclear's own search.

use rustc_hash::FxHashSet;

use crate::{BankId, Number, Reads, State, System};

/// What a step does to the bank that takes it.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// It may enter or leave default.
    Any,
    /// It is in default before and after.
    WithinDefault,
}

#[doc(hidden)]
impl System {
    /// The swaps to which the bank is a party, by position in the network.
    pub fn swaps_of(&self, bank: BankId) -> impl Iterator<Item = usize> {
        let book = self.book(bank);
        book.swaps_out.iter().chain(&book.swaps_in).copied()
    }

    /// The swaps whose reference the bank is, by position in the network.
    pub fn swaps_on(&self, bank: BankId) -> &[usize] {
        &self.book(bank).swaps_on
    }

    /// The banks that owe this one on some contract, possibly repeated.
    pub fn debtors(&self, bank: BankId) -> impl Iterator<Item = BankId> {
        let (book, network) = (self.book(bank), self.network());
        let debts = book.debts_in.iter().map(|&debt| network.obligations()[debt].debtor);
        debts.chain(book.swaps_in.iter().map(|&swap| network.swaps()[swap].debtor))
    }

    /// The banks that this one owes on some contract, possibly repeated.
    pub fn creditors(&self, bank: BankId) -> impl Iterator<Item = BankId> {
        let (book, network) = (self.book(bank), self.network());
        let debts = book.debts_out.iter().map(|&debt| network.obligations()[debt].creditor);
        debts.chain(book.swaps_out.iter().map(|&swap| network.swaps()[swap].creditor))
    }

    /// The banks, in order, whose target may change when this bank's rate does, in `state` or
    /// later. Under the smart rules a bank can read itself.
    ///
    /// A change in a tentative rate passes on to creditors. With `lowest`, it passes only through
    /// banks whose entry there is below 1. The caller vouches for the others: their tentative rate
    /// stays the same, or the rule is optimistic and they stay out of default.
    pub fn readers(
        &self,
        state: &State,
        bank: BankId,
        change: Change,
        lowest: Option<&[Number]>,
    ) -> Vec<BankId> {
        let rule = self.model().properties();
        let is_read = match rule.reads {
            Reads::Rate => true,
            Reads::DefaultOnly => change == Change::Any,
            Reads::Nothing => false,
        };
        let mut readers = Vec::new();
        if is_read || self.book(bank).pinned {
            readers.extend(self.creditors(bank));
        }
        for &swap in self.swaps_on(bank).iter().filter(|&&swap| state.frozen(swap).is_none()) {
            let swap = &self.network().swaps()[swap];
            readers.extend([swap.debtor, swap.creditor]);
        }
        readers.retain(|&reader| self.can_default(reader));
        if rule.clears {
            let mut seen = FxHashSet::default();
            readers.retain(|&reader| seen.insert(reader));
            let mut next = 0;
            while let Some(&reader) = readers.get(next) {
                next += 1;
                if lowest.is_none_or(|lowest| !lowest[reader.index()].is_one()) {
                    let creditors = self.creditors(reader);
                    readers.extend(creditors.filter(|&c| self.can_default(c) && seen.insert(c)));
                }
            }
        }
        readers.sort_unstable();
        readers.dedup();
        readers
    }
}
