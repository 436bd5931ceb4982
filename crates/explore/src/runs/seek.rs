//! Random orderings that stop where a condition holds. They find a state that lies deep in a space
//! too wide to search.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use seqclear_model::{Atom, BankId, Condition, Rng, Run, System};

use crate::support::Stopped;
use crate::tuning::{SAMPLE_BITS, SAMPLE_SWEEPS};

type Banks = IndexSet<BankId, FxBuildHasher>;

/// Follows `lead` as far as its banks are updatable when their turn comes, and then the seed. None
/// if the ordering ends, or grows long, before the condition holds.
pub(crate) fn seek(
    system: &System,
    condition: &Condition,
    lead: &[BankId],
    seed: u64,
    max_bits: usize,
) -> Result<Option<Vec<BankId>>, Stopped> {
    let (mut run, mut rng) = (Run::new(system)?, Rng::with_seed(seed));
    // The updatable banks that are at rate 1, and the others.
    let mut due = [Banks::default(), Banks::default()];
    run.updatable().for_each(|bank| file(&mut due, &run, bank));
    // The bank that a condition names often has only a moment in which it can default.
    let named = condition.atoms().into_iter().filter_map(|(atom, _)| atom.bank());
    let eager: Banks = named.filter(|_| seed.is_multiple_of(2)).collect();
    let most = lead.len() + SAMPLE_SWEEPS * system.network().banks().len();
    let (mut lead, mut ordering) = (lead.iter().copied(), Vec::new());
    loop {
        system.poll()?;
        let waiting = due[0].len() + due[1].len();
        let known = |atom: &Atom| match atom {
            Atom::Updatable(bank) => Some(run.is_updatable(*bank)),
            Atom::Endstate => Some(waiting == 0),
            _ => atom.between(run.state().rates(), run.state().rates()),
        };
        if condition.decide(&known) == Some(true) {
            return Ok(Some(ordering));
        } else if waiting == 0 || ordering.len() == most {
            return Ok(None);
        }
        let led = lead.find(|&bank| run.is_updatable(bank));
        let first = || eager.iter().copied().find(|bank| due[0].contains(bank));
        let bank = led.or_else(first).unwrap_or_else(|| {
            // New defaults first, to see many before rates grow long; or last; or any step.
            let among = match seed % 3 {
                0 if !due[0].is_empty() => 0..due[0].len(),
                1 if !due[1].is_empty() => due[0].len()..waiting,
                _ => 0..waiting,
            };
            let at = rng.usize(among);
            due[0].get_index(at).copied().unwrap_or_else(|| due[1][at - due[0].len()])
        });
        if run.target(bank).bits() > SAMPLE_BITS.min(max_bits) {
            return Ok(None);
        }
        run.step(bank)?;
        ordering.push(bank);
        run.affected().iter().chain([&bank]).for_each(|&bank| file(&mut due, &run, bank));
    }
}

fn file(due: &mut [Banks; 2], run: &Run, bank: BankId) {
    let banks = &mut due[usize::from(!run.state().rate(bank).is_one())];
    if run.is_updatable(bank) {
        banks.insert(bank);
    } else {
        due.iter_mut().for_each(|banks| _ = banks.swap_remove(&bank));
    }
}
