//! The symbolic search against the oracle, against the full search, and past what either can do.

use std::time::Duration;

use num_bigint::BigUint;
use seqclear_explore::{
    Engine, Goal, Monitor, Options, ReachMethod, Reduce, Search, StopReason, Verdict, explore,
    optimize, reach,
};
use seqclear_gadgets::{Branching, Circuit, quadratic};
use seqclear_model::{BankId, Comparison, Condition, DefaultCosts, Model, Network, Number};
use seqclear_oracle::cases::figure;
use seqclear_oracle::random::{market, switches, thresholds, union};
use seqclear_oracle::{Cap, Claim, Compared, Oracle, models, networks, seeds, variant};

use crate::agree::{Truth, assert_replays};
use crate::clock::assert_steady;
use crate::reach::{assert_witness_holds, truths};
use crate::stops::{assert_has_witnesses, at_each_poll};
use crate::support::{chain, options};
use crate::wired::wired;

fn symbolic() -> Options {
    let mut options = options(Reduce::Auto, Search::Bfs, 1);
    options.engine = Some(Engine::Symbolic);
    options
}

fn assert_agrees_under(model: impl Fn(u64) -> Model) {
    let [mut fractional, mut yes, mut no] = [4, 4, 10].map(|n| Compared::at_least(networks() / n));
    for (seed, truth) in truths(model) {
        let Truth { name, oracle, graph, .. } = &truth;
        let (network, model) = (oracle.network(), oracle.model());
        let found = truth.check_complete(&symbolic());
        assert_eq!(
            (found.engine, found.distribution.is_some(), found.reachable_states.is_some()),
            (Engine::Symbolic, true, true),
            "{name}"
        );
        let mut rates = graph.states.iter().flat_map(|state| &state.rates);
        fractional.count_if(rates.any(|rate| !rate.is_integer()));

        let (goal, extreme) =
            [(Goal::Fewest, &found.fewest), (Goal::Most, &found.most)][seed as usize % 2];
        let best = optimize(network, model, goal, &symbolic());
        let count = extreme.as_ref().map(|end| end.defaults.len());
        assert_eq!((best.bound, best.stop_reason), (count, None), "{name}");
        crate::optimize::assert_agrees(&truth, goal, &best);

        let claim = Claim::seeded(seed, graph);
        let case = &format!("{name} under {model:?}, {claim:?}");
        let reached = reach(network, model, &claim.condition(), &symbolic()).unwrap();
        let holds = (0..graph.states.len()).any(|at| claim.holds_at(graph, at));
        assert_eq!(
            (reached.reachable(), reached.method),
            (Some(holds), ReachMethod::Symbolic),
            "{case}"
        );
        assert_witness_holds(oracle, &claim, &reached, case);
        yes.count_if(holds);
        no.count_if(!holds);
    }
}

#[test]
fn small_networks_without_freezing() {
    models()[..3].iter().for_each(|(_, model)| assert_agrees_under(|_| model.clone()));
}

#[test]
fn small_networks_with_freezing() {
    models()[3..].iter().for_each(|(_, model)| assert_agrees_under(|_| model.clone()));
}

#[test]
fn variants_of_the_models() {
    assert_agrees_under(variant);
}

#[test]
fn larger_networks_agree_with_the_full_search() {
    let (mut full, mut symbolic) = (options(Reduce::Off, Search::Bfs, 1), symbolic());
    (full.limits.max_states, full.limits.max_bits, full.list, symbolic.list) = (20_000, 24, 1, 5);
    let mut compared = Compared::at_least(40);
    for seed in seeds(90) {
        let (name, model) = &models()[seed as usize / 3 % 7 % 6];
        let size = if model.freezes() { 7 } else { 13 };
        let network =
            if seed % 3 == 0 { wired(seed, 7) } else { switches(seed, size, seed % 3 == 1) };
        let expected = explore(&network, model, &full);
        let Some(expected) = compared.some(expected.is_complete().then_some(expected)) else {
            continue;
        };
        let found = explore(&network, model, &symbolic);
        assert_replays(name, &Oracle::new(&network, model), &symbolic, &found);
        let [found, expected] = [found, expected].map(|it| {
            let banks = it.outlook.map(|outlook| outlook.banks);
            (it.stabilizes, it.fair_loop, it.reachable_states, it.distribution, banks)
        });
        assert_eq!(found, expected, "seed {seed} under {name}");
    }
}

