//! Lists of equilibria against the naive explorer, and against trying every point of a grid.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use seqclear_explore::equilibria::{
    Equilibria, Equilibrium, Reach, Relation, Unsolved, check, find,
};
use seqclear_explore::{Defaults, Options, Tuning};
use seqclear_model::{Bank, BankId, DefaultCosts, Model, Network, NetworkBuilder, Number, System};
use seqclear_oracle::{Cap, Compared, Graph, Oracle, cases, models, random, scaled, variant};

pub(crate) fn rates(network: &Network, defaults: &Defaults) -> Vec<Number> {
    let mut rates = vec![Number::ONE; network.banks().len()];
    defaults.iter().for_each(|(bank, rate)| rates[bank.index()] = rate.clone());
    rates
}

/// As the documentation defines an entry: by its constraints, and not by its ranges.
fn holds(entry: &Equilibrium, network: &Network, at: &[Number]) -> bool {
    let mut fixed = rates(network, &entry.defaults);
    let Some(continuum) = &entry.continuum else { return fixed == at };
    continuum.ranges.iter().for_each(|(bank, _)| fixed[bank.index()] = at[bank.index()].clone());
    let holds = fixed == at
        && continuum.constraints.iter().all(|constraint| {
            let terms = constraint.terms.iter().map(|(bank, weight)| weight * &at[bank.index()]);
            let sum = terms.fold(Number::ZERO, |sum, term| &sum + &term);
            match constraint.relation {
                Relation::Equal => sum == constraint.constant,
                Relation::AtMost => sum <= constraint.constant,
                Relation::Below => sum < constraint.constant,
            }
        });
    assert!(!holds || continuum.ranges.iter().all(|(bank, to)| to.contains(&at[bank.index()])));
    holds
}

/// For a rational point.
fn may_hold(entry: &Unsolved, at: &[Number]) -> bool {
    let within = |(bank, rate): (usize, &Number)| {
        let range = entry.ranges.iter().find(|range| range.0.index() == bank);
        range.map_or(rate.is_one(), |range| range.1.contains(rate))
    };
    !entry.irrational
        && at.iter().enumerate().all(within)
        && entry.in_default.iter().all(|bank| !at[bank.index()].is_one())
}

fn is_equilibrium(network: &Network, rates: &[Number]) -> bool {
    let oracle = Oracle::new(network, &Model::reversible());
    let mut state = oracle.initial_state();
    state.rates = rates.iter().map(Into::into).collect();
    oracle.steps(&state).is_empty()
}

fn everything(max_states: u64) -> Options {
    let mut options = Options::default();
    (options.list, options.threads) = (usize::MAX, 1);
    (options.limits.max_states, options.limits.max_bits) = (max_states, 256);
    options
}

/// Unit amounts and few assets, so that ties, closed cycles and continua are common.
pub(crate) fn degenerate(seed: u64) -> Network {
    let (rng, mut builder) = (&mut Rng::with_seed(seed), NetworkBuilder::new());
    let bank = |at| {
        let bank =
            Bank::new(format!("b{at}")).with_external_liabilities(i64::from(rng.u8(..3) > 0));
        builder.bank(bank.with_assets(Number::fraction(i64::from(rng.u8(..6) == 0), 2))).unwrap()
    };
    let mut banks: Vec<BankId> = (0..4).map(bank).collect();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    for _ in 0..rng.usize(2..=5) {
        rng.shuffle(&mut banks);
        let [a, b, c] = [banks[0], banks[1], banks[2]];
        match rng.u8(..8) {
            0 => builder.debt(a, b, 1).and_then(|()| builder.debt(b, a, 1)),
            1 | 2 => builder.swap(source, a, b, 1).and_then(|()| builder.swap(source, b, a, 1)),
            3 => builder.debt(a, b, 1),
            4 => builder.swap(source, a, b, rng.i64(1..=3)),
            5 => builder.swap(a, source, b, 1),
            6 => builder.swap(a, b, c, 1),
            // The two cancel, so that `b` does not depend on `a` after all.
            _ => builder.debt(a, b, 1).and_then(|()| builder.swap(source, b, a, 1)),
        }
        .unwrap();
    }
    let mut share = || Number::fraction(rng.i64(1..=5).min(2), 2);
    builder.default_costs(DefaultCosts::new(share(), share()).unwrap());
    builder.build().unwrap()
}

