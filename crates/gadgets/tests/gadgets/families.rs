//! Lemmas 2, 6 and 13 at several sizes.

use seqclear_explore::Reduce;
use seqclear_gadgets::{branching, chain, exact_steps, quadratic};
use seqclear_model::{Model, Run, System};

use crate::support::{endstates, search};

#[test]
fn an_ordering_has_exactly_k_steps() {
    for steps in 0..50 {
        let (network, ordering) = exact_steps(steps).unwrap();
        let system = System::new(&network, Model::reversible());
        let mut run = Run::new(&system).unwrap();
        assert!(ordering.iter().all(|&bank| run.step(bank).unwrap()));
        assert_eq!((ordering.len(), run.updatable().count()), (steps, 0));
    }
}

#[test]
fn one_bank_of_a_chain_defaults_or_all_but_four() {
    for banks in [5, 6, 40] {
        let network = chain(banks).unwrap();
        assert_eq!(network.banks().len(), banks);
        for model in [Model::reversible(), Model::monotone()] {
            let ends = search(&network, model, Reduce::Auto).endstates;
            let defaults: Vec<_> = ends.iter().map(|end| end.defaults.len()).collect();
            assert_eq!(defaults, [1, banks - 4]);
        }
    }
}

#[test]
fn the_longest_ordering_grows_quadratically() {
    for m in 1..=4 {
        let found = search(&quadratic(m).unwrap(), Model::monotone(), Reduce::Off);
        assert_eq!(found.longest, Some((m * m + 2 * m) as u64));
        assert_eq!(found.longest_defaulting, Some(2 * m as u64 + 1));
    }
}

#[test]
fn branching_gadgets_are_independent() {
    assert_eq!(endstates(&branching(5).unwrap()).len(), 32);
}
