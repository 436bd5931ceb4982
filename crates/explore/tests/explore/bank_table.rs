//! The per-bank table against the balance sheets of all the oracle's terminal states.

use seqclear_explore::{BankTable, Basis, Goal, Options, Reduce, Search, Span, explore, optimize};
use seqclear_model::{Bank, BankId, DefaultCosts, Model, Network, NetworkBuilder, Number};
use seqclear_oracle::cases::figure;
use seqclear_oracle::{Cap, Compared, Oracle, State, models, random, variant};

use crate::support::options;

fn equity(oracle: &Oracle, state: &State, bank: BankId) -> Option<Number> {
    oracle.equity(state, bank).map(Number::from)
}

#[track_caller]
fn assert_spans(case: &str, span: &Span, values: impl Iterator<Item = Number> + Clone) {
    let (low, high) = (values.clone().min().unwrap(), values.max().unwrap());
    assert!(span.range.contains(&low) && span.range.contains(&high), "{case}: {span:?}");
    assert!(!span.exact || span.range == (low..=high), "{case}: {span:?}");
}

/// Returns whether every figure is exact.
fn assert_holds(case: &str, table: &BankTable, oracle: &Oracle, ends: &[&State]) -> bool {
    assert_eq!(table.rows.len(), oracle.network().banks().len(), "{case}");
    for (bank, row) in oracle.network().bank_ids().zip(&table.rows) {
        let rates = ends.iter().map(|end| Number::from(&end.rates[bank.index()]));
        let (all, any) = (rates.clone().all(|r| !r.is_one()), rates.clone().any(|r| !r.is_one()));
        assert!(row.surely_defaults.is_none_or(|it| it == all), "{case}");
        assert!(row.possibly_defaults.is_none_or(|it| it == any), "{case}");
        assert_spans(case, &row.rate, rates);
        assert_eq!(row.equity.is_some(), equity(oracle, ends[0], bank).is_some(), "{case}");
        if let Some(span) = &row.equity {
            assert_spans(case, span, ends.iter().filter_map(|end| equity(oracle, end, bank)));
        }
    }
    table.rows.iter().all(|row| row.rate.exact && row.equity.iter().all(|span| span.exact))
}

fn table(network: &Network, model: &Model, options: &Options) -> BankTable {
    BankTable::of_exploration(network, model, &explore(network, model, options), options)
}

#[test]
fn figures_are_exact_after_a_whole_search_and_hold_after_any() {
    let (mut brief, cancelled) = (options(Reduce::On, Search::Bfs, 1), Options::default());
    brief.list = 1;
    cancelled.monitor.cancel();
    let mut cut = brief.clone();
    cut.limits.max_states = 2;
    let (mut bounded, mut frozen_apart) = (0, 0);
    let mut compared = Compared::at_least(1000);
    for (seed, (name, network)) in (0..).zip(random::networks(0..40)) {
        for model in models().map(|(_, model)| model).into_iter().chain([variant(seed)]) {
            let (case, oracle) = (format!("{name} under {model:?}"), Oracle::new(&network, &model));
            let Some(graph) = compared.some(oracle.explore(Cap::QUICK)) else { continue };
            let ends: Vec<&State> = graph.terminal_states().map(|at| &graph.states[at]).collect();
            let found = explore(&network, &model, &brief);
            let whole = BankTable::of_exploration(&network, &model, &found, &brief);
            if ends.is_empty() {
                assert!(matches!(whole.basis, Basis::Nothing | Basis::Enclosure), "{case}");
                continue;
            }
            assert_eq!(whole.basis, Basis::Endstates, "{case}");
            assert!(assert_holds(&case, &whole, &oracle, &ends), "{case}: {whole:?}");
            frozen_apart += usize::from(ends.len() > graph.endstates().len());

            let unrefined = BankTable::of_exploration(&network, &model, &found, &cancelled);
            for partial in [unrefined, table(&network, &model, &cut)] {
                bounded += usize::from(!assert_holds(&case, &partial, &oracle, &ends));
            }

            let worst = optimize(&network, &model, Goal::Most, &brief);
            let end = oracle.replay(worst.best.as_ref().unwrap().ordering.as_ref().unwrap());
            let one = BankTable::of_optimum(&network, &model, &worst, &brief);
            assert!(assert_holds(&case, &one, &oracle, &[&end.unwrap()]), "{case}");
        }
    }
    assert!(bounded >= 100 && frozen_apart >= 10, "{bounded} and {frozen_apart}");
}

#[test]
fn one_endstate_can_leave_two_equities_under_freezing() {
    // The buyer fails in any case, and its swap pays only if the reference has failed before it.
    let mut builder = NetworkBuilder::new();
    let seller = builder.bank(Bank::new("seller").with_assets(5)).unwrap();
    let [buyer, reference] = ["buyer", "reference"]
        .map(|name| builder.bank(Bank::new(name).with_external_liabilities(3)).unwrap());
    builder.swap(seller, buyer, reference, 2).unwrap();
    // An insolvent bank pays nothing, so its rate does not tell what it received.
    builder.default_costs(DefaultCosts::new(Number::ZERO, Number::ZERO).unwrap());
    let (network, model, options) =
        (builder.build().unwrap(), Model::monotone(), Options::default());
    assert_eq!(explore(&network, &model, &options).endstates.len(), 1);
    let span = table(&network, &model, &options).rows.swap_remove(seller.index()).equity.unwrap();
    assert_eq!((span.range, span.exact), (3.into()..=5.into(), true));
}

#[test]
fn too_many_endstates_leave_a_bound() {
    let equity_of_sink = |copies| {
        let mut builder = NetworkBuilder::new();
        let sink = builder.bank(Bank::new("sink")).unwrap();
        let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
        for copy in 0..copies {
            let [u, v] =
                ["u", "v"].map(|it| builder.bank(Bank::new(format!("{it}{copy}"))).unwrap());
            for (bank, other) in [(u, v), (v, u)] {
                builder.debt(bank, sink, 1).unwrap();
                builder.swap(source, bank, other, 1).unwrap();
            }
        }
        let mut table = table(&builder.build().unwrap(), &Model::reversible(), &Options::default());
        assert!(table.rows.iter().all(|row| row.rate.exact));
        let span = table.rows.swap_remove(sink.index()).equity.unwrap();
        (span.range, span.exact)
    };
    assert_eq!(equity_of_sink(6), (6.into()..=6.into(), true));
    assert_eq!(equity_of_sink(40), (0.into()..=80.into(), false));
}

#[test]
fn without_an_endstate_the_table_gives_the_limit_or_nothing() {
    let (model, options) = (Model::reversible(), Options::default());
    for (name, basis) in [("fig11", Basis::Limit), ("fig02", Basis::Nothing)] {
        let network = figure(name);
        let explored = table(&network, &model, &options);
        assert_eq!((explored.basis, explored.rows.is_empty()), (basis, basis == Basis::Nothing));
        assert!(explored.rows.iter().all(|row| row.rate.exact));
        let best = optimize(&network, &model, Goal::Fewest, &options);
        assert_eq!(BankTable::of_optimum(&network, &model, &best, &options), explored);
    }
}
