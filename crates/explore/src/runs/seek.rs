//! Random orderings that stop where a condition holds. They find a state that lies deep in a space
//! too wide to search.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use seqclear_model::{Atom, BankId, Condition, Rng, Run, System};

use super::chooser::{Caps, Chooser, follow};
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
    let mut run = Run::new(system)?;
    let named = condition.atoms().into_iter().filter_map(|(atom, _)| atom.bank());
    let mut seeker = Seeker {
        system,
        condition,
        lead: lead.iter(),
        seed,
        rng: Rng::with_seed(seed),
        eager: named.filter(|_| seed.is_multiple_of(2)).collect(),
        due: Default::default(),
        ordering: Vec::new(),
        has_arrived: false,
    };
    run.updatable().for_each(|bank| seeker.file(&run, bank));
    let steps = (lead.len() + SAMPLE_SWEEPS * system.network().banks().len()) as u64;
    let caps = Caps { steps, bits: SAMPLE_BITS.min(max_bits) };
    follow(&mut run, &mut seeker, caps)?;
    Ok(seeker.has_arrived.then_some(seeker.ordering))
}

struct Seeker<'a> {
    system: &'a System,
    condition: &'a Condition,
    lead: std::slice::Iter<'a, BankId>,
    seed: u64,
    rng: Rng,
    /// The bank that a condition names often has only a moment in which it can default.
    eager: Banks,
    /// The updatable banks that are at rate 1, and the others.
    due: [Banks; 2],
    ordering: Vec<BankId>,
    has_arrived: bool,
}

impl Seeker<'_> {
    fn file(&mut self, run: &Run, bank: BankId) {
        if run.is_updatable(bank) {
            self.due[usize::from(!run.state().rate(bank).is_one())].insert(bank);
        } else {
            self.due.iter_mut().for_each(|banks| _ = banks.swap_remove(&bank));
        }
    }
}

impl Chooser<Run<'_>> for Seeker<'_> {
    fn choose(&mut self, run: &mut Run) -> Result<Option<BankId>, Stopped> {
        let [fresh, others] = &self.due;
        let waiting = fresh.len() + others.len();
        let known = |atom: &Atom| match atom {
            Atom::Updatable(bank) => Some(run.is_updatable(*bank)),
            Atom::Endstate => Some(waiting == 0),
            _ => atom.between(run.state().rates(), run.state().rates()),
        };
        self.has_arrived = self.condition.decide(&known) == Some(true);
        if self.has_arrived || waiting == 0 {
            return Ok(None);
        }
        let led = self.lead.find(|&&bank| run.is_updatable(bank));
        if let Some(&bank) = led.or_else(|| self.eager.iter().find(|&bank| fresh.contains(bank))) {
            return Ok(Some(bank));
        }
        // New defaults first, to see many before rates grow long; or last; or any step.
        let at = self.rng.usize(match self.seed % 3 {
            0 if !fresh.is_empty() => 0..fresh.len(),
            1 if !others.is_empty() => fresh.len()..waiting,
            _ => 0..waiting,
        });
        Ok(Some(if at < fresh.len() { fresh[at] } else { others[at - fresh.len()] }))
    }

    fn poll(&self) -> Result<(), Stopped> {
        Ok(self.system.poll()?)
    }

    fn note(&mut self, run: &Run, bank: BankId) -> Result<(), Stopped> {
        self.ordering.push(bank);
        run.affected().iter().chain([&bank]).for_each(|&bank| self.file(run, bank));
        Ok(())
    }
}
