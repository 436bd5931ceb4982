//! Outcomes against the oracle, and their witnesses against a replay.

use std::collections::BTreeSet;

use fastrand::Rng;
use seqclear_explore::{
    Basis, Covers, Fate, Goal, Options, OutcomeKind, OutcomeOptions, Outcomes, Playback, Reduce,
    StopReason, SweepOptions, Witness, explore, optimize, outcomes, sweep,
};
use seqclear_gadgets::{self as gadgets, dealers};
use seqclear_model::{Bank, BankId, Model, Network, NetworkBuilder, Number, System};
use seqclear_oracle::{Cap, Compared, cases, models, networks, random, variant};

use crate::agree::Truth;
use crate::reductions::small;
use crate::support::shocked;

fn witnesses(found: &Outcomes) -> impl Iterator<Item = &Witness> {
    let extremes = found.fewest.iter().chain(&found.most).flat_map(|extreme| &extreme.best);
    extremes.chain(&found.default_sets)
}

/// Replays as the command does: exactly while rates are short, and then on intervals.
fn assert_replays(system: &System, witness: &Witness) {
    let (mut options, ordering) = (Options::default(), witness.ordering.clone().unwrap());
    (options.limits.max_bits, options.enclose) = (1000, true);
    let played = Playback::new(system.network(), system.model(), ordering, &options).unwrap();
    let end = played.reached();
    assert_eq!(end.stop_reason, None);
    let defaults: Vec<BankId> = match &end.enclosure {
        Some(state) => state.defaults.iter().map(|&(bank, _)| bank).collect(),
        None => end.state.defaults().map(|(bank, _)| bank).collect(),
    };
    assert_eq!(defaults, witness.banks);
    assert!(end.is_stabilized() || witness.kind == OutcomeKind::Limit && end.limit.is_some());
}

fn bounds(found: &Outcomes) -> Option<[usize; 2]> {
    Some([found.fewest.as_ref()?.bound, found.most.as_ref()?.bound])
}

#[test]
fn small_networks_agree_with_the_oracle_and_bounds_hold_at_any_limit() {
    let mut cut = 0;
    let mut bounded = Compared::at_least(2 * networks());
    let mut compared = Compared::at_least(networks() * 5 / 4);
    for seed in 0..2 * networks() as u64 {
        let network = if seed % 3 == 0 { random::market(seed) } else { small(seed).1 };
        let model = models().get(seed as usize % 7).map_or(variant(seed), |(_, m)| m.clone());
        let truth = Truth::new("", &network, &model, Cap::QUICK);
        let Some(truth) = compared.some(truth) else { continue };
        let set = |end: &seqclear_oracle::Defaults| end.iter().map(|it| it.0).collect();
        let sets: BTreeSet<Vec<BankId>> = truth.endstates.keys().map(set).collect();
        let counts = sets.iter().map(Vec::len).min().zip(sets.iter().map(Vec::len).max());
        for max_states in [u64::MAX, 1 + seed % 20] {
            let mut options = OutcomeOptions::default();
            (options.search.limits.max_states, options.search.threads) = (max_states, 1);
            let found = outcomes(&network, &model, &options);
            let case = format!("seed {seed} under {model:?}: {found:?}");
            for witness in witnesses(&found) {
                assert!(sets.contains(&witness.banks), "{case}");
                let end = truth.oracle.replay(witness.ordering.as_ref().unwrap()).unwrap();
                assert_eq!(set(&end.defaults()), witness.banks, "{case}");
                let is_end = truth.oracle.steps(&end).is_empty();
                assert!(is_end || witness.kind == OutcomeKind::Limit, "{case}");
            }
            let is_fair = truth.graph.has_fair_loop();
            assert!(found.settles.is_none_or(|settles| settles != is_fair), "{case}");
            if max_states == u64::MAX {
                assert!(found.is_complete() && found.covers == Covers::All, "{case}");
                assert_eq!(bounds(&found), counts.map(<[_; 2]>::from), "{case}");
            }
            cut += usize::from(!found.is_complete());
            let counts = counts.filter(|_| found.covers == Covers::All);
            let Some((fewest, most)) = bounded.some(counts) else {
                continue;
            };
            let [low, high] = bounds(&found).expect(&case);
            assert!(low <= fewest && most <= high, "{case}");
            for (bank, own) in network.bank_ids().zip(&found.banks) {
                let fate = match sets.iter().filter(|set| set.contains(&bank)).count() {
                    0 => Fate::Survives,
                    all if all == sets.len() => Fate::Defaults,
                    _ => Fate::DependsOnOrder,
                };
                assert!(
                    own.fate == fate || own.fate == Fate::Undecided && max_states < 99,
                    "{case}"
                );
                for end in truth.endstates.keys() {
                    let rate =
                        end.iter().find(|it| it.0 == bank).map_or(Number::ONE, |it| (&it.1).into());
                    assert!(own.proven.as_ref().unwrap().rate.contains(&rate), "{case}");
                }
            }
        }
    }
    assert!(cut > networks() / 50, "only {cut} were cut short");
}

