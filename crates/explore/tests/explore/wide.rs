//! Seeded networks whose rates and frozen swaps lie across the boundaries of words.

use seqclear_explore::Reduce;
use seqclear_model::{Bank, BankId, Model, Network, NetworkBuilder, Number, Rule};
use seqclear_oracle::{Cap, random};

use crate::agree::Truth;
use crate::support::{SEARCHES, options};

/// Ample for what any bank of a small random network owes.
const SUPPORT: i64 = 100;

/// The network, kept solvent until a chain of this many defaults has taken a bit each.
fn after_a_chain(network: &Network, length: usize) -> Network {
    let mut builder = NetworkBuilder::new();
    builder.default_costs(network.default_costs().clone());
    network.banks().iter().for_each(|bank| _ = builder.bank(bank.clone()).unwrap());
    for debt in network.debts() {
        builder.debt(debt.debtor, debt.creditor, debt.amount.clone()).unwrap();
    }
    for swap in network.swaps() {
        builder.swap(swap.debtor, swap.creditor, swap.reference, swap.amount.clone()).unwrap();
    }
    let chain: Vec<BankId> =
        (0..length).map(|at| builder.bank(Bank::new(format!("link{at}"))).unwrap()).collect();
    for pair in chain.windows(2) {
        builder.debt(pair[0], pair[1], SUPPORT * network.banks().len() as i64).unwrap();
    }
    network.bank_ids().for_each(|bank| builder.debt(chain[length - 1], bank, SUPPORT).unwrap());
    builder.build().unwrap()
}

#[test]
fn random_networks_agree_across_words() {
    let models = [
        Model::reversible(),
        Model::reversible().with_freezing(),
        Model::reversible().with_freezing_after(2.try_into().unwrap()),
        Model::reversible().with_freezing().with_precision(Number::fraction(1, 8)).unwrap(),
        Model::new(Rule::Optimistic),
        Model::monotone(),
    ];
    let interesting = |(_, network): &(String, Network), model: &Model| {
        let truth = Truth::new("", network, model, Cap { states: 30, ..Cap::QUICK });
        !network.swaps().is_empty() && truth.is_some_and(|truth| truth.graph.states.len() > 8)
    };
    let mut networks = random::networks(0..1000);
    // The oracle works out the whole chain in every state, so longer ones get fewer models.
    for (at, (length, count)) in [(61, 6), (62, 4), (125, 2), (189, 1)].into_iter().enumerate() {
        for model in &models[..count] {
            let (name, network) = networks.find(|case| interesting(case, model)).unwrap();
            let (name, network) =
                (format!("{name} after {length}"), after_a_chain(&network, length));
            let truth = Truth::new(&name, &network, model, Cap::default()).unwrap();
            assert!(truth.graph.states.len() > length + 8, "{name}");
            truth.check_complete(&options(Reduce::Off, SEARCHES[at % 2], 1));
        }
    }
}
