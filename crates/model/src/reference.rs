//! Firms and states that are no banks, and the swaps on them.

use std::sync::Arc;

use crate::builder::check_share;
use crate::{BankId, Debt, Network, NetworkError, Number};

/// An outside reference of one [`Network`], numbered from 0 in the order of declaration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ReferenceId(usize);

impl ReferenceId {
    /// The one at this position of [`Network::references`].
    pub fn new(index: usize) -> Self {
        Self(index)
    }

    /// Its position in [`Network::references`].
    pub fn index(self) -> usize {
        self.0
    }
}

/// A firm or a state with a given recovery. It takes no step, is in no count, and bears no shock.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reference {
    /// Its name, which no bank and no other reference has.
    pub name: String,
    /// The share of its debts that it pays, from 0 to 1.
    pub recovery: Number,
}

impl Reference {
    /// One that pays in full.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), recovery: Number::ONE }
    }

    /// Sets the recovery.
    #[must_use]
    pub fn with_recovery(self, recovery: impl Into<Number>) -> Self {
        Self { recovery: recovery.into(), ..self }
    }
}

/// A swap on an outside reference. It is a debt of `amount × (1 − the recovery)` from the start.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OutsideSwap {
    /// Who owes: the seller of protection.
    pub debtor: BankId,
    /// Who is owed: the buyer of protection.
    pub creditor: BankId,
    /// Whose default makes the swap pay.
    pub reference: ReferenceId,
    /// The swap's weight.
    pub amount: Number,
}

impl OutsideSwap {
    pub(crate) fn as_debt(&self, references: &[Reference]) -> Debt {
        let unpaid = &Number::ONE - &references[self.reference.0].recovery;
        Debt { debtor: self.debtor, creditor: self.creditor, amount: &self.amount * &unpaid }
    }
}

impl Network {
    /// The outside references, in the order of declaration.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The swaps on them, at most one for each debtor, creditor and reference.
    pub fn outside_swaps(&self) -> &[OutsideSwap] {
        &self.outside_swaps
    }

    /// The outside swap that gives the [obligation](Self::obligations) at this position, unless
    /// that is a debt.
    pub fn swap_behind(&self, obligation: usize) -> Option<&OutsideSwap> {
        self.outside_swaps.get(obligation.checked_sub(self.debts().len())?)
    }

    /// Gives outside references other recoveries, each from 0 to 1. After an error nothing has changed.
    pub fn set_recoveries(
        &mut self,
        recoveries: &[(ReferenceId, Number)],
    ) -> Result<(), NetworkError> {
        if recoveries.is_empty() {
            return Ok(());
        }
        let mut references = self.references.to_vec();
        for (id, recovery) in recoveries {
            check_share("a recovery", recovery)?;
            let reference = references.get_mut(id.0).ok_or(NetworkError::ForeignReference)?;
            reference.recovery.clone_from(recovery);
        }
        let debts = self.debts().len();
        let obligations = Arc::make_mut(&mut self.obligations);
        obligations.truncate(debts);
        obligations.extend(self.outside_swaps.iter().map(|swap| swap.as_debt(&references)));
        self.references = Arc::new(references);
        Ok(())
    }
}
