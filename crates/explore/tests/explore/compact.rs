//! Reports from a compact store against those from a plain one, which a checkpoint always has.

use seqclear_explore::{Checkpoint, Exploration, Reduce, Search, StopReason, explore};
use seqclear_gadgets::{Branching, Circuit, quadratic};
use seqclear_model::{Model, Network};
use seqclear_oracle::Oracle;
use seqclear_oracle::random::union;

use crate::agree::assert_replays;
use crate::support::{SEARCHES, branching, chain, options};

fn in_both_forms(network: &Network, search: Search, list: usize, max_states: u64) -> Exploration {
    let (model, mut options) = (Model::reversible(), options(Reduce::Off, search, 2));
    (options.list, options.limits.max_states) = (list, max_states);
    let directory = tempfile::tempdir().unwrap();
    let plain = Checkpoint::new(directory.path()).explore(network, &model, &options).unwrap();
    let found = explore(network, &model, &options);
    assert!(found == plain, "{options:?}");
    if list < 10 {
        assert_replays("compact", &Oracle::new(network, &model), &options, &found);
    }
    found
}

#[test]
fn a_few_witnesses_and_thousands_are_the_same() {
    for search in SEARCHES {
        for list in [3, usize::MAX] {
            let found = in_both_forms(&branching(11), search, list, u64::MAX);
            assert_eq!((found.states, found.endstates.len()), (3_u64.pow(11), list.min(2048)));
        }
    }
}

#[test]
fn run_lengths_are_the_same() {
    for search in SEARCHES {
        let found = in_both_forms(&quadratic(5).unwrap(), search, 3, u64::MAX);
        assert!(found.states > 10_000 && found.orderings.is_some());
    }
}

#[test]
fn a_search_stops_at_the_same_state() {
    let network = union(&[quadratic(4).unwrap(), branching(3), chain(2)]);
    for (search, max_states) in SEARCHES.into_iter().cycle().zip([5_000, 9_999, 70_001, 30_000]) {
        let found = in_both_forms(&network, search, 3, max_states);
        assert_eq!((found.stop_reason, found.states), (Some(StopReason::States), max_states));
    }
}

#[test]
fn a_loop_that_shows_late_is_the_same() {
    // Two banks can chase each other for ever, but only at the end of a chain of defaults.
    let mut circuit = Circuit::new("a late loop");
    let links: Vec<_> = (0..9).map(|at| circuit.bank(format!("link{at}"))).collect();
    links.windows(2).for_each(|pair| circuit.debt(pair[0], pair[1], 1));
    circuit.debt(links[8], circuit.sink(), 1);
    let [one, other] = ["one", "other"].map(|name| circuit.bank(name));
    circuit.owes_on(one, links[8], 1);
    circuit.receives_on(one, other, 1);
    circuit.owes_on(other, one, 1);
    (0..9).for_each(|at| _ = Branching::new(&mut circuit, &format!("u{at}"), &format!("v{at}")));
    let found = in_both_forms(&circuit.build().unwrap(), Search::Bfs, 3, u64::MAX);
    assert!(found.states > 100_000 && found.fair_loop == Some(true));
}
