//! Theorem 10.

use std::collections::BTreeSet;

use seqclear_gadgets::best_time;
use seqclear_model::{Assets, Model, State, System};

use crate::formulas;
use crate::schedule::follow;
use crate::support::{bank, count, seeds};

/// Checks `v`'s equity in an endstate. Gives the assignment at which it stopped the count, if it did.
fn choice(system: &System, end: &State, variables: usize, clauses: &[Vec<i32>]) -> Option<usize> {
    let network = system.network();
    let (v, stopped) = (bank(network, "v"), end.rate(bank(network, "w2")).is_zero());
    let assignment = stopped.then(|| count(network, end, variables));
    let satisfied = assignment.map_or(0, |assignment| formulas::satisfied(clauses, assignment));
    assert!(end.rate(v).is_one());
    assert_eq!(system.balance_sheet(end, v).equity(), Assets::Finite((satisfied as i64).into()));
    assignment
}

#[test]
fn one_default_stops_the_count_where_it_stands() {
    let mut choices = BTreeSet::new();
    for seed in seeds(300) {
        let clauses = formulas::random(seed, 2, 6);
        let network = best_time(2, &clauses).unwrap();
        let (system, v) = (System::new(&network, Model::reversible()), bank(&network, "v"));
        let mut defaults = Vec::new();
        let end = follow(&system, seed, 100_000, |mover, state| {
            if mover == v && !state.rate(v).is_one() {
                defaults.push(count(&network, state, 2));
            }
        });
        let chosen = choice(&system, &end.unwrap(), 2, &clauses);
        assert_eq!(defaults, chosen.as_slice(), "seed {seed}");
        choices.insert(chosen);
    }
    assert_eq!(choices.len(), 5, "each assignment, and never defaulting");
}