#[test]
fn threshold_networks_agree_with_the_oracle_and_the_full_search() {
    let (mut full, mut symbolic) = (options(Reduce::Off, Search::Bfs, 1), symbolic());
    (full.list, symbolic.list) = (1, 5);
    for seed in seeds(60) {
        let (name, model) = &models()[[0, 0, 0, 5, 2][seed as usize % 5]];
        if let Some(truth) = Truth::new(name, &thresholds(seed, 6, true), model, Cap::QUICK) {
            truth.check_complete(&self::symbolic());
        }
        let network = thresholds(seed, 13, seed % 2 == 0);
        let [found, expected] = [&symbolic, &full].map(|it| explore(&network, model, it));
        assert_replays(name, &Oracle::new(&network, model), &symbolic, &found);
        let [found, expected] = [found, expected]
            .map(|it| (it.stabilizes, it.fair_loop, it.reachable_states, it.distribution));
        assert_eq!(found, expected, "seed {seed} under {name}");
    }
}

#[test]
fn the_schedule_counts_the_states_of_forty_threshold_banks() {
    let (model, options) = (Model::reversible(), Options::default());
    for seed in 100..104 {
        let network = thresholds(seed, 38, seed % 2 == 0);
        let found = explore(&network, &model, &options);
        assert!(found.is_complete() && found.reachable_states.is_some(), "seed {seed}");
        assert_replays("thresholds", &Oracle::new(&network, &model), &options, &found);
    }
}

/// Each bank survives once half of all have defaulted.
fn half_of(size: usize) -> Network {
    let mut circuit = Circuit::new("half of them");
    let banks = Vec::from_iter((0..size).map(|at| circuit.bank(format!("b{at}"))));
    for &bank in &banks {
        circuit.debt(bank, circuit.sink(), size as i64 / 2);
        for &other in banks.iter().filter(|&&other| other != bank) {
            circuit.receives_on(bank, other, 1);
        }
    }
    let mut network = circuit.build().unwrap();
    network.set_default_costs(DefaultCosts::new(Number::ZERO, Number::ZERO).unwrap());
    network
}

#[test]
fn the_monotone_model_does_not_tell_the_orders_of_defaults_apart() {
    let (network, model, options) = (half_of(24), Model::monotone(), Options::default());
    let found = explore(&network, &model, &options);
    let ways = (0..12_u64).fold(1, |ways, k| ways * (24 - k) / (k + 1));
    assert!(found.is_complete());
    assert_replays("half of 24", &Oracle::new(&network, &model), &options, &found);
    assert_eq!(
        (found.distribution, found.reachable_states),
        (Some([(12, ways.into())].into()), None)
    );
    assert_eq!(optimize(&network, &model, Goal::Most, &options).bound, Some(12));

    // Where they are counted, the states are the orders of up to three defaults.
    let found = explore(&half_of(6), &model, &symbolic());
    assert_eq!(found.reachable_states, Some((1 + 6 + 6 * 5 + 6 * 5 * 4_u32).into()));
}

/// Neighbours in a ring rescue each other. Its states are the independent sets of the ring, which the
/// Lucas numbers count, and its endstates the maximal ones, which the Perrin numbers count.
fn ring(size: usize) -> Network {
    let mut circuit = Circuit::new("a ring of rescues");
    let banks = Vec::from_iter((0..size).map(|at| circuit.bank(format!("b{at}"))));
    for (at, &bank) in banks.iter().enumerate() {
        circuit.debt(bank, circuit.sink(), 1);
        circuit.receives_on(bank, banks[(at + 1) % size], 1);
        circuit.receives_on(bank, banks[(at + size - 1) % size], 1);
    }
    circuit.build().unwrap()
}

#[test]
fn the_schedule_counts_a_ring_whose_numbers_pass_128_bits() {
    let (network, model, options) = (ring(200), Model::reversible(), Options::default());
    let found = explore(&network, &model, &options);
    let [mut lucas, mut perrin] = [&[2_u8, 1][..], &[3, 0, 2]]
        .map(|first| Vec::from_iter(first.iter().map(|&it| BigUint::from(it))));
    for at in 0..200 {
        lucas.push(&lucas[at] + &lucas[at + 1]);
        perrin.push(&perrin[at] + &perrin[at + 1]);
    }
    assert_eq!(
        (found.engine, found.stabilizes, found.states),
        (Engine::Symbolic, Verdict::Always, 1)
    );
    assert_eq!(found.reachable_states.as_ref(), Some(&lucas[200]));
    assert_eq!(found.endstate_count.as_ref(), Some(&perrin[200]));
    let counts = [&found.fewest, &found.most].map(|end| end.as_ref().unwrap().defaults.len());
    assert_eq!((counts, found.shortest), ([67, 100], Some(67)));
}

