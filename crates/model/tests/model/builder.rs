//! What a network may and may not hold.

use seqclear_model::{Assets, Bank, BankId, DefaultCosts, NetworkBuilder, NetworkError, Number};

fn three_banks() -> (NetworkBuilder, [BankId; 3]) {
    let mut builder = NetworkBuilder::new();
    let banks = ["u", "v", "w"].map(|name| builder.bank(Bank::new(name).with_assets(8)).unwrap());
    (builder, banks)
}

fn negative(what: &'static str) -> NetworkError {
    NetworkError::Negative { what, value: Number::from(-1) }
}

#[test]
fn bad_banks_are_refused_and_leave_no_trace() {
    let (mut builder, _) = three_banks();
    let longest = "é".repeat(NetworkBuilder::MAX_NAME_LENGTH);
    for (bank, error) in [
        (Bank::new(""), NetworkError::EmptyName),
        (Bank::new(" \t"), NetworkError::EmptyName),
        (Bank::new(format!("{longest}é")), NetworkError::NameTooLong),
        (Bank::new("u"), NetworkError::DuplicateBank("u".into())),
        (Bank::new("x").with_assets(-1), negative("external assets")),
        (Bank::new("x").with_external_liabilities(-1), negative("external liabilities")),
    ] {
        assert_eq!(builder.bank(bank), Err(error));
    }
    assert_eq!(builder.find("x"), None);
    assert_eq!(builder.bank(Bank::new(longest)), Ok(BankId::new(3)));
    assert_eq!(NetworkBuilder::new().build(), Err(NetworkError::NoBanks));
}

#[test]
fn bad_contracts_are_refused_and_leave_no_trace() {
    let (mut builder, [u, v, w]) = three_banks();
    let foreign = BankId::new(3);
    for (result, error) in [
        (builder.debt(u, u, 1), NetworkError::SelfContract("u".into())),
        (builder.debt(u, v, -1), negative("an amount")),
        (builder.debt(u, foreign, 1), NetworkError::ForeignBank),
        (builder.debt(foreign, u, 1), NetworkError::ForeignBank),
        (builder.swap(v, v, w, 1), NetworkError::SelfContract("v".into())),
        (builder.swap(u, v, u, 1), NetworkError::SelfReference("u".into())),
        (builder.swap(u, v, v, 1), NetworkError::SelfReference("v".into())),
        (builder.swap(u, v, w, -1), negative("an amount")),
        (builder.swap(u, v, foreign, 1), NetworkError::ForeignBank),
    ] {
        assert_eq!(result, Err(error));
    }
    assert_eq!(builder.build(), three_banks().0.build());
}

#[test]
fn contracts_between_the_same_banks_add_up_in_the_place_of_the_first() {
    let (mut builder, [u, v, w]) = three_banks();
    for (debtor, creditor, amount) in [(v, u, 1), (u, v, 5), (v, u, 2), (v, u, 4)] {
        builder.debt(debtor, creditor, amount).unwrap();
        builder.swap(debtor, creditor, w, amount).unwrap();
    }
    let network = builder.build().unwrap();
    let debts: Vec<_> = network.debts().iter().map(|d| (d.debtor, d.amount.clone())).collect();
    let swaps: Vec<_> = network.swaps().iter().map(|s| (s.debtor, s.amount.clone())).collect();
    assert_eq!(debts, [(v, 7.into()), (u, 5.into())]);
    assert_eq!(swaps, debts);
}

#[test]
fn shares_lie_between_zero_and_one() {
    let (builder, [u, ..]) = three_banks();
    let mut network = builder.build().unwrap();
    for value in [Number::fraction(-1, 100), Number::fraction(101, 100)] {
        let error = |what| Some(NetworkError::NotAShare { what, value: value.clone() });
        assert_eq!(DefaultCosts::new(value.clone(), Number::ONE).err(), error("alpha"));
        assert_eq!(DefaultCosts::new(Number::ZERO, value.clone()).err(), error("beta"));
        assert_eq!(network.shock(u, &value).err(), error("a shock"));
    }
}

#[test]
fn a_shock_takes_a_share_of_one_copy_of_one_bank() {
    let (mut builder, [u, v, _]) = three_banks();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let original = builder.build().unwrap();
    let mut shocked = original.clone();
    shocked.shock(u, &Number::fraction(1, 4)).unwrap();
    shocked.shock(source, &Number::ONE).unwrap();
    assert_eq!(shocked.shock(BankId::new(4), &Number::ONE), Err(NetworkError::ForeignBank));
    assert_eq!(shocked.bank(u).assets, Assets::Finite(6.into()));
    assert_eq!(shocked.bank(v), original.bank(v));
    assert_eq!(shocked.bank(source).assets, Assets::Infinite);
    assert_eq!(original.bank(u).assets, Assets::Finite(8.into()));
}
