//! Spaces beyond the oracle, built from parts so that their figures are known.

use num_bigint::BigUint;
use seqclear_explore::{Exploration, Options, Reduce, Search, Verdict, explore};
use seqclear_model::{Model, Network};
use seqclear_oracle::cases::figure;
use seqclear_oracle::random::union;
use seqclear_oracle::{Cap, Oracle};

use crate::agree::{Truth, assert_replays};
use crate::support::{SEARCHES, branching, chain, every_strategy, options};

fn factorial(of: u32) -> BigUint {
    (1..=of).map(BigUint::from).product()
}

fn listing_a_few(search: Search, threads: usize) -> Options {
    let mut options = options(Reduce::Off, search, threads);
    options.list = 5;
    options
}

/// The result, which has to be the same on any number of threads, witnesses included.
fn on_any_threads(network: &Network, search: Search, path_stats: bool) -> Exploration {
    let model = Model::reversible();
    let [one, two, three] = [1, 2, 3].map(|threads| {
        let mut options = listing_a_few(search, threads);
        options.path_stats = path_stats;
        explore(network, &model, &options)
    });
    assert_eq!(one.stop_reason, None);
    assert_eq!(two, one);
    assert_eq!(three, one);
    assert_replays("a union", &Oracle::new(network, &model), &listing_a_few(search, 1), &one);
    one
}

#[test]
fn a_large_looping_space_is_the_same_on_any_threads() {
    let network = union(&[figure("fig05"), figure("fig06"), branching(7)]);
    for search in SEARCHES {
        let found = on_any_threads(&network, search, false);
        assert_eq!(found.states, 8 * 6 * 3_u64.pow(7));
        assert_eq!(found.stabilizes, Verdict::Sometimes);
        assert_eq!(found.endstate_count, Some(128_u32.into()));
        assert_eq!(found.fair_loop, Some(true));
        assert_eq!((found.longest, found.orderings), (None, None));
    }
}

#[test]
fn states_wider_than_a_word_are_the_same_on_any_threads() {
    let network = union(&[chain(130), branching(6)]);
    for search in SEARCHES {
        let found = on_any_threads(&network, search, false);
        assert_eq!(found.states, 131 * 3_u64.pow(6));
        assert_eq!(found.stabilizes, Verdict::Always);
        assert_eq!(found.endstate_count, Some(64_u32.into()));
        assert_eq!((found.shortest, found.longest), (Some(136), Some(136)));
        assert_eq!(found.orderings, Some(factorial(136) / factorial(130) * 64_u32));
    }
}

#[test]
fn states_wider_than_a_word_match_the_oracle() {
    let network = union(&[figure("fig05"), chain(70)]);
    for model in [Model::reversible(), Model::reversible().with_freezing()] {
        let truth = Truth::new("a long chain", &network, &model, Cap::default()).unwrap();
        assert!(truth.endstates.keys().all(|defaults| defaults.len() > 64));
        every_strategy().for_each(|options| _ = truth.check_complete(&options));
    }
}

#[test]
fn run_lengths_of_a_large_space_come_on_request() {
    let network = branching(11);
    let unasked = explore(&network, &Model::reversible(), &listing_a_few(Search::Bfs, 2));
    assert_eq!((unasked.stabilizes, unasked.states), (Verdict::Always, 3_u64.pow(11)));
    assert_eq!((unasked.longest, unasked.orderings), (None, None));

    let found = on_any_threads(&network, Search::Bfs, true);
    assert_eq!(found.transitions, 11 * 2 * 3_u64.pow(10));
    assert_eq!((found.shortest, found.longest), (Some(11), Some(11)));
    assert_eq!(found.orderings, Some(factorial(11) << 11));
}

#[test]
fn rounds_that_have_grown_are_the_same_on_any_threads() {
    let found = on_any_threads(&branching(13), Search::Bfs, false);
    assert_eq!((found.states, found.transitions), (3_u64.pow(13), 13 * 2 * 3_u64.pow(12)));
    assert_eq!(found.endstate_count, Some(8192_u32.into()));
}

#[test]
fn a_deep_space_does_not_overflow_the_stack() {
    let network = chain(2_500);
    for search in SEARCHES {
        let run = || explore(&network, &Model::reversible(), &options(Reduce::Off, search, 1));
        let small_stack = std::thread::Builder::new().stack_size(128 << 10);
        let found =
            std::thread::scope(|scope| small_stack.spawn_scoped(scope, run).unwrap().join());
        let found = found.unwrap();
        assert_eq!((found.states, found.longest), (2_501, Some(2_500)));
    }
}
