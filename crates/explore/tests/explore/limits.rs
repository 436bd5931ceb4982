//! A limit ends the search with its cause, and makes nothing look true that is not.

use std::time::Duration;

use seqclear_explore::{Exploration, Options, Reduce, Search, StopReason, Verdict, explore};
use seqclear_model::{Model, Network};
use seqclear_oracle::cases::{self, figure};
use seqclear_oracle::random::{self, union};
use seqclear_oracle::{Cap, Compared, Oracle, models};

use crate::agree::{Truth, assert_replays};
use crate::support::{SEARCHES, branching, every_strategy, options};

fn small_truths() -> impl Iterator<Item = Truth> {
    let mut compared = Compared::at_least(200);
    let paper = cases::paper().into_iter().map(|case| (case.name, case.network));
    paper
        .chain(random::networks(100..108))
        .flat_map(|(name, network)| {
            models().map(|(_, model)| Truth::new(&name, &network, &model, Cap::QUICK))
        })
        .filter_map(move |truth| compared.some(truth))
}

/// For a space that the search cannot have exhausted.
fn assert_partial(network: &Network, options: &Options, reason: StopReason) -> Exploration {
    let model = Model::reversible();
    let found = explore(network, &model, options);
    assert_replays("an endless space", &Oracle::new(network, &model), options, &found);
    assert_eq!(found.stop_reason, Some(reason));
    let sometimes = !found.endstates.is_empty() && !found.loops.is_empty();
    assert_eq!(found.stabilizes, if sometimes { Verdict::Sometimes } else { Verdict::Unknown });
    assert_ne!(found.fair_loop, Some(false));
    assert_eq!((&found.endstate_count, &found.orderings), (&None, &None));
    assert_eq!((found.longest, found.loop_count), (None, None));
    found
}

/// For `branching(30)`, which has 3^30 states.
fn unreduced(search: Search) -> Options {
    let mut options = options(Reduce::Off, search, 2);
    options.list = 2;
    options
}

#[test]
fn a_state_limit_is_exact_and_proves_nothing_false() {
    for truth in small_truths() {
        let all = truth.graph.states.len() as u64;
        for most in [1, 2, all / 2, all - 1, all].into_iter().filter(|&most| most > 0) {
            for mut options in every_strategy() {
                options.limits.max_states = most;
                let found = truth.check(&options);
                if options.reduce == Reduce::Off {
                    assert_eq!(found.states, most.min(all), "{}", truth.name);
                    assert_eq!(found.stop_reason, (most < all).then_some(StopReason::States));
                }
            }
        }
    }
}

#[test]
fn a_number_limit_is_exact_and_proves_nothing_false() {
    for truth in small_truths() {
        let rates = truth.graph.states.iter().flat_map(|state| &state.rates);
        let longest = rates.map(|rate| rate.denom().bits() as usize).max().unwrap();
        for most in [1, longest - 1, longest].into_iter().filter(|&most| most > 0) {
            for mut options in every_strategy() {
                options.limits.max_bits = most;
                let found = truth.check(&options);
                if options.reduce == Reduce::Off {
                    let reason = (most < longest).then_some(StopReason::NumberSize);
                    assert_eq!(found.stop_reason, reason, "{}", truth.name);
                }
            }
        }
    }
}

#[test]
fn a_search_stopped_at_once_proves_nothing_false() {
    type Stop = fn(&mut Options);
    let stops: [(StopReason, Stop); 3] = [
        (StopReason::Time, |options| options.limits.timeout = Duration::ZERO),
        (StopReason::Memory, |options| options.limits.max_memory = 1),
        (StopReason::Interrupted, |options| options.monitor.cancel()),
    ];
    for truth in small_truths() {
        for (reason, stop) in stops {
            for mut options in every_strategy() {
                stop(&mut options);
                let found = truth.check(&options);
                // A shortcut may be done before it looks at its limits.
                let shortcut = found.reduced && found.is_complete();
                assert!(found.stop_reason == Some(reason) || shortcut, "{}", truth.name);
            }
        }
    }
}

#[test]
fn a_state_limit_stops_a_huge_search() {
    for search in SEARCHES {
        let mut options = unreduced(search);
        options.limits.max_states = 20_000;
        let found = assert_partial(&branching(30), &options, StopReason::States);
        assert_eq!(found.states, 20_000);
        let extremes = [found.fewest, found.most].map(|end| end.map(|end| end.defaults.len()));
        assert_eq!(extremes, [Some(30); 2], "the bounds meet the witnesses");
        assert!(!found.endstates.is_empty(), "sampled orderings give witnesses");
        let deep = found.endstates_found > 16_u8.into();
        assert_eq!(deep, search == Search::Dfs, "only DFS gets that deep by itself");
    }
}

#[test]
fn a_timeout_stops_a_huge_search() {
    let mut options = unreduced(Search::Dfs);
    options.limits.timeout = Duration::from_millis(20);
    assert_partial(&branching(30), &options, StopReason::Time);
}

#[test]
fn a_memory_limit_stops_a_huge_search() {
    let mut options = unreduced(Search::Bfs);
    let resident = memory_stats::memory_stats().unwrap().physical_mem;
    options.limits.max_memory = resident as u64 + (16 << 20);
    assert_partial(&branching(30), &options, StopReason::Memory);
}

#[test]
fn another_thread_can_watch_and_cancel() {
    let (network, options) = (branching(30), unreduced(Search::Dfs));
    let monitor = options.monitor.clone();
    let found = std::thread::scope(|scope| {
        let search = scope.spawn(|| assert_partial(&network, &options, StopReason::Interrupted));
        while monitor.states() < 5_000 && !search.is_finished() {
            std::thread::yield_now();
        }
        monitor.cancel();
        search.join().unwrap()
    });
    assert!(found.states >= 5_000);
}

#[test]
fn a_stopped_search_still_shows_the_loop_that_it_found() {
    let mut options = unreduced(Search::Bfs);
    options.limits.max_bits = 12;
    let network = union(&[figure("fig02"), figure("fig11")]);
    assert!(!assert_partial(&network, &options, StopReason::NumberSize).loops.is_empty());
}

#[test]
fn ever_longer_fractions_end_at_the_number_limit() {
    for name in ["fig01b", "fig11", "fig12"] {
        for search in SEARCHES {
            let mut options = unreduced(search);
            options.limits.max_bits = 40;
            assert_partial(&figure(name), &options, StopReason::NumberSize);
        }
    }
}

#[test]
fn unbounded_networks_give_witnesses_that_replay() {
    let cases = cases::unbounded();
    assert!(!cases.is_empty());
    for case in cases {
        let oracle = Oracle::new(&case.network, &Model::reversible());
        for mut options in every_strategy() {
            (options.limits.max_states, options.limits.max_bits, options.list) = (500, 32, 2);
            let found = explore(&case.network, oracle.model(), &options);
            assert_replays(&case.name, &oracle, &options, &found);
            assert!(found.reduced || !found.is_complete(), "{} was exhausted", case.name);
        }
    }
}
