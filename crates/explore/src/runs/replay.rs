//! Steps that a search has already chosen, taken again in exact numbers.

use seqclear_model::{BankId, Number, State, System};

use crate::support::Stopped;

/// The state after an ordering that a search has found, with its frozen swaps. It works out only
/// the targets that are announced, where a [`Run`](seqclear_model::Run) keeps them all.
pub(crate) fn state_after(system: &System, ordering: &[BankId]) -> Result<State, Stopped> {
    let mut state = system.initial_state();
    for &bank in ordering {
        step(system, &mut state, bank)?;
    }
    Ok(state)
}

/// Lets an updatable bank announce, and returns its new rate.
pub(crate) fn step<'a>(
    system: &System,
    state: &'a mut State,
    bank: BankId,
) -> Result<&'a Number, Stopped> {
    system.poll()?;
    let target = system.targets(state, &[bank])?.remove(0);
    debug_assert!(target != *state.rate(bank), "a witness replays");
    system.announce(state, bank, target);
    Ok(state.rate(bank))
}

/// Lets those banks of a layer announce that are updatable, and appends them to `steps`. No bank of
/// a layer reads another. Returns the most bits in a rate that was announced.
pub(crate) fn settle_layer(
    system: &System,
    state: &mut State,
    layer: &[BankId],
    steps: &mut Vec<BankId>,
) -> Result<usize, Stopped> {
    let mut longest = 0;
    for (&bank, target) in layer.iter().zip(system.targets(state, layer)?) {
        if *state.rate(bank) != target {
            longest = longest.max(target.bits());
            system.announce(state, bank, target);
            steps.push(bank);
        }
    }
    Ok(longest)
}
