//! Equilibria of networks that are too large for the oracle, or have a known special shape.

use num_bigint::BigUint;
use seqclear_explore::equilibria::{Equilibria, Relation, check, find};
use seqclear_explore::{Options, StopReason, explore};
use seqclear_gadgets::counter;
use seqclear_model::{
    Bank, BankId, DefaultCosts, Model, Network, NetworkBuilder, Number, Rule, System,
};
use seqclear_oracle::{cases, random};

use crate::equilibria_random::rates;
use crate::support::{branching, chain};

fn reversible(network: &Network) -> Equilibria {
    find(network, &Model::reversible(), &Options::default())
}

/// The nth bank owes the next one n, and holds nothing.
fn ring(size: usize) -> NetworkBuilder {
    let mut builder = NetworkBuilder::new();
    let banks =
        Vec::from_iter((0..size).map(|at| builder.bank(Bank::new(format!("b{at}"))).unwrap()));
    for (at, &bank) in banks.iter().enumerate() {
        builder.debt(bank, banks[(at + 1) % size], at as i64 + 1).unwrap();
    }
    builder
}

#[test]
fn two_hundred_branching_gadgets_are_one_continuum() {
    let found = reversible(&branching(200));
    assert!(found.is_complete());
    assert_eq!(found.endstate_count, Some(BigUint::from(2_u32).pow(200)));
    let [only] = &found.listed[..] else { panic!("{} entries", found.listed.len()) };
    assert_eq!(only.continuum.as_ref().unwrap().dimension, 200);
    assert_eq!((only.reach.endstates.len(), only.reach.more), (20, Some(true)));
}

#[test]
fn the_equilibria_of_independent_parts_multiply() {
    let found = reversible(&random::union(&vec![cases::figure("fig04"); 100]));
    assert!(found.is_complete());
    assert_eq!(found.points, BigUint::from(2_u32).pow(100));
    let marks = Vec::from_iter(found.listed.iter().map(|entry| entry.reach.reachable().unwrap()));
    assert_eq!(marks, [[true].as_slice(), &[false; 19]].concat());
}

#[test]
fn one_point_is_found_among_very_many_endstates() {
    let network = branching(100);
    let (left, right) = ("u.", "v.");
    let side = |bank: &Bank| bank.name.starts_with(if bank.name.len() == 3 { left } else { right });
    let mut at = Vec::from_iter(network.banks().iter().map(|b| Number::from(i64::from(!side(b)))));
    let reach = |at: &[Number]| {
        check(&network, &Model::reversible(), at, &Options::default()).unwrap().reach?.reachable()
    };
    assert_eq!(reach(&at), Some(true));
    at[network.find("u.99").unwrap().index()] = Number::fraction(1, 3);
    assert_eq!(reach(&at), None);
    at[network.find("v.99").unwrap().index()] = Number::fraction(2, 3);
    assert_eq!(reach(&at), Some(false));
}

#[test]
fn a_closed_ring_of_debts_has_the_multiples_of_its_greatest_clearing_vector() {
    let found = reversible(&ring(60).build().unwrap());
    assert!(found.is_complete() && found.cases < 10, "{} cases", found.cases);
    let [only] = &found.listed[..] else { panic!("{} entries", found.listed.len()) };
    let continuum = only.continuum.as_ref().unwrap();
    assert_eq!(continuum.dimension, 1);
    for (bank, range) in &continuum.ranges {
        assert_eq!(*range, Number::ZERO..=Number::fraction(1, bank.index() as i64 + 1));
    }
    assert_eq!(only.reach.endstates.len(), 1);
}

#[test]
fn a_ring_with_a_tiny_leak_needs_no_cases() {
    let mut builder = ring(200);
    let sink = builder.bank(Bank::new("sink")).unwrap();
    builder.debt(BankId::new(0), sink, Number::fraction(1, 1_000_000)).unwrap();
    let found = reversible(&builder.build().unwrap());
    assert!(found.is_complete());
    assert_eq!((found.cases, found.listed.len(), found.listed[0].defaults.len()), (1, 1, 200));
    assert_eq!(found.listed[0].reach.reachable(), Some(false));
}

