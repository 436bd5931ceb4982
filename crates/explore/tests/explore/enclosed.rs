//! Runs on intervals against the same runs in exact numbers.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::time::Duration;

use seqclear_explore::{
    DefaultRates, EnclosedSheet, Goal, Options, Playback, PlayedStep, Rate, Scheduler,
    SimulationOptions, StopReason, Verdict, explore, optimize, simulate, simulate_with,
};
use seqclear_gadgets::dealers;
use seqclear_model::{
    Assets, BalanceSheet, Bank, BankId, Model, Network, NetworkBuilder, Number, Replay, Run, System,
};
use seqclear_oracle::random::{self, Family};
use seqclear_oracle::{cases, models, networks, variant};

use crate::support::shocked;

/// Exact runs are cut at rates of this length.
const BITS: usize = 2000;

fn case(seed: u64) -> (Network, Model) {
    let network = match seed % 5 {
        0 => Family::ALL[seed as usize / 5 % 5].network(seed),
        1 => random::cyclic(seed, 6),
        _ => random::market(seed),
    };
    let network = random::maybe_real(network, seed);
    (network, models().get(seed as usize % 7).map_or(variant(seed), |(_, model)| model.clone()))
}

type Steps = Vec<(BankId, RangeInclusive<Number>)>;

fn options(seed: u64, max_bits: usize, enclose: bool) -> SimulationOptions {
    let mut options = SimulationOptions::default();
    options.scheduler =
        [Scheduler::FirstCome, Scheduler::Random(seed), Scheduler::Priority(vec![])]
            [seed as usize % 3]
            .clone();
    (options.max_steps, options.max_bits, options.enclose) = (60, max_bits, enclose);
    options
}

fn steps(network: &Network, model: &Model, options: &SimulationOptions) -> Steps {
    let mut steps = Vec::new();
    let observe = |step: seqclear_explore::Announcement| {
        let range = match step.rate {
            Rate::Exact(rate) => rate.clone()..=rate.clone(),
            Rate::Enclosed(range) => range.clone(),
        };
        steps.push((step.bank, range));
        Ok::<(), ()>(())
    };
    simulate_with(network, model, options, observe).unwrap();
    steps
}

/// Whether the defaults stay the same while the banks take turns, and their rates come near these.
fn converges(mut run: Run, limit: &Steps) -> bool {
    let distance = |run: &Run| {
        let gap = |(bank, rate): &(BankId, RangeInclusive<Number>)| {
            (run.state().rate(*bank).to_f64() - rate.start().to_f64()).abs()
        };
        limit.iter().map(gap).fold(0.0, f64::max)
    };
    let (start, banks) = (distance(&run), run.system().network().bank_ids());
    for (turn, bank) in banks.collect::<Vec<_>>().into_iter().cycle().take(100).enumerate() {
        if !run.state().defaults().map(|it| it.0).eq(limit.iter().map(|it| it.0)) {
            return false;
        } else if run.target(bank).bits() > BITS {
            return turn < 40 || distance(&run) <= start + 1e-9;
        }
        run.step(bank).unwrap();
    }
    distance(&run) <= start / 2.0 + 1e-9
}

#[test]
fn an_enclosed_simulation_takes_the_steps_of_the_exact_one() {
    let [mut enclosed, mut ended, mut converged] = [0; 3];
    for seed in 0..4 * networks() as u64 {
        let ((network, model), short) = (case(seed), options(seed, 1 + seed as usize % 4, true));
        let (exact, own) =
            (steps(&network, &model, &options(seed, BITS, false)), steps(&network, &model, &short));
        for ((bank, rate), (own_bank, range)) in exact.iter().zip(&own) {
            assert!(bank == own_bank && range.contains(rate.start()), "seed {seed}");
        }
        let (found, system) = (simulate(&network, &model, &short), System::new(&network, model));
        if own.len() > exact.len() {
            continue;
        }
        let mut run = Run::new(&system).unwrap();
        own.iter().for_each(|&(bank, _)| _ = run.step(bank));
        let updatable: Vec<_> = run.updatable().collect();
        assert!(found.updatable.is_none_or(|own| own == updatable), "seed {seed}");
        assert!(!found.stabilized || updatable.is_empty(), "seed {seed}");
        if let Some(state) = &found.enclosure {
            assert!(network.bank_ids().all(|it| state.rate(it).contains(run.state().rate(it))));
            assert_eq!(state.defaults.len(), run.state().defaults().count(), "seed {seed}");
            enclosed += 1;
            ended += usize::from(found.stabilized);
        }
        if let Some(limit) = &found.limit {
            assert!(found.stop_reason.is_none() && converges(run, limit), "seed {seed}");
            converged += 1;
        }
    }
    let least = networks() / 5;
    assert!(ended > least && converged > least, "{enclosed}, {ended} and {converged}");
}

fn holds(own: &EnclosedSheet, sheet: &BalanceSheet) -> bool {
    let has = |range: &Option<RangeInclusive<Number>>, assets: &Assets| match (range, assets) {
        (Some(range), Assets::Finite(amount)) => range.contains(amount),
        (range, assets) => range.is_none() && *assets == Assets::Infinite,
    };
    has(&own.assets, &sheet.assets)
        && has(&own.equity, &sheet.equity())
        && own.liabilities.contains(&sheet.liabilities)
}

