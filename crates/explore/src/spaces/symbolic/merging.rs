//! States that differ only in frozen values that no bank will read again, taken as one.
//!
//! Twelve banks that hold swaps on each other freeze them in a different way for each order of their
//! defaults. But such a bank never steps again, and a swap matters only to its two parties. So the
//! search runs on a system that [forgets](System::with_final_defaults) those values.

use seqclear_model::{BankId, Number, State, System};

use super::values::has_only_zeros_and_ones;
use crate::support::{Budget, Stopped, at_risk};

/// A system with the same orderings and rates, and with fewer states. None if none would merge.
pub(crate) fn merged(system: &System, budget: &Budget) -> Option<System> {
    let model = system.model();
    // Behind a rounded rate, a clearing passes on more than the bank has announced.
    let hides_payments = model.properties().clears && model.precision().is_some();
    let may_merge = model.freezes() && !model.counts_defaults() && !hides_payments;
    if !(budget.tuning.has_merging && may_merge) || system.has_begun() {
        return None;
    }
    let everyone = at_risk(system);
    let known = Vec::from_iter(everyone.iter().copied().filter(|&bank| is_final(system, bank)));
    // If every default is then to 0, so is each in the system itself, by induction on the steps.
    let all = (model.is_monotone() && known.len() < everyone.len())
        .then(|| system.with_final_defaults(&everyone))
        .filter(has_only_zeros_and_ones);
    let merged = all.unwrap_or_else(|| system.with_final_defaults(&known));
    let mut swaps = everyone.iter().flat_map(|&bank| system.swaps_of(bank));
    swaps.any(|swap| merged.may_forget(swap)).then_some(merged)
}

/// Whether the bank, once in default, pays at the rate that it announced and never steps again.
fn is_final(system: &System, bank: BankId) -> bool {
    let (model, is_safe) = (system.model(), |other| !system.can_default(other));
    let (rule, payout) = (model.properties(), system.payout(bank));
    // Rates only fall, and its first default takes it to 0.
    let pays_nothing =
        !payout.passes_losses_on() && payout.estate(&Number::ZERO) <= *payout.senior();
    // Its default freezes all that its target reads.
    let reads_only_swaps = system.debtors(bank).all(is_safe);
    // Otherwise its creditors read its tentative rate, also before it defaults.
    let pays_as_announced = !rule.clears || rule.trusts() || system.creditors(bank).all(is_safe);
    model.is_monotone() && pays_nothing || reads_only_swaps && pays_as_announced
}

/// Lets the bank announce its target. A [`Run`](seqclear_model::Run) cannot follow a merged system.
pub(super) fn take_turn(system: &System, state: &mut State, bank: BankId) -> Result<(), Stopped> {
    let target = system.targets(state, &[bank])?.remove(0);
    if target != *state.rate(bank) {
        system.announce(state, bank, target);
    }
    Ok(())
}
