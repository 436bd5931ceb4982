//! The figures of a state in exact numbers, which are worked out only when a report asks for them.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use seqclear_model::{Assets, BankId, Number, State, System, Term};

use crate::answer::{Accounts, Losses, Ranges};
use crate::support::size;

/// About how many short products the figures of one state may take, and the steps that lead to it.
const WORK: usize = 4000;
/// The most bits in all rates together. With more, the figures are too long to read.
const MOST_BITS: usize = 4096;

/// A state of a small network that is known exactly, or can be.
pub(super) struct Origin {
    system: System,
    start: State,
    /// They lead from `start` to it.
    steps: Vec<BankId>,
    losses: OnceLock<Option<Losses>>,
}

impl Origin {
    /// None if it would take too long.
    pub(super) fn new(
        system: &System,
        start: Option<&State>,
        steps: &[BankId],
    ) -> Option<Arc<Self>> {
        (size(system) * (1 + steps.len()) <= WORK).then(|| {
            let start = start.cloned().unwrap_or_else(|| system.initial_state());
            let (system, steps) = (system.clone(), steps.to_vec());
            Arc::new(Self { system, start, steps, losses: OnceLock::new() })
        })
    }

    /// None if its rates are too long.
    pub(super) fn losses(&self) -> Option<&Losses> {
        self.losses.get_or_init(|| self.state().map(|state| losses(&self.system, &state))).as_ref()
    }

    fn state(&self) -> Option<State> {
        // The work is bounded, and a complete report must not depend on the clock.
        let (system, mut state) =
            (self.system.clone().with_interrupt(|| false), self.start.clone());
        let most_bits = MOST_BITS.min(256 * WORK / size(&system));
        let is_short = |state: &State| {
            state.defaults().map(|(_, rate)| rate.bits()).sum::<usize>() <= most_bits
        };
        for &bank in &self.steps {
            let target = system.targets(&state, &[bank]).ok()?.pop()?;
            system.announce(&mut state, bank, target);
            is_short(&state).then_some(())?;
        }
        is_short(&state).then_some(state)
    }
}

/// What a bank's contracts come to in one state.
struct Position {
    claims: Number,
    incoming: Number,
    liabilities: Number,
}

impl Position {
    fn new(system: &System, state: &State, bank: BankId) -> Self {
        let terms = system.terms(state, bank);
        let value = |term: &Term| match term.reference {
            Some(reference) => &term.weight * &(&Number::ONE - state.rate(reference)),
            None => term.weight.clone(),
        };
        let (mut claims, mut incoming) = (Number::ZERO, Number::ZERO);
        for term in &terms.incoming {
            let claim = value(term);
            incoming += &(&claim * state.rate(term.debtor.expect("a claim has one")));
            claims += &claim;
        }
        let liabilities = terms.liabilities.iter().fold(Number::ZERO, |sum, it| &sum + &value(it));
        Self { claims, incoming, liabilities }
    }

    fn net(&self) -> Number {
        &self.incoming - &self.liabilities
    }
}

fn losses(system: &System, state: &State) -> Losses {
    let start = system.initial_state();
    let banks = system.network().bank_ids().map(|bank| ranges(system, &start, state, bank));
    let banks = Vec::from_iter(banks);
    let add = |a: &RangeInclusive<Number>, b: &RangeInclusive<Number>| point(a.start() + b.start());
    Losses {
        unpaid: banks.iter().fold(point(Number::ZERO), |sum, bank| add(&sum, &bank.unpaid)),
        accounts: banks.iter().fold(Accounts::ZERO, |sum, bank| sum.zip(&bank.accounts, add)),
        banks,
    }
}

fn ranges(system: &System, start: &State, state: &State, bank: BankId) -> Ranges {
    let (own, rate) = (system.network().bank(bank), state.rate(bank));
    let (before, after) = (Position::new(system, start, bank), Position::new(system, state, bank));
    let (mut fall, shortfall) = (&before.net() - &after.net(), &Number::ONE - rate);
    let (mut destroyed, mut senior_loss, mut is_below_floor) = (Number::ZERO, Number::ZERO, false);
    if let Assets::Finite(external) = &own.assets {
        let estate = system.payout(bank).estate(&after.incoming);
        is_below_floor = rate.is_one()
            && !own.capital_floor.is_zero()
            && system.balance_sheet(state, bank).is_short;
        if is_below_floor || !rate.is_one() {
            destroyed = &(external + &after.incoming) - &estate;
        }
        let equity = &(external - &own.senior_liabilities) + &before.net();
        if rate.is_one() {
            fall = (&fall + &destroyed).min(equity);
        } else {
            (fall, senior_loss) = (equity, (&own.senior_liabilities - &estate).max(Number::ZERO));
        }
    }
    Ranges {
        rate: point(rate.clone()),
        loss: point(&after.claims - &after.incoming),
        unpaid: point(&(&after.liabilities * &shortfall) + &senior_loss),
        is_below_floor: Some(is_below_floor),
        accounts: Arc::new(Accounts {
            destroyed: point(destroyed),
            equity_fall: point(fall),
            senior_loss: point(senior_loss),
            outside_loss: point(&own.external_liabilities * &shortfall),
        }),
    }
}

fn point(amount: Number) -> RangeInclusive<Number> {
    amount.clone()..=amount
}
