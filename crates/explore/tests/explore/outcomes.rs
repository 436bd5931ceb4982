//! `outcomes` on markets and formulas, and its witnesses against a replay.

use fastrand::Rng;
use seqclear_explore::{
    Basis, Fate, Goal, Options, OutcomeKind, OutcomeOptions, Outcomes, Playback, Reduce,
    StopReason, SweepOptions, Tuning, Witness, explore, optimize, outcomes, sweep,
};
use seqclear_gadgets::{self as gadgets, dealers};
use seqclear_model::{BankId, Model, Network, Number};
use seqclear_oracle::{cases, models};

use crate::support::{branching, shocked};

pub(crate) fn witnesses(found: &Outcomes) -> impl Iterator<Item = &Witness> {
    let at_rest = found.at_rest.iter().flat_map(|it| [&it.fewest, &it.most]);
    let extremes = [&found.fewest, &found.most].into_iter().chain(at_rest);
    extremes.flat_map(|extreme| &extreme.best).chain(&found.restless).chain(&found.default_sets)
}

/// Replays as the command does: exactly while rates are short, and then on intervals.
pub(crate) fn assert_replays(network: &Network, model: &Model, witness: &Witness) {
    let (mut options, ordering) = (Options::default(), witness.ordering.clone().unwrap());
    (options.limits.max_bits, options.enclose) = (1000, true);
    let turns = witness.cycle.as_ref().map_or(&[][..], |cycle| &cycle.turns);
    let played = Playback::new(network, model, ordering, turns, &options).unwrap();
    let end = played.reached();
    assert_eq!(end.stop_reason, None, "{witness:?}");
    if let Some(looping) = &end.looping {
        let lasting = |it: &Witness| it.cycle.clone().map(|cycle| cycle.lasting);
        return assert_eq!((&looping.banks, lasting(looping)), (&witness.banks, lasting(witness)));
    }
    let defaults: Vec<BankId> = match &end.enclosure {
        Some(state) => state.defaults.iter().map(|&(bank, _)| bank).collect(),
        None => end.state.defaults().map(|(bank, _)| bank).collect(),
    };
    assert_eq!(defaults, witness.banks);
    assert!(end.is_stabilized() || witness.kind == OutcomeKind::Limit && end.limit.is_some());
}

fn bounds(found: &Outcomes) -> [usize; 2] {
    [found.fewest.bound, found.most.bound]
}

fn market() -> Network {
    shocked(dealers(30, 150, 9).unwrap(), 40)
}

#[test]
fn a_market_has_witnesses_that_replay_and_one_answer_on_any_threads() {
    for (name, model) in models() {
        let (network, mut options) = (market(), OutcomeOptions::default());
        (options.search.threads, options.search.list, options.samples) = (1, 3, Some(20));
        options.search.limits.max_states = 20_000;
        let found = outcomes(&network, &model, &options);
        assert!(witnesses(&found).count() > 0, "{name}");
        witnesses(&found).for_each(|it| assert_replays(&network, &model, it));
        let ([low, high], observed) = (bounds(&found), found.observed.as_ref().unwrap());
        assert!(observed.default_sets.iter().all(|(set, _)| (low..=high).contains(&set.len())));
        if model == Model::reversible() || model.is_monotone() {
            assert!(found.is_complete(), "{name}");
            options.search.threads = 3;
            assert_eq!(outcomes(&network, &model, &options), found, "{name}");
        }
    }
}

#[test]
fn a_limit_and_a_loop_are_outcomes() {
    let of = |figure| outcomes(&cases::figure(figure), &Model::reversible(), &Default::default());
    let converging = of("fig11");
    assert_eq!((bounds(&converging), converging.settles), ([3, 3], Some(true)));
    assert_eq!(converging.default_sets[0].kind, OutcomeKind::Limit);
    let looping = of("fig02");
    assert_eq!(
        (looping.stop_reason, bounds(&looping), looping.settles),
        (None, [2, 2], Some(false))
    );
    assert_eq!((looping.default_sets[0].kind, looping.at_rest), (OutcomeKind::Loop, None));
    let either = of("fig06");
    assert_eq!((bounds(&either), either.banks_with(Fate::Defaults)), ([1, 3], vec![]));
}

#[test]
fn the_counts_at_rest_are_those_of_all_once_every_ordering_is_proven_to_end() {
    let found = outcomes(&branching(40), &Model::reversible(), &Default::default());
    assert_eq!((found.stop_reason, bounds(&found), found.settles), (None, [40, 40], Some(true)));
}

