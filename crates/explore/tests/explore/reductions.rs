//! The reduced search against the oracle, and against the full search where that is too slow.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use seqclear_explore::{Exploration, Reduce, Search, Verdict, explore};
use seqclear_gadgets::{Branching, Circuit, Goal, counter, maxsat, turing};
use seqclear_model::{Model, Network, Run, System};
use seqclear_oracle::random::{Family, union};
use seqclear_oracle::{Cap, Oracle, cases, models, networks};

use crate::agree::{Truth, assert_replays};
use crate::support::{SEARCHES, branching, options};
use crate::wired::wired;

/// Seeds of their own, so that these are not the networks of the other tests.
pub(crate) fn small(seed: u64) -> (String, Network) {
    let families = [Family::Gadget, Family::Fractional, Family::General, Family::Union];
    match families.get(seed as usize % 6) {
        Some(family) => (format!("{family:?} seed {}", seed + 1000), family.network(seed + 1000)),
        None => (format!("wired seed {seed}"), wired(seed, 3)),
    }
}

fn assert_agrees_with_the_oracle(model: &Model) {
    let truths = (0..).map(small).filter_map(|(name, n)| Truth::new(&name, &n, model, Cap::QUICK));
    let (mut fewer, mut undecided) = (0, 0);
    for (number, truth) in truths.take(networks()).enumerate() {
        let found = truth.check_complete(&options(Reduce::On, SEARCHES[number % 2], 1));
        assert!(found.states as usize <= truth.graph.states.len(), "{}", truth.name);
        fewer += usize::from((found.states as usize) < truth.graph.states.len());
        undecided += usize::from(found.fair_loop.is_none() && truth.graph.has_fair_loop());
    }
    assert!(2 * fewer > networks(), "only {fewer} networks were reduced");
    assert!(10 * undecided < networks(), "{undecided} fair loops were missed");
}

#[test]
fn small_networks_without_freezing() {
    models()[..3].iter().for_each(|(_, model)| assert_agrees_with_the_oracle(model));
}

#[test]
fn small_networks_with_freezing() {
    models()[3..].iter().for_each(|(_, model)| assert_agrees_with_the_oracle(model));
}

#[test]
fn larger_circuits_agree_with_the_full_search() {
    let mut full = options(Reduce::Off, Search::Bfs, 1);
    (full.limits.max_states, full.limits.max_bits, full.max_ordering) = (20_000, 24, 0);
    let (reduced, mut finished) = (options(Reduce::On, Search::Bfs, 1), 0);
    let ends = |found: &Exploration| -> BTreeSet<_> {
        found.endstates.iter().map(|end| end.defaults.exact().unwrap().clone()).collect()
    };
    for seed in 0..networks() as u64 {
        let (network, (name, model)) = (wired(seed, 7), &models()[seed as usize % 7 % 6]);
        let expected = explore(&network, model, &full);
        if expected.is_complete() {
            let found = explore(&network, model, &reduced);
            assert_eq!(found.stabilizes, expected.stabilizes, "seed {seed} under {name}");
            assert!(ends(&found) == ends(&expected), "seed {seed} under {name}");
            assert!(found.fair_loop.is_none() || found.fair_loop == expected.fair_loop);
            finished += 1;
        }
    }
    assert!(2 * finished > networks(), "the full search finished only {finished} times");
}

#[test]
fn a_smart_debtor_in_another_part_pays_its_tentative_rate() {
    let mut circuit = Circuit::new("two parts and a debt between them");
    let first = Branching::new(&mut circuit, "u1", "v1");
    let second = Branching::new(&mut circuit, "u2", "v2");
    let (debtor, creditor) = (circuit.bank("debtor"), circuit.bank("creditor"));
    circuit.debt(debtor, creditor, 1);
    circuit.debt(creditor, circuit.sink(), 1);
    circuit.receives_on(creditor, first.v, 1);
    circuit.receives_on(second.v, debtor, 1);
    let network = circuit.build().unwrap();
    for (name, model) in models() {
        let truth = Truth::new(name, &network, &model, Cap::default()).unwrap();
        truth.check_complete(&options(Reduce::On, Search::Bfs, 1));
    }
}

