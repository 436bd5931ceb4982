//! Seeded networks against the oracle, and against the full search where that is too slow.

use std::time::Duration;

use fastrand::Rng;
use seqclear_explore::{Options, Reduce, Search, Strategy, Timing, strategy};
use seqclear_gadgets::{Bit, Branching, Circuit};
use seqclear_model::{Bank, BankId, Model, Network, NetworkBuilder, Number};
use seqclear_oracle::{Cap, Compared, Oracle, cases, models, networks, variant};

use super::check::{Truth, exact};
use crate::reductions::small;
use crate::support::{REDUCTIONS, SEARCHES, options};
use crate::wired::wired;

/// Races whose sides read each other, and a bank `v` whose default is remembered and whose equity
/// turns on all of them. Its best moment is often neither the first nor the last.
fn contested(seed: u64, races: usize) -> Network {
    let (rng, mut circuit) = (&mut Rng::with_seed(seed), Circuit::new("contested"));
    let v = circuit.add(Bank::new("v").with_assets(Number::fraction(rng.i64(0..2), 2)));
    let pick = |rng: &mut Rng, banks: &[BankId]| banks[rng.usize(..banks.len())];
    let mut signals = Vec::new();
    for at in 0..rng.usize(1..=races) {
        let (a, b) = (format!("a{at}"), format!("b{at}"));
        let race = match rng.u8(..3) {
            0 => Branching::on(&mut circuit, &a, &b, pick(rng, &[&signals[..], &[v]].concat())),
            _ => Branching::new(&mut circuit, &a, &b),
        };
        signals.extend([race.u, race.v]);
    }
    match rng.bool() {
        true => circuit.debt(v, circuit.sink(), 1),
        false => circuit.owes_on(v, pick(rng, &signals), 1),
    }
    for at in 0..rng.usize(1..=2) {
        let latch = Bit::new(&mut circuit, &format!("latch{at}"));
        circuit.owes_on(latch.v1, v, 1);
        circuit.receives_on(latch.v1, pick(rng, &signals), rng.i64(0..=2));
        circuit.receives_on(v, latch.v2, rng.i64(0..=3));
    }
    for _ in 0..rng.usize(1..=3) {
        circuit.receives_on(v, pick(rng, &signals), rng.i64(1..=3));
    }
    for _ in 0..rng.usize(..3) {
        let (bank, reference) = (pick(rng, &signals), pick(rng, &[&signals[..], &[v, v]].concat()));
        match rng.bool() {
            _ if bank == reference => {}
            true => circuit.owes_on(bank, reference, 1),
            false => circuit.receives_on(bank, reference, 1),
        }
    }
    circuit.build().unwrap()
}

/// A small network, and a bank of it that usually has something to announce.
fn case(seed: u64, model: &Model) -> (String, Network, BankId) {
    if seed % 3 == 2 {
        let network = contested(seed, 2);
        let bank = network.find("v").unwrap();
        return (format!("contested seed {seed}"), network, bank);
    }
    let ((name, network), mut rng) = (small(seed / 3 * 2 + seed % 3), Rng::with_seed(seed));
    let oracle = Oracle::new(&network, model);
    let first = oracle.steps(&oracle.initial_state()).into_iter().map(|(bank, _)| bank);
    let any = BankId::new(rng.usize(..network.banks().len()));
    let bank = rng.choice(first.collect::<Vec<_>>()).filter(|_| rng.bool()).unwrap_or(any);
    (name, network, bank)
}

fn bounded(reduce: Reduce, search: Search) -> Options {
    let mut options = options(reduce, search, 1);
    (options.limits.max_states, options.limits.max_bits) = (500, 64);
    options
}

/// Returns the timing that secures each guarantee.
fn assert_agrees(count: usize, model: impl Fn(u64) -> Model) -> Vec<Timing> {
    let mut compared = Compared::at_least(count * 2 / 3);
    let agree = |seed: u64| {
        let model = model(seed);
        let (name, network, bank) = case(seed, &model);
        let truth = Truth::new(&name, &network, &model, bank, Cap::QUICK);
        compared.count_if(truth.is_known());
        let found = REDUCTIONS.map(|reduce| {
            let options = bounded(reduce, SEARCHES[seed as usize % 2]);
            let found = strategy(&network, &model, bank, &options).unwrap();
            truth.check(&found);
            assert!(found.is_complete() || truth.graphs[0].is_none(), "{}: {found:?}", truth.name);
            found.guaranteed.timing
        });
        found[0]
    };
    (0..count as u64).map(agree).collect()
}

#[test]
fn the_six_models_agree_with_the_oracle() {
    let timings = assert_agrees(networks(), |seed| models()[(seed / 9 % 6) as usize].1.clone());
    for timing in [Timing::Any, Timing::Early, Timing::Late, Timing::Adaptive] {
        assert!(timings.contains(&timing), "no guarantee needed {timing}");
    }
}

#[test]
fn variants_agree_with_the_oracle() {
    assert_agrees(networks() / 2, variant);
}

