//! Branch and bound against the oracle.

use seqclear_explore::{Goal, Optimum, Options, Reduce, Search, explore, optimize};
use seqclear_model::Model;
use seqclear_oracle::{Cap, Compared, cases, models, networks, variant};

use crate::agree::{Truth, exact};
use crate::reductions::small;
use crate::support::options;
use crate::wired::wired;

pub(crate) fn assert_agrees(truth: &Truth, goal: Goal, found: &Optimum) {
    let case = format!("{}, {:?}, {goal:?}: {found:?}", truth.name, truth.oracle.model());
    let counts = truth.endstates.keys().map(Vec::len);
    let expected = if goal == Goal::Fewest { counts.min() } else { counts.max() };
    if let Some(best) = &found.best {
        let end = truth.oracle.replay(best.ordering.as_ref().unwrap()).unwrap();
        assert!(truth.oracle.steps(&end).is_empty(), "{case}");
        assert_eq!(end.defaults(), exact(best.defaults.exact().unwrap()), "{case}");
    }
    if found.is_complete() {
        let best = found.best.as_ref().map(|best| best.defaults.len());
        assert_eq!((best, found.bound), (expected, expected), "{case}");
    } else if let Some(expected) = expected {
        let bound = found.bound.unwrap();
        assert!(if goal == Goal::Fewest { bound <= expected } else { bound >= expected }, "{case}");
    }
}

#[test]
fn the_optimum_is_the_oracles_and_bounds_hold_at_any_limit() {
    let mut compared = Compared::at_least(2 * networks());
    for seed in 0..3 * networks() as u64 {
        let (name, network) = small(seed);
        let model = models().get(seed as usize % 7).map_or(variant(seed), |(_, m)| m.clone());
        let truth = Truth::new(&name, &network, &model, Cap::QUICK);
        let Some(truth) = compared.some(truth) else { continue };
        for goal in [Goal::Fewest, Goal::Most] {
            for max_states in [u64::MAX, 1 + seed % 3] {
                let mut options = Options::default();
                options.limits.max_states = max_states;
                let found = optimize(&network, &model, goal, &options);
                assert_agrees(&truth, goal, &found);
                assert!(found.is_complete() || max_states < u64::MAX, "{name}, {model:?}");
            }
        }
    }
}

#[test]
fn larger_circuits_agree_with_the_listing() {
    let mut listing = options(Reduce::On, Search::Bfs, 1);
    (listing.limits.max_states, listing.list) = (2_000, 0);
    listing.limits.max_bits = 16;
    let mut compared = Compared::at_least(networks());
    for seed in 0..networks() as u64 {
        let (network, (name, model)) = (wired(seed, 10), &models()[seed as usize % 7 % 6]);
        let all = explore(&network, model, &listing);
        for (goal, expected) in [(Goal::Fewest, &all.fewest), (Goal::Most, &all.most)] {
            if let Some(expected) = expected {
                let found = optimize(&network, model, goal, &listing);
                let best = found.best.as_ref().map(|best| best.defaults.len());
                compared.count_if(found.is_complete());
                assert!(
                    !found.is_complete() || best == Some(expected.defaults.len()),
                    "{seed} {name}"
                );
            }
        }
    }
}

#[test]
fn without_an_endstate_there_is_no_optimum() {
    for figure in ["fig01b", "fig02", "fig11"] {
        let found =
            optimize(&cases::figure(figure), &Model::reversible(), Goal::Most, &Options::default());
        assert!(found.is_complete() && found.best.is_none() && found.bound.is_none(), "{figure}");
    }
}
