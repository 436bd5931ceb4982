//! Amounts near the ends of what a file allows, and a processor that takes tiny floats for zero.

use seqclear_explore::{Losses, OutcomeOptions, Outcomes, explore, outcomes};
use seqclear_gadgets::dealers;
use seqclear_model::{Assets, Bank, BankId, Model, Network, NetworkBuilder, Number};
use seqclear_oracle::{Cap, Compared, models, random, scaled, seeds, variant};

use crate::agree::Truth;
use crate::long_run::assert_agrees;
use crate::losses::assert_holds;
use crate::outcomes::{assert_replays, witnesses};
use crate::support::shocked;

#[test]
fn outcomes_and_losses_hold_those_of_the_naive_explorer() {
    let mut compared = Compared::at_least(scaled(15) as usize);
    // In the first, a bank nets nothing but amounts that are too small for its unit.
    for seed in [292].into_iter().chain(seeds(42)) {
        let network = if seed % 2 == 0 { random::market(seed) } else { random::restless(seed) };
        let network = random::extreme(&network, seed);
        let model = models().get(seed as usize % 7).map_or(variant(seed), |it| it.1.clone());
        let name = format!("seed {seed} under {model:?}");
        let cap = Cap { states: 40, bits: 3000 };
        let Some(truth) = compared.some(Truth::new(&name, &network, &model, cap)) else { continue };
        // So few states leave the answer to the bounds and the witnesses.
        let mut options = OutcomeOptions::default();
        (options.search.threads, options.samples) = (1, Some(4));
        options.search.limits.max_states = 1 + seed % 20;
        assert_agrees(&truth, &outcomes(&network, &model, &options), false);
        let found = explore(&network, &model, &options.search);
        for end in truth.graph.terminal_states() {
            let losses = Losses::of_exploration(&network, &model, &found).expect(&name);
            assert_holds(&name, &losses, &truth.oracle, &truth.graph.states[end]);
        }
    }
}

/// A market too large for a search, with each amount times `factor`, and what `add` adds.
fn market(factor: &Number, add: impl FnOnce(&mut NetworkBuilder)) -> Network {
    let (market, mut builder) = (shocked(dealers(30, 150, 9).unwrap(), 40), NetworkBuilder::new());
    builder.default_costs(market.default_costs().clone());
    for mut bank in market.banks().iter().cloned() {
        if let Assets::Finite(assets) = &mut bank.assets {
            *assets = &*assets * factor;
        }
        bank.external_liabilities = &bank.external_liabilities * factor;
        builder.bank(bank).unwrap();
    }
    for it in market.debts() {
        builder.debt(it.debtor, it.creditor, &it.amount * factor).unwrap();
    }
    for it in market.swaps() {
        builder.swap(it.debtor, it.creditor, it.reference, &it.amount * factor).unwrap();
    }
    add(&mut builder);
    builder.build().unwrap()
}

#[test]
fn a_market_keeps_its_answer_beside_an_extreme_amount_and_in_any_unit() {
    let (one, number) = (&Number::ONE, |text: &str| text.parse::<Number>().unwrap());
    let rich = |text| market(one, |it| _ = it.bank(Bank::new("rich").with_assets(number(text))));
    let debt =
        |text| market(one, |it| it.debt(BankId::new(0), BankId::new(1), number(text)).unwrap());
    let scaled = |text| (market(&number(text), |_| {}), number(text));
    let beside = [rich("1e99"), rich("1e1000"), debt("1e-60"), debt("1e-1000")];
    let cases = beside.map(|it| (it, Number::ONE)).into_iter();
    let mut options = OutcomeOptions::default();
    (options.search.limits.max_states, options.samples) = (20_000, Some(4));
    let (counts, model) = (|it: &Outcomes| [it.fewest.bound, it.most.bound], Model::monotone());
    let plain = outcomes(&market(one, |_| {}), &model, &options);
    for (at, (network, unit)) in cases.chain(["1e900", "1e-900"].map(scaled)).enumerate() {
        let found = outcomes(&network, &model, &options);
        assert_eq!((found.stop_reason, counts(&found)), (None, counts(&plain)), "case {at}");
        witnesses(&found).take(1).for_each(|it| assert_replays(&network, &model, it));
        let most = |found: &Outcomes| found.unpaid.clone().unwrap().into_inner().1;
        let ratio = (&(&most(&found) / &unit) / &most(&plain)).to_f64();
        assert!((ratio - 1.0).abs() < 0.01, "case {at}: {ratio}");
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn flushing_subnormal_floats_to_zero_changes_no_answer() {
    use std::{sync::mpsc, thread, time::Duration};

    use seqclear_explore::simulate;
    use seqclear_oracle::cases::figure;

    let answers = || {
        let networks = seeds(10).map(|seed| random::extreme(&random::market(seed), seed));
        let (mut options, model) = (OutcomeOptions::default(), Model::reversible());
        (options.search.threads, options.search.limits.max_states) = (1, 20);
        let mut run = seqclear_explore::SimulationOptions::default();
        (run.enclose, run.max_bits, run.max_steps) = (true, 1100, 10_000);
        let answer = |it| (simulate(&it, &model, &run), outcomes(&it, &model, &options));
        Vec::from_iter([figure("fig11")].into_iter().chain(networks).map(answer))
    };
    let (sender, flushed) = mpsc::channel();
    thread::spawn(move || {
        // The usual MXCSR, with the bits for flush-to-zero and denormals-are-zero.
        let flags: u32 = 0x1f80 | 0x8040;
        // SAFETY: it changes only how this thread rounds, as a host such as PyTorch may.
        #[allow(unsafe_code)]
        unsafe {
            std::arch::asm!("ldmxcsr [{}]", in(reg) &flags);
        }
        assert_eq!(std::hint::black_box(f64::MIN_POSITIVE) / 2.0, 0.0);
        sender.send(answers()).unwrap();
    });
    let usual = answers();
    assert!(usual[0].0.limit.is_some());
    assert_eq!(flushed.recv_timeout(Duration::from_secs(300)).expect("it ends"), usual);
}
