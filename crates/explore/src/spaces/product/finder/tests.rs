//! The search for an endstate that fits a condition, against the naive explorer.

use std::sync::Arc;

use fastrand::Rng;
use seqclear_gadgets::{Branching, Circuit};
use seqclear_model::{Bank, BankId, Comparison, Condition, Model, Network, Number, System};
use seqclear_oracle::{Cap, Claim, Compared, Oracle, models, scaled, seeds, variant};

use crate::answer::{Options, StopReason};
use crate::engine::search::InMemory;
use crate::spaces::product::{Pauses, Product, Task, Wanted};
use crate::support::{Budget, Threads};

fn searched(system: &System, budget: &Arc<Budget>) -> Product {
    let (options, threads, wanted) = (&Options::default(), &Threads::new(1), Wanted::Endstates);
    let mut product = Product::new(system, budget).unwrap();
    let task = Task { options, threads, budget, backend: &InMemory, wanted };
    product.search(&task, Pauses::NEVER);
    product
}

/// Branching gadgets, and banks that read them and each other.
fn gadgets_with_readers(seed: u64) -> Network {
    let (rng, mut circuit) = (&mut Rng::with_seed(seed), Circuit::new("readers"));
    let mut outputs = Vec::new();
    for at in 0..rng.usize(2..=3) {
        let Branching { u, v, .. } =
            Branching::new(&mut circuit, &format!("u{at}"), &format!("v{at}"));
        outputs.extend([u, v]);
    }
    for at in 0..rng.usize(1..=2) {
        let reader = circuit.add(Bank::new(format!("r{at}")).with_assets(rng.i64(0..3)));
        circuit.debt(reader, circuit.sink(), rng.i64(1..5));
        for input in rng.choose_multiple(outputs.clone(), 3) {
            match rng.bool() {
                true => circuit.receives_on(reader, input, rng.i64(1..3)),
                false => circuit.owes_on(reader, input, rng.i64(1..3)),
            }
        }
        outputs.push(reader);
    }
    circuit.build().unwrap()
}

#[test]
fn an_endstate_is_found_exactly_if_one_fits() {
    let [mut yes, mut no, mut tails] = [150; 3].map(|it| Compared::at_least(scaled(it) as usize));
    for seed in seeds(150) {
        let network = match seed % 4 {
            0 => seqclear_oracle::random::Family::Union.network(seed),
            _ => gadgets_with_readers(seed),
        };
        let model = models().get(seed as usize % 7).map_or(variant(seed), |it| it.1.clone());
        let model = if seed % 3 == 0 { Model::reversible() } else { model };
        let oracle = Oracle::new(&network, &model);
        let Some(graph) = oracle.explore(Cap::QUICK) else { continue };
        let (system, budget) = (&System::new(&network, model.clone()), &Budget::standard());
        let product = searched(system, budget);
        for claim in (8 * seed..8 * seed + 8).map(|seed| Claim::seeded(seed, &graph)) {
            let case = format!("seed {seed}, {claim:?}");
            let found = product.find(system, &claim.condition(), budget).unwrap();
            let fits = graph.terminal_states().any(|at| claim.holds_at(&graph, at));
            assert_eq!(found.is_some(), fits, "{case}");
            if let Some(ordering) = found {
                let state = oracle.replay(&ordering).unwrap();
                assert!(oracle.steps(&state).is_empty() && claim.holds(&state, &[]), "{case}");
            }
            yes.count_if(fits);
            no.count_if(!fits);
            tails.count_if(!product.shared.is_empty());
        }
    }
}

/// The reader's rate is the number that the gadgets spell, in a random order.
fn bits_to_a_rate(bits: u32, seed: u64) -> (System, BankId) {
    let (mut circuit, mut places) = (Circuit::new("bits"), Vec::from_iter(0..bits));
    Rng::with_seed(seed).shuffle(&mut places);
    let reader = circuit.bank("reader");
    circuit.debt(reader, circuit.sink(), 1_i64 << bits);
    for place in places {
        let bit = Branching::new(&mut circuit, &format!("u{place}"), &format!("v{place}"));
        circuit.receives_on(reader, bit.u, 1_i64 << place);
    }
    (System::new(&circuit.build().unwrap(), Model::reversible()), reader)
}

#[test]
fn the_work_for_a_rate_or_a_count_is_polynomial_in_any_order_of_the_banks() {
    for seed in 0..4 {
        let (system, reader) = &bits_to_a_rate(40, seed);
        let product = searched(system, &Budget::standard());
        let steps = |condition| {
            let ordering =
                product.find(system, &condition, &Budget::standard().polled(5000, usize::MAX));
            ordering.unwrap().map(|it| it.len())
        };
        let rate = |rate| Condition::rate(*reader, Comparison::Equal, rate);
        assert_eq!(steps(rate(Number::fraction((1 << 40) / 3, 1 << 40))), Some(41));
        assert_eq!(steps(rate(Number::fraction(1, 3))), None);
        assert_eq!(steps(Condition::defaults(Comparison::Unequal, 41)), None);
    }
}

#[test]
fn a_search_that_was_stopped_rules_nothing_out() {
    let (system, _) = &bits_to_a_rate(3, 0);
    let product = searched(system, &Budget::standard().part(2, usize::MAX));
    let found = product.find(system, &Condition::any([]), &Budget::standard());
    assert_eq!(found.unwrap_err().reason, StopReason::States);
}
