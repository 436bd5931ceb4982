//! A limit on algebra by work done, so that the same proofs succeed on every run.

use crate::support::Budget;

/// What is left, in products of machine words.
pub(crate) struct Effort<'a> {
    left: usize,
    budget: &'a Budget,
}

impl<'a> Effort<'a> {
    pub(crate) fn new(left: usize, budget: &'a Budget) -> Self {
        Self { left, budget }
    }

    pub(crate) fn spend(&mut self, work: usize) -> Option<()> {
        self.left = self.left.checked_sub(work)?;
        self.budget.poll().ok()
    }
}