fn networks(seeds: u64) -> impl Iterator<Item = (String, Network)> {
    let degenerate = (0..5 * seeds).map(|seed| (format!("degenerate {seed}"), degenerate(seed)));
    let real = |seed| random::real(&self::degenerate(seed), seed);
    let degenerate =
        degenerate.chain((0..3 * seeds).map(move |seed| (format!("real {seed}"), real(seed))));
    let paper = cases::paper().into_iter().map(|case| (case.name, case.network));
    random::networks(0..seeds).chain(degenerate).chain(paper)
}

/// The finest grid on these banks' rates that has at most a few thousand points.
fn grid(network: &Network, banks: &[BankId]) -> impl Iterator<Item = Vec<Number>> {
    let fits = |steps: &usize| (steps + 1).checked_pow(banks.len() as u32) <= Some(2500);
    let steps = [12, 6, 4, 2].into_iter().find(fits).unwrap_or(1);
    (0..(steps + 1).pow(banks.len() as u32)).map(move |mut code| {
        let mut rates = vec![Number::ONE; network.banks().len()];
        for bank in banks {
            rates[bank.index()] = Number::fraction((code % (steps + 1)) as i64, steps as i64);
            code /= steps + 1;
        }
        rates
    })
}

/// Targets jump only through default costs, or where liabilities vanish. Without jumps there is an
/// equilibrium, by Brouwer's theorem.
fn is_continuous(network: &Network) -> bool {
    let system = System::new(network, Model::reversible());
    let has_no_jump = |bank| {
        let owed = system.balance_sheet(&system.initial_state(), bank).liabilities;
        owed > network.bank(bank).senior_liabilities
            && network.default_costs_of(bank) == DefaultCosts::default()
    };
    network.bank_ids().all(|bank| !system.can_default(bank) || has_no_jump(bank))
}

#[test]
fn a_point_of_the_grid_is_listed_exactly_if_it_is_an_equilibrium() {
    let (mut continua, mut unsolved, mut total) = (0, 0, 0);
    for (name, network) in networks(scaled(60)) {
        let found = find(&network, &Model::monotone(), &everything(10_000));
        assert!(found.all_tried, "{name}");
        assert_eq!(&found.points + &found.continua, found.listed.len().into(), "{name}");
        let plain = System::new(&network, Model::reversible());
        let banks = Vec::from_iter(network.bank_ids().filter(|&bank| plain.can_default(bank)));
        let mut state = plain.initial_state();
        for at in grid(&network, &banks) {
            banks.iter().for_each(|&bank| state.set_rate(bank, at[bank.index()].clone()));
            let listed = found.listed.iter().any(|entry| holds(entry, &network, &at));
            if plain.updatable(&state).unwrap().is_empty() {
                let open = found.unsolved.iter().any(|entry| may_hold(entry, &at));
                assert!(listed || open, "{name} lacks {at:?}");
            } else {
                assert!(!listed, "{name} lists {at:?}");
            }
        }
        points_check_and_are_listed_once(&name, &network, &found);
        assert!(
            !is_continuous(&network) || found.listed.len() + found.unsolved.len() > 0,
            "{name}"
        );
        continua += usize::from(found.continua.bits() > 0);
        unsolved += usize::from(!found.is_exhaustive());
        total += 1;
    }
    assert!(continua * 20 > total && unsolved * 5 < total, "{continua} and {unsolved} of {total}");
}

fn points_check_and_are_listed_once(name: &str, network: &Network, found: &Equilibria) {
    let size = |entry: &Equilibrium| {
        entry.defaults.len() + entry.continuum.as_ref().map_or(0, |all| all.ranges.len())
    };
    assert!(found.listed.is_sorted_by_key(size), "{name}");
    for entry in &found.listed {
        if let Some(continuum) = &entry.continuum {
            assert!(continuum.ranges.iter().all(|(_, to)| to.start() < to.end()), "{name}");
            continue;
        }
        let at = rates(network, &entry.defaults);
        assert!(is_equilibrium(network, &at), "{name}: {at:?}");
        let holding = found.listed.iter().filter(|other| holds(other, network, &at));
        assert_eq!(holding.count(), 1, "{name}: {at:?}");
    }
}

