//! Ids that a network has no bank for.

use seqclear_model::{
    Bank, BankId, Model, Network, NetworkBuilder, NetworkError, Number, Replay, ReplayError, Run,
    System,
};

fn builder() -> (NetworkBuilder, [BankId; 2]) {
    let mut builder = NetworkBuilder::new();
    let [u, v] = ["u", "v"].map(|name| builder.bank(Bank::new(name)).unwrap());
    builder.debt(u, v, 1).unwrap();
    (builder, [u, v])
}

fn network() -> Network {
    builder().0.build().unwrap()
}

fn strangers() -> [BankId; 2] {
    [2, usize::MAX].map(BankId::new)
}

#[test]
fn a_network_contains_just_its_own_ids() {
    let network = network();
    assert!(network.bank_ids().all(|bank| network.contains(bank)));
    assert_eq!(strangers().map(|bank| network.contains(bank)), [false; 2]);
}

#[test]
fn contracts_and_shocks_refuse_them() {
    let (mut builder, [u, v]) = builder();
    let mut shocked = network();
    for stranger in strangers() {
        for result in [
            builder.debt(stranger, v, 1),
            builder.debt(u, stranger, 1),
            builder.swap(stranger, u, v, 1),
            builder.swap(u, stranger, v, 1),
            builder.swap(u, v, stranger, 1),
            shocked.shock(stranger, &Number::ONE),
        ] {
            assert_eq!(result, Err(NetworkError::ForeignBank));
        }
    }
    assert_eq!([builder.build().unwrap(), shocked], [network(), network()]);
}

#[test]
fn a_replay_refuses_them_and_goes_on() {
    let system = System::new(&network(), Model::reversible());
    let mut replay = Replay::new(&system).unwrap();
    for stranger in strangers() {
        assert!(matches!(replay.step(stranger), Err(ReplayError::ForeignBank { step: 1, .. })));
    }
    assert_eq!(replay.step(BankId::new(0)).unwrap().to, Number::ZERO);
    let refusal = replay.step(strangers()[0]).unwrap_err();
    assert_eq!(refusal.to_string(), "step 2: the bank belongs to another network");
    assert_eq!(replay.steps().len(), 1);
}

#[test]
#[should_panic(expected = "out of bounds")]
fn a_run_panics_on_them() {
    let system = System::new(&network(), Model::reversible());
    _ = Run::new(&system).unwrap().step(strangers()[0]);
}
