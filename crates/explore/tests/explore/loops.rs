//! The loops of the paper, and those that other checkers have lost.

use seqclear_explore::{Reduce, Verdict};
use seqclear_model::{Model, Network};
use seqclear_oracle::Cap;
use seqclear_oracle::cases::figure;
use seqclear_oracle::random::union;

use crate::agree::Truth;
use crate::support::{branching, chain, every_strategy, names};

fn reversible(network: &Network) -> Truth {
    Truth::new("a looping network", network, &Model::reversible(), Cap::default()).unwrap()
}

#[test]
fn figure_2_never_stabilizes_and_loops_fairly() {
    let network = figure("fig02");
    for options in every_strategy() {
        let found = reversible(&network).check_complete(&options);
        assert_eq!(found.stabilizes, Verdict::Never);
        assert_eq!(names(&network, found.loops[0].prefix.as_deref()), "");
        assert_eq!(names(&network, found.loops[0].cycle.as_deref()), "u v u v");
        assert!(found.loops[0].fair);
    }
}

#[test]
fn figure_5_loops_only_while_a_bank_keeps_silent() {
    for options in every_strategy() {
        let found = reversible(&figure("fig05")).check_complete(&options);
        assert_eq!(found.stabilizes, Verdict::Sometimes);
        assert!(!found.loops[0].fair);
        assert!(found.fair_loop == Some(false) || found.reduced && found.fair_loop.is_none());
    }
}

/// No path of the search tree closes this loop: it runs through states that have several parents.
#[test]
fn a_fair_loop_takes_in_every_looping_part() {
    let truth = reversible(&union(&[figure("fig02"), figure("fig02"), figure("fig02")]));
    for options in every_strategy().filter(|options| options.reduce != Reduce::On) {
        let found = truth.check_complete(&options);
        assert_eq!((found.loop_count, found.fair_loop), (Some(1), Some(true)));
        assert!(found.loops[0].cycle.as_ref().unwrap().len() >= 12);
    }
}

#[test]
fn a_loop_is_not_lost_beside_parts_that_settle() {
    for (looping, verdict) in [("fig02", Verdict::Never), ("fig06", Verdict::Sometimes)] {
        let truth = reversible(&union(&[chain(3), figure(looping), branching(2)]));
        for options in every_strategy() {
            let found = truth.check_complete(&options);
            assert_eq!(found.stabilizes, verdict);
            assert!(!found.loops.is_empty());
        }
    }
}

#[test]
fn orderings_that_join_are_not_a_loop() {
    let truth = reversible(&union(&[chain(2), chain(2), branching(1)]));
    for options in every_strategy() {
        assert_eq!(truth.check_complete(&options).stabilizes, Verdict::Always);
    }
}