#[test]
fn a_cancelled_search_still_has_its_bounds() {
    let options = OutcomeOptions::default();
    options.search.monitor.cancel();
    let found = outcomes(&market(), &Model::monotone(), &options);
    assert_eq!(found.stop_reason, Some(StopReason::Interrupted));
    assert!(bounds(&found)[1] < 30 && options.search.monitor.progress().is_some());
}

#[test]
fn a_search_that_stops_early_has_the_extremes_and_a_sweep_the_counts() {
    let (network, model) = (market(), Model::monotone());
    let counts = bounds(&outcomes(&network, &model, &Default::default()));
    let mut options = Options::default();
    (options.limits.max_bits, options.enclose, options.reduce) = (64, true, Reduce::Off);
    let found = explore(&network, &model, &options);
    assert_eq!(found.stop_reason, Some(StopReason::NumberSize));
    let outlook = found.outlook.unwrap();
    let seen = [&outlook.fewest, &outlook.most].map(|it| it.best.as_ref().unwrap().defaults.len());
    assert!(outlook.fewest.bound <= counts[0] && counts[0] <= seen[0], "{seen:?} and {counts:?}");
    assert!(seen[1] <= counts[1] && counts[1] <= outlook.most.bound, "{seen:?} and {counts:?}");

    for (model, basis) in [(model, Basis::Endstates), (Model::reversible(), Basis::Outcomes)] {
        let counts = bounds(&outcomes(&network, &model, &Default::default()));
        let mut swept = SweepOptions::default();
        (swept.shares, swept.search) = (vec![Number::ZERO], options.clone());
        let row = sweep(&network, &model, &swept).unwrap().rows.remove(0).summary.unwrap();
        assert_eq!(([row.exact_fewest(), row.exact_most()], row.basis), (counts.map(Some), basis));
    }
}

const VARIABLES: usize = 12;

fn formula(seed: u64) -> Vec<Vec<i32>> {
    let mut rng = Rng::with_seed(seed);
    let mut literal = || rng.i32(1..=VARIABLES as i32) * if rng.bool() { 1 } else { -1 };
    (0..70).map(|_| vec![literal(), literal(), literal()]).collect()
}

#[test]
fn a_limit_on_states_ends_the_rounds_at_the_same_point_on_any_threads() {
    let network = gadgets::maxsat(VARIABLES, &formula(0), gadgets::Goal::Most).unwrap();
    let (model, mut options) = (Model::monotone(), Options::default());
    let bounds_alone =
        Tuning { has_full_search: false, has_reduced_search: false, ..<_>::default() };
    options.tuning = bounds_alone.into();
    let whole = optimize(&network, &model, Goal::Most, &options);
    assert!(whole.is_complete());
    options.limits.max_states = 1;
    let cut = optimize(&network, &model, Goal::Most, &options);
    assert_eq!(cut.stop_reason, Some(StopReason::States));
    assert!(cut.bound >= whole.bound);
    // The limit is compared between rounds, so the threads cannot change where it stops.
    options.limits.max_states = whole.states / 2;
    let [one, three] = [1, 3].map(|threads| {
        options.threads = threads;
        optimize(&network, &model, Goal::Most, &options)
    });
    assert_eq!(one, three);
}

#[test]
fn formulas_have_their_maxsat_optimum_in_both_models() {
    for seed in 0..2 {
        let clauses = formula(seed);
        let satisfied = |bits: u32| {
            let is_true = |literal: &i32| (bits >> (literal.abs() - 1) & 1 == 1) == (*literal > 0);
            clauses.iter().filter(|clause| clause.iter().any(is_true)).count()
        };
        let optimum = (0..1 << VARIABLES).map(satisfied).max().unwrap();
        for (goal, kind, count) in [
            (Goal::Fewest, gadgets::Goal::Fewest, VARIABLES + clauses.len() - optimum),
            (Goal::Most, gadgets::Goal::Most, VARIABLES + optimum),
        ] {
            let network = gadgets::maxsat(VARIABLES, &clauses, kind).unwrap();
            let best = |threads| {
                let mut options = Options::default();
                options.threads = threads;
                optimize(&network, &Model::monotone(), goal, &options)
            };
            let alone = best(1);
            assert_eq!((alone.stop_reason, alone.bound), (None, Some(count)));
            assert_eq!(best(2), alone);
            let found = outcomes(&network, &Model::reversible(), &Default::default());
            assert_eq!((found.stop_reason, bounds(&found)[goal as usize]), (None, count));
        }
    }
}