#[test]
fn the_schedule_rules_a_condition_out_where_paths_keep_meeting() {
    let too_many = Condition::defaults(Comparison::Greater, 20);
    let found = reach(&ring(40), &Model::reversible(), &too_many, &Options::default()).unwrap();
    assert_eq!((found.reachable(), found.method), (Some(false), ReachMethod::Symbolic));
}

#[test]
fn the_schedule_leaves_alone_what_is_small_falls_apart_or_is_to_be_explicit() {
    let (model, mut explicit) = (Model::reversible(), Options::default());
    let apart = union(&vec![ring(6); 10]);
    for network in [ring(20), apart, seqclear_gadgets::counter(3).unwrap()] {
        let found = explore(&network, &model, &explicit);
        assert_eq!((found.engine, found.is_complete()), (Engine::Explicit, true));
    }
    explicit.engine = Some(Engine::Explicit);
    let [chosen, found] = [&Options::default(), &explicit].map(|it| explore(&ring(25), &model, it));
    assert_eq!((chosen.engine, found.engine), (Engine::Symbolic, Engine::Explicit));
    assert_eq!(chosen.distribution, found.distribution);
}

#[test]
fn a_small_part_has_its_say_before_a_hard_one() {
    let beside = |name| union(&[switches(1, 400, true), figure(name)]);
    let mut options = Options::default();
    let found = explore(&beside("fig02"), &Model::reversible(), &options);
    assert_eq!(
        (found.stabilizes, found.engine, found.is_complete()),
        (Verdict::Never, Engine::Explicit, true)
    );
    options.monitor = Monitor::expiring(40_000, true);
    let found = explore(&beside("fig05"), &Model::reversible(), &options);
    assert_eq!((found.stabilizes, found.stop_reason), (Verdict::Sometimes, Some(StopReason::Time)));
}

#[test]
fn a_list_without_end_does_not_cost_the_verdict() {
    let mut options = options(Reduce::Auto, Search::Bfs, 1);
    options.monitor = Monitor::expiring(20_000, true);
    let found = explore(&ring(60), &Model::reversible(), &options);
    assert_eq!((found.stabilizes, found.stop_reason), (Verdict::Always, Some(StopReason::Time)));
    assert!(found.endstates.len() > 100 && found.fewest.is_some());
}

#[test]
fn banks_may_take_more_rates_than_two() {
    let mut options = symbolic();
    options.list = 1;
    let found = explore(&quadratic(8).unwrap(), &Model::reversible(), &options);
    // With k of the w in default, v has seen j <= k of them, and each u any number up to j.
    let (mut expected, mut ways) = (BigUint::ZERO, BigUint::from(1_u8));
    for k in 0..=8_u32 {
        expected += &ways * (0..=k).map(|j| BigUint::from(j + 1).pow(8)).sum::<BigUint>();
        ways = ways * (8 - k) / (k + 1);
    }
    assert_eq!((found.engine, found.reachable_states), (Engine::Symbolic, Some(expected)));
}

#[test]
fn a_bank_may_read_forty_others() {
    let mut circuit = Circuit::new("a vote");
    let reader = circuit.bank("reader");
    circuit.debt(reader, circuit.sink(), 20);
    for at in 0..40 {
        let gadget = Branching::new(&mut circuit, &format!("u{at}"), &format!("v{at}"));
        circuit.receives_on(reader, gadget.u, 1);
    }
    let mut options = symbolic();
    options.list = 1;
    let found = explore(&circuit.build().unwrap(), &Model::reversible(), &options);
    // The reader defaults unless twenty of the u do: in half of the ways that are no tie.
    let ties = (0..20_u64).fold(1, |ways, k| ways * (40 - k) / (k + 1));
    let fewer: u64 = ((1 << 40) - ties) / 2;
    let expected = [(40, (fewer + ties).into()), (41, fewer.into())];
    assert_eq!((found.engine, found.distribution), (Engine::Symbolic, Some(expected.into())));
}

