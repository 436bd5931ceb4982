//! Simulations, step by step against `Run` and the oracle.

use std::time::Duration;

use fastrand::Rng;
use seqclear_explore::{
    Rate, Scheduler, Simulation, SimulationOptions, StopReason, simulate, simulate_with,
};
use seqclear_model::{Bank, BankId, Model, Network, NetworkBuilder, Number, Run, System};
use seqclear_oracle::{Oracle, cases, models, random, seeds};

use crate::support::{branching, chain};

/// The oracle is slow, so it checks the start of a run, and `Run` all of it.
const ORACLE_STEPS: usize = 12;

fn options(scheduler: Scheduler, max_steps: u64) -> SimulationOptions {
    let mut options = SimulationOptions::default();
    (options.scheduler, options.max_steps) = (scheduler, max_steps);
    options
}

/// The schedulers as they are defined, by a scan of all banks at every step.
struct Naive<'a> {
    run: Run<'a>,
    scheduler: &'a Scheduler,
    queue: Vec<BankId>,
}

impl Naive<'_> {
    /// The bank that must move next. None if the scheduler is free to choose.
    fn next(&self) -> Option<BankId> {
        match self.scheduler {
            Scheduler::FirstCome => self.queue.first().copied(),
            Scheduler::Priority(first) => {
                let banks = first.iter().copied().chain(self.run.updatable());
                banks.into_iter().find(|&bank| self.run.is_updatable(bank))
            }
            _ => self.queue.first().copied().filter(|_| self.queue.len() == 1),
        }
    }

    fn step(&mut self, bank: BankId) {
        assert!(self.run.step(bank).unwrap(), "{bank:?} is not updatable");
        self.queue.retain(|&other| other != bank && self.run.is_updatable(other));
        let new: Vec<_> = self.run.updatable().filter(|new| !self.queue.contains(new)).collect();
        self.queue.extend(new);
    }
}

/// Checks every step of a simulation, and everything that it reports.
pub(crate) fn check(
    name: &str,
    network: &Network,
    model: &Model,
    options: &SimulationOptions,
) -> Simulation {
    let name = format!("{name} under {model} and {:?}", options.scheduler);
    let (system, oracle) = (System::new(network, model.clone()), Oracle::new(network, model));
    let run = Run::new(&system).unwrap();
    let mut naive = Naive { queue: run.updatable().collect(), run, scheduler: &options.scheduler };
    let (mut ordering, mut defaulting, mut truth) = (Vec::new(), 0, oracle.initial_state());
    let found = simulate_with(network, model, options, |step| {
        let bank = step.bank;
        ordering.push(bank);
        assert_eq!(step.step, ordering.len() as u64);
        assert_eq!(naive.next().unwrap_or(bank), bank, "{name}, step {}", step.step);
        assert_eq!(step.rate, Rate::Exact(naive.run.target(bank)), "{name}, step {}", step.step);
        defaulting += u64::from(naive.run.state().rate(bank).is_one());
        naive.step(bank);
        if ordering.len() <= ORACLE_STEPS {
            truth = oracle.replay_from(truth.clone(), &[bank]).unwrap();
            assert_eq!(Rate::Exact(&Number::from(&truth.rates[bank.index()])), step.rate, "{name}");
        }
        Ok::<(), ()>(())
    })
    .unwrap();

    let end = naive.run.state().clone();
    let defaults: Vec<_> = end.defaults().map(|(bank, rate)| (bank, rate.clone())).collect();
    assert_eq!(
        (found.steps, found.defaulting_steps),
        (ordering.len() as u64, defaulting),
        "{name}"
    );
    assert_eq!(found.defaults.exact(), Some(&defaults), "{name}");
    assert_eq!(found.updatable, Some(naive.run.updatable().collect()), "{name}");
    assert_eq!(found.stabilized, naive.queue.is_empty(), "{name}");
    let outcomes = [
        found.stabilized,
        found.repeat.is_some(),
        found.looping.is_some(),
        found.stop_reason.is_some(),
    ];
    assert_eq!(outcomes.iter().filter(|&&holds| holds).count(), 1, "{name}");
    if let Some(repeat) = found.repeat {
        let (prefix, cycle) = ordering.split_at(repeat.after as usize);
        assert_eq!(cycle.len() as u64, repeat.length, "{name}");
        oracle.loop_is_fair(prefix, cycle).unwrap();
        for &bank in cycle.iter().chain(cycle) {
            assert_eq!(naive.next(), Some(bank), "{name} would leave its repeat");
            naive.step(bank);
        }
        assert_eq!(naive.run.state(), &end, "{name}");
    }
    found
}