fn explore_by_default(network: &Network) -> Exploration {
    let (model, options) = (Model::reversible(), Default::default());
    let found = explore(network, &model, &options);
    assert!(found.is_complete() && found.reduced, "{found:?}");
    found
}

#[test]
fn independent_parts_multiply() {
    let found = explore_by_default(&branching(200));
    assert_eq!(found.endstate_count, Some(BigUint::from(1_u8) << 200));
    assert_eq!((found.states, found.endstates.len()), (401, 20));
    assert_eq!(found.most.unwrap().defaults.len(), 200);
}

#[test]
fn parts_that_one_default_sets_off_multiply() {
    let mut circuit = Circuit::new("a fuse");
    let fuse = circuit.bank("fuse");
    circuit.debt(fuse, circuit.sink(), 1);
    (0..70)
        .for_each(|at| _ = Branching::on(&mut circuit, &format!("u{at}"), &format!("v{at}"), fuse));
    let found = explore_by_default(&circuit.build().unwrap());
    assert_eq!(found.endstate_count, Some(BigUint::from(1_u8) << 70));
}

#[test]
fn one_part_that_never_ends_decides_the_verdict() {
    let network = union(&[branching(12), cases::figure("fig02")]);
    let found = explore_by_default(&network);
    assert_eq!((found.stabilizes, found.fair_loop), (Verdict::Never, Some(true)));
    assert_replays(
        "union",
        &Oracle::new(&network, &Model::reversible()),
        &Default::default(),
        &found,
    );
}

#[test]
fn long_edges_are_real_steps_on_any_number_of_threads() {
    // This machine goes from one end of its tape to the other for ever.
    let tape = [&[true][..], &[false; 3], &[true]].concat();
    let shuttle = turing(&"0RA1LB_0LB1RA".parse().unwrap(), &tape, 1).unwrap();
    for (network, verdict) in [(counter(8).unwrap(), Verdict::Always), (shuttle, Verdict::Never)] {
        let (model, alone) = (Model::reversible(), options(Reduce::On, Search::Bfs, 1));
        let found = explore(&network, &model, &alone);
        assert!(found.is_complete() && found.states < 20, "{} states", found.states);
        assert_eq!(found.stabilizes, verdict);
        assert_eq!(found.fair_loop, Some(verdict == Verdict::Never));
        // The oracle would take minutes over these orderings.
        let system = System::new(&network, model.clone());
        for end in &found.endstates {
            let mut run = Run::new(&system).unwrap();
            assert!(end.ordering.as_ref().unwrap().iter().all(|&bank| run.step(bank).unwrap()));
            assert_eq!(run.updatable().count(), 0);
        }
        assert!(found == explore(&network, &model, &options(Reduce::On, Search::Bfs, 2)));
    }
}

#[test]
fn a_shared_tail_ranks_as_brute_force_does() {
    for seed in 0..20 {
        let (mut rng, variables) = (fastrand::Rng::with_seed(seed), 9);
        let mut literal = || rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 };
        let clauses: Vec<Vec<i32>> =
            (0..40).map(|_| vec![literal(), literal(), literal()]).collect();
        let network = maxsat(variables as usize, &clauses, Goal::Fewest).unwrap();
        let defaults = |values: u32| {
            let holds = |literal: &i32| (values >> (literal.abs() - 1) & 1 == 1) == (*literal > 0);
            variables as usize + clauses.iter().filter(|clause| !clause.iter().any(holds)).count()
        };
        let mut expected: Vec<usize> = (0..1 << variables).map(defaults).collect();
        expected.sort_unstable();

        let mut options = options(Reduce::On, Search::Bfs, 1);
        options.list = [1, 7, 100, usize::MAX][seed as usize % 4];
        let found = explore(&network, &Model::reversible(), &options);
        let listed: Vec<usize> = found.endstates.iter().map(|end| end.defaults.len()).collect();
        assert_eq!(listed, expected[..options.list.min(expected.len())], "seed {seed}");
        assert_eq!(found.most.unwrap().defaults.len(), expected[expected.len() - 1]);
    }
}