#[test]
fn larger_circuits_agree_with_the_full_search() {
    let (mut full, mut finished) = (bounded(Reduce::Off, Search::Bfs), 0);
    (full.limits.max_states, full.limits.max_bits) = (20_000, 24);
    let values = |found: &Strategy| {
        let prospects = [&found.any, &found.early, &found.late].map(|one| {
            ([&one.best, &one.worst].map(|end| end.as_ref().map(exact)), one.may_never_end)
        });
        (prospects, found.guaranteed.outcome.as_ref().map(exact))
    };
    // In these two, a step that changes the bank's target must not be moved to the front.
    for seed in (0..networks() as u64).chain([575, 865]) {
        let network = if seed % 2 == 0 { wired(seed, 7) } else { contested(seed, 4) };
        let any = BankId::new(Rng::with_seed(seed).usize(..network.banks().len()));
        let (bank, model) = (network.find("v").unwrap_or(any), &models()[seed as usize % 7 % 6].1);
        let expected = strategy(&network, model, bank, &full).unwrap();
        if expected.is_complete() {
            let found =
                strategy(&network, model, bank, &options(Reduce::On, Search::Bfs, 1)).unwrap();
            let witnesses_only = Cap { states: 0, bits: 0 };
            let truth = Truth::new(&format!("seed {seed}"), &network, model, bank, witnesses_only);
            assert_eq!(values(&found), values(&expected), "{}", truth.name);
            truth.check(&found);
            finished += 1;
        }
    }
    assert!(2 * finished > networks(), "the full search finished only {finished} times");
}

#[test]
fn a_stopped_search_claims_nothing_false() {
    let mut partial = 0;
    let mut compared = Compared::at_least(networks() / 5);
    for seed in 0..networks() as u64 / 3 {
        let model = &models()[(seed / 9 % 6) as usize].1;
        let (name, network, bank) = case(seed, model);
        let truth = Truth::new(&name, &network, model, bank, Cap::QUICK);
        compared.count_if(truth.is_known());
        for (reduce, most) in REDUCTIONS.into_iter().flat_map(|r| [1, 3, 9].map(|most| (r, most))) {
            let mut options = bounded(reduce, SEARCHES[seed as usize % 2]);
            options.limits.max_states = most;
            let found = strategy(&network, model, bank, &options).unwrap();
            truth.check(&found);
            partial += usize::from(!found.is_complete() && found.late.stop_reason.is_none());
        }
    }
    assert!(partial > 0, "no question was answered beside one that was not");
}

#[test]
fn a_stop_before_the_first_state_claims_nothing_false() {
    let stops: [fn(&mut Options); 3] = [
        |options| options.limits.timeout = Duration::ZERO,
        |options| options.limits.max_bits = 1,
        |options| options.monitor.cancel(),
    ];
    let mut stopped_without_swaps = 0;
    let mut compared = Compared::at_least(networks() / 3);
    for seed in 0..networks() as u64 / 3 {
        let model = match seed % 4 {
            0 => variant(seed),
            1 => Model::monotone().with_precision(Number::fraction(1, 100)).unwrap(),
            2 => Model::monotone(),
            _ => models()[(seed / 4 % 6) as usize].1.clone(),
        };
        let (name, network, bank) = case(seed, &model);
        let debts = without_swaps(&network);
        for network in [network, debts] {
            let truth = Truth::new(&name, &network, &model, bank, Cap::QUICK);
            compared.count_if(truth.is_known());
            for (reduce, stop) in REDUCTIONS.into_iter().flat_map(|r| stops.map(|stop| (r, stop))) {
                let mut options = bounded(reduce, Search::Bfs);
                stop(&mut options);
                let found = strategy(&network, &model, bank, &options).unwrap();
                stopped_without_swaps +=
                    usize::from(network.swaps().is_empty() && !found.is_complete());
                truth.check(&found);
            }
        }
    }
    assert!(stopped_without_swaps > 0);
}

fn without_swaps(network: &Network) -> Network {
    let mut builder = NetworkBuilder::new();
    network.banks().iter().for_each(|bank| _ = builder.bank(bank.clone()).unwrap());
    for debt in network.debts() {
        builder.debt(debt.debtor, debt.creditor, debt.amount.clone()).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn infinite_spaces_end_under_the_default_limits() {
    let model = Model::reversible();
    let mut compared = Compared::at_least(5);
    for (at, case) in cases::unbounded().iter().step_by(3).enumerate() {
        let bank = BankId::new(at % 3);
        let found = strategy(&case.network, &model, bank, &Options::default()).unwrap();
        let truth = Truth::new(&case.name, &case.network, &model, bank, Cap::QUICK);
        truth.check(&found);
        // The oracle cannot finish these under every timing, but it replays their witnesses.
        compared.count_if(found.any.best.is_some() || truth.graphs.iter().any(Option::is_some));
        assert!(found.states < 1_000_000, "{}", case.name);
    }
}
