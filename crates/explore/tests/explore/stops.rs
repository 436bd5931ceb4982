//! Time runs out at each poll of the limits in turn. What was found is kept, with its witness.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use seqclear_explore::{
    Exploration, Goal, Monitor, Options, OutcomeOptions, Playback, Reduce, Search, StopReason,
    Verdict, equilibria, explore, optimize, outcomes, strategy,
};
use seqclear_gadgets::{Circuit, counter_with_reset_weight};
use seqclear_model::{BankId, DefaultCosts, Model, Network, Number, Replay, System};
use seqclear_oracle::cases::figure;
use seqclear_oracle::random::{self, union};
use seqclear_oracle::{Cap, Compared, Oracle};

use crate::agree::{Truth, assert_replays};
use crate::support::{REDUCTIONS, branching, options};

/// Every one of the first polls is tried, and then they are ever further apart.
const IN_TURN: u32 = 1500;
/// The faulty counter has several endstates after this many.
const POLLS_FOR_SEVERAL: u32 = 150_000;

/// Calls `run` with time running out at each poll, until it does not.
pub(crate) fn at_each_poll(options: &Options, has_grace: bool, mut run: impl FnMut(&Options)) {
    let (mut options, mut polls) = (options.clone(), 0);
    loop {
        options.monitor = Monitor::expiring(polls, has_grace);
        run(&options);
        if !options.monitor.has_expired() {
            return assert!(polls > 0, "nothing polled");
        }
        polls += 1 + polls.saturating_sub(IN_TURN) / 8;
    }
}

fn networks() -> Vec<(String, Network)> {
    let both = union(&[figure("fig03"), figure("fig05"), figure("fig06")]);
    let figures = ["fig02", "fig05", "fig06", "fig07"].map(|name| (name.to_owned(), figure(name)));
    let random = random::networks(100..104);
    [("three parts".to_owned(), both)].into_iter().chain(figures).chain(random).collect()
}

pub(crate) fn assert_has_witnesses(name: &str, found: &Exploration) {
    let goes_on = found.endless.is_some() || !found.loops.is_empty();
    let ends = found.outlook.as_ref().is_some_and(|outlook| outlook.fewest.best.is_some());
    match found.stabilizes {
        Verdict::Sometimes => assert!(goes_on && ends, "{name}: {found:?}"),
        Verdict::Never => assert!(goes_on || found.limit.is_some(), "{name}: {found:?}"),
        Verdict::Always | Verdict::Unknown => {}
    }
}

fn assert_lists_all(name: &str, found: &Exploration) {
    assert_eq!(found.endstates_found, found.endstates.len().into(), "{name}: {found:?}");
    assert!(found.endstates.iter().all(|end| end.ordering.is_some()), "{name}");
}

#[test]
fn a_verdict_comes_with_its_witness_and_every_endstate_found_is_listed() {
    let mut stopped = 0;
    let mut compared = Compared::at_least(20);
    for (name, network) in networks() {
        let truth = Truth::new(&name, &network, &Model::reversible(), Cap::QUICK);
        let Some(truth) = compared.some(truth) else {
            continue;
        };
        for (reduce, has_grace) in REDUCTIONS.into_iter().flat_map(|it| [(it, true), (it, false)]) {
            at_each_poll(&options(reduce, Search::Bfs, 1), has_grace, |options| {
                let found = truth.check(options);
                assert_has_witnesses(&name, &found);
                if has_grace {
                    assert_lists_all(&name, &found);
                }
                stopped +=
                    usize::from(found.stabilizes == Verdict::Sometimes && !found.is_complete());
            });
        }
    }
    assert!(stopped > 100, "only {stopped} stops came after the verdict");
}

/// Its states are costly and have no end, so looking for loops uses up the time of grace.
#[test]
fn a_gadget_that_misbehaves_keeps_its_endstates() {
    let (network, model) = (counter_with_reset_weight(2, 1.into()).unwrap(), Model::reversible());
    let [mut by_time, mut by_states] =
        [1, 2].map(|threads| options(Reduce::On, Search::Bfs, threads));
    by_time.monitor = Monitor::expiring(POLLS_FOR_SEVERAL, true);
    by_states.limits.max_states = 12_000;
    for options in [by_time, by_states] {
        let found = explore(&network, &model, &options);
        assert!(found.endstates.len() > 1 && !found.is_complete());
        assert_lists_all("the counter", &found);
        assert_replays("the counter", &Oracle::new(&network, &model), &options, &found);
    }
}

fn ends_in(network: &Network, model: &Model, ordering: &[BankId]) -> usize {
    let oracle = Oracle::new(network, model);
    let state = oracle.replay(ordering).unwrap();
    assert!(oracle.steps(&state).is_empty());
    state.defaults().len()
}

