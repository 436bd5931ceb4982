//! A loss that goes round a cycle of defaulted banks for ever.

use seqclear_model::{BankId, Bounds, State, System, Term};

use crate::support::components;

/// True if rates can only fall from here on, and an updatable bank lies on a cycle of defaulted
/// banks that owe each other. Each step on the cycle then makes the next bank updatable.
pub(super) fn falls_for_ever(system: &System, state: &State, envelope: &Bounds) -> bool {
    let (network, model) = (system.network(), system.model());
    let moves = |bank: &BankId| !envelope.is_point(*bank);
    let moving: Vec<BankId> = network.bank_ids().filter(moves).collect();
    let gains = |bank| {
        system.terms(state, bank).incoming.iter().any(|t| t.reference.is_some_and(|r| moves(&r)))
    };
    let passes_on = |&bank: &BankId| {
        let payout = system.payout(bank);
        let may_be_wiped_out = !payout.senior().is_zero() && envelope.low[bank.index()].is_zero();
        !state.rate(bank).is_one() && payout.passes_losses_on() && !may_be_wiped_out
    };
    if model.properties().clears || model.precision().is_some() || moving.iter().copied().any(gains)
    {
        return false;
    }
    let Ok(updatable) = system.updatable(state) else { return false };
    let pays = |term: &Term| {
        !term.weight.is_zero() && term.reference.is_none_or(|bank| !state.rate(bank).is_one())
    };
    let debtors =
        |bank| system.terms(state, bank).incoming.into_iter().filter(pays).filter_map(|t| t.debtor);
    let defaulted = moving.into_iter().filter(passes_on).collect();
    let mut on_cycles =
        components(defaulted, debtors).into_iter().filter(|c| c.len() > 1).flatten();
    updatable.iter().all(|(bank, target)| target < state.rate(*bank))
        && on_cycles.any(|bank| updatable.binary_search_by_key(&bank, |step| step.0).is_ok())
}
