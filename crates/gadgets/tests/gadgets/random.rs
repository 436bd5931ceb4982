//! The seeded networks.

use std::collections::HashSet;

use seqclear_gadgets::{Figure, GadgetError, add_swaps, core_periphery, dealers};
use seqclear_model::{Model, Network, Number, Run, System};

use crate::schedule::follow;

fn shocked(mut network: Network, percent: i64) -> Network {
    for bank in network.bank_ids() {
        network.shock(bank, &Number::fraction(percent, 100)).unwrap();
    }
    network
}

fn insolvent(network: &Network) -> usize {
    Run::new(&System::new(network, Model::reversible())).unwrap().updatable().count()
}

#[test]
fn a_seed_fixes_the_network() {
    let made = |seed| add_swaps(&core_periphery(30, seed).unwrap(), 5, seed).unwrap();
    assert_eq!(made(1), made(1));
    assert_ne!(made(1).debts(), made(2).debts());
}

#[test]
fn banks_default_only_after_a_shock() {
    for (banks, seed) in
        [5, 6, 9, 50].into_iter().flat_map(|banks| (0..20).map(move |seed| (banks, seed)))
    {
        let network = add_swaps(&core_periphery(banks, seed).unwrap(), 2, seed).unwrap();
        assert_eq!((network.banks().len(), insolvent(&network)), (banks, 0));
    }
    let hit = insolvent(&shocked(core_periphery(10_000, 1).unwrap(), 3));
    assert!((1_500..1_850).contains(&hit), "{hit}");
}

#[test]
fn a_dealer_market_has_its_size_and_is_solvent_until_a_shock() {
    for (banks, seed) in [10, 11, 50, 200].into_iter().zip(0..) {
        let network = dealers(banks, 5 * banks, seed).unwrap();
        assert_eq!(dealers(banks, 5 * banks, seed).as_ref(), Ok(&network));
        assert_eq!((network.banks().len(), network.swaps().len()), (banks, 5 * banks));
        assert_eq!((insolvent(&network), insolvent(&shocked(network, 9))), (0, banks));
    }
    assert!(matches!(dealers(9, 0, 0), Err(GadgetError::OutOfRange { found: 9, .. })));
}

#[test]
fn the_order_decides_who_defaults() {
    for seed in 0..5 {
        let network = shocked(add_swaps(&core_periphery(60, seed).unwrap(), 6, seed).unwrap(), 3);
        let system = System::new(&network, Model::monotone());
        let failing = |seed| {
            let end = follow(&system, seed, 10_000, |_, _| ()).unwrap();
            end.defaults().map(|(bank, _)| bank).collect::<Vec<_>>()
        };
        assert!((0..10).map(failing).collect::<HashSet<_>>().len() > 1, "seed {seed}");
    }
}

#[test]
fn swaps_are_added_to_what_is_there() {
    let before = add_swaps(&core_periphery(20, 3).unwrap(), 7, 1).unwrap();
    let after = add_swaps(&before, 20, 1).unwrap();
    assert_eq!((before.swaps().len(), after.swaps().len()), (7, 27));
    assert_eq!((after.banks(), after.debts()), (before.banks(), before.debts()));
    assert!(after.swaps().starts_with(before.swaps()));
    assert_eq!(add_swaps(&before, 0, 1), Ok(before));
}

#[test]
fn a_small_network_refuses_swaps_that_do_not_fit() {
    for (figure, count) in [("stable-bit", 1), ("branching", 100)] {
        let refused = add_swaps(&Figure::find(figure).unwrap().network(), count, 0);
        assert_eq!(refused, Err(GadgetError::TooManySwaps(count)));
    }
}
