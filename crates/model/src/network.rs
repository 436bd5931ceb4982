//! A validated financial network.

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::{NetworkError, Number};

/// A bank of one [`Network`], numbered from 0 in the order of declaration.
///
/// It is only a position, so in another network it means the bank at that position, if there is one.
/// [`Network::contains`] tells whether there is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

/// A bank's external assets.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Assets {
    /// This much.
    Finite(Number),
    /// Enough to pay any liabilities.
    Infinite,
}

/// A bank, with what it holds and owes outside the network.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bank {
    /// Its name, unique in the network.
    pub name: String,
    /// Its external assets.
    pub assets: Assets,
    /// Its external liabilities, which rank equally with its debts.
    pub external_liabilities: Number,
}

impl Bank {
    /// A bank that holds and owes nothing outside the network.
    pub fn new(name: impl Into<String>) -> Self {
        let assets = Assets::Finite(Number::ZERO);
        Self { name: name.into(), assets, external_liabilities: Number::ZERO }
    }

    /// Sets the external assets.
    #[must_use]
    pub fn with_assets(self, assets: impl Into<Number>) -> Self {
        Self { assets: Assets::Finite(assets.into()), ..self }
    }

    /// Makes the external assets infinite.
    #[must_use]
    pub fn with_infinite_assets(self) -> Self {
        Self { assets: Assets::Infinite, ..self }
    }

    /// Sets the external liabilities.
    #[must_use]
    pub fn with_external_liabilities(self, liabilities: impl Into<Number>) -> Self {
        Self { external_liabilities: liabilities.into(), ..self }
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

/// The shares of its assets that an insolvent bank can still pay out (Rogers and Veraart).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DefaultCosts {
    alpha: Number,
    beta: Number,
}

impl DefaultCosts {
    /// Shares of external assets (`alpha`) and of incoming payments (`beta`), each from 0 to 1.
    pub fn new(alpha: Number, beta: Number) -> Result<Self, NetworkError> {
        check_share("alpha", &alpha)?;
        check_share("beta", &beta)?;
        Ok(Self { alpha, beta })
    }

    /// The share of its external assets that an insolvent bank pays out.
    pub fn alpha(&self) -> &Number {
        &self.alpha
    }

    /// The share of its incoming payments that an insolvent bank pays out.
    pub fn beta(&self) -> &Number {
        &self.beta
    }
}

impl Default for DefaultCosts {
    /// Defaulting costs nothing, as in the paper.
    fn default() -> Self {
        Self { alpha: Number::ONE, beta: Number::ONE }
    }
}

fn check_share(what: &'static str, value: &Number) -> Result<(), NetworkError> {
    if value.is_negative() || *value > Number::ONE {
        return Err(NetworkError::NotAShare { what, value: value.clone() });
    }
    Ok(())
}

/// Short names lie in the table itself, which saves a cache miss on each lookup.
pub(crate) type ByName = FxHashMap<CompactString, BankId>;

/// Banks and their contracts, made by a [`NetworkBuilder`](crate::NetworkBuilder).
///
/// Clones share their contracts, so shocked variants of a large network are cheap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Network {
    pub(crate) name: Option<String>,
    pub(crate) banks: Arc<Vec<Bank>>,
    pub(crate) by_name: Arc<ByName>,
    pub(crate) debts: Arc<Vec<Debt>>,
    pub(crate) swaps: Arc<Vec<Swap>>,
    pub(crate) default_costs: DefaultCosts,
}

impl Network {
    /// The network's title, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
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
        &self.debts
    }

    /// The swaps, at most one for each debtor, creditor and reference.
    pub fn swaps(&self) -> &[Swap] {
        &self.swaps
    }

    /// Whether some swap can ever pay. If not, what a bank owes never changes, and rates only fall.
    pub fn has_swaps(&self) -> bool {
        self.swaps.iter().any(|swap| !swap.amount.is_zero())
    }

    /// What defaulting costs.
    pub fn default_costs(&self) -> &DefaultCosts {
        &self.default_costs
    }

    /// Replaces what defaulting costs.
    pub fn set_default_costs(&mut self, costs: DefaultCosts) {
        self.default_costs = costs;
    }

    /// Takes a share, from 0 to 1, of a bank's external assets away. Infinite assets stay infinite.
    pub fn shock(&mut self, bank: BankId, share: &Number) -> Result<(), NetworkError> {
        check_share("a shock", share)?;
        let bank = Arc::make_mut(&mut self.banks).get_mut(bank.index());
        if let Assets::Finite(assets) = &mut bank.ok_or(NetworkError::ForeignBank)?.assets {
            *assets = &*assets * &(&Number::ONE - share);
        }
        Ok(())
    }
}
