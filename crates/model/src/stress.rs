//! What happens to a network before the first step.

use std::sync::Arc;

use crate::builder::check_share;
use crate::{Assets, BankId, Network, NetworkError, Number, ReferenceId};

/// What one bank loses of its external assets. A negative loss is a gain.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Loss {
    /// So much, in the network's unit.
    Amount(Number),
    /// This share of them.
    Share(Number),
}

impl Loss {
    /// What it comes to for a bank with these external assets.
    pub fn of(&self, assets: &Number) -> Number {
        match self {
            Self::Amount(amount) => amount.clone(),
            Self::Share(share) => share * assets,
        }
    }
}

/// One scenario of a stress test: a column in a table of losses.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Stress {
    /// What reports call it.
    pub name: String,
    /// What each of these banks loses.
    pub losses: Vec<(BankId, Loss)>,
    /// The recovery that each of these outside references has.
    pub recoveries: Vec<(ReferenceId, Number)>,
}

impl Network {
    /// Takes a share, from 0 to 1, of a bank's external assets away. Infinite assets stay infinite.
    pub fn shock(&mut self, bank: BankId, share: &Number) -> Result<(), NetworkError> {
        check_share("a shock", share)?;
        self.lose(bank, &Loss::Share(share.clone()))
    }

    /// Takes a loss from a bank's external assets, which must cover it. Infinite assets stay infinite.
    pub fn lose(&mut self, bank: BankId, loss: &Loss) -> Result<(), NetworkError> {
        let bank = Arc::make_mut(&mut self.banks).get_mut(bank.index());
        let bank = bank.ok_or(NetworkError::ForeignBank)?;
        if let Assets::Finite(assets) = &mut bank.assets {
            let left = &*assets - &loss.of(assets);
            if left.is_negative() {
                return Err(NetworkError::LossAboveAssets {
                    bank: bank.name.clone(),
                    excess: -&left,
                });
            }
            *assets = left;
        }
        Ok(())
    }

    /// The network in this scenario.
    pub fn under(&self, stress: &Stress) -> Result<Self, NetworkError> {
        let mut network = self.clone();
        network.set_recoveries(&stress.recoveries)?;
        for (bank, loss) in &stress.losses {
            network.lose(*bank, loss)?;
        }
        Ok(network)
    }
}
