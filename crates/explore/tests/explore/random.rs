//! Seeded random networks against the oracle.

use seqclear_explore::{Reduce, explore};
use seqclear_model::Model;
use seqclear_oracle::random::{Family, union};
use seqclear_oracle::{Cap, models, scaled};

use crate::agree::Truth;
use crate::support::{SEARCHES, every_strategy, options};

fn assert_family_agrees(family: Family) {
    let seeds = scaled(60);
    let mut finished = 0;
    for seed in 0..seeds {
        let (name, network) = (format!("{family:?} seed {seed}"), family.network(seed));
        for (_, model) in models() {
            let Some(truth) = Truth::new(&name, &network, &model, Cap::QUICK) else { continue };
            finished += 1;
            for options in every_strategy() {
                let found = truth.check_complete(&options);
                let shortcut = network.swaps().iter().all(|swap| swap.amount.is_zero());
                if options.reduce == Reduce::Auto && !shortcut {
                    assert!(!found.reduced, "{name} under {model} is small, yet was reduced");
                }
            }
        }
    }
    assert!(finished > 3 * seeds, "the oracle finished only {finished} times");
}

#[test]
fn gadgets() {
    assert_family_agrees(Family::Gadget);
}

#[test]
fn fractional_gadgets() {
    assert_family_agrees(Family::Fractional);
}

#[test]
fn debts_only() {
    assert_family_agrees(Family::DebtOnly);
}

#[test]
fn costs_and_failing_swap_debtors() {
    assert_family_agrees(Family::General);
}

#[test]
fn disjoint_unions() {
    assert_family_agrees(Family::Union);
}

/// The first union of random networks whose space is wide enough to be split among threads.
fn thousands_of_states(model: &Model, first_seed: u64) -> Truth {
    let mut probe = options(Reduce::Off, SEARCHES[0], 1);
    (probe.limits.max_states, probe.limits.max_bits, probe.list) = (4_000, 16, 0);
    let families = [Family::General, Family::Gadget, Family::Fractional];
    let candidates = (first_seed..first_seed + 500)
        .map(|seed| (seed, union(&families.map(|family| family.network(seed)))));
    let (seed, network) = candidates
        .into_iter()
        .find(|(_, network)| {
            let found = explore(network, model, &probe);
            found.is_complete() && found.states > 2_000
        })
        .expect("a network of that size");
    Truth::new(&format!("union of seed {seed}"), &network, model, Cap::default()).unwrap()
}

#[test]
fn spaces_that_threads_share() {
    for ((_, model), first_seed) in models().into_iter().zip((0..).step_by(500)) {
        let truth = thousands_of_states(&model, first_seed);
        for search in SEARCHES {
            let alone = truth.check_complete(&options(Reduce::Off, search, 1));
            let shared = options(Reduce::Off, search, 3);
            assert_eq!(explore(truth.oracle.network(), &model, &shared), alone, "{}", truth.name);
            truth.check_complete(&options(Reduce::On, search, 2));
        }
    }
}
