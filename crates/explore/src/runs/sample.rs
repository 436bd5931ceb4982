//! Single orderings, greedy or random, that give witnesses long before a search does.

use seqclear_model::{BankId, Change, Number, Rng, State, System};

use crate::answer::{Endstate, defaults_of};
use crate::support::{Budget, Stopped};

/// In each sweep, which of the updatable banks go first. Ties are broken by the seed.
///
/// An early default of a reference makes swaps pay before their buyers fail, and a late one does
/// not. So the first two seeds tend to give the two extremes.
fn rank(system: &System, seed: u64, rng: &mut Rng, bank: BankId, rises: bool) -> (bool, bool, u32) {
    let referenced = !system.swaps_on(bank).is_empty();
    match seed % 4 {
        0 => (!rises, !referenced, rng.u32(..)),
        1 => (rises, referenced, rng.u32(..)),
        _ => (false, false, rng.u32(..)),
    }
}

/// The endstate of one ordering, unless that takes more than `sweeps` sweeps.
pub(crate) fn sample(
    system: &System,
    seed: u64,
    sweeps: usize,
    longest: usize,
    budget: &Budget,
) -> Result<Option<Endstate>, Stopped> {
    let (mut state, mut ordering) = (system.initial_state(), Some(Vec::new()));
    let mut rng = Rng::with_seed(seed);
    let trusting = system.model().properties().trusts();
    for _ in 0..sweeps {
        budget.poll()?;
        let mut due = system.updatable(&state)?;
        if due.is_empty() {
            return Ok(Some(Endstate::exact(defaults_of(&state), ordering)));
        }
        // Corrections that nobody reads would only have to be made again.
        let matters = |(bank, target): &(BankId, Number)| {
            change(&state, *bank, target) == Change::Any || !system.swaps_on(*bank).is_empty()
        };
        if trusting && due.iter().any(matters) {
            due.retain(matters);
        }
        due.sort_by_cached_key(|(b, to)| rank(system, seed, &mut rng, *b, to > state.rate(*b)));
        if seed % 4 == 3 {
            due.truncate(due.len().div_ceil(3));
        }
        let mut stale = vec![false; state.rates().len()];
        for (bank, mut target) in due {
            if stale[bank.index()] {
                budget.poll()?;
                target = system.targets(&state, &[bank])?.remove(0);
            }
            if target.bits() > budget.limits.max_bits {
                return Ok(None);
            }
            if target != *state.rate(bank) {
                let change = change(&state, bank, &target);
                system.announce(&mut state, bank, target);
                let readers =
                    system.readers(&state, bank, change, trusting.then_some(state.rates()));
                readers.iter().for_each(|reader| stale[reader.index()] = true);
                ordering.take_if(|ordering| ordering.len() == longest);
                ordering.iter_mut().for_each(|ordering| ordering.push(bank));
            }
        }
    }
    Ok(None)
}

fn change(state: &State, bank: BankId, target: &Number) -> Change {
    if state.rate(bank).is_one() || target.is_one() { Change::Any } else { Change::WithinDefault }
}