/// The reach holds true endstates with orderings that replay, and all of them if it says so.
fn agrees(reach: &Reach, expected: &BTreeSet<Vec<Number>>, oracle: &Oracle, name: &str) {
    let mut marked = BTreeSet::new();
    for endstate in &reach.endstates {
        let end = oracle.replay(endstate.ordering.as_deref().unwrap()).unwrap();
        let at = rates(oracle.network(), endstate.defaults.exact().unwrap());
        assert!(oracle.steps(&end).is_empty(), "{name}");
        assert_eq!(Vec::from_iter(end.rates.iter().map(Number::from)), at, "{name}");
        assert!(expected.contains(&at) && marked.insert(at), "{name}");
    }
    assert!(reach.more.is_none_or(|more| more == (marked != *expected)), "{name}");
}

fn endstates(graph: &Graph) -> BTreeSet<Vec<Number>> {
    let ends = graph.terminal_states().map(|end| &graph.states[end].rates);
    ends.map(|at| Vec::from_iter(at.iter().map(Number::from))).collect()
}

/// Every endstate that is an equilibrium has an entry. If the answer `is_whole`, all are marked.
pub(crate) fn assert_agrees(
    name: &str,
    oracle: &Oracle,
    graph: &Graph,
    found: &Equilibria,
    is_whole: bool,
) {
    let (network, ends) = (oracle.network(), endstates(graph));
    let mut stable = ends.clone();
    stable.retain(|at| is_equilibrium(network, at));
    let mut marked = BTreeSet::new();
    let mut compare = |reach: &Reach, holds: &dyn Fn(&[Number]) -> bool| {
        let expected = BTreeSet::from_iter(stable.iter().filter(|at| holds(at)).cloned());
        agrees(reach, &expected, oracle, name);
        assert!(reach.more.is_some() || !found.is_complete() && !is_whole, "{name}");
        marked.extend(expected);
    };
    found.listed.iter().for_each(|e| compare(&e.reach, &|at| holds(e, network, at)));
    let open = found.unsolved.iter().chain(&found.untried);
    open.for_each(|e| compare(&e.reach, &|at| may_hold(e, at)));
    assert!(found.stop_reason.is_none() || !is_whole, "{name}");
    assert_eq!(marked, stable, "{name}");
    assert!(found.endstate_count.as_ref().is_none_or(|n| *n == ends.len().into()));
    let other =
        found.other_endstate.as_ref().map(|other| rates(network, other.defaults.exact().unwrap()));
    assert!(other.iter().all(|at| ends.contains(at) && !stable.contains(at)), "{name}");
    assert!(other.is_some() || stable == ends || !is_whole, "{name}");
    points_check_and_are_listed_once(name, network, found);
}

