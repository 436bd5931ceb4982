//! The outcomes of a small network, by the naive explorer and by fair random runs.

use fastrand::Rng;
use seqclear_model::{BankId, Number, Run, System};
use seqclear_oracle::{Cap, Oracle, State};

const RUNS: usize = 6;
const STEPS: usize = 400;
const BITS: usize = 1500;
/// A run whose banks are all this close to their targets, after this many steps without a default
/// or a recovery, is taken to be at its limit.
const CLOSE: f64 = 1e-12;
const CALM: usize = 30;

pub(super) struct Sample {
    pub(super) rates: Vec<Number>,
    /// The further states of a loop.
    pub(super) others: Vec<Vec<Number>>,
    /// How far the rates may be from those of the outcome: 0 for an endstate.
    pub(super) error: Number,
    /// The step of each bank's first default, and `usize::MAX` if there is none.
    pub(super) times: Vec<usize>,
    /// For an endstate of the naive explorer.
    pub(super) state: Option<State>,
}

impl Sample {
    /// None for a limit that may be either.
    pub(super) fn defaults(&self, bank: usize) -> Option<bool> {
        let rate = self.others.iter().map(|rates| &rates[bank]).fold(&self.rates[bank], Ord::min);
        (rate.is_one() || rate + &self.error < Number::ONE).then_some(!rate.is_one())
    }
}

fn times(banks: usize, ordering: &[BankId]) -> Vec<usize> {
    let first = |bank| ordering.iter().position(|&it| it == BankId::new(bank));
    (0..banks).map(|bank| first(bank).unwrap_or(usize::MAX)).collect()
}

/// Every endstate, if the naive explorer finishes.
pub(super) fn endstates(oracle: &Oracle) -> Option<Vec<Sample>> {
    let graph = oracle.explore(Cap::QUICK)?;
    let mut orderings = vec![None; graph.states.len()];
    orderings[0] = Some(Vec::new());
    let mut samples = Vec::new();
    for (at, state) in graph.states.iter().enumerate() {
        let ordering = orderings[at].clone().expect("states are in breadth-first order");
        for &(bank, next) in &graph.steps[at] {
            orderings[next].get_or_insert_with(|| [&ordering[..], &[bank]].concat());
        }
        samples.extend(graph.steps[at].is_empty().then(|| Sample {
            rates: state.rates.iter().map(Number::from).collect(),
            others: Vec::new(),
            error: Number::ZERO,
            times: times(state.rates.len(), &ordering),
            state: Some(state.clone()),
        }));
    }
    Some(samples)
}

/// The loops that some fixed turns come to, if the naive explorer finishes.
pub(super) fn loops(oracle: &Oracle, rng: &mut Rng) -> Vec<Sample> {
    if !oracle.explore(Cap::QUICK).is_some_and(|graph| graph.has_fair_loop()) {
        return Vec::new();
    }
    let banks = Vec::from_iter(oracle.network().bank_ids());
    let mut run = |at: usize| {
        let mut turns = banks.repeat(1 + at % 2);
        rng.shuffle(&mut turns);
        let late = oracle.take_turns(oracle.initial_state(), &turns).unwrap();
        let rates = |state: &State| state.rates.iter().map(Number::from).collect();
        late.iter().any(|state| *state != late[0]).then(|| Sample {
            rates: rates(&late[0]),
            others: late.iter().map(rates).collect(),
            error: Number::ZERO,
            times: vec![0; banks.len()],
            state: Some(late[0].clone()),
        })
    };
    (0..RUNS).filter_map(&mut run).collect()
}

/// The outcomes of those runs that come to one.
pub(super) fn random_runs(system: &System, rng: &mut Rng) -> Vec<Sample> {
    (0..RUNS).filter_map(|_| random_run(system, rng)).collect()
}

pub(super) fn random_run(system: &System, rng: &mut Rng) -> Option<Sample> {
    let (mut run, mut ordering, mut calm) = (Run::new(system).unwrap(), Vec::new(), 0);
    while ordering.len() < STEPS {
        let (rates, due) = (run.state().rates(), run.updatable().collect::<Vec<_>>());
        let is_close = |&bank: &BankId| {
            let (rate, target) = (&rates[bank.index()], run.target(bank));
            rate.is_one() == target.is_one() && (rate.to_f64() - target.to_f64()).abs() < CLOSE
        };
        if due.is_empty() || calm > CALM && due.iter().all(is_close) {
            let error = Number::fraction(i64::from(!due.is_empty()), 1_000_000);
            let times = times(rates.len(), &ordering);
            return Some(Sample {
                rates: rates.to_vec(),
                others: Vec::new(),
                error,
                times,
                state: None,
            });
        }
        let bank = rng.choice(due)?;
        (run.target(bank).bits() <= BITS).then_some(())?;
        calm = if rates[bank.index()].is_one() || run.target(bank).is_one() { 0 } else { calm + 1 };
        run.step(bank).unwrap();
        ordering.push(bank);
    }
    None
}
