//! A validated financial network.

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::builder::check_share;
use crate::{Bank, DefaultCosts, NetworkError, Number, OutsideSwap, Reference};

/// A bank of one [`Network`], numbered from 0 in the order of declaration.
///
/// It is only a position, so in another network it means the bank at that position, if there is one.
/// [`Network::contains`] tells whether there is.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct BankId(u32);

impl BankId {
    /// The bank at this position of [`Network::banks`].
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).unwrap_or(u32::MAX))
    }

    /// The bank's position in [`Network::banks`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An unconditional obligation to pay.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Debt {
    /// Who owes.
    pub debtor: BankId,
    /// Who is owed.
    pub creditor: BankId,
    /// How much.
    pub amount: Number,
}

/// A credit default swap: the obligation to pay `amount × (1 − the reference's recovery rate)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Swap {
    /// Who owes: the seller of protection.
    pub debtor: BankId,
    /// Who is owed: the buyer of protection.
    pub creditor: BankId,
    /// The bank whose default makes the swap pay.
    pub reference: BankId,
    /// The swap's weight.
    pub amount: Number,
}

/// Short names lie in the table itself, which saves a cache miss on each lookup.
pub(crate) type ByName = FxHashMap<CompactString, BankId>;

/// Banks and their contracts, made by a [`NetworkBuilder`](crate::NetworkBuilder).
///
/// Clones share their contracts, so shocked variants of a large network are cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Network {
    pub(crate) name: Option<String>,
    pub(crate) unit: Option<String>,
    pub(crate) banks: Arc<Vec<Bank>>,
    pub(crate) by_name: Arc<ByName>,
    pub(crate) obligations: Arc<Vec<Debt>>,
    pub(crate) swaps: Arc<Vec<Swap>>,
    pub(crate) references: Arc<Vec<Reference>>,
    pub(crate) outside_swaps: Arc<Vec<OutsideSwap>>,
    pub(crate) default_costs: DefaultCosts,
}

impl Network {
    /// The network's title, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The unit of its amounts, such as `EUR m`, if it has one.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The banks, in the order of declaration.
    pub fn banks(&self) -> &[Bank] {
        &self.banks
    }

    /// The id of every bank, in order.
    pub fn bank_ids(&self) -> impl DoubleEndedIterator<Item = BankId> + Clone + use<> {
        (0..self.banks.len()).map(BankId::new)
    }

    /// Whether the network has a bank with this id. An id from a larger network may have none.
    #[inline]
    pub fn contains(&self, id: BankId) -> bool {
        id.index() < self.banks.len()
    }

    /// One bank.
    ///
    /// # Panics
    ///
    /// If the network does not [contain](Self::contains) it.
    pub fn bank(&self, id: BankId) -> &Bank {
        &self.banks[id.index()]
    }

    /// The bank of this name.
    pub fn find(&self, name: &str) -> Option<BankId> {
        self.by_name.get(name).copied()
    }

    /// The debts, at most one for each debtor and creditor.
    pub fn debts(&self) -> &[Debt] {
        &self.obligations[..self.obligations.len() - self.outside_swaps.len()]
    }

    /// All that banks owe each other whatever the rates are: the [debts](Self::debts), and then what
    /// each of the [outside swaps](Self::outside_swaps) is worth.
    #[inline]
    pub fn obligations(&self) -> &[Debt] {
        &self.obligations
    }

    /// The swaps on banks, at most one for each debtor, creditor and reference.
    pub fn swaps(&self) -> &[Swap] {
        &self.swaps
    }

    /// Whether some swap on a bank can ever pay. If not, what a bank owes never changes, and rates only fall.
    pub fn has_swaps(&self) -> bool {
        self.swaps.iter().any(|swap| !swap.amount.is_zero())
    }

    /// What defaulting costs a bank that has no shares of its own.
    pub fn default_costs(&self) -> &DefaultCosts {
        &self.default_costs
    }

    /// Replaces what defaulting costs a bank that has no shares of its own.
    pub fn set_default_costs(&mut self, costs: DefaultCosts) {
        self.default_costs = costs;
    }

    /// What defaulting costs this bank: its own shares, or else the network's.
    pub fn default_costs_of(&self, bank: BankId) -> DefaultCosts {
        self.default_costs.for_bank(self.bank(bank))
    }

    /// Makes a share, from 0 to 1, of every bank's [`Bank::external_liabilities`] senior.
    pub fn make_senior(&mut self, share: &Number) -> Result<(), NetworkError> {
        check_share("the senior share", share)?;
        for bank in Arc::make_mut(&mut self.banks) {
            let senior = share * &bank.external_liabilities;
            bank.external_liabilities -= &senior;
            bank.senior_liabilities += &senior;
        }
        Ok(())
    }
}
