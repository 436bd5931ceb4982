//! Whether the orderings of a network of debts arrive at its greatest clearing vector.
//!
//! Under the plain rule, a bank in default is paid a little too much by a debtor in default that has
//! yet to correct its rate. On a cycle that never stops, unless some bank there comes down to 0.

use seqclear_model::{Assets, BankId, Number, State, System};

use crate::answer::{DefaultRates, Rate};
use crate::support::{components, state_at};

/// A cycle is first looked for among this many banks.
const FEW: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Always,
    /// Every fair ordering ends. But while some bank keeps silent, a cycle may stay above 0 for ever.
    IfFair,
    Never,
}

/// No swap may matter. An enclosed rate of a bank with senior liabilities must be above 0, or be 0
/// with an estate that is strictly too small.
pub(crate) fn ending(system: &System, rates: &DefaultRates) -> Ending {
    if system.model().properties().clears || system.model().precision().is_some() {
        return Ending::Always;
    }
    let passing = || rates.iter().filter(|&(bank, _)| system.payout(bank).passes_losses_on());
    let senior = |bank| system.payout(bank).senior();
    let is_wiped_out = |&(bank, rate): &(BankId, Rate)| {
        let rate = match rate {
            Rate::Exact(rate) => rate,
            Rate::Enclosed(range) => range.end(),
        };
        rate.is_zero() && !senior(bank).is_zero()
    };
    let (wiped_out, paying): (Vec<_>, Vec<_>) = passing().partition(is_wiped_out);
    let has_cycle = |others: &[BankId]| {
        has_cycle(system, &Vec::from_iter(paying.iter().map(|it| it.0).chain(others.to_vec())))
    };
    if has_cycle(&[]) {
        return Ending::Never;
    }
    let mut wiped_out = Vec::from_iter(wiped_out.into_iter().map(|(bank, _)| bank));
    let start = system.initial_state();
    let may_pay = |bank: &BankId| may_pay_in_default(system, &start, *bank);
    // The test takes exact sums, and in a dense network a few banks are enough for a cycle.
    let few = Vec::from_iter(wiped_out.iter().copied().filter(may_pay).take(FEW));
    let needs_fairness = !few.is_empty() && has_cycle(&few)
        || few.len() == FEW
            && has_cycle(&Vec::from_iter(wiped_out.iter().copied().filter(may_pay)));
    if !needs_fairness {
        return Ending::Always;
    }
    // One whose estate just covers its seniors comes ever closer to 0, and never arrives.
    let Some(end) = rates.exact().map(|rates| state_at(system, rates)) else {
        return Ending::IfFair;
    };
    wiped_out.retain(|bank| estate(system, &end, *bank) == *senior(*bank) && may_pay(bank));
    if has_cycle(&wiped_out) { Ending::Never } else { Ending::IfFair }
}

/// Whether some of these banks all owe each other, directly or not.
fn has_cycle(system: &System, banks: &[BankId]) -> bool {
    let is_cyclic = |banks: &[BankId]| largest_cycle(system, banks.iter().copied()) > 1;
    banks.len() > FEW && is_cyclic(&banks[..FEW]) || is_cyclic(banks)
}

/// False if the bank can only go from 1 straight to 0.
fn may_pay_in_default(system: &System, start: &State, bank: BankId) -> bool {
    let payout = system.payout(bank);
    let owed = &system.balance_sheet(start, bank).liabilities - payout.senior();
    !payout.highest_recovery([&owed; 2]).is_zero() && estate(system, start, bank) > *payout.senior()
}

fn estate(system: &System, state: &State, bank: BankId) -> Number {
    let Assets::Finite(assets) = system.balance_sheet(state, bank).assets else {
        unreachable!("it defaults")
    };
    let payout = system.payout(bank);
    payout.estate(&(&assets - payout.external()))
}

/// The most of these banks that all owe each other, directly or not.
pub(crate) fn largest_cycle(system: &System, banks: impl Iterator<Item = BankId>) -> usize {
    let start = system.initial_state();
    let debtors = |bank| {
        let claims = system.terms(&start, bank).incoming.into_iter();
        claims.filter(|claim| claim.reference.is_none()).filter_map(|claim| claim.debtor)
    };
    let mut banks = Vec::from_iter(banks);
    banks.sort_unstable();
    let components = components(banks, debtors);
    components.iter().map(Vec::len).max().unwrap_or(0)
}
