//! Theorem 4.

use std::collections::HashSet;

use seqclear_gadgets::{counter, counter_with_reset_weight};
use seqclear_model::{Model, System};

use crate::schedule::follow;
use crate::support::{bank, count, seeds};

#[test]
fn every_sampled_ordering_counts_through_each_value_to_one_endstate() {
    let network = counter(3).unwrap();
    let (system, idle) =
        (System::new(&network, Model::reversible()), bank(&network, "idle.entry.v2"));
    let mut ends = HashSet::new();
    for seed in seeds(100) {
        let mut values = Vec::new();
        let end = follow(&system, seed, 100_000, |mover, state| {
            if mover == idle && state.rate(idle).is_zero() {
                values.push(count(&network, state, 3));
            }
        });
        assert_eq!(values, [0, 1, 2, 3, 4, 5, 6, 7], "seed {seed}");
        ends.insert(end.unwrap().rates().to_vec());
    }
    assert_eq!(ends.len(), 1);
}

#[test]
fn the_banks_grow_linearly() {
    for bits in [1, 3, 64] {
        assert_eq!(counter(bits).unwrap().banks().len(), 31 + 26 * bits);
    }
}

#[test]
fn reset_weight_one_gives_several_outcomes() {
    let network = counter_with_reset_weight(2, 1.into()).unwrap();
    let system = System::new(&network, Model::reversible());
    let ends = (0..100).filter_map(|seed| follow(&system, seed, 5_000, |_, _| ()));
    assert!(ends.map(|end| end.rates().to_vec()).collect::<HashSet<_>>().len() > 1);
}
