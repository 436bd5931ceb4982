//! The recorded answers of `fixtures/cases`.

use seqclear_explore::{Exploration, Reduce};
use seqclear_model::Network;
use seqclear_oracle::Cap;
use seqclear_oracle::cases::{self, Answer, Case};

use crate::agree::Truth;
use crate::support::{SEARCHES, options};

fn answer(network: &Network, found: &Exploration, recorded: &Answer) -> Answer {
    Answer {
        stabilizes: found.stabilizes.to_string(),
        fair_loop: found.fair_loop.unwrap(),
        states: recorded.states.and(Some(found.states)),
        transitions: recorded.transitions.and(Some(found.transitions)),
        endstate_count: found.endstate_count.as_ref().unwrap().to_string(),
        endstates: found
            .endstates
            .iter()
            .map(|end| cases::named(network, end.defaults.exact().unwrap()))
            .collect(),
        fewest: found.fewest.as_ref().map(|end| end.defaults.len()),
        most: found.most.as_ref().map(|end| end.defaults.len()),
        shortest: found.shortest,
        longest: found.longest,
        orderings: found.orderings.as_ref().map(ToString::to_string),
    }
}

fn assert_answers(cases: &[Case]) {
    assert!(!cases.is_empty());
    for Case { name, network, expected } in cases {
        for (model, expected) in expected {
            let truth = Truth::new(name, network, model, Cap::default()).unwrap();
            for search in SEARCHES {
                for threads in [1, 2] {
                    let found = truth.check_complete(&options(Reduce::Off, search, threads));
                    let found = answer(network, &found, expected);
                    assert_eq!(&found, expected, "{name}, {model}, {search:?}, {threads} threads");
                }
                truth.check_complete(&options(Reduce::On, search, 2));
            }
        }
    }
}

#[test]
fn the_paper_cases_match() {
    assert_answers(&cases::paper());
}

#[test]
fn the_random_cases_match() {
    assert_answers(&cases::random());
}
