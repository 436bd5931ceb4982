//! Users publish seeds, so the network that a seed gives must never change.

use seqclear_gadgets::{add_swaps, core_periphery, dealers};
use seqclear_model::{Assets, Network};

const SEEDS: [u64; 3] = [0, 1, u64::MAX];

/// A hash of every amount and party, which depends on no file format and no library.
fn digest(network: &Network) -> u64 {
    let mut text = String::new();
    for bank in network.banks() {
        let Assets::Finite(assets) = &bank.assets else { panic!("{bank:?}") };
        text += &format!("{assets} {};", bank.external_liabilities);
    }
    for debt in network.debts() {
        text += &format!("{} {} {};", debt.debtor.index(), debt.creditor.index(), debt.amount);
    }
    for swap in network.swaps() {
        let [debtor, creditor, reference] =
            [swap.debtor, swap.creditor, swap.reference].map(|bank| bank.index());
        text += &format!("{debtor} {creditor} {reference} {};", swap.amount);
    }
    text.bytes().fold(0, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
}

#[test]
fn a_seed_gives_the_same_core_and_periphery() {
    let made = |seed| digest(&core_periphery(100, seed).unwrap());
    assert_eq!(SEEDS.map(made), [0x832e48e43f1c8472, 0x36b889f869a697a8, 0x7f263acffcb5080f]);
}

#[test]
fn a_seed_gives_the_same_swaps() {
    let made = |seed| digest(&add_swaps(&core_periphery(100, seed).unwrap(), 40, seed).unwrap());
    assert_eq!(SEEDS.map(made), [0x2bcefc8d2715521b, 0x1259e2c694f864bd, 0xf068e32a4b0f6346]);
}

#[test]
fn a_seed_gives_the_same_dealers() {
    let made = |seed| digest(&dealers(100, 500, seed).unwrap());
    assert_eq!(SEEDS.map(made), [0xc45aefdcbf252221, 0xc93ce096f7e66d7d, 0x1dbb048d1cbe03a3]);
}
