//! Seeded changes to a given network.

use fastrand::Rng;
use seqclear_model::{Assets, Bank, DefaultCosts, Network, NetworkBuilder, Number, Reference};

use crate::random::distinct;

/// The network with senior liabilities, capital floors and default costs of their own for some of
/// its banks, and at times with swaps on an outside reference. Their sizes fit each bank, so that a
/// gadget keeps its ties and a market stays near the edge.
pub fn real(network: &Network, seed: u64) -> Network {
    let rng = &mut Rng::with_seed(!seed);
    let half = Number::fraction(1, 2);
    let size = |bank: &Bank| match &bank.assets {
        Assets::Finite(assets) => (assets / &Number::from(200)).round_up(&half).max(half.clone()),
        Assets::Infinite => half.clone(),
    };
    let share = |rng: &mut Rng| Number::fraction(rng.choice([0, 10, 15, 19, 20, 20]).unwrap(), 20);
    let (mut builder, certain) = (NetworkBuilder::new(), rng.usize(..network.banks().len()));
    builder.default_costs(network.default_costs().clone());
    for (at, mut bank) in network.banks().iter().cloned().enumerate() {
        let size = size(&bank);
        let amount = |rng: &mut Rng| &size * &Number::from(rng.choice([1, 1, 2, 4]).unwrap());
        let senior = &bank.external_liabilities * &share(rng);
        bank.external_liabilities -= &senior;
        bank.senior_liabilities += &senior;
        if at == certain || rng.u8(..3) == 0 {
            let deposits = amount(rng);
            bank.senior_liabilities += &deposits;
            if let (Assets::Finite(assets), true) = (&mut bank.assets, rng.u8(..4) > 0) {
                *assets += &deposits;
            }
        }
        if rng.u8(..3) == 0 {
            bank.capital_floor = amount(rng);
        }
        [bank.alpha, bank.beta] = [(); 2].map(|()| (rng.u8(..3) == 0).then(|| share(rng)));
        builder.bank(bank).unwrap();
    }
    copy_contracts(network, &mut builder, Number::clone);
    let banks = Vec::from_iter(network.bank_ids());
    if banks.len() > 1 && rng.bool() {
        let recovery = Number::fraction(rng.i64(0..=2), 2);
        let state = builder.reference(Reference::new("a state").with_recovery(recovery)).unwrap();
        for _ in 0..rng.usize(1..=2) {
            let [debtor, creditor] = distinct(rng, &banks);
            let weight = &size(network.bank(debtor)) * &Number::from(2);
            builder.outside_swap(debtor, creditor, state, weight).unwrap();
        }
    }
    builder.build().unwrap()
}

/// The network as it is or, for a quarter of the seeds, with [`real`] balance sheets.
pub fn maybe_real(network: Network, seed: u64) -> Network {
    if Rng::with_seed(seed.rotate_left(32)).u8(..4) == 0 { real(&network, seed) } else { network }
}

/// The network with some of its amounts and default costs times powers of ten, past what floats hold.
/// Many share a power, so that ties remain.
pub fn extreme(network: &Network, seed: u64) -> Network {
    let rng = &mut Rng::with_seed(seed);
    let exponents = [0, 0, 49, 50, 60, 99, 150, 200, 308, 320, 400];
    let mut exponent = || rng.choice(exponents).unwrap() * if rng.bool() { 1 } else { -1 };
    let [most, some, few]: [i32; 3] = [exponent(), exponent(), exponent()];
    let times =
        |amount: &Number, exponent| amount * &format!("1e{exponent}").parse::<Number>().unwrap();
    let mut builder = NetworkBuilder::new();
    let [alpha, beta] = [network.default_costs().alpha(), network.default_costs().beta()]
        .map(|share| times(share, if rng.u8(..8) == 0 { -few.abs() } else { 0 }));
    builder.default_costs(DefaultCosts::new(alpha, beta).unwrap());
    let mut scaled =
        |it: &Number| times(it, *[few, some, some].get(rng.usize(..12)).unwrap_or(&most));
    for mut bank in network.banks().iter().cloned() {
        if let Assets::Finite(assets) = &mut bank.assets {
            *assets = scaled(assets);
        }
        bank.external_liabilities = scaled(&bank.external_liabilities);
        if bank.has_own_terms() {
            bank.senior_liabilities = scaled(&bank.senior_liabilities);
            bank.capital_floor = scaled(&bank.capital_floor);
        }
        builder.bank(bank).unwrap();
    }
    copy_contracts(network, &mut builder, scaled);
    builder.build().unwrap()
}

fn copy_contracts(
    from: &Network,
    to: &mut NetworkBuilder,
    mut amount: impl FnMut(&Number) -> Number,
) {
    for debt in from.obligations() {
        to.debt(debt.debtor, debt.creditor, amount(&debt.amount)).unwrap();
    }
    for swap in from.swaps() {
        to.swap(swap.debtor, swap.creditor, swap.reference, amount(&swap.amount)).unwrap();
    }
}