#[test]
fn the_other_questions_keep_their_orderings() {
    let (model, options) = (Model::reversible(), options(Reduce::Auto, Search::Bfs, 1));
    let mut optima = Compared::at_least(20);
    let mut timings = Compared::at_least(500);
    let mut endstates = Compared::at_least(20);
    let mut sets = Compared::at_least(4);
    for (name, network) in networks().into_iter().take(4) {
        let ends_in =
            |ordering: &Option<Vec<_>>| ends_in(&network, &model, ordering.as_ref().expect(&name));
        at_each_poll(&options, true, |options| {
            let found = optimize(&network, &model, Goal::Most, options);
            optima.count_if(found.best.is_some());
            found
                .best
                .iter()
                .for_each(|best| assert_eq!(ends_in(&best.ordering), best.defaults.len()));
        });
        at_each_poll(&options, true, |options| {
            let found =
                strategy(&network, &model, network.find("u").unwrap_or(BankId::new(1)), options)
                    .unwrap();
            timings.count_if(found.any.best.is_some());
            let seen = [&found.any, &found.early, &found.late].map(|it| [&it.best, &it.worst]);
            seen.into_iter().flatten().flatten().for_each(|outcome| _ = ends_in(&outcome.ordering));
        });
        at_each_poll(&options, true, |options| {
            let found = equilibria::find(&network, &model, options);
            assert_eq!(&found.points + &found.continua, found.listed.len().into(), "{name}");
            let reached = found.listed.iter().flat_map(|it| &it.reach.endstates);
            endstates.count_if(reached.clone().next().is_some());
            reached.for_each(|end| assert_eq!(ends_in(&end.ordering), end.defaults.len()));
        });
    }
    let network = branching(3);
    at_each_poll(&options, true, |options| {
        let mut own = OutcomeOptions::default();
        own.search = options.clone();
        let found = outcomes(&network, &model, &own);
        assert_eq!(found.default_sets.len(), found.default_sets_found);
        sets.count_if(found.default_sets_found > 0);
        for set in &found.default_sets {
            assert_eq!(ends_in(&network, &model, set.ordering.as_ref().unwrap()), 3);
        }
    });
}

#[test]
fn every_timing_ends_in_the_monotone_model() {
    let is_complete = |network: &Network, options: &Options| {
        let found = strategy(network, &Model::monotone(), BankId::new(1), options).unwrap();
        let timings = [&found.any, &found.early, &found.late];
        assert_eq!(timings.map(|it| it.stabilizes()), [Verdict::Always; 3]);
        found.is_complete()
    };
    let mut options = options(Reduce::Auto, Search::Bfs, 1);
    at_each_poll(&options, false, |options| _ = is_complete(&figure("fig03"), options));
    options.monitor = Monitor::expiring(0, false);
    assert!(!is_complete(&branching(40), &options));
}

#[test]
fn a_stopped_playback_has_the_state_after_its_last_step() {
    let (network, model) = (figure("fig02"), Model::reversible());
    let ordering = ["u", "v"].map(|name| network.find(name).unwrap()).repeat(6);
    let system = System::new(&network, model.clone());
    at_each_poll(&Options::default(), true, |options| {
        let played = Playback::new(&network, &model, ordering.clone(), &[], options).unwrap();
        let (end, mut replay) = (played.reached(), Replay::new(&system).unwrap());
        ordering[..end.steps].iter().for_each(|&bank| _ = replay.step(bank));
        assert_eq!((&end.state, &end.updatable), (replay.state(), &replay.updatable().collect()));
        assert_eq!(end.stop_reason, (end.steps < 12).then_some(StopReason::Time));
        let mut shown = 0;
        let cut = played.show(|_, _| {
            shown += 1;
            ControlFlow::Continue(())
        });
        assert_eq!(cut, (shown < end.steps).then_some(StopReason::Time));
    });
}

#[test]
fn the_count_of_states_takes_in_every_part() {
    let options = options(Reduce::On, Search::Bfs, 1);
    let found = explore(&branching(5), &Model::reversible(), &options);
    assert!(options.monitor.states() >= found.states, "it began again for each");
}

/// A ring of ten banks, each of which either neighbour's default rescues, has 17 equilibria.
#[test]
fn a_stop_in_the_list_of_equilibria_keeps_their_count() {
    let mut circuit = Circuit::new("a ring");
    let banks = Vec::from_iter((0..10).map(|at| circuit.bank(format!("b{at}"))));
    for (at, &bank) in banks.iter().enumerate() {
        circuit.debt(bank, circuit.sink(), 1);
        [1, 9].into_iter().for_each(|step| circuit.receives_on(bank, banks[(at + step) % 10], 1));
    }
    let (mut network, mut options) = (circuit.build().unwrap(), Options::default());
    network.set_default_costs(DefaultCosts::new(Number::ZERO, Number::ZERO).unwrap());
    options.list = usize::MAX;
    let mut lengths = BTreeSet::new();
    at_each_poll(&options, true, |options| {
        let found = equilibria::find(&network, &Model::reversible(), options);
        assert!(!found.is_complete() || found.listed.len() == 17);
        if found.all_tried {
            assert_eq!(found.points, 17_u32.into());
            lengths.insert(found.listed.len());
        }
    });
    assert_eq!(lengths, BTreeSet::from_iter(1..=17));
}
