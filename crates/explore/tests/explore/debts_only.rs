//! The shortcut for networks without swaps.

use fastrand::Rng;
use seqclear_explore::{Reduce, Search, StopReason, Verdict, explore};
use seqclear_model::{Bank, Model, Network, NetworkBuilder, Rule};
use seqclear_oracle::cases::{figure, named};
use seqclear_oracle::random::{Family, real};
use seqclear_oracle::{Cap, Compared, Oracle, State, models, seeds, to_json};

use crate::agree::{assert_replays, exact};
use crate::support::{chain, options};

fn greatest_clearing_vector(network: &Network) -> State {
    let smart = Oracle::new(network, &Model::new(Rule::Smart));
    State { rates: smart.targets(&smart.initial_state()), frozen: Vec::new(), times: Vec::new() }
}

#[test]
fn the_shortcut_agrees_with_the_search() {
    let (shortcut, mut search) =
        (options(Reduce::On, Search::Bfs, 1), options(Reduce::Off, Search::Bfs, 1));
    (search.limits.max_states, search.limits.max_bits) = (5_000, 64);
    let (mut converging, mut ending) = (0, 0);
    for network in (0..150).map(|seed| Family::DebtOnly.network(seed)) {
        let cleared = greatest_clearing_vector(&network).defaults();
        for (_, model) in models() {
            let name = format!("{model} on {}", to_json(&network));
            let [found, searched] = [&shortcut, &search].map(|o| explore(&network, &model, o));
            assert_replays(&name, &Oracle::new(&network, &model), &shortcut, &found);
            assert!(found.is_complete() && found.reduced, "{name}");
            assert!(searched.loops.is_empty(), "{name}");
            if let Some(limit) = &found.limit {
                converging += 1;
                assert_eq!((found.stabilizes, model.rule()), (Verdict::Never, Rule::Plain));
                assert_eq!(exact(limit), cleared, "{name}");
                assert!(!searched.is_complete() && searched.endstates.is_empty(), "{name}");
            } else {
                ending += 1;
                assert_eq!([found.stabilizes, searched.stabilizes], [Verdict::Always; 2], "{name}");
                for endstates in [found.endstates, searched.endstates] {
                    let rates: Vec<_> =
                        endstates.iter().map(|end| exact(end.defaults.exact().unwrap())).collect();
                    assert_eq!(rates, std::slice::from_ref(&cleared), "{name}");
                }
            }
        }
    }
    assert!(converging >= 20 && ending >= 20, "{converging} converge and {ending} end");
}

/// No search finishes where an ordering is infinite, so its first states stand in for it.
#[test]
fn with_senior_liabilities_the_verdict_fits_the_search() {
    let (shortcut, model) = (options(Reduce::On, Search::Bfs, 1), Model::reversible());
    let [mut always, mut sometimes, mut never] = [100, 2, 10].map(Compared::at_least);
    for seed in seeds(600) {
        let plain = if seed % 2 == 0 { Family::DebtOnly.network(seed) } else { ring(seed) };
        let (network, mut shortcut) = (real(&plain, seed), shortcut.clone());
        (shortcut.limits.max_states, shortcut.limits.max_bits) = (2_000, 128);
        let (name, oracle) = (to_json(&network).to_string(), Oracle::new(&network, &model));
        let found = explore(&network, &model, &shortcut);
        assert_replays(&name, &oracle, &shortcut, &found);

        // Taking turns is fair, and so ends unless no ordering does.
        let (mut state, cleared) = (oracle.initial_state(), greatest_clearing_vector(&network));
        for bank in network.bank_ids().collect::<Vec<_>>().into_iter().cycle().take(400) {
            state.rates[bank.index()] = oracle.targets(&state).swap_remove(bank.index());
            if state.rates == cleared.rates || state.rates[bank.index()].denom().bits() > 200 {
                break;
            }
        }
        assert_eq!(found.stabilizes == Verdict::Never, state.rates != cleared.rates, "{name}");
        let graph = oracle.explore(Cap::QUICK);
        assert!(graph.is_none() || found.stabilizes == Verdict::Always, "{name}");
        if found.stabilizes == Verdict::Always && graph.is_none() {
            let mut search = options(Reduce::Off, Search::Bfs, 1);
            (search.limits.max_states, search.limits.max_bits) = (200_000, 400);
            assert!(explore(&network, &model, &search).is_complete(), "{name}");
        }
        always.count_if(found.stabilizes == Verdict::Always);
        sometimes.count_if(found.stabilizes == Verdict::Sometimes);
        never.count_if(found.stabilizes == Verdict::Never);
    }
}

/// Three banks that owe each other, and a fourth that owes them.
fn ring(seed: u64) -> Network {
    let (rng, mut builder) = (&mut Rng::with_seed(seed), NetworkBuilder::new());
    let banks = [0, 1, 2, 3].map(|at| {
        let bank = Bank::new(format!("b{at}")).with_assets(rng.i64(0..=1));
        builder.bank(bank.with_external_liabilities(rng.i64(0..=2))).unwrap()
    });
    for (debtor, creditor) in [(0, 1), (1, 2), (2, 0), (3, rng.usize(..3))] {
        builder.debt(banks[debtor], banks[creditor], rng.i64(2..=4)).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn figure_11_converges_without_arriving() {
    let network = figure("fig11");
    let found = explore(&network, &Model::reversible(), &Default::default());
    assert_eq!((found.stop_reason, found.stabilizes), (None, Verdict::Never));
    assert_eq!((found.fair_loop, found.loops.len()), (Some(false), 0));
    let limit = ["u", "v", "w"].map(|bank| (bank.to_owned(), "0".to_owned()));
    assert_eq!(named(&network, &found.limit.unwrap()), limit.into());
}

#[test]
fn the_shortcut_answers_where_a_search_cannot() {
    // Under the smart rule these banks can default in any order: 2^60 states.
    let (network, model) = (chain(60), Model::new(Rule::Smart));
    let mut options = options(Reduce::Auto, Search::Bfs, 1);
    options.limits.max_states = 1_000;
    let found = explore(&network, &model, &options);
    assert_replays("a chain", &Oracle::new(&network, &model), &options, &found);
    assert_eq!((found.stop_reason, found.stabilizes), (None, Verdict::Always));
    assert_eq!(found.most.unwrap().defaults.len(), 60);

    options.reduce = Reduce::Off;
    assert_eq!(explore(&network, &model, &options).stop_reason, Some(StopReason::States));
}