#[test]
fn a_playback_holds_the_exact_replay() {
    let (mut taken, mut refused) = (0, 0);
    for seed in 0..2 * networks() as u64 {
        let (network, model) = case(seed);
        let network = if seed % 11 == 0 { random::extreme(&network, seed) } else { network };
        let ordering = steps(&network, &model, &options(seed, BITS, false));
        let mut ordering: Vec<BankId> = ordering.into_iter().map(|(bank, _)| bank).collect();
        // The last step may well be one that cannot be taken.
        ordering.push(BankId::new(seed as usize % network.banks().len()));
        let mut options = Options::default();
        (options.limits.max_bits, options.enclose) = (seed as usize % 4, true);
        let system = System::new(&network, model.clone());
        let mut replay = Replay::new(&system).unwrap();
        let Ok(played) = Playback::new(&network, &model, ordering.clone(), &[], &options) else {
            assert!(ordering.iter().any(|&bank| replay.step(bank).is_err()), "seed {seed}");
            refused += 1;
            continue;
        };
        let agrees = |exact: &[BankId], sure: &[BankId], open: &[BankId]| {
            exact.iter().filter(|bank| !open.contains(bank)).eq(sure)
        };
        let mut followed = [BTreeSet::new(), BTreeSet::new()];
        let cut = played.show(|own, due| {
            for (banks, changing) in followed.iter_mut().zip([&due.updatable, &due.undecided]) {
                assert!(changing.removed.iter().all(|bank| banks.remove(bank)), "seed {seed}");
                assert!(changing.added.iter().all(|&bank| banks.insert(bank)), "seed {seed}");
                assert_eq!(*banks, changing.all, "seed {seed}");
            }
            let [sure, open] = followed.clone().map(Vec::from_iter);
            assert!(agrees(&Vec::from_iter(replay.updatable()), &sure, &open), "seed {seed}");
            let step = replay.step(ordering[replay.steps().len()]).unwrap();
            match own {
                PlayedStep::Exact(own) => assert_eq!(own, step, "seed {seed}"),
                PlayedStep::Enclosed(own) => {
                    assert!(
                        own.from.contains(&step.from) && own.to.contains(&step.to),
                        "seed {seed}"
                    );
                    assert!(holds(&own.sheet, &step.balance_sheet), "seed {seed}");
                    taken += 1;
                }
            }
            ControlFlow::Continue(())
        });
        let (end, updatable) = (played.reached(), Vec::from_iter(replay.updatable()));
        assert_eq!((cut, end.steps), (None, replay.steps().len()), "seed {seed}");
        assert!(agrees(&updatable, &end.updatable, &end.undecided), "seed {seed}");
        for (bank, own) in network.bank_ids().zip(end.enclosure.iter().flat_map(|it| &it.sheets)) {
            assert!(holds(own, &system.balance_sheet(replay.state(), bank)), "seed {seed}");
        }
    }
    assert!(taken > networks() && refused > networks() / 10, "{taken} taken, {refused} refused");
}

#[test]
fn only_a_simulation_that_may_enclose_goes_past_the_limit_on_bits() {
    let (network, model) = (cases::figure("fig11"), Model::reversible());
    let found = simulate(&network, &model, &options(0, 8, false));
    assert_eq!((found.stop_reason, found.limit), (Some(StopReason::NumberSize), None));
    let limit = simulate(&network, &model, &options(0, 8, true)).limit.unwrap();
    assert!(limit.len() == 3 && limit.iter().all(|(_, rate)| rate.contains(&Number::ZERO)));
}

#[test]
fn a_long_cycle_of_debts_is_enclosed_only_on_request() {
    let (mut builder, mut options, size) = (NetworkBuilder::new(), Options::default(), 1001);
    for at in 0..size {
        let bank = Bank::new(format!("b{at}")).with_assets(at as i64 % 7 + 1);
        builder.bank(bank.with_external_liabilities(9)).unwrap();
    }
    for at in 0..size {
        builder.debt(BankId::new(at), BankId::new((at + 1) % size), 1).unwrap();
    }
    let network = builder.build().unwrap();
    let limit = explore(&network, &Model::reversible(), &options).limit.unwrap();
    options.enclose = true;
    let endless = explore(&network, &Model::reversible(), &options);
    assert!(
        endless.is_complete() && endless.stabilizes == Verdict::Never && endless.limit.is_none()
    );
    let ending = explore(&network, &Model::monotone(), &options);
    assert!(ending.is_complete() && ending.stabilizes == Verdict::Always);
    let DefaultRates::Enclosed(end) = ending.most.unwrap().defaults else { panic!("it is exact") };
    for enclosure in [endless.enclosure.unwrap(), end] {
        assert_eq!(enclosure.len(), limit.len());
        for ((bank, rate), (own, range)) in limit.iter().zip(&enclosure) {
            assert!(bank == own && range.contains(rate));
        }
    }
}

#[test]
fn an_optimum_with_long_rates_is_enclosed_only_on_request() {
    let (network, model) = (shocked(dealers(30, 150, 1).unwrap(), 45), Model::monotone());
    let mut options = Options::default();
    let exact = optimize(&network, &model, Goal::Most, &options).best.unwrap();
    assert!(exact.defaults.exact().unwrap().iter().any(|(_, rate)| rate.bits() > 64));
    (options.limits.max_bits, options.enclose) = (64, true);
    let found = optimize(&network, &model, Goal::Most, &options);
    assert_eq!((found.stop_reason, found.bound), (None, Some(exact.defaults.len())));
    let (best, system) = (found.best.unwrap(), System::new(&network, model.clone()));
    let mut run = Run::new(&system).unwrap();
    assert!(best.ordering.unwrap().into_iter().all(|bank| run.step(bank).unwrap()));
    let DefaultRates::Enclosed(rates) = best.defaults else { panic!("it is exact") };
    assert!(rates.iter().all(|(it, rate)| rate.contains(run.state().rate(*it))));
    (options.enclose, options.limits.timeout) = (false, Duration::from_secs(1));
    let found = optimize(&network, &model, Goal::Most, &options);
    assert!(!found.is_complete() && found.best.is_none());
}
