//! The one way to make a [`Network`], which refuses what the model does not allow.

use std::mem;
use std::sync::Arc;

use crate::network::ByName;
use crate::{Assets, Bank, BankId, Debt, DefaultCosts, Network, Number, Swap};

/// Why a bank, a contract or a network was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NetworkError {
    /// The network has no bank.
    #[error("a network needs at least one bank")]
    NoBanks,
    /// The network has more than [`NetworkBuilder::MAX_BANKS`].
    #[error("a network may have at most {} banks", NetworkBuilder::MAX_BANKS)]
    TooManyBanks,
    /// A bank's name is empty or blank.
    #[error("a bank needs a name")]
    EmptyName,
    /// A bank's name is longer than [`NetworkBuilder::MAX_NAME_LENGTH`].
    #[error("a bank's name may have at most {} characters", NetworkBuilder::MAX_NAME_LENGTH)]
    NameTooLong,
    /// Two banks have this name.
    #[error("bank {0:?} is declared twice")]
    DuplicateBank(String),
    /// An id does not belong to this network.
    #[error("the bank belongs to another network")]
    ForeignBank,
    /// An amount is below zero.
    #[error("{what} cannot be negative, but found {value}")]
    Negative {
        /// Which amount.
        what: &'static str,
        /// Its value.
        value: Number,
    },
    /// A share lies outside 0 to 1.
    #[error("{what} must lie between 0 and 1, but found {value}")]
    NotAShare {
        /// Which share.
        what: &'static str,
        /// Its value.
        value: Number,
    },
    /// This bank is both debtor and creditor of a contract.
    #[error("bank {0:?} cannot have a contract with itself")]
    SelfContract(String),
    /// This bank is a party to a swap on itself.
    #[error("bank {0:?} cannot be both a party to a swap and its reference")]
    SelfReference(String),
}

/// Collects banks and contracts. Contracts between the same banks add up.
#[derive(Debug, Clone, Default)]
pub struct NetworkBuilder {
    name: Option<String>,
    banks: Vec<Bank>,
    by_name: ByName,
    debts: Vec<([BankId; 2], Number)>,
    swaps: Vec<([BankId; 3], Number)>,
    default_costs: DefaultCosts,
}

impl NetworkBuilder {
    /// The most banks that a network may have.
    pub const MAX_BANKS: usize = 1_000_000;
    /// The most characters that a bank's name may have.
    pub const MAX_NAME_LENGTH: usize = 200;

    /// A builder with no banks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the network a title.
    pub fn name(&mut self, name: impl Into<String>) {
        self.name = Some(name.into());
    }

    /// Sets what defaulting costs.
    pub fn default_costs(&mut self, costs: DefaultCosts) {
        self.default_costs = costs;
    }

    /// Adds a bank.
    pub fn bank(&mut self, bank: Bank) -> Result<BankId, NetworkError> {
        if self.banks.len() == Self::MAX_BANKS {
            return Err(NetworkError::TooManyBanks);
        }
        if bank.name.trim().is_empty() {
            return Err(NetworkError::EmptyName);
        }
        if bank.name.chars().count() > Self::MAX_NAME_LENGTH {
            return Err(NetworkError::NameTooLong);
        }
        if self.by_name.contains_key(&*bank.name) {
            return Err(NetworkError::DuplicateBank(bank.name));
        }
        if let Assets::Finite(assets) = &bank.assets {
            check_amount("external assets", assets)?;
        }
        check_amount("external liabilities", &bank.external_liabilities)?;
        let id = BankId::new(self.banks.len());
        self.by_name.insert(bank.name.as_str().into(), id);
        self.banks.push(bank);
        Ok(id)
    }

    /// The bank of this name, if it has been added.
    pub fn find(&self, name: &str) -> Option<BankId> {
        self.by_name.get(name).copied()
    }

    /// The banks that have been added, in order.
    #[doc(hidden)]
    pub fn banks(&self) -> &[Bank] {
        &self.banks
    }

    /// Adds a debt.
    pub fn debt(
        &mut self,
        debtor: BankId,
        creditor: BankId,
        amount: impl Into<Number>,
    ) -> Result<(), NetworkError> {
        let amount = self.check_contract(debtor, creditor, amount.into())?;
        self.debts.push(([debtor, creditor], amount));
        Ok(())
    }

    /// Adds a credit default swap.
    pub fn swap(
        &mut self,
        debtor: BankId,
        creditor: BankId,
        reference: BankId,
        amount: impl Into<Number>,
    ) -> Result<(), NetworkError> {
        let amount = self.check_contract(debtor, creditor, amount.into())?;
        let name = self.name_of(reference)?;
        if reference == debtor || reference == creditor {
            return Err(NetworkError::SelfReference(name.to_owned()));
        }
        self.swaps.push(([debtor, creditor, reference], amount));
        Ok(())
    }

    /// The finished network.
    pub fn build(self) -> Result<Network, NetworkError> {
        if self.banks.is_empty() {
            return Err(NetworkError::NoBanks);
        }
        let debt = |([debtor, creditor], amount): ([_; 2], _)| Debt { debtor, creditor, amount };
        let swap = |([debtor, creditor, reference], amount): ([_; 3], _)| Swap {
            debtor,
            creditor,
            reference,
            amount,
        };
        Ok(Network {
            name: self.name,
            banks: Arc::new(self.banks),
            by_name: Arc::new(self.by_name),
            debts: Arc::new(added_up(self.debts).map(debt).collect()),
            swaps: Arc::new(added_up(self.swaps).map(swap).collect()),
            default_costs: self.default_costs,
        })
    }

    fn name_of(&self, bank: BankId) -> Result<&str, NetworkError> {
        self.banks.get(bank.index()).map(|bank| &*bank.name).ok_or(NetworkError::ForeignBank)
    }

    fn check_contract(
        &self,
        debtor: BankId,
        creditor: BankId,
        amount: Number,
    ) -> Result<Number, NetworkError> {
        self.name_of(creditor)?;
        let name = self.name_of(debtor)?;
        if debtor == creditor {
            return Err(NetworkError::SelfContract(name.to_owned()));
        }
        check_amount("an amount", &amount)?;
        Ok(amount)
    }
}

/// One contract for each list of banks, in the place of its first.
fn added_up<const N: usize>(
    mut contracts: Vec<([BankId; N], Number)>,
) -> impl Iterator<Item = ([BankId; N], Number)> {
    // A hash table of a million contracts would miss the cache on every one.
    let mut sorted: Vec<_> = contracts.iter().map(|&(banks, _)| banks).zip(0usize..).collect();
    sorted.sort_unstable();
    let mut is_first = vec![false; contracts.len()];
    for same in sorted.chunk_by(|a, b| a.0 == b.0) {
        let first = same[0].1;
        is_first[first] = true;
        for &(_, later) in &same[1..] {
            let amount = mem::take(&mut contracts[later].1);
            contracts[first].1 += &amount;
        }
    }
    contracts.into_iter().zip(is_first).filter_map(|(contract, first)| first.then_some(contract))
}

fn check_amount(what: &'static str, value: &Number) -> Result<(), NetworkError> {
    if value.is_negative() {
        return Err(NetworkError::Negative { what, value: value.clone() });
    }
    Ok(())
}
