//! Networks so large that a single pass takes time. A stop ends every pass, and what is left is true.

use std::sync::atomic::{AtomicUsize, Ordering};

use seqclear_explore::{
    Announcement, DefaultRates, Fate, Monitor, Options, OutcomeOptions, Playback,
    SimulationOptions, StopReason, SweepOptions, Tuning, explore, outcomes, simulate_with, sweep,
};
use seqclear_model::{
    Bank, BankId, DefaultCosts, Model, Network, NetworkBuilder, Number, Rule, System,
};

use crate::support::chain;

const LINKS: usize = 26_000;

/// Each bank owes the one before it, and is paid half. All but the first default.
fn chain_under(costs: DefaultCosts) -> Network {
    let mut builder = NetworkBuilder::new();
    builder.default_costs(costs);
    for at in 0..=LINKS {
        let assets = Number::fraction(i64::from(at == LINKS), 2);
        builder.bank(Bank::new(format!("c{at}")).with_assets(assets)).unwrap();
    }
    (0..LINKS).for_each(|at| builder.debt(BankId::new(at + 1), BankId::new(at), 1).unwrap());
    builder.build().unwrap()
}

#[test]
fn no_pass_begins_after_an_interrupt() {
    let (model, options) = (Model::reversible(), OutcomeOptions::default());
    options.search.monitor.cancel();
    let found = outcomes(&chain(LINKS), &model, &options);
    assert_eq!(found.stop_reason, Some(StopReason::Interrupted));
    assert_eq!([found.fewest.bound, found.most.bound], [0, LINKS]);
}

#[test]
fn bounds_that_a_stop_left_unfinished_still_hold() {
    let (network, mut options) = (chain_under(DefaultCosts::default()), OutcomeOptions::default());
    options.search.tuning = Tuning { has_debts_only: false, ..<_>::default() }.into();
    let mut bounds = Vec::new();
    for polls in [3, 10, 13, 18] {
        options.search.monitor = Monitor::expiring(polls, true);
        let found = outcomes(&network, &Model::monotone(), &options);
        assert_eq!((found.stop_reason, found.most.bound), (Some(StopReason::Time), LINKS));
        let half = Number::fraction(1, 2);
        for bank in &found.banks[1..] {
            assert!(bank.fate != Fate::Survives);
            assert!(bank.proven.as_ref().is_none_or(|it| it.rate.contains(&half)), "{polls}");
        }
        bounds.push(found.fewest.bound);
    }
    assert!(bounds.iter().any(|bound| (1..LINKS).contains(bound)), "{bounds:?}");
}

#[test]
fn a_chain_takes_one_pass_whatever_the_order_of_its_banks() {
    let mut options = Options::default();
    // Each step polls once, and each pass a few times.
    options.monitor = Monitor::expiring(3 * LINKS as u32, true);
    let found = explore(&chain_under(DefaultCosts::default()), &Model::monotone(), &options);
    assert_eq!((found.stop_reason, found.most.unwrap().defaults.len()), (None, LINKS));
}

#[test]
fn a_replay_that_was_stopped_before_its_limit_is_incomplete() {
    let mut options = Options::default();
    options.monitor = Monitor::expiring(3, true);
    let played = Playback::new(&chain(LINKS), &Model::reversible(), vec![], &[], &options).unwrap();
    assert_eq!(played.reached().stop_reason, Some(StopReason::Time));
}

/// Each rate is nine tenths of the last, and so some bits longer.
fn costly_chain() -> Network {
    chain_under(DefaultCosts::new(Number::ONE, Number::fraction(9, 10)).unwrap())
}

#[test]
fn an_exact_clearing_of_ever_longer_rates_can_be_stopped() {
    let (system, polls) =
        (System::new(&costly_chain(), Model::new(Rule::Smart)), AtomicUsize::new(0));
    // It takes a hundred polls to gather the banks.
    let system = system.with_interrupt(move || polls.fetch_add(1, Ordering::Relaxed) > 300);
    assert!(system.targets(&system.initial_state(), &[BankId::new(1)]).is_err());
}

#[test]
fn a_stopped_simulation_encloses_long_rates() {
    let mut options = SimulationOptions::default();
    (options.enclose, options.max_bits) = (true, usize::MAX);
    let cancel = |step: Announcement| {
        (step.step == 200).then(|| options.monitor.cancel());
        Ok::<(), ()>(())
    };
    let found = simulate_with(&costly_chain(), &Model::reversible(), &options, cancel).unwrap();
    assert_eq!(
        (found.stop_reason, found.exact_steps),
        (Some(StopReason::Interrupted), found.steps)
    );
    let enclosure = found.enclosure.unwrap();
    assert_eq!(enclosure.defaults.len(), found.state.defaults().count());
    assert!(found.state.defaults().all(|(bank, rate)| enclosure.rate(bank).contains(rate)));
    assert_eq!(found.defaults, DefaultRates::Enclosed(enclosure.defaults));
}

#[test]
fn a_sweep_stops_copying_a_long_list_of_defaults() {
    let mut options = SweepOptions::default();
    options.each_bank = true;
    // No bank has anything to lose, so one search answers for all.
    // Its list in every row would take longer to write than that.
    options.search.limits.timeout = std::time::Duration::from_secs(60);
    let swept = sweep(&chain(20_000), &Model::reversible(), &options).unwrap();
    let rows = swept.rows.iter().filter(|row| row.is_complete()).count();
    assert!(swept.stop_reason == Some(StopReason::Time) && (1..100).contains(&rows), "{rows}");
}
