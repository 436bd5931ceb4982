//! Theorem 4.

use std::collections::HashSet;

use fastrand::Rng;
use seqclear_explore::{Options, Reduce, Verdict, explore};
use seqclear_gadgets::{counter, counter_with_reset_weight};
use seqclear_model::{Model, Network, Number, Run, System};
use seqclear_oracle::seeds;

use crate::schedule::follow;
use crate::support::{bank, count, rebuilt, search, state};

/// The number in the bits each time that one ordering enters `idle`, and the rates at its end.
fn sample(network: &Network, bits: usize, seed: u64) -> (Vec<usize>, Option<Vec<Number>>) {
    let (idle, mut values) = (bank(network, "idle.entry.v2"), Vec::new());
    let banks: Vec<_> = (1..=bits).map(|bit| bank(network, &format!("bit{bit}.v2"))).collect();
    let end =
        follow(&System::new(network, Model::reversible()), seed, 2_000 << bits, |mover, state| {
            if mover == idle && state.rate(idle).is_zero() {
                let digits =
                    banks.iter().rev().map(|&bank| usize::from(state.rate(bank).is_zero()));
                values.push(digits.fold(0, |value, digit| 2 * value + digit));
            }
        });
    (values, end.map(|end| end.rates().to_vec()))
}

#[test]
fn every_sampled_ordering_counts_through_each_value_to_one_endstate() {
    let network = counter(3).unwrap();
    let expected = ((0..8).collect(), Some(sample(&network, 3, 0).1.unwrap()));
    for seed in seeds(200) {
        assert_eq!(sample(&network, 3, seed), expected, "seed {seed}");
    }
}

#[test]
fn the_banks_grow_linearly() {
    for bits in [1, 3, 64] {
        assert_eq!(counter(bits).unwrap().banks().len(), 31 + 26 * bits);
    }
}

#[test]
fn each_repair_is_needed() {
    let repaired = counter(2).unwrap();
    let rewired = |reference: fn([&str; 3]) -> String| {
        let banks = repaired.bank_ids().map(|id| (id, repaired.bank(id).name.clone()));
        rebuilt(&repaired, banks, reference)
    };
    let light_resets = counter_with_reset_weight(2, Number::ONE).unwrap();
    let writes_on_entry = rewired(|[debtor, creditor, reference]| {
        let writes = debtor.starts_with("bit") || creditor.starts_with("bit");
        if writes { reference.replace(".exit.", ".entry.") } else { reference.into() }
    });
    let hasty_init = rewired(|[_, creditor, reference]| {
        let waits = creditor == "init.reset.u" && reference.starts_with("started");
        if waits { "y0" } else { reference }.into()
    });
    for (repair, network) in [light_resets, writes_on_entry, hasty_init].iter().enumerate() {
        let counts: HashSet<_> = (0..100).map(|seed| sample(network, 2, seed).0).collect();
        assert!(counts.contains(&vec![0, 1, 2, 3]) && counts.len() > 1, "repair {repair}");
    }
}

#[test]
fn all_orderings_reach_one_endstate_and_the_states_at_most_about_double_per_bit() {
    let states = [1, 5, 8].map(|bits| {
        let network = counter(bits).unwrap();
        let found = search(&network, Model::reversible(), Reduce::On);
        assert_eq!((found.stabilizes, found.endstates.len()), (Verdict::Always, 1));
        let end = state(&network, found.endstates[0].defaults.exact().unwrap());
        assert_eq!(count(&network, &end, bits), (1 << bits) - 1);
        found.states
    });
    assert!(states[2] <= 12 * states[1], "three more bits: {states:?}");
}

#[test]
fn the_proof_does_not_depend_on_the_names_or_the_order_of_the_banks() {
    let network = counter(4).unwrap();
    let plain = search(&network, Model::reversible(), Reduce::On);
    for seed in seeds(3) {
        let mut banks: Vec<_> = network.bank_ids().collect();
        Rng::with_seed(seed).shuffle(&mut banks);
        let renamed = banks.iter().enumerate().map(|(at, &old)| (old, format!("b{at}")));
        let shuffled = rebuilt(&network, renamed, |[.., reference]| reference.into());
        let found = search(&shuffled, Model::reversible(), Reduce::On);
        assert_eq!((found.stabilizes, found.endstates.len()), (Verdict::Always, 1));
        let ends = found.endstates[0].defaults.exact().unwrap().iter();
        let mut defaults: Vec<_> =
            ends.map(|(new, rate)| (banks[new.index()], rate.clone())).collect();
        defaults.sort();
        assert_eq!(Some(&defaults), plain.endstates[0].defaults.exact(), "seed {seed}");
    }
}

#[test]
fn a_search_finds_several_outcomes_with_reset_weight_one() {
    let network = counter_with_reset_weight(2, Number::ONE).unwrap();
    let mut options = Options::default();
    (options.reduce, options.limits.max_states) = (Reduce::On, 1_000);
    let found = explore(&network, &Model::reversible(), &options);
    assert!(found.endstates.len() > 1, "{} states", found.states);
    let system = System::new(&network, Model::reversible());
    for end in &found.endstates {
        let mut run = Run::new(&system).unwrap();
        assert!(end.ordering.as_ref().unwrap().iter().all(|&bank| run.step(bank).unwrap()));
        assert_eq!(
            (run.state(), run.updatable().count()),
            (&state(&network, end.defaults.exact().unwrap()), 0)
        );
    }
}
