//! `reach` against the oracle, and on spaces too large for it.

use seqclear_explore::{InputError, Reach, ReachMethod, Reduce, Search, StopReason, reach};
use seqclear_gadgets::counter;
use seqclear_model::{BankId, Comparison, Condition, Model, Network, Number};
use seqclear_oracle::random::{Family, boolean, market};
use seqclear_oracle::{
    Cap, Claim, Compared, Graph, Oracle, cases, models, networks, seeds, variant,
};

use crate::agree::{Truth, exact};
use crate::reductions::small;
use crate::support::{REDUCTIONS, branching, options};
use crate::wired::wired;

fn ask(network: &Network, model: &Model, condition: &Condition, reduce: Reduce) -> Reach {
    reach(network, model, condition, &options(reduce, Search::Bfs, 1)).unwrap()
}

/// Returns the length of the witness, if there is one.
pub(crate) fn assert_witness_holds(
    oracle: &Oracle,
    claim: &Claim,
    found: &Reach,
    case: &str,
) -> Option<usize> {
    let witness = found.witness.as_ref()?;
    let ordering = witness.ordering.as_ref().unwrap();
    let state = oracle.replay(ordering).unwrap_or_else(|error| panic!("{case}: {error:?}"));
    let updatable = Vec::from_iter(oracle.steps(&state).into_iter().map(|step| step.0));
    assert!(claim.holds(&state, &updatable), "{case}: {found:?}");
    assert_eq!(exact(witness.defaults.exact().unwrap()), state.defaults(), "{case}");
    Some(ordering.len())
}

/// Returns what the reduced search found.
fn assert_agrees(Truth { name, oracle, graph, .. }: &Truth, seed: u64) -> Reach {
    let claim = Claim::seeded(seed, graph);
    let first = (0..graph.states.len()).find(|&at| claim.holds_at(graph, at));
    let case = &format!("{name} under {:?}, {claim:?}", oracle.model());
    let [full, reduced] = [Reduce::Off, Reduce::On].map(|reduce| {
        let found = ask(oracle.network(), oracle.model(), &claim.condition(), reduce);
        assert_eq!(found.reachable(), Some(first.is_some()), "{case}, {reduce:?}");
        (assert_witness_holds(oracle, &claim, &found, case), found)
    });
    assert_eq!(full.0, first.map(|at| graph.depths[at]), "{case}");
    assert_eq!((full.1.method, full.1.is_shortest()), (ReachMethod::Full, first.is_some()));
    assert!(first.is_some() || full.1.states as usize == graph.states.len(), "{case}");
    reduced.1
}

fn network(seed: u64) -> (String, Network) {
    match seed % 8 {
        3 => (format!("boolean seed {seed}"), boolean(seed)),
        5 => (format!("market seed {seed}"), market(seed)),
        7 => (format!("debts seed {seed}"), Family::DebtOnly.network(seed)),
        _ => small(seed),
    }
}

/// Networks with a few states at least, each with its seed.
pub(crate) fn truths(model: impl Fn(u64) -> Model) -> impl Iterator<Item = (u64, Truth)> {
    let truths = (0..).filter_map(move |seed| {
        let (name, network) = network(seed);
        Some((seed, Truth::new(&name, &network, &model(seed), Cap::QUICK)?))
    });
    truths.filter(|(_, truth)| truth.graph.states.len() > 2).take(networks())
}

