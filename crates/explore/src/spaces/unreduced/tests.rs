//! Searches in a compact store against searches in a plain one, id by id and link by link.

use seqclear_gadgets::{Circuit, branching, chain, quadratic};
use seqclear_model::{Bank, Model, Network, Number, System};
use seqclear_oracle::random::{self, union};

use super::Unreduced;
use crate::answer::{Limits, Monitor, Search, StopReason};
use crate::engine::packed::{COMPACT_BITS, StateId};
use crate::engine::search::{Searcher, Space, Traversal, Visited};
use crate::support::{Budget, Threads};
use crate::tuning::Tuning;

struct Searched {
    visited: Visited,
    reason: Option<StopReason>,
    risen: Vec<u32>,
    was_compact: bool,
}

/// Without `compact_from`, the store stays plain.
fn search(
    system: &System,
    order: Search,
    max_states: u64,
    threads: usize,
    compact_from: Option<u64>,
) -> Searched {
    let limits = Limits { max_states, max_bits: 64, ..Limits::default() };
    let (budget, threads) =
        (Budget::new(&limits, &Monitor::default(), &Default::default()), Threads::new(threads));
    let mut space = Unreduced::new(system, &budget.tuning);
    let mut searcher = Searcher::new(Traversal::new(system, order), &mut space, &threads, &budget);
    if compact_from.is_some_and(|states| searcher.run_to(states)) {
        searcher.make_compact();
    }
    let was_compact = searcher.visited.store.is_compact();
    searcher.run_to(u64::MAX);
    let visited = searcher.into_visited();
    Searched { visited, reason: budget.reason(), risen: space.risen(), was_compact }
}

/// Looks at every state whose position is a multiple of `stride`.
fn assert_same(name: &str, one: &Visited, other: &Visited, stride: usize) {
    assert_eq!((one.states, one.transitions), (other.states, other.transitions), "{name}");
    assert!(one.endstates == other.endstates && one.store.lens().eq(other.store.lens()), "{name}");
    for (shard, len) in one.store.lens().enumerate() {
        for id in (0..len).step_by(stride).map(|position| StateId::new(shard, position)) {
            let (state, link) = (one.store.state(id), one.store.link(id));
            assert_eq!(
                (&*state, link.0),
                (&*other.store.state(id), other.store.link(id).0),
                "{name}"
            );
            assert_eq!(
                (other.store.find(&state), other.store.label(id)),
                (Some(id), link.label()),
                "{name}"
            );
        }
    }
}

/// Returns the search that began compact, and whether it still was at its end.
fn compare(
    name: &str,
    system: &System,
    order: Search,
    max_states: u64,
    from: u64,
) -> (Searched, bool) {
    let plain = search(system, order, max_states, 1, None);
    let mut found = search(system, order, max_states, 1 + from as usize % 3, Some(from));
    assert_eq!((found.reason, &found.risen), (plain.reason, &plain.risen), "{name}");
    let is_compact = found.visited.store.is_compact();
    if is_compact {
        // Each link is a scan.
        assert_same(name, &plain.visited, &found.visited, 1 + plain.visited.states as usize / 5000);
        let budget = Budget::standard();
        found.visited.store.make_plain(&Threads::new(2), &budget).unwrap();
    }
    assert_same(name, &plain.visited, &found.visited, 1);
    (found, is_compact)
}

fn reversible(network: &Network) -> System {
    System::new(network, Model::reversible())
}

#[test]
fn random_networks_are_stored_alike() {
    let (mut rng, models) = (fastrand::Rng::with_seed(0), seqclear_oracle::models());
    let networks: Vec<_> = random::networks(0..60).collect();
    let (mut compact, mut stopped, mut left) = (0, 0, 0);
    for (at, (name, network)) in networks.iter().enumerate() {
        let beside = networks[rng.usize(..networks.len())].1.clone();
        let network = union(&[network.clone(), beside, branching(rng.usize(1..6)).unwrap()]);
        let system = System::new(&network, models[rng.usize(..models.len())].1.clone());
        let order = [Search::Bfs, Search::Dfs][at % 2];
        let (found, is_compact) = compare(name, &system, order, rng.u64(50..5000), rng.u64(..50));
        compact += usize::from(is_compact && found.reason.is_none());
        stopped += usize::from(is_compact && found.reason == Some(StopReason::States));
        left += usize::from(found.was_compact && !is_compact);
    }
    assert!(compact > 30 && stopped > 30 && left > 3, "{compact} {stopped} {left}");
}

#[test]
fn states_that_outgrow_32_bits_make_the_store_plain() {
    let mut at_the_edge = Vec::new();
    for (length, order) in (18..26).zip([Search::Bfs, Search::Dfs].into_iter().cycle()) {
        let system = reversible(&union(&[chain(length).unwrap(), branching(6).unwrap()]));
        let (found, is_compact) = compare("a chain", &system, order, u64::MAX, 20);
        let bits = found.visited.layout.bit_count();
        assert!(found.was_compact && is_compact == (bits <= COMPACT_BITS));
        at_the_edge.push(bits);
    }
    assert!(at_the_edge.contains(&COMPACT_BITS) && at_the_edge.contains(&(COMPACT_BITS + 1)));
}

#[test]
fn states_that_outgrow_a_word_in_one_round_make_the_store_plain() {
    let mut circuit = Circuit::new("one default topples seventy banks");
    let first = circuit.bank("first");
    for number in 0..70 {
        let bank = circuit.bank(format!("b{number}"));
        circuit.debt(first, bank, 1);
        circuit.debt(bank, circuit.sink(), 1);
    }
    let system = reversible(&circuit.build().unwrap());
    let (found, is_compact) = compare("a fan", &system, Search::Bfs, 3000, 1);
    assert!(found.was_compact && !is_compact && found.visited.layout.width() == 2);
}

#[test]
fn too_many_different_steps_make_the_store_plain() {
    let mut circuit = Circuit::new("eight debtors give two banks 256 rates each");
    let [middle, last] = ["middle", "last"].map(|name| circuit.bank(name));
    for number in 0..8 {
        let assets = Number::fraction(1, 3 + number);
        let bank = circuit.add(Bank::new(format!("first{number}")).with_assets(assets));
        circuit.debt(bank, middle, 2 << number);
    }
    circuit.debt(middle, last, 510);
    circuit.debt(last, circuit.sink(), 510);
    let system = reversible(&circuit.build().unwrap());
    for order in [Search::Bfs, Search::Dfs] {
        for (from, begins_compact) in [(1, true), (50, true), (40_000, false)] {
            let (found, is_compact) = compare("layers", &system, order, u64::MAX, from);
            assert_eq!((found.was_compact, is_compact), (begins_compact, false));
            assert!(found.visited.layout.bit_count() <= COMPACT_BITS);
        }
    }
}

#[test]
fn rounds_in_slices_store_the_same() {
    // Its rounds have up to ten times the states of a slice.
    let system = reversible(&union(&[quadratic(6).unwrap(), branching(1).unwrap()]));
    let (found, is_compact) = compare("slices", &system, Search::Bfs, u64::MAX, 1000);
    assert!(is_compact && found.visited.states > 30 * Tuning::default().slice_states as u64);
}
