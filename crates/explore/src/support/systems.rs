//! Small questions about a system that every layer asks.

use seqclear_model::{BankId, System};

/// The banks that can default, in order.
pub(crate) fn at_risk(system: &System) -> Vec<BankId> {
    system.network().bank_ids().filter(|&bank| system.can_default(bank)).collect()
}

/// The number of banks and contracts.
pub(crate) fn size(system: &System) -> usize {
    let network = system.network();
    network.banks().len() + network.debts().len() + network.swaps().len()
}