fn assert_agrees_under(model: impl Fn(u64) -> Model) {
    let [mut yes, mut searched, mut bounded] =
        [4, 40, 40].map(|n| Compared::at_least(networks() / n));
    for (seed, truth) in truths(model) {
        for seed in [2 * seed, 2 * seed + 1] {
            let found = assert_agrees(&truth, seed);
            yes.count_if(found.witness.is_some());
            searched.count_if(found.witness.is_none() && found.states > 1);
            bounded.count_if(found.method == ReachMethod::Bounds);
        }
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

/// Some of the states, which the oracle can list even where there are infinitely many.
pub(crate) fn first_states(oracle: &Oracle) -> Graph {
    let mut graph =
        Graph { states: [oracle.initial_state()].into(), steps: vec![], depths: vec![] };
    while let Some(state) = graph.states.get_index(graph.steps.len()).cloned() {
        let mut steps = Vec::new();
        for (bank, next) in oracle.steps(&state) {
            let has_room = graph.states.len() < 60 && next.rates[bank.index()].denom().bits() < 64;
            steps.push((bank, if has_room { graph.states.insert_full(next).0 } else { 0 }));
        }
        graph.steps.push(steps);
    }
    graph
}

#[test]
fn larger_and_infinite_spaces_never_contradict_the_oracle_or_each_other() {
    let mut proven = Compared::at_least(networks() / 20);
    for seed in seeds(120) {
        let network = match seed % 3 {
            0 => wired(seed, 7),
            1 => Family::Fractional.network(seed),
            _ => [Family::General, Family::DebtOnly][seed as usize % 2].network(seed),
        };
        let model = &models()[seed as usize % 11 % 6].1;
        let oracle = Oracle::new(&network, model);
        let graph = first_states(&oracle);
        let claim = Claim::seeded(seed, &graph);
        let case = &format!("seed {seed}, {claim:?}");
        let mut answers = Vec::from_iter(
            (0..graph.states.len()).any(|at| claim.holds_at(&graph, at)).then_some(true),
        );
        for reduce in REDUCTIONS {
            let mut options = options(reduce, Search::Bfs, 1);
            // So few that under `Auto` the later methods have their turns.
            options.limits.max_states = if reduce == Reduce::Auto { 3 } else { 2000 };
            options.limits.max_bits = 48;
            let found = reach(&network, model, &claim.condition(), &options).unwrap();
            assert_witness_holds(&oracle, &claim, &found, case);
            answers.extend(found.reachable());
        }
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{case}: {answers:?}");
        proven.count_if(answers.first() == Some(&false));
    }
}

#[test]
fn bounds_answer_where_rates_converge() {
    let (ring, model) = (cases::figure("fig11"), Model::reversible());
    let u = |how, rate| Condition::rate(ring.find("u").unwrap(), how, rate);
    for reduce in REDUCTIONS {
        for never in [u(Comparison::AtMost, Number::ZERO), Condition::endstate()] {
            let found = ask(&ring, &model, &never, reduce);
            assert_eq!((found.reachable(), found.method), (Some(false), ReachMethod::Bounds));
        }
        let tiny = ask(&ring, &model, &u(Comparison::Less, Number::fraction(1, 1 << 40)), reduce);
        assert_eq!(tiny.reachable(), Some(true));
        let mut short = options(reduce, Search::Bfs, 1);
        short.limits.max_bits = 8;
        let found =
            reach(&ring, &model, &u(Comparison::Less, Number::fraction(1, 1 << 40)), &short);
        assert_eq!(found.unwrap().stop_reason, Some(StopReason::NumberSize));
    }
}

#[test]
fn two_enable_states_of_the_counter_are_never_active_together() {
    let (network, model) = (counter(5).unwrap(), Model::reversible());
    let active = |state: &str| Condition::in_default(network.find(&format!("{state}.v2")).unwrap());
    let enable = |at| {
        Condition::any(["entry", "reset", "exit"].map(|it| active(&format!("enable{at}.{it}"))))
    };
    let pairs = (1..=5).flat_map(|one| (1..one).map(move |other| [one, other]));
    let two = Condition::any(pairs.map(|pair| Condition::all(pair.map(enable))));
    let found = ask(&network, &model, &two, Reduce::On);
    assert_eq!((found.reachable(), found.method), (Some(false), ReachMethod::Reduced));
    assert!(found.states < 100, "{found:?}");
    let last =
        ask(&network, &model, &Condition::all([enable(5), active("done5.entry")]), Reduce::On);
    assert!(last.witness.unwrap().ordering.unwrap().len() > 1000);
}

#[test]
fn parts_that_the_condition_does_not_read_are_left_alone() {
    let (network, model) = (branching(40), Model::reversible());
    let fails = |name: &str| Condition::in_default(network.find(name).unwrap());
    let both = ask(&network, &model, &Condition::all(["u.30", "v.30"].map(fails)), Reduce::On);
    assert_eq!(both.reachable(), Some(false));
    assert!(both.states < 10, "{both:?}");
    let two = ask(&network, &model, &Condition::all(["u.30", "v.9"].map(fails)), Reduce::On);
    assert_eq!(two.witness.unwrap().ordering.unwrap().len(), 2);
    let late = Condition::defaults(Comparison::AtLeast, 39);
    for (rest, method) in
        [(Condition::endstate(), ReachMethod::Reduced), (late, ReachMethod::Sample)]
    {
        let deep = ask(&network, &model, &Condition::all([rest, fails("v.39")]), Reduce::Auto);
        assert_eq!((deep.reachable(), deep.method), (Some(true), method));
    }
}

#[test]
fn a_limit_gives_no_answer_and_threads_change_none() {
    let (network, model) = (branching(9), Model::reversible());
    for reduce in REDUCTIONS {
        let mut limited = options(reduce, Search::Bfs, 1);
        limited.limits.max_states = 50;
        let ten = Condition::defaults(Comparison::AtLeast, 10);
        let found = reach(&network, &model, &ten, &limited).unwrap();
        assert_eq!((found.reachable(), found.stop_reason), (None, Some(StopReason::States)));
        let seven = Condition::defaults(Comparison::AtLeast, 7);
        let on = |threads| reach(&network, &model, &seven, &options(reduce, Search::Bfs, threads));
        assert_eq!(on(1), on(3));
    }
}

#[test]
fn a_bank_of_another_network_is_refused() {
    let foreign = BankId::new(99);
    let (condition, options) = (!Condition::updatable(foreign), Default::default());
    let found = reach(&branching(1), &Model::reversible(), &condition, &options);
    assert_eq!(found, Err(InputError::ForeignBank(foreign)));
}
