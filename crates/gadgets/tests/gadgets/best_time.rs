//! Theorem 10.

use std::collections::BTreeSet;

use seqclear_explore::{Reduce, Verdict};
use seqclear_gadgets::best_time;
use seqclear_model::{Assets, Model, State, System};
use seqclear_oracle::seeds;

use crate::formulas;
use crate::schedule::follow;
use crate::support::{bank, count, search, state};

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

#[test]
fn all_orderings_give_each_assignment_and_so_the_optimum() {
    for seed in seeds(6) {
        let variables = 1 + seed as usize % 3;
        let clauses = formulas::random(seed, variables, 6);
        let network = best_time(variables, &clauses).unwrap();
        let (system, v) = (System::new(&network, Model::reversible()), bank(&network, "v"));
        let found = search(&network, Model::reversible(), Reduce::On);
        assert_eq!(found.stabilizes, Verdict::Always);
        let ends: Vec<_> = found
            .endstates
            .iter()
            .map(|end| state(&network, end.defaults.exact().unwrap()))
            .collect();
        let mut choices: Vec<_> =
            ends.iter().map(|end| choice(&system, end, variables, &clauses)).collect();
        choices.sort();
        assert_eq!(
            choices,
            Vec::from_iter([None].into_iter().chain((0..1 << variables).map(Some)))
        );
        let best = Assets::Finite((formulas::optimum(variables, &clauses) as i64).into());
        assert!(ends.iter().any(|end| system.balance_sheet(end, v).equity() == best));
    }
}
