//! Every question under random tunings, against the naive explorer.
//!
//! Under the default tuning most methods take over only on spaces that the naive explorer cannot
//! finish. A random one brings them in on tiny networks. It may leave an answer open, but never wrong.

use std::collections::BTreeSet;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use fastrand::Rng;
use seqclear_explore::{
    Engine, Goal, Monitor, Options, OutcomeKind, OutcomeOptions, Scheduler, SimulationOptions,
    Tuning, Verdict, Witness, equilibria, explore, optimize, outcomes, reach, strategy,
};
use seqclear_gadgets::{Branching, Circuit, counter, quadratic};
use seqclear_model::{BankId, Model, Network};
use seqclear_oracle::cases::{self, Case};
use seqclear_oracle::random::{self, Family};
use seqclear_oracle::{Cap, Claim, Compared, Oracle, models, networks, to_json, variant};

use crate::agree::{Truth, assert_replays, exact};
use crate::reach::{assert_witness_holds, first_states};
use crate::support::{REDUCTIONS, SEARCHES, options};
use crate::wired::wired;

static UNBOUNDED: LazyLock<Vec<Case>> = LazyLock::new(cases::unbounded);

pub(crate) fn network(rng: &mut Rng) -> Network {
    let seed = rng.u64(..1 << 32);
    match rng.usize(..18) {
        family @ ..5 => Family::ALL[family].network(seed),
        5 | 6 => random::market(seed),
        7 | 8 => random::restless(seed),
        9 => random::boolean(seed),
        10 => random::switches(seed, rng.usize(4..=7), rng.bool()),
        11 => crate::equilibria_random::degenerate(seed),
        12 => fused(rng),
        13 if seed.is_multiple_of(8) => counter(2).unwrap(),
        14 => random::cyclic(seed, 3),
        15 if seed.is_multiple_of(2) => UNBOUNDED[rng.usize(..UNBOUNDED.len())].network.clone(),
        _ => wired(seed, 4),
    }
}

/// Races that one default sets off, so that the network falls apart only after a step.
fn fused(rng: &mut Rng) -> Network {
    let mut circuit = Circuit::new("fused");
    let [fuse, reader] = ["fuse", "reader"].map(|name| circuit.bank(name));
    circuit.debt(fuse, circuit.sink(), 1);
    circuit.debt(reader, circuit.sink(), rng.i64(1..=4));
    for at in 0..rng.usize(2..=3) {
        let race = Branching::on(&mut circuit, &format!("u{at}"), &format!("v{at}"), fuse);
        circuit.receives_on(reader, if rng.bool() { race.u } else { race.v }, rng.i64(0..=2));
    }
    circuit.build().unwrap()
}

fn model(rng: &mut Rng) -> Model {
    match rng.usize(..10) {
        model @ ..6 => models()[model].1.clone(),
        6 | 7 => variant(rng.u64(..)),
        _ => Model::reversible(),
    }
}

/// Mostly with room for the whole space, and now and then with too little.
fn random_options(rng: &mut Rng, tuning: &Arc<Tuning>, monitor: &Monitor) -> Options {
    let threads = if rng.u8(..8) == 0 { 2 } else { 1 };
    let mut options = options(REDUCTIONS[rng.usize(..3)], SEARCHES[rng.usize(..2)], threads);
    (options.tuning, options.monitor) = (Arc::clone(tuning), monitor.clone());
    monitor.reset();
    options.engine = (rng.u8(..6) == 0).then_some(Engine::Symbolic);
    options.limits.max_states = if rng.u8(..6) == 0 { rng.u64(1..=20) } else { 20_000 };
    options.limits.max_bits = 64;
    options
}

