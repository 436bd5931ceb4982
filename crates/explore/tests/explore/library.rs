//! What a program that embeds the library needs: limits of its own, reuse, and errors for panics.

use seqclear_explore::{
    InputError, Options, Reduce, Scheduler, Search, Shock, SimulationOptions, StopReason,
    SweepError, SweepOptions, equilibria, explore, simulate, strategy, sweep,
};
use seqclear_model::{BankId, Model, Number};

use crate::support::{branching, options};

#[test]
fn a_large_host_searches_once_it_allows_for_what_it_holds() {
    // Other tests of this process come and go, so the host's own share is the only one relied on.
    let host = std::hint::black_box(vec![1_u8; 32 << 20]);
    let (network, model, mut options) = (branching(4), Model::reversible(), Options::default());
    options.limits.max_memory = host.len() as u64;
    assert_eq!(explore(&network, &model, &options).stop_reason, Some(StopReason::Memory));
    options.limits.max_memory = seqclear_explore::resident_size() + (2 << 30);
    assert_eq!(explore(&network, &model, &options), explore(&network, &model, &Options::default()));
    let mut swept = SweepOptions::default();
    swept.search = options;
    assert!(sweep(&network, &model, &swept).unwrap().is_complete());
}

#[test]
fn a_monitor_that_is_reset_serves_again() {
    let (network, model) = (branching(4), Model::reversible());
    let options = options(Reduce::Off, Search::Bfs, 1);
    let first = explore(&network, &model, &options);
    options.monitor.cancel();
    assert_eq!(explore(&network, &model, &options).stop_reason, Some(StopReason::Interrupted));
    options.monitor.reset();
    assert_eq!((options.monitor.longest_rate(), options.monitor.progress()), (0, None));
    assert_eq!(explore(&network, &model, &options), first);
    assert_eq!(options.monitor.states(), first.states);
}

#[test]
fn a_bank_of_a_larger_network_causes_no_panic() {
    let (network, model) = (branching(1), Model::reversible());
    let foreign = BankId::new(network.banks().len());
    let refused = strategy(&network, &model, foreign, &Options::default());
    assert_eq!(refused, Err(InputError::ForeignBank(foreign)));

    let mut swept = SweepOptions::default();
    swept.fixed = vec![Shock { bank: Some(foreign), share: Number::ONE }];
    assert_eq!(sweep(&network, &model, &swept), Err(SweepError::ForeignBank(foreign)));

    let run = |first: &[BankId]| {
        let mut options = SimulationOptions::default();
        options.scheduler = Scheduler::Priority(first.to_vec());
        simulate(&network, &model, &options)
    };
    for bank in network.bank_ids() {
        assert_eq!(run(&[foreign, bank]), run(&[bank]));
    }
}

#[test]
fn rates_that_do_not_fit_are_refused() {
    let (network, model) = (branching(1), Model::reversible());
    let check = |rates: &[Number]| equilibria::check(&network, &model, rates, &Options::default());
    let (banks, two) = (network.banks().len(), Number::from(2));
    let mut rates = vec![Number::ONE; banks];
    assert_eq!(check(&rates).unwrap().mismatches.len(), 2);
    assert_eq!(check(&rates[1..]), Err(InputError::WrongLength { banks, rates: banks - 1 }));
    rates[1] = two.clone();
    assert_eq!(check(&rates), Err(InputError::NotARate(BankId::new(1), two)));
}