/// For a run that may hand over to intervals: its first steps are the oracle's, with rates as enclosed.
pub(crate) fn assert_steps_replay(oracle: &Oracle, options: &SimulationOptions) {
    let mut state = oracle.initial_state();
    _ = simulate_with(oracle.network(), oracle.model(), options, |step| {
        state = oracle.replay_from(state.clone(), &[step.bank]).unwrap();
        let rate = Number::from(&state.rates[step.bank.index()]);
        match step.rate {
            Rate::Exact(announced) => assert_eq!(*announced, rate),
            Rate::Enclosed(range) => assert!(range.contains(&rate), "{range:?} lacks {rate}"),
        }
        if step.step < ORACLE_STEPS as u64 && rate.bits() < 200 { Ok(()) } else { Err(()) }
    });
}

/// Runs each scheduler under each model. Counts the runs that stabilized, repeated and were cut.
fn check_all(networks: impl Iterator<Item = (String, Network)>) -> [usize; 3] {
    let mut outcomes = [0; 3];
    for ((name, network), seed) in networks.zip(0..) {
        let (mut rng, banks) = (Rng::with_seed(seed), network.banks().len());
        let first = (0..seed % 5).map(|_| BankId::new(rng.usize(..banks))).collect();
        for scheduler in [Scheduler::FirstCome, Scheduler::Random(seed), Scheduler::Priority(first)]
        {
            let mut options = options(scheduler, 200);
            options.max_bits = 200;
            for (_, model) in models() {
                let found = check(&name, &network, &model, &options);
                outcomes
                    [if found.stabilized { 0 } else { 2 - usize::from(found.repeat.is_some()) }] +=
                    1;
            }
        }
    }
    outcomes
}

#[test]
fn random_networks_agree_with_the_references() {
    let outcomes = check_all(random::networks(seeds(40)));
    assert!(outcomes.iter().all(|&runs| runs > 20), "{outcomes:?}");
}

/// Rates that no fixed point holds exactly, and banks that they leave within a hair of solvency.
fn knife_edges(seed: u64) -> Network {
    let (mut rng, mut builder) = (Rng::with_seed(seed), NetworkBuilder::new());
    let prime = [23, 29, 1009, 100_003][rng.usize(..4)];
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let mut banks = Vec::new();
    for at in 0..6 {
        let (assets, owed) = match at {
            0 | 1 => (rng.i64(1..3).into(), prime),
            _ => (Number::fraction(rng.i64(0..3), rng.i64(1..=2)), rng.i64(0..3)),
        };
        let bank = Bank::new(format!("b{at}")).with_assets(assets).with_external_liabilities(owed);
        banks.push(builder.bank(bank).unwrap());
    }
    for (at, &bank) in banks.iter().enumerate().skip(2) {
        for _ in 0..rng.usize(1..4) {
            // Against each other, two such swaps leave a small whole number, or nearly.
            for (debtor, creditor) in [(source, bank), (bank, source)] {
                let reference = banks[(at + rng.usize(1..banks.len())) % banks.len()];
                let large = reference.index() <= 2;
                let amount = if large { prime + rng.i64(-1..=1) } else { rng.i64(0..3) };
                builder.swap(debtor, creditor, reference, amount).unwrap();
            }
        }
    }
    builder.build().unwrap()
}