/// Returns whether `explore`, `optimize`, `outcomes` and `reach` each had a complete answer.
fn assert_agrees(truth: &Truth, rng: &mut Rng, options: impl Fn(&mut Rng) -> Options) -> [bool; 4] {
    let Truth { name, oracle, graph, .. } = truth;
    let (network, model) = (oracle.network(), oracle.model());
    let explored = truth.check(&options(rng));

    let goal = if rng.bool() { Goal::Fewest } else { Goal::Most };
    let optimum = optimize(network, model, goal, &options(rng));
    crate::optimize::assert_agrees(truth, goal, &optimum);

    let mut asked = OutcomeOptions::default();
    (asked.search, asked.samples) = (options(rng), Some(2));
    asked.search.list = 20;
    let ends = outcomes(network, model, &asked);
    crate::long_run::assert_agrees(truth, &ends, false);
    if !network.has_swaps() {
        assert_clears_without_an_ordering(truth, asked);
    }

    let claim = Claim::seeded(rng.u64(..), graph);
    let case = &format!("{name}, {claim:?}");
    let reached = reach(network, model, &claim.condition(), &options(rng)).unwrap();
    let holds = (0..graph.states.len()).any(|at| claim.holds_at(graph, at));
    assert!(reached.reachable().is_none_or(|it| it == holds), "{case}: {reached:?}");
    assert_witness_holds(oracle, &claim, &reached, case);

    if rng.bool() {
        let found = equilibria::find(network, model, &options(rng));
        crate::equilibria_random::assert_agrees(name, oracle, graph, &found, false);
    } else {
        let bank = BankId::new(rng.usize(..network.banks().len()));
        let found = strategy(network, model, bank, &options(rng)).unwrap();
        crate::strategy::Truth::new(name, network, model, bank, Cap::QUICK).check(&found);
    }
    let is_reached = reached.reachable().is_some();
    [explored.is_complete(), optimum.is_complete(), ends.is_complete(), is_reached]
}

/// That is how a sweep asks.
fn assert_clears_without_an_ordering(truth: &Truth, mut asked: OutcomeOptions) {
    asked.search.max_ordering = 0;
    asked.search.monitor.reset();
    let found = outcomes(truth.oracle.network(), truth.oracle.model(), &asked);
    let end = &truth.graph.states[truth.graph.terminal_states().next().unwrap()];
    assert!((found.fewest.bound..=found.most.bound).contains(&end.defaults().len()), "{found:?}");
    for (bank, rate) in found.banks.iter().zip(&end.rates) {
        assert!(bank.proven.as_ref().unwrap().rate.contains(&rate.into()), "{found:?}");
    }
}

/// For a space that may be infinite: no claim contradicts the first states.
fn assert_fits_the_first_states(
    name: &str,
    oracle: &Oracle,
    rng: &mut Rng,
    options: impl Fn(&mut Rng) -> Options,
) {
    let (network, model, graph) = (oracle.network(), oracle.model(), first_states(oracle));
    let mut options = options(rng);
    options.limits.max_states = options.limits.max_states.min(100);
    let found = explore(network, model, &options);
    assert_replays(name, oracle, &options, &found);
    for end in graph.terminal_states().map(|at| graph.states[at].defaults()) {
        assert_ne!(found.stabilizes, Verdict::Never, "{found:?}");
        let is_listed = found.endstates.iter().any(|it| exact(it.defaults.exact().unwrap()) == end);
        assert!(is_listed || !found.is_complete(), "{found:?}");
        let counts = found.outlook.as_ref().map(|it| it.fewest.bound..=it.most.bound);
        assert!(counts.is_some_and(|counts| counts.contains(&end.len())), "{found:?}");
    }

    let claim = Claim::seeded(rng.u64(..), &graph);
    let case = &format!("{name}, {claim:?}");
    let reached = reach(network, model, &claim.condition(), &options).unwrap();
    let holds = (0..graph.states.len()).any(|at| claim.holds_at(&graph, at));
    assert!(!holds || reached.reachable() != Some(false), "{case}: {reached:?}");
    assert_witness_holds(oracle, &claim, &reached, case);

    let mut asked = OutcomeOptions::default();
    (asked.search, asked.samples) = (options, Some(0));
    asked.search.list = 2;
    let ends = outcomes(network, model, &asked);
    for end in graph.terminal_states().map(|at| graph.states[at].defaults()) {
        assert!((ends.fewest.bound..=ends.most.bound).contains(&end.len()), "{ends:?}");
    }
    let is_of_any = |it: &Witness| it.kind == OutcomeKind::Limit && it.ordering == Some(Vec::new());
    let mut witnesses = Vec::from_iter(crate::outcomes::witnesses(&ends).cloned());
    // Such a limit stands for any fair ordering, so those of the default tuning must lead there.
    if let Some(limit) = witnesses.iter().find(|it| is_of_any(it)).cloned() {
        let usual = outcomes(network, model, &OutcomeOptions::default());
        witnesses.extend(crate::outcomes::witnesses(&usual).cloned());
        assert!(witnesses.iter().all(|it| it.banks == limit.banks), "{witnesses:?}");
    }
    for witness in witnesses.iter().filter(|it| !is_of_any(it)) {
        crate::outcomes::assert_replays(network, model, witness);
    }
}