fn market() -> Network {
    shocked(dealers(30, 150, 9).unwrap(), 40)
}

#[test]
fn a_market_has_witnesses_that_replay_and_one_answer_on_any_threads() {
    for (name, model) in models() {
        let (network, mut options) = (market(), OutcomeOptions::default());
        (options.search.threads, options.search.list, options.samples) = (1, 3, 20);
        options.search.limits.max_states = 3000;
        let found = outcomes(&network, &model, &options);
        assert!(witnesses(&found).count() > 0, "{name}");
        witnesses(&found).for_each(|it| assert_replays(&System::new(&network, model.clone()), it));
        let ([low, high], observed) = (bounds(&found).unwrap(), found.observed.as_ref().unwrap());
        assert!(observed.default_sets.iter().all(|(set, _)| (low..=high).contains(&set.len())));
        if model == Model::reversible() || model.is_monotone() {
            assert!(found.is_complete(), "{name}");
            options.search.threads = 3;
            assert_eq!(outcomes(&network, &model, &options), found, "{name}");
        }
    }
}

#[test]
fn a_limit_is_an_outcome_and_a_loop_is_none() {
    let of = |figure| outcomes(&cases::figure(figure), &Model::reversible(), &Default::default());
    let converging = of("fig11");
    assert_eq!((bounds(&converging), converging.settles), (Some([3, 3]), Some(true)));
    assert_eq!(converging.default_sets[0].kind, OutcomeKind::Limit);
    let looping = of("fig02");
    assert_eq!((looping.stop_reason, bounds(&looping), looping.settles), (None, None, Some(false)));
}

#[test]
fn amounts_beyond_floats_are_searched_exactly() {
    let (mut builder, huge) = (NetworkBuilder::new(), "1e400".parse::<Number>().unwrap());
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let [u, v] = ["u", "v"]
        .map(|it| builder.bank(Bank::new(it).with_external_liabilities(huge.clone())).unwrap());
    builder.swap(source, u, v, huge.clone()).unwrap();
    builder.swap(source, v, u, huge).unwrap();
    let found = outcomes(&builder.build().unwrap(), &Model::monotone(), &Default::default());
    assert_eq!((found.stop_reason, bounds(&found)), (None, Some([1, 1])));
    assert_eq!(found.banks_with(Fate::DependsOnOrder), [u, v]);
}

#[test]
fn a_cancelled_search_still_has_its_bounds() {
    let options = OutcomeOptions::default();
    options.search.monitor.cancel();
    let found = outcomes(&market(), &Model::monotone(), &options);
    assert_eq!(found.stop_reason, Some(StopReason::Interrupted));
    assert!(bounds(&found).unwrap()[1] < 30 && options.search.monitor.progress().is_some());
}

#[test]
fn a_search_that_stops_early_has_the_extremes_and_a_sweep_the_counts() {
    let (network, model) = (market(), Model::monotone());
    let counts = bounds(&outcomes(&network, &model, &Default::default())).unwrap();
    let mut options = Options::default();
    (options.limits.max_bits, options.enclose, options.reduce) = (64, true, Reduce::Off);
    let found = explore(&network, &model, &options);
    assert_eq!(found.stop_reason, Some(StopReason::NumberSize));
    let outlook = found.outlook.unwrap();
    let seen = [&outlook.fewest, &outlook.most].map(|it| it.best.as_ref().unwrap().defaults.len());
    assert!(outlook.fewest.bound <= counts[0] && counts[0] <= seen[0], "{seen:?} and {counts:?}");
    assert!(seen[1] <= counts[1] && counts[1] <= outlook.most.bound, "{seen:?} and {counts:?}");

    for (model, basis) in [(model, Basis::Endstates), (Model::reversible(), Basis::Outcomes)] {
        let counts = bounds(&outcomes(&network, &model, &Default::default())).unwrap();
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
fn a_round_that_is_cut_short_makes_no_optimum_complete() {
    let network = gadgets::maxsat(VARIABLES, &formula(0), gadgets::Goal::Most).unwrap();
    let (model, mut options) = (Model::monotone(), Options::default());
    let whole = optimize(&network, &model, Goal::Most, &options);
    assert!(whole.is_complete());
    options.limits.max_states = whole.states - 1;
    let cut = optimize(&network, &model, Goal::Most, &options);
    assert_eq!(cut.stop_reason, Some(StopReason::States));
    assert!(cut.bound >= whole.bound);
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
            assert_eq!((found.stop_reason, bounds(&found).unwrap()[goal as usize]), (None, count));
        }
    }
}