#[test]
fn rounding_never_decides() {
    let networks = seeds(40).map(|seed| (format!("knife edges {seed}"), knife_edges(seed)));
    assert!(check_all(networks)[0] > 100);

    // Rounded down, the rate of `u` would put the swap above the debt that it just misses.
    for (excess, defaults) in [(0, 1), (1, 2)] {
        let (mut builder, prime) = (NetworkBuilder::new(), 1_000_003);
        let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
        let u = Bank::new("u").with_assets(999_983).with_external_liabilities(prime);
        let u = builder.bank(u).unwrap();
        let owed = &Number::from(prime - 999_983) + &Number::fraction(excess, 2000);
        let v = builder.bank(Bank::new("v").with_external_liabilities(owed)).unwrap();
        builder.swap(source, v, u, prime).unwrap();
        let options = options(Scheduler::FirstCome, 10);
        let found = check("a tie", &builder.build().unwrap(), &Model::reversible(), &options);
        assert_eq!(found.defaults.len(), defaults);
    }
}

#[test]
fn converging_rates_stop_before_the_first_that_is_too_long() {
    // Long enough for the simulator to change engines on the way.
    for scheduler in [Scheduler::FirstCome, Scheduler::Random(1)] {
        let mut options = options(scheduler, u64::MAX);
        options.max_bits = 3000;
        let network = random::union(&[cases::figure("fig11"), cases::figure("fig11")]);
        let found = check("fig11", &network, &Model::reversible(), &options);
        assert_eq!(found.stop_reason, Some(StopReason::NumberSize));
        let longest =
            found.defaults.exact().unwrap().iter().map(|(_, rate)| rate.bits()).max().unwrap();
        assert!((2990..=3000).contains(&longest), "{longest}");
    }
}

#[test]
fn linear_systems_agree_with_the_references() {
    let networks = (0..3).map(|seed| (format!("cyclic {seed}"), random::cyclic(seed, 8)));
    assert!(check_all(networks)[0] > 10);
}

#[test]
fn a_seed_fixes_the_ordering_and_chances_are_even() {
    let (network, model) = (branching(400), Model::reversible());
    let end = |seed| simulate(&network, &model, &options(Scheduler::Random(seed), 400)).defaults;
    assert_eq!(end(1), end(1));
    assert_ne!(end(1), end(2));
    let is_u = |bank: BankId| network.bank(bank).name.starts_with('u');
    let lefts = end(1).iter().filter(|(bank, _)| is_u(*bank)).count();
    assert!((160..=240).contains(&lefts), "{lefts}");
}

#[test]
fn chance_repeats_only_where_it_has_no_choice() {
    let (one, model) = (cases::figure("fig02"), Model::reversible());
    let two = random::union(&[one.clone(), one.clone()]);
    let options = options(Scheduler::Random(0), 1000);
    assert_eq!(simulate(&one, &model, &options).repeat.map(|repeat| repeat.length), Some(4));
    assert_eq!(simulate(&two, &model, &options).stop_reason, Some(StopReason::Steps));
}

#[test]
fn a_limit_on_steps_that_is_just_met_is_no_stop() {
    for (max_steps, stop) in [(0, Some(StopReason::Steps)), (4, Some(StopReason::Steps)), (5, None)]
    {
        let options = options(Scheduler::FirstCome, max_steps);
        let found = check("chain", &chain(5), &Model::reversible(), &options);
        assert_eq!((found.steps, found.stop_reason), (max_steps, stop));
    }
}

#[test]
fn time_cancelling_and_the_observer_stop_every_model() {
    let network = chain(20_000);
    for (_, model) in models() {
        let mut late = SimulationOptions::default();
        late.timeout = Duration::ZERO;
        let found = simulate(&network, &model, &late);
        assert_eq!((found.stop_reason, found.stabilized), (Some(StopReason::Time), false));
        assert_eq!(found.steps, 0);
        assert!(found.updatable.is_none_or(|banks| banks == [BankId::new(0)]));

        let options = SimulationOptions::default();
        assert_eq!(simulate_with(&chain(3), &model, &options, |step| Err(step.step)), Err(1));
        let found = simulate_with(&network, &model, &options, |_| {
            options.monitor.cancel();
            Ok::<(), ()>(())
        });
        let found = found.unwrap();
        assert_eq!(found.stop_reason, Some(StopReason::Interrupted));
        assert_eq!(found.defaults.len() as u64, found.steps);
        assert_eq!(options.monitor.states(), found.steps);
    }
}