#[test]
fn the_first_equilibrium_of_large_debts_is_the_greatest_clearing_vector() {
    for seed in 0..12 {
        let with_swaps = random::cyclic(seed, 40);
        let mut builder = NetworkBuilder::new();
        with_swaps.banks().iter().for_each(|bank| _ = builder.bank(bank.clone()).unwrap());
        for debt in with_swaps.debts() {
            builder.debt(debt.debtor, debt.creditor, debt.amount.clone()).unwrap();
        }
        builder.default_costs(with_swaps.default_costs().clone());
        let network = builder.build().unwrap();
        let smart = System::new(&network, Model::new(Rule::Smart));
        let found = find(&network, smart.model(), &Options::default());
        assert!(found.is_complete(), "seed {seed}");
        assert_eq!(found.listed[0].defaults, smart.updatable(&smart.initial_state()).unwrap());
        for (at, entry) in found.listed.iter().enumerate() {
            let rates = rates(&network, &entry.defaults);
            let checked = check(&network, smart.model(), &rates, &Options::default()).unwrap();
            assert_eq!(checked.reach.unwrap().reachable(), Some(at == 0), "seed {seed}");
        }
    }
}

#[test]
fn a_long_chain_is_solved_link_by_link() {
    let found = reversible(&chain(5000));
    assert!(found.is_complete());
    assert_eq!((found.cases, found.listed.len(), found.listed[0].defaults.len()), (1, 1, 5000));
}

#[test]
fn default_costs_can_leave_no_equilibrium() {
    let mut network = cases::figure("fig02");
    network.set_default_costs(DefaultCosts::new(Number::ZERO, Number::ZERO).unwrap());
    let found = reversible(&network);
    assert!(found.is_complete() && found.listed.is_empty() && found.points.bits() == 0);
}

#[test]
fn a_jump_at_solvency_cuts_a_continuum_open() {
    // On u + v = 1, w is solvent up to u = 1/2. Beyond that it loses half of what it holds.
    let mut builder = NetworkBuilder::new();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let [u, v] =
        ["u", "v"].map(|n| builder.bank(Bank::new(n).with_external_liabilities(1)).unwrap());
    let w = Bank::new("w").with_assets(Number::fraction(1, 2)).with_external_liabilities(1);
    let w = builder.bank(w).unwrap();
    for (creditor, reference) in [(u, v), (v, u), (w, u)] {
        builder.swap(source, creditor, reference, 1).unwrap();
    }
    builder.default_costs(DefaultCosts::new(Number::fraction(1, 2), Number::ONE).unwrap());
    let found = reversible(&builder.build().unwrap());
    assert!(found.is_complete());
    let edges = found.listed.iter().map(|entry| {
        let edge = entry.continuum.as_ref().unwrap().constraints.last().unwrap();
        (edge.terms.clone(), edge.relation, edge.constant.clone())
    });
    let half = Number::fraction(1, 2);
    let solvent = (vec![(u, Number::ONE)], Relation::AtMost, half.clone());
    let insolvent = (vec![(u, Number::from(-1))], Relation::Below, -&half);
    assert_eq!(Vec::from_iter(edges), [solvent, insolvent]);
}

#[test]
fn a_case_too_large_for_algebra_is_unsolved_and_holds_the_endstate() {
    let network = counter(2).unwrap();
    let found = reversible(&network);
    assert!(found.all_tried && !found.is_exhaustive() && found.stop_reason.is_none());
    let reached = Vec::from_iter(found.unsolved.iter().flat_map(|case| &case.reach.endstates));
    let only = explore(&network, &Model::reversible(), &Options::default()).fewest.unwrap();
    assert_eq!(Vec::from_iter(reached.iter().map(|end| &end.defaults)), [&only.defaults]);
}

#[test]
fn a_cancelled_run_claims_nothing() {
    let options = Options::default();
    options.monitor.cancel();
    let found = find(&cases::figure("fig04"), &Model::reversible(), &options);
    assert_eq!(found.stop_reason, Some(StopReason::Interrupted));
    assert!(!found.is_exhaustive() && found.listed.is_empty());
}