#[test]
fn frozen_swaps_take_nodes_only_for_the_combinations_that_arise() {
    let mut options = symbolic();
    options.limits.max_states = 400_000;
    let truth = Truth::new("market", &market(21_901), &Model::monotone(), Cap::QUICK).unwrap();
    assert_eq!(truth.check_complete(&options).engine, Engine::Symbolic);
}

#[test]
fn the_explicit_search_answers_where_it_does_not_apply() {
    let (model, mut options) = (Model::reversible(), symbolic());
    let converging = explore(&figure("fig11"), &model, &options);
    assert_eq!(converging, explore(&figure("fig11"), &model, &Options::default()));
    options.reduce = Reduce::Off;
    let found = explore(&ring(10), &model, &options);
    assert_eq!((found.engine, found.states), (Engine::Explicit, 123));
    options.reduce = Reduce::Auto;
    let large = explore(&chain(5000), &model, &options);
    assert_eq!((large.engine, large.is_complete()), (Engine::Explicit, true));
    options.limits.max_address_space = 1 << 30;
    assert_eq!(explore(&ring(10), &model, &options).engine, Engine::Explicit);
}

#[test]
fn each_limit_gives_a_partial_report() {
    let (network, model) = (switches(1, 400, true), Model::reversible());
    let limited = |limit: fn(&mut Options)| {
        let mut options = symbolic();
        limit(&mut options);
        let best = optimize(&network, &model, Goal::Most, &options);
        assert!(!best.is_complete() && best.bound.is_some());
        let found = explore(&network, &model, &options);
        assert_eq!((found.stabilizes, found.reachable_states), (Verdict::Unknown, None));
        found.stop_reason
    };
    assert_eq!(limited(|it| it.limits.max_states = 50_000), Some(StopReason::States));
    assert_eq!(limited(|it| it.limits.max_memory = 1), Some(StopReason::Memory));
    assert_eq!(limited(|it| it.monitor.cancel()), Some(StopReason::Interrupted));
    assert_eq!(
        limited(|it| it.limits.timeout = Duration::from_millis(300)),
        Some(StopReason::Time)
    );
}

#[test]
fn no_stop_makes_a_claim_false() {
    let network = union(&[figure("fig03"), figure("fig05"), figure("fig06")]);
    for (network, model) in [(&network, Model::reversible()), (&figure("fig06"), Model::monotone())]
    {
        let truth = Truth::new("stopped", network, &model, Cap::default()).unwrap();
        at_each_poll(&symbolic(), true, |it| assert_has_witnesses("stopped", &truth.check(it)));
    }
}

#[test]
fn a_complete_report_is_the_same_under_any_timeout() {
    let (network, model) = (switches(3, 22, false), Model::reversible());
    assert_eq!(explore(&network, &model, &Options::default()).engine, Engine::Symbolic);
    assert_steady("switches", |it| {
        Some(explore(&network, &model, it)).filter(|it| it.is_complete())
    });
    let both = Condition::all([0, 1].map(|at| Condition::in_default(BankId::new(at))));
    assert_steady("a condition", |options| {
        let mut options = options.clone();
        options.engine = Some(Engine::Symbolic);
        reach(&network, &model, &both, &options).ok().filter(|it| it.stop_reason.is_none())
    });
}

/// The three banks loop only while z keeps silent.
#[test]
fn merged_states_without_a_count_still_show_that_every_fair_ordering_ends() {
    let (_, model) = models().into_iter().find(|(name, _)| *name == "smart-freeze").unwrap();
    let mut circuit = Circuit::new("a loop that is not fair");
    let [u, w, z] = ["u", "w", "z"].map(|name| circuit.bank(name));
    for (debtor, creditor) in [(w, u), (u, circuit.sink()), (z, circuit.sink())] {
        circuit.debt(debtor, creditor, 1);
    }
    [u, z].into_iter().for_each(|reference| circuit.receives_on(w, reference, 1));
    let mut network = union(&[half_of(24), circuit.build().unwrap()]);
    network.set_default_costs(DefaultCosts::new(Number::ZERO, Number::ZERO).unwrap());
    let mut options = symbolic();
    options.list = 1;
    let found = explore(&network, &model, &options);
    assert_eq!((found.stabilizes, found.fair_loop), (Verdict::Sometimes, Some(false)));
    assert_eq!((found.reachable_states, found.other_outcomes), (None, None));
}
