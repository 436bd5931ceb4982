//! Walks with the memo against walks without it. The memo cannot be seen from outside.

use std::sync::Arc;

use fastrand::Rng;
use seqclear_gadgets::{Circuit, counter, counter_with_reset_weight};
use seqclear_model::{Bank, BankId, Model, Network, Number, State, System};
use seqclear_oracle::random::{Family, boolean};
use seqclear_oracle::{models, networks, variant};

use super::course::Course;
use super::{Context, Memo, Walker};
use crate::answer::{Limits, Monitor};
use crate::support::Budget;

#[derive(Default)]
pub(super) struct Probe {
    /// The steps that were taken from the memo.
    pub(super) hits: usize,
    /// If set, the memo is asked at every step, with this credit.
    pub(super) credit: Option<i64>,
}

fn eager(credit: i64) -> Memo {
    let mut memo = Memo::default();
    memo.probe.credit = Some(credit);
    memo
}

fn budget() -> Arc<Budget> {
    Budget::new(&Limits { max_bits: 64, ..Limits::default() }, &Monitor::default())
}

/// Compares the walks that begin with each of these steps. Returns the end of the last, and the
/// steps of all.
fn compare(
    walker: &mut Walker,
    firsts: &[BankId],
    memo: &mut Memo,
    name: &str,
) -> Option<(State, usize)> {
    let (start, mut last, mut steps) = (walker.start().unwrap(), None, 0);
    for &first in firsts {
        let (mut plain, mut remembered) = (start.clone(), start.clone());
        walker.follow(&mut plain, first, Course::growing(&start), None).unwrap();
        walker.edge(&mut remembered, first, memo).unwrap();
        assert!(plain.steps == remembered.steps && plain.state == remembered.state, "{name}");
        assert_eq!((plain.rose, plain.oversized), (remembered.rose, remembered.oversized));
        (last, steps) = (Some(plain.state), steps + plain.steps.len());
    }
    last.map(|state| (state, steps))
}

/// From many states in the initial envelope, which holds its own bounds and so serves them all. A
/// guard that tests too little then soon meets a state in which it is wrong. Returns the hits.
fn compare_in_one_context(network: &Network, model: &Model, seed: u64, starts: usize) -> usize {
    let (system, budget) = (System::new(network, model.clone()), budget());
    let (mut state, mut rng) = (system.initial_state(), Rng::with_seed(seed));
    let context = Context::new(&system, &state, &budget).unwrap();
    // Without credit a walk leaves the memo after each new step, and comes back.
    let mut memo = eager(if seed.is_multiple_of(4) { 0 } else { 1 << 20 });
    let name = format!("seed {seed} under {model:?}");
    for _ in 0..if context.core.is_empty() { 0 } else { starts } {
        let mut walker = Walker::new(&system, &context, &state, &budget);
        let visible = walker.start().unwrap().visible;
        let end = compare(&mut walker, &visible[..visible.len().min(3)], &mut memo, &name);
        if let Some((end, _)) = end.filter(|_| rng.u8(..3) == 0) {
            state = end;
        }
        for _ in 0..rng.usize(1..4) {
            let bank = context.core[rng.usize(..context.core.len())];
            let [low, high] =
                [&context.envelope.low, &context.envelope.high].map(|it| &it[bank.index()]);
            let share = Number::fraction([0, 0, 0, 1, 2, 3, 4, 4, 4][rng.usize(..9)], 4);
            state.set_rate(bank, low + &(&(high - low) * &share));
        }
    }
    memo.probe.hits
}

/// Banks that wait for several others, with amounts large enough to leave quiet stretches.
fn gates(seed: u64) -> Network {
    let (mut rng, mut circuit) = (Rng::with_seed(seed), Circuit::new("gates"));
    let bank = |at| circuit.add(Bank::new(format!("b{at}")));
    let banks: Vec<BankId> = (0..rng.usize(5..12)).map(bank).collect();
    for &bank in &banks {
        circuit.debt(bank, circuit.sink(), rng.i64(1..=2));
        for _ in 0..rng.usize(1..=4) {
            match (banks[rng.usize(..banks.len())], rng.u8(..8)) {
                (input, _) if input == bank => {}
                (input, 0) => circuit.debt(input, bank, 1),
                (input, 1 | 2) => circuit.owes_on(bank, input, 1),
                (input, _) => circuit.receives_on(bank, input, rng.i64(1..=3).pow(2)),
            }
        }
    }
    circuit.build().unwrap()
}

#[test]
fn the_memo_changes_no_walk_in_random_networks() {
    let mut hits = 0;
    for seed in 0..networks() as u64 {
        let network = match seed % 7 {
            0 => Family::General.network(seed),
            1 => Family::Fractional.network(seed),
            2 => boolean(seed),
            _ => gates(seed),
        };
        let model = match seed % 5 {
            0 => variant(seed),
            1 => models()[seed as usize / 5 % 6].1.clone(),
            _ => Model::reversible(),
        };
        hits += compare_in_one_context(&network, &model, seed, 100);
    }
    assert!(hits > 20 * networks(), "only {hits} steps were remembered");
}

#[test]
fn the_memo_changes_no_walk_in_a_disturbed_counter() {
    for seed in 0..(networks() as u64 / 50).max(3) {
        let network =
            if seed % 2 == 0 { counter(3) } else { counter_with_reset_weight(2, 1.into()) };
        let (name, model) = &models()[seed as usize % 3];
        let hits = compare_in_one_context(&network.unwrap(), model, seed, 60);
        assert!(hits > 0, "seed {seed} under {name}");
    }
}

/// Compares the edges of a counter one after the other, and returns their steps.
fn compare_along_a_counter(
    bits: usize,
    memo: &mut Memo,
    mut before_edge: impl FnMut(&Walker, BankId, &mut Memo),
) -> usize {
    let (system, budget) = (System::new(&counter(bits).unwrap(), Model::reversible()), budget());
    let (mut state, mut steps) = (system.initial_state(), 0);
    loop {
        let context = Context::new(&system, &state, &budget).unwrap();
        let mut walker = Walker::new(&system, &context, &state, &budget);
        let mut start = walker.start().unwrap();
        let choices = walker.choices(&mut start).unwrap();
        choices.iter().for_each(|&first| before_edge(&walker, first, memo));
        let Some((end, more)) = compare(&mut walker, &choices, memo, "counter") else {
            return steps;
        };
        (state, steps) = (end, steps + more);
    }
}

#[test]
fn most_steps_of_a_chain_come_from_the_memo() {
    let mut memo = Memo::default();
    let steps = compare_along_a_counter(10, &mut memo, |_, _, _| {});
    assert!(2 * memo.probe.hits > steps, "{} of {steps}", memo.probe.hits);
}

#[test]
fn a_stop_in_the_middle_of_a_walk_does_the_memo_no_harm() {
    let (mut memo, mut stops) = (eager(1 << 20), 0);
    compare_along_a_counter(6, &mut memo, |walker, first, memo| {
        let brief = walker.budget.polled(2, 64);
        let mut walker = Walker::new(walker.system, walker.context, walker.origin, &brief);
        let mut now = walker.start().unwrap();
        stops += usize::from(walker.edge(&mut now, first, memo).is_err());
        assert!(now.steps.len() < 500, "the walk did not poll");
    });
    assert!(stops > 0 && memo.probe.hits > 0);
}
