//! Walks with the memo against walks without it. The memo cannot be seen from outside.

use std::sync::Arc;

use fastrand::Rng;
use seqclear_gadgets::{Bit, Circuit, counter, counter_with_reset_weight};
use seqclear_model::{Bank, BankId, Model, Network, Number, State, System};
use seqclear_oracle::random::{Family, boolean};
use seqclear_oracle::{models, networks, seeds, variant};

use super::course::Course;
use super::{Context, Memo, Walker};
use crate::algebra::Side;
use crate::answer::{Limits, Monitor};
use crate::support::{Budget, at_risk};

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
    Budget::new(
        &Limits { max_bits: 64, ..Limits::default() },
        &Monitor::default(),
        &Default::default(),
    )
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
        walker
            .follow(&mut plain, first, Course::growing(&start, &walker.budget.tuning), None)
            .unwrap();
        walker.edge(&mut remembered, first, memo).unwrap();
        assert!(plain.steps == remembered.steps && plain.state == remembered.state, "{name}");
        assert_eq!((plain.rose, plain.oversized), (remembered.rose, remembered.oversized));
        // These show a wrong answer about a single bank, even where the same step follows.
        [&mut plain, &mut remembered].into_iter().for_each(|end| end.failed.sort_unstable());
        assert_eq!(plain.failed, remembered.failed, "{name}");
        (last, steps) = (Some(plain.state), steps + plain.steps.len());
    }
    last.map(|state| (state, steps))
}

/// From many states in the envelope of this one, which holds its own bounds and so serves them all.
/// Each differs in one place from the first of its round, so that a guard which has left that place
/// out is put to the test. Returns the hits.
fn compare_in_one_context(system: &System, mut state: State, seed: u64, rounds: usize) -> usize {
    let (budget, mut rng) = (budget(), Rng::with_seed(seed));
    let context = Context::new(system, &state, &budget).unwrap();
    let (core, name) = (&context.core, format!("seed {seed} under {:?}", system.model()));
    let mut disturb = |state: &State| {
        let (mut state, bank) = (state.clone(), core[rng.usize(..core.len())]);
        let [low, high] = Side::BOTH.map(|side| side.of(&context.envelope, bank));
        let share = Number::fraction([0, 0, 1, 2, 3, 4, 4][rng.usize(..7)], 4);
        state.set_rate(bank, low + &(&(high - low) * &share));
        // A bit keeps its new value once its other bank has followed.
        let readers = context.core_readers(bank);
        let readers = &readers[..readers.len().min(rng.usize(..4)).min(1)];
        let targets = system.targets(&state, readers).unwrap();
        readers
            .iter()
            .zip(targets)
            .for_each(|(&reader, to)| system.announce(&mut state, reader, to));
        state
    };
    // Without credit a walk leaves the memo after each new step, and comes back.
    let mut memo = eager(if seed.is_multiple_of(4) { 0 } else { 1 << 20 });
    let mut end_from = |state: &State| {
        let mut walker = Walker::new(system, &context, state, &budget);
        let visible = walker.start().unwrap().visible;
        let end = compare(&mut walker, &visible[..visible.len().min(2)], &mut memo, &name);
        end.map_or_else(|| state.clone(), |(end, _)| end)
    };
    for _ in 0..if core.is_empty() { 0 } else { rounds } {
        let first = (0..3).fold(state, |state, _| disturb(&state));
        state = end_from(&first);
        (0..core.len().min(30)).for_each(|_| _ = end_from(&disturb(&first)));
    }
    memo.probe.hits
}

/// Gates that read each other and some bits. A bit can stand either way without being visible, so
/// only a guard tells its values apart. Large amounts leave quiet stretches.
fn gates(seed: u64) -> Network {
    let (mut rng, mut circuit) = (Rng::with_seed(seed), Circuit::new("gates"));
    let bit = |at| Bit::new(&mut circuit, &format!("bit{at}")).v2;
    let bits: Vec<BankId> = (0..rng.usize(3..8)).map(bit).collect();
    let gate = |at| circuit.add(Bank::new(format!("gate{at}")));
    let gates: Vec<BankId> = (0..rng.usize(5..12)).map(gate).collect();
    for (at, &gate) in gates.iter().enumerate() {
        let mut inputs = vec![gates[(at + 1) % gates.len()]];
        inputs.extend(rng.choice(&bits).filter(|_| rng.u8(..4) > 0));
        inputs.extend(rng.choice(&gates).filter(|&&other| other != gate && rng.bool()));
        circuit.debt(gate, circuit.sink(), rng.i64(0..=2));
        for input in inputs {
            match rng.u8(..8) {
                0 => circuit.debt(input, gate, 1),
                1..4 => circuit.owes_on(gate, input, 1),
                _ => circuit.receives_on(gate, input, rng.i64(1..=3).pow(2)),
            }
        }
    }
    circuit.build().unwrap()
}

#[test]
fn the_memo_changes_no_walk_in_random_networks() {
    let mut hits = 0;
    for seed in seeds(600) {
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
        let system = System::new(&network, model);
        // With half of the banks in default the envelope is wide.
        let mut state = system.initial_state();
        at_risk(&system).into_iter().step_by(2).for_each(|it| state.set_rate(it, Number::ZERO));
        hits += compare_in_one_context(&system, state, seed, 10);
    }
    assert!(hits > 20 * networks(), "only {hits} steps were remembered");
}

#[test]
fn the_memo_changes_no_walk_in_a_disturbed_counter() {
    let mut hits = 0;
    for seed in seeds(6) {
        let network =
            if seed % 2 == 0 { counter(3) } else { counter_with_reset_weight(2, 1.into()) };
        let (_, model) = &models()[seed as usize % 3];
        let system = System::new(&network.unwrap(), model.clone());
        hits += compare_in_one_context(&system, system.initial_state(), seed, 4);
    }
    assert!(hits > 5 * networks(), "only {hits} steps were remembered");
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
