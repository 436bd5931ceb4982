//! Reading results by the names of banks.

use seqclear_explore::{Exploration, Options, Reduce, explore};
use seqclear_model::{BankId, Model, Network, NetworkBuilder, Number, State, System};

pub(crate) fn bank(network: &Network, name: &str) -> BankId {
    network.find(name).unwrap_or_else(|| panic!("there is no bank {name}"))
}

/// A bit's value, on which both its banks must agree.
pub(crate) fn bit(network: &Network, state: &State, name: &str) -> bool {
    let [v1, v2] = ["v1", "v2"].map(|half| state.rate(bank(network, &format!("{name}.{half}"))));
    assert!(v1 == v2 && (v1.is_zero() || v1.is_one()), "{name} is at {v1} and {v2}");
    v1.is_zero()
}

/// The number in the bits `bit1` to `bitN`.
pub(crate) fn count(network: &Network, state: &State, bits: usize) -> usize {
    (0..bits).map(|at| usize::from(bit(network, state, &format!("bit{}", at + 1))) << at).sum()
}

/// A complete search that lists every endstate.
pub(crate) fn search(network: &Network, model: Model, reduce: Reduce) -> Exploration {
    let mut options = Options::default();
    (options.reduce, options.list, options.threads) = (reduce, usize::MAX, 1);
    options.limits.max_states = 3_000_000;
    let found = explore(network, &model, &options);
    assert!(found.is_complete(), "{:?}: {:?}", network.name(), found.stop_reason);
    found
}

/// The state in which just these banks are in default.
pub(crate) fn state(network: &Network, defaults: &[(BankId, Number)]) -> State {
    let mut state = System::new(network, Model::reversible()).initial_state();
    for (bank, rate) in defaults {
        state.set_rate(*bank, rate.clone());
    }
    state
}

/// Every endstate of the reversible model, from an unreduced search.
pub(crate) fn endstates(network: &Network) -> Vec<State> {
    let found = search(network, Model::reversible(), Reduce::Off);
    found.endstates.iter().map(|end| state(network, end.defaults.exact().unwrap())).collect()
}

/// The network with its banks in this order and under these names, and with the swaps' references
/// changed by `reference`, which gets the names of debtor, creditor and reference.
pub(crate) fn rebuilt(
    network: &Network,
    banks: impl IntoIterator<Item = (BankId, String)>,
    reference: impl Fn([&str; 3]) -> String,
) -> Network {
    let (mut builder, mut ids) = (NetworkBuilder::new(), Vec::from_iter(network.bank_ids()));
    for (old, name) in banks {
        let mut bank = network.bank(old).clone();
        bank.name = name;
        ids[old.index()] = builder.bank(bank).unwrap();
    }
    let id = |old: BankId| ids[old.index()];
    for debt in network.debts() {
        builder.debt(id(debt.debtor), id(debt.creditor), debt.amount.clone()).unwrap();
    }
    for swap in network.swaps() {
        let names =
            [swap.debtor, swap.creditor, swap.reference].map(|old| &*network.bank(old).name);
        let reference = id(bank(network, &reference(names)));
        builder.swap(id(swap.debtor), id(swap.creditor), reference, swap.amount.clone()).unwrap();
    }
    builder.build().unwrap()
}
