//! Arguments that do not fit the network.

use seqclear_model::{BankId, Condition, Network, Number};

/// Why a question about a network was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum InputError {
    /// This id is from a larger network.
    #[error("the network has no bank with index {}", .0.index())]
    ForeignBank(BankId),
    /// There is not one rate for each bank.
    #[error("expected one rate for each of the {banks} banks, not {rates}")]
    WrongLength {
        /// The number of banks.
        banks: usize,
        /// The number of rates that were given.
        rates: usize,
    },
    /// This bank was given this rate, which is out of range.
    #[error("expected rates from 0 to 1, not {1} for the bank with index {index}", index = .0.index())]
    NotARate(BankId, Number),
}

impl InputError {
    pub(crate) fn check_bank(network: &Network, bank: BankId) -> Result<(), Self> {
        if network.contains(bank) { Ok(()) } else { Err(Self::ForeignBank(bank)) }
    }

    pub(crate) fn check_condition(network: &Network, condition: &Condition) -> Result<(), Self> {
        let mut banks = condition.atoms().into_iter().filter_map(|(atom, _)| atom.bank());
        banks.try_for_each(|bank| Self::check_bank(network, bank))
    }

    pub(crate) fn check_rates(network: &Network, rates: &[Number]) -> Result<(), Self> {
        if rates.len() != network.banks().len() {
            return Err(Self::WrongLength { banks: network.banks().len(), rates: rates.len() });
        }
        let mut given = network.bank_ids().zip(rates);
        let wrong = given.find(|(_, rate)| !(Number::ZERO..=Number::ONE).contains(rate));
        wrong.map_or(Ok(()), |(bank, rate)| Err(Self::NotARate(bank, rate.clone())))
    }
}
