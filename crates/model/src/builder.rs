//! The one way to make a [`Network`], which refuses what the model does not allow.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::network::ByName;
use crate::{
    Assets, Bank, BankId, Debt, DefaultCosts, Network, Number, OutsideSwap, Reference, ReferenceId,
    Swap,
};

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
    /// An outside reference's name is blank, or longer than [`NetworkBuilder::MAX_NAME_LENGTH`].
    #[error(
        "an outside reference needs a name of 1 to {} characters",
        NetworkBuilder::MAX_NAME_LENGTH
    )]
    ReferenceName,
    /// Two outside references have this name.
    #[error("outside reference {0:?} is declared twice")]
    DuplicateReference(String),
    /// A bank and an outside reference have this name.
    #[error("{0:?} cannot be both a bank and an outside reference")]
    BankAndReference(String),
    /// An outside reference's id does not belong to this network.
    #[error("the outside reference belongs to another network")]
    ForeignReference,
    /// A bank is to lose more than its external assets.
    #[error("bank {bank:?} cannot lose {excess} more than its external assets")]
    LossAboveAssets {
        /// Its name.
        bank: String,
        /// By how much the loss exceeds them.
        excess: Number,
    },
}

/// Collects banks and contracts. Contracts between the same banks add up.
#[derive(Debug, Clone, Default)]
pub struct NetworkBuilder {
    name: Option<String>,
    unit: Option<String>,
    banks: Vec<Bank>,
    by_name: ByName,
    debts: Vec<([BankId; 2], Number)>,
    swaps: Vec<([BankId; 3], Number)>,
    references: Vec<Reference>,
    references_by_name: FxHashMap<String, ReferenceId>,
    outside_swaps: Vec<(([BankId; 2], ReferenceId), Number)>,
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

    /// Names the unit of the amounts, such as `EUR m`.
    pub fn unit(&mut self, unit: impl Into<String>) {
        self.unit = Some(unit.into());
    }

    /// Sets what defaulting costs a bank that has no shares of its own.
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
        if self.references_by_name.contains_key(&bank.name) {
            return Err(NetworkError::BankAndReference(bank.name));
        }
        if let Assets::Finite(assets) = &bank.assets {
            check_amount("external assets", assets)?;
        }
        check_amount("external liabilities", &bank.external_liabilities)?;
        check_amount("senior liabilities", &bank.senior_liabilities)?;
        check_amount("a capital floor", &bank.capital_floor)?;
        bank.alpha.as_ref().map_or(Ok(()), |alpha| check_share("alpha", alpha))?;
        bank.beta.as_ref().map_or(Ok(()), |beta| check_share("beta", beta))?;
        let id = BankId::new(self.banks.len());
        self.by_name.insert(bank.name.as_str().into(), id);
        self.banks.push(bank);
        Ok(id)
    }

    /// The bank of this name, if it has been added.
    pub fn find(&self, name: &str) -> Option<BankId> {
        self.by_name.get(name).copied()
    }

    /// Adds an outside reference.
    pub fn reference(&mut self, reference: Reference) -> Result<ReferenceId, NetworkError> {
        let name = &reference.name;
        if name.trim().is_empty() || name.chars().count() > Self::MAX_NAME_LENGTH {
            return Err(NetworkError::ReferenceName);
        }
        if self.find(name).is_some() {
            return Err(NetworkError::BankAndReference(reference.name));
        }
        if self.find_reference(name).is_some() {
            return Err(NetworkError::DuplicateReference(reference.name));
        }
        check_share("a recovery", &reference.recovery)?;
        let id = ReferenceId::new(self.references.len());
        self.references_by_name.insert(name.clone(), id);
        self.references.push(reference);
        Ok(id)
    }

    /// The outside reference of this name, if it has been added.
    pub fn find_reference(&self, name: &str) -> Option<ReferenceId> {
        self.references_by_name.get(name).copied()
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

    /// Adds a credit default swap on an outside reference.
    pub fn outside_swap(
        &mut self,
        debtor: BankId,
        creditor: BankId,
        reference: ReferenceId,
        amount: impl Into<Number>,
    ) -> Result<(), NetworkError> {
        let amount = self.check_contract(debtor, creditor, amount.into())?;
        if reference.index() >= self.references.len() {
            return Err(NetworkError::ForeignReference);
        }
        self.outside_swaps.push((([debtor, creditor], reference), amount));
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
        let outside_swap = |(([debtor, creditor], reference), amount): (([_; 2], _), _)| {
            OutsideSwap { debtor, creditor, reference, amount }
        };
        let outside_swaps = Vec::from_iter(added_up(self.outside_swaps).map(outside_swap));
        let mut obligations = Vec::from_iter(added_up(self.debts).map(debt));
        obligations.extend(outside_swaps.iter().map(|swap| swap.as_debt(&self.references)));
        Ok(Network {
            name: self.name,
            unit: self.unit,
            banks: Arc::new(self.banks),
            by_name: Arc::new(self.by_name),
            obligations: Arc::new(obligations),
            swaps: Arc::new(added_up(self.swaps).map(swap).collect()),
            references: Arc::new(self.references),
            outside_swaps: Arc::new(outside_swaps),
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
fn added_up<K: Copy + Ord>(mut contracts: Vec<(K, Number)>) -> impl Iterator<Item = (K, Number)> {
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

pub(crate) fn check_share(what: &'static str, value: &Number) -> Result<(), NetworkError> {
    if value.is_negative() || *value > Number::ONE {
        return Err(NetworkError::NotAShare { what, value: value.clone() });
    }
    Ok(())
}

fn check_amount(what: &'static str, value: &Number) -> Result<(), NetworkError> {
    if value.is_negative() {
        return Err(NetworkError::Negative { what, value: value.clone() });
    }
    Ok(())
}
