//! Time may end a run, but a report that is complete is the same under any timeout and threads.
//!
//! How far a run gets is up to the machine, so nothing here asserts that.

use std::fmt::Debug;
use std::time::Duration;

use seqclear_explore::{
    Goal, Monitor, Options, OutcomeOptions, RaceOptions, Reduce, check, equilibria, explore,
    optimize, outcomes, race, reach, strategy,
};
use seqclear_model::{BankId, Comparison, Condition, Expectation, Model, Network};
use seqclear_oracle::cases::figure;
use seqclear_oracle::random::union;

use crate::support::branching;

/// `run` gives its report if that is complete.
pub(crate) fn assert_steady<T: Debug + PartialEq>(name: &str, run: impl Fn(&Options) -> Option<T>) {
    let expected = run(&Options::default());
    assert!(expected.is_some(), "{name} is incomplete");
    let check = |options: &Options| {
        let found = run(options);
        assert!(found.is_none() || found == expected, "{name} {options:?}: {found:?}");
        found.is_some()
    };
    let (mut options, mut micros) = (Options::default(), 1.0_f64);
    options.threads = 1;
    while micros < 600e6 {
        options.limits.timeout = Duration::from_secs_f64(micros / 1e6);
        if check(&options) {
            break;
        }
        (options.threads, micros) = (options.threads % 3 + 1, 1.5 * micros);
    }
    // The same without luck: time runs out at a given poll.
    let (mut options, mut polls) = (Options::default(), 0);
    loop {
        options.monitor = Monitor::expiring(polls, true);
        if check(&options) && !options.monitor.has_expired() {
            return;
        }
        polls += 1 + polls / 4;
    }
}

fn networks() -> Vec<(&'static str, Network)> {
    let figures = ["fig05", "fig06", "fig10", "fig11"].map(|name| (name, figure(name)));
    let parts = union(&[figure("fig03"), figure("fig06"), figure("fig07")]);
    [("three parts", parts)].into_iter().chain(figures).collect()
}

#[test]
fn a_short_timeout_does_not_make_the_reduced_search_answer() {
    let (network, model) = (branching(10), Model::reversible());
    let found = explore(&network, &model, &Options::default());
    assert_eq!((found.states, found.orderings.is_some()), (59_049, true));
    for path_stats in [false, true] {
        assert_steady("ten gadgets", |options| {
            let mut options = options.clone();
            options.path_stats = path_stats;
            Some(explore(&network, &model, &options)).filter(|found| found.is_complete())
        });
    }
}

#[test]
fn every_query_has_one_complete_report() {
    for (name, network) in &networks() {
        for model in &[Model::reversible(), Model::monotone()] {
            assert_steady(name, |it| {
                Some(explore(network, model, it)).filter(|it| it.is_complete())
            });
            for goal in [Goal::Fewest, Goal::Most] {
                let run = |it: &_| Some(optimize(network, model, goal, it));
                assert_steady(name, |it| run(it).filter(|it| it.is_complete()));
            }
            assert_steady(name, |options| {
                Some(equilibria::find(network, model, options)).filter(|it| it.is_complete())
            });
            assert_steady(name, |options| {
                Some(strategy(network, model, BankId::new(1), options).unwrap())
                    .filter(|it| it.is_complete())
            });
            assert_steady(name, |search| {
                let mut options = OutcomeOptions::default();
                options.search = search.clone();
                Some(outcomes(network, model, &options)).filter(|it| it.is_complete())
            });
        }
    }
}

#[test]
fn so_has_every_question_about_a_gadget() {
    let model = &Model::reversible();
    let ends = Condition::all([Condition::endstate(), Condition::defaults(Comparison::AtLeast, 2)]);
    let conditions = [ends, Condition::defaults(Comparison::Equal, 3)];
    let mut expectations = vec![Expectation::Endstates(1_u8.into()), Expectation::Most(1)];
    expectations.push(Expectation::Unreachable(conditions[1].clone(), String::new()));
    for (name, network) in &networks() {
        for reduce in [Reduce::Auto, Reduce::On] {
            let reducing = |options: &Options| {
                let mut options = options.clone();
                options.reduce = reduce;
                options
            };
            for condition in &conditions {
                let run = |it: &_| reach(network, model, condition, &reducing(it)).ok();
                assert_steady(name, |it| run(it).filter(|it| it.stop_reason.is_none()));
            }
            assert_steady(name, |search| {
                let mut options = RaceOptions::default();
                options.search = reducing(search);
                race(network, model, &options).ok().filter(|it| it.stop_reason.is_none())
            });
            let run = |it: &_| check(network, model, &expectations, &reducing(it)).ok();
            assert_steady(name, |it| {
                run(it).filter(|it| it.iter().all(|it| it.stop_reason.is_none()))
            });
        }
    }
}
