//! Theorems 11 and 12.

use seqclear_model::{Model, System};
use seqclear_oracle::random::networks;
use seqclear_oracle::seeds;

use crate::schedule::follow;

#[test]
fn rates_only_fall_and_within_quadratically_many_steps() {
    for (seed, (name, network)) in (0..).zip(networks(seeds(200))) {
        let (system, banks) = (System::new(&network, Model::monotone()), network.banks().len());
        let mut before = system.initial_state();
        let end = follow(&system, seed, banks * (banks + 1), |mover, after| {
            assert!(after.rate(mover) < before.rate(mover), "{name}");
            before = after.clone();
        });
        assert!(end.is_some(), "{name}");
    }
}
