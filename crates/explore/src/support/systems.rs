//! Small questions about a system that every layer asks.

use seqclear_model::{BankId, Model, Network, Number, Rule, State, System};

/// With more banks and contracts than this, one pass over a network takes a noticeable time.
const LARGE_NETWORK: usize = 50_000;
/// A pass over such a network polls after this many banks.
pub(crate) const BANKS_PER_POLL: usize = 4096;

/// The banks that can default, in order.
pub(crate) fn at_risk(system: &System) -> Vec<BankId> {
    system.network().bank_ids().filter(|&bank| system.can_default(bank)).collect()
}

/// The number of banks and contracts.
pub(crate) fn size(system: &System) -> usize {
    let network = system.network();
    network.banks().len() + network.obligations().len() + network.swaps().len()
}

/// Whether even a pass over the network has to heed a stop.
pub(crate) fn is_large(system: &System) -> bool {
    size(system) > LARGE_NETWORK
}

/// The system whose targets are the network's greatest clearing vector.
pub(crate) fn clearing(network: &Network) -> System {
    System::new(network, Model::new(Rule::Smart))
}

/// The initial state with these rates instead. It freezes no swap.
pub(crate) fn state_at(system: &System, rates: &[(BankId, Number)]) -> State {
    let mut state = system.initial_state();
    rates.iter().for_each(|(bank, rate)| state.set_rate(*bank, rate.clone()));
    state
}