fn assert_simulates(name: &str, oracle: &Oracle, rng: &mut Rng, search: &Options) {
    let mut options = SimulationOptions::default();
    (options.tuning, options.monitor) = (search.tuning.clone(), search.monitor.clone());
    options.scheduler =
        if rng.bool() { Scheduler::Random(rng.u64(..)) } else { Scheduler::FirstCome };
    (options.max_steps, options.max_bits) = (60, 200);
    crate::simulate::check(name, oracle.network(), oracle.model(), &options);
    (options.max_bits, options.enclose) = (rng.usize(1..=8), true);
    crate::simulate::assert_steps_replay(oracle, &options);
}

/// None if the naive explorer does not finish.
fn check(seed: u64, monitor: &Monitor) -> Option<[bool; 4]> {
    let rng = &mut Rng::with_seed(seed);
    let (network, model) = (network(rng), model(rng));
    let (name, oracle) = (&format!("seed {seed}"), &Oracle::new(&network, &model));
    let truth = Truth::new(name, &network, &model, Cap::QUICK);
    compare(name, oracle, truth.as_ref(), Tuning::random(seed), rng, monitor)
}

/// Returns what [`assert_agrees`] does, if there is a truth.
pub(crate) fn compare(
    name: &str,
    oracle: &Oracle,
    truth: Option<&Truth>,
    mut tuning: Tuning,
    rng: &mut Rng,
    monitor: &Monitor,
) -> Option<[bool; 4]> {
    // With all their effort, the proofs that fail would take most of the test's time.
    tuning.graph.proof_effort = tuning.graph.proof_effort.min(200_000);
    // And so would clearing a large table of results.
    tuning.most_results = tuning.most_results.min(4096);
    let (tuning, network, model) = (Arc::new(tuning), oracle.network(), oracle.model());
    let options = |rng: &mut Rng| random_options(rng, &tuning, monitor);
    let compare = || {
        let search = options(rng);
        assert_simulates(name, oracle, rng, &search);
        let Some(truth) = truth else {
            assert_fits_the_first_states(name, oracle, rng, options);
            return None;
        };
        Some(assert_agrees(truth, rng, options))
    };
    catch_unwind(AssertUnwindSafe(compare))
        .unwrap_or_else(|_| panic!("{name} under {model:?}\n{tuning:?}\n{}", to_json(network)))
}

/// The states are counted apart only if the work suffices for the endstates but not for all states.
/// A random tuning hardly ever falls between the two.
fn check_the_separate_count(monitor: &Monitor) {
    for size in [2, 3] {
        let (network, model) = (quadratic(size).unwrap(), Model::reversible());
        let truth = Truth::new("quadratic", &network, &model, Cap::QUICK).unwrap();
        for doublings in 0..10 {
            let tuning =
                Tuning { symbolic_nodes: 100 << doublings, work_per_poll: 1, ..Tuning::default() };
            let mut options = Options::default();
            (options.tuning, options.monitor) = (Arc::new(tuning), monitor.clone());
            (options.engine, options.threads) = (Some(Engine::Symbolic), 1);
            monitor.reset();
            let found = truth.check(&options);
            let is_symbolic = found.is_complete() && found.engine == Engine::Symbolic;
            assert!(!is_symbolic || found.reachable_states.is_some(), "{found:?}");
        }
    }
}

/// Few random networks of debts need fairness to end.
fn check_a_silent_bank(monitor: &Monitor) {
    let (network, model) = (crate::real_sheets::ring_behind_deposits("1").0, Model::reversible());
    let mut options = Options::default();
    options.monitor = monitor.clone();
    monitor.reset();
    assert_replays(
        "a ring",
        &Oracle::new(&network, &model),
        &options,
        &explore(&network, &model, &options),
    );
}

/// The names that the code below this path gives to `Monitor::note`.
fn noted(path: &Path) -> BTreeSet<String> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| noted(&entry.unwrap().path())).collect();
    }
    let code = fs::read_to_string(path).unwrap();
    let names = code.split(".note(\"").skip(1).filter_map(|rest| rest.split('"').next());
    names.map(str::to_owned).collect()
}

#[test]
fn no_tuning_gives_a_wrong_answer_and_every_method_runs() {
    let (monitor, count) = (Monitor::noting(), networks().max(400));
    let mut complete = [(); 4].map(|()| Compared::at_least(count * 2 / 3));
    for answers in (0..).filter_map(|seed| check(seed, &monitor)).take(count) {
        complete.iter_mut().zip(answers).for_each(|(count, answer)| count.count_if(answer));
    }
    check_the_separate_count(&monitor);
    check_a_silent_bank(&monitor);
    let (ran, mut missed) =
        (monitor.notes(), noted(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")));
    println!("{ran:#?}");
    missed.retain(|name| !ran.contains_key(name.as_str()));
    assert!(!ran.is_empty() && missed.is_empty(), "these never ran: {missed:?}");
}
