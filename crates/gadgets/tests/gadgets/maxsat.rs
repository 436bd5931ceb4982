//! Theorems 7 and 8, and Corollary 14.

use seqclear_explore::Reduce;
use seqclear_gadgets::{GadgetError, Goal, maxsat};
use seqclear_model::Model;
use seqclear_oracle::seeds;

use crate::formulas;
use crate::support::search;

#[test]
fn the_extreme_numbers_of_defaults_give_the_optimum() {
    for seed in seeds(30) {
        let (variables, count) = (1 + seed as usize % 3, 6);
        let clauses = formulas::random(seed, variables, count);
        let optimum = formulas::optimum(variables, &clauses);
        for model in [Model::reversible(), Model::monotone()] {
            let [fewest, most] = [Goal::Fewest, Goal::Most].map(|goal| {
                search(&maxsat(variables, &clauses, goal).unwrap(), model.clone(), Reduce::Auto)
            });
            assert_eq!(fewest.fewest.unwrap().defaults.len(), variables + count - optimum);
            assert_eq!(most.most.unwrap().defaults.len(), variables + optimum, "seed {seed}");
        }
    }
}

#[test]
fn a_literal_must_name_a_variable() {
    for literal in [0, 3, -3, i32::MIN] {
        let refused = maxsat(2, &[vec![1], vec![2, literal]], Goal::Fewest);
        assert_eq!(refused, Err(GadgetError::Literal { clause: 2, literal }));
    }
}