#[test]
fn the_reachable_equilibria_are_the_oracles_endstates() {
    let mut compared = 0;
    for (seed, (name, network)) in networks(scaled(60) / 2).enumerate() {
        let some = [models()[0].1.clone(), models()[1 + seed % 5].1.clone(), variant(seed as u64)];
        for model in some {
            let (name, oracle) = (format!("{name}, {model:?}"), Oracle::new(&network, &model));
            let Some(graph) = oracle.explore(Cap::QUICK) else { continue };
            // Under a tight limit less is decided, but nothing wrongly.
            for (limit, is_whole) in [(10_000, true), (1 + seed as u64 % 8, false)] {
                let found = find(&network, &model, &everything(limit));
                assert_agrees(&name, &oracle, &graph, &found, is_whole);
            }
            for at in endstates(&graph).iter().take(2) {
                let checked = check(&network, &model, at, &everything(10_000)).unwrap();
                assert_eq!(checked.mismatches.is_empty(), is_equilibrium(&network, at), "{name}");
                assert!(
                    checked.reach.is_none_or(|reach| reach.reachable() == Some(true)),
                    "{name}"
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 5 * scaled(60), "{compared}");
}

/// Where the states are infinite the oracle cannot finish, but a bounded walk still finds endstates.
#[test]
fn an_endstate_among_infinitely_many_states_is_never_called_unreachable() {
    let (mut seen, mut decided) = (0, 0);
    for case in cases::unbounded() {
        let (network, oracle) = (&case.network, Oracle::new(&case.network, &Model::reversible()));
        let found = find(network, oracle.model(), &everything(300));
        decided += usize::from(found.stop_reason.is_none());
        for seed in 0..10 {
            let (mut rng, mut state) = (Rng::with_seed(seed), oracle.initial_state());
            for _ in 0..12 {
                state = rng.choice(oracle.steps(&state)).map_or(state, |step| step.1);
            }
            if oracle.steps(&state).is_empty() {
                let at = Vec::from_iter(state.rates.iter().map(Number::from));
                let solved = found.listed.iter().filter(|entry| holds(entry, network, &at));
                let open = found.unsolved.iter().filter(|entry| may_hold(entry, &at));
                let marks = Vec::from_iter(solved.map(|e| &e.reach).chain(open.map(|e| &e.reach)));
                assert!(!marks.is_empty(), "{}", case.name);
                assert!(
                    marks.iter().all(|reach| reach.reachable() != Some(false)),
                    "{}",
                    case.name
                );
                seen += 1;
            }
        }
    }
    assert!(seen > 10 && decided > 50, "{seen} endstates, {decided} networks decided");
}

fn tuned(change: impl FnOnce(&mut Tuning)) -> Options {
    let (mut options, mut tuning) = (everything(100_000), Tuning::default());
    change(&mut tuning);
    options.tuning = Arc::new(tuning);
    options
}

#[test]
fn diagrams_list_what_the_cases_do_and_reach_what_the_oracle_does() {
    let by_cases = tuned(|it| it.has_symbolic_search = false);
    let by_diagrams = tuned(|it| {
        it.diagram_banks = 1;
        (it.has_full_search, it.has_reduced_search, it.has_samples) = (false, false, false);
    });
    let [mut saved, mut decided] = [30, 150].map(Compared::at_least);
    let thresholds =
        (0..scaled(60)).map(|it| (format!("seed {it}"), random::thresholds(it, 6, true)));
    for (seed, (name, mut network)) in networks(scaled(60) / 2).chain(thresholds).enumerate() {
        // Some keep their costs, under which the diagrams must not miss a continuum.
        if seed % 4 < 3 {
            let alpha = Number::fraction(seed as i64 % 4, 2);
            network.set_default_costs(DefaultCosts::new(alpha, Number::ZERO).unwrap());
        }
        let model = &models()[[0, 0, 5, 1, 3][seed % 5]].1;
        let [found, expected] = [&by_diagrams, &by_cases].map(|it| find(&network, model, it));
        if expected.is_exhaustive() {
            let [found, expected] = [&found, &expected].map(|all| {
                let points = all.listed.iter().filter(|entry| entry.continuum.is_none());
                (BTreeSet::from_iter(points.map(|it| &it.defaults)), &all.points, &all.continua)
            });
            assert_eq!(found, expected, "{name}");
        }
        saved.count_if(found.cases < expected.cases);
        let oracle = Oracle::new(&network, model);
        if let Some(graph) = oracle.explore(Cap::QUICK) {
            assert_agrees(&name, &oracle, &graph, &found, false);
            decided.count_if(found.listed.iter().any(|it| it.reach.reachable() == Some(true)));
        }
    }
}

/// The rates of 0 and 1 are few enough to try them all.
#[test]
fn threshold_networks_have_the_equilibria_that_the_oracle_finds_stable() {
    for seed in 0..scaled(20) {
        let network = random::thresholds(seed, 9, seed % 2 == 0);
        let corner = |code: usize| {
            let rate = |bank: BankId| Number::from(i64::from(code >> bank.index() & 1 == 0));
            Vec::from_iter(network.bank_ids().map(rate))
        };
        let stable = (0..1 << 9).map(corner).filter(|at| is_equilibrium(&network, at));
        let (stable, mut options) = (BTreeSet::from_iter(stable), everything(100_000));
        let found = find(&network, &Model::reversible(), &options);
        let listed = found.listed.iter().map(|entry| rates(&network, &entry.defaults));
        assert!(found.is_complete() && stable == listed.collect(), "seed {seed}");
        options.list = 1;
        let first = find(&network, &Model::reversible(), &options);
        assert_eq!(first.points, stable.len().into(), "seed {seed}");
    }
}
