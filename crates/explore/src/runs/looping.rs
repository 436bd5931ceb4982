//! Looks for a loop by letting banks take turns, and for a fair one by local search.
//!
//! With all banks in the list, any state that repeats closes a fair loop. But in some networks nearly
//! every such list leads to an endstate. Leave some banks out, and a loop is easy to find, which
//! passes them over. It is then mended: one of them gets a turn, and the change is kept if there is
//! still a loop and it passes over no more banks than before.

use seqclear_model::{BankId, Rng, Run, System};

use super::fairness::{Lasso, passed_over, shuffled, take_turns};
use crate::support::{Budget, Stopped, at_risk};

/// Until there is a loop at all, this many times more lists are tried, which leave some banks out.
const LOOP_SEEKINGS: u64 = 10;
/// The same to make it fair.
const LOOP_MENDINGS: u64 = 100;
/// The mending starts afresh after this many lists that were no better.
const STALE_MENDINGS: usize = 40;

/// A list of turns, and the loop that it leads to.
struct Found<'a> {
    turns: Vec<BankId>,
    lasso: Lasso,
    /// At the start of the cycle.
    run: Run<'a>,
    passed_over: Vec<BankId>,
}

/// A fair loop if it finds one, or else any. Nothing here can prove that there is none. After a stop it
/// gives what it has. Unless it `is_patient`, it mends a loop for no longer than it would seek one.
pub(crate) fn sampled_loop(system: &System, is_patient: bool, budget: &Budget) -> Option<Lasso> {
    let (start, everyone, rng) = (Run::new(system).ok()?, at_risk(system), &mut Rng::with_seed(0));
    let (mut first, mut best, mut stale) = (None, None::<Found>, 0);
    let shuffles = budget.tuning.loop_shuffles.min(everyone.len().pow(2) as u64);
    for seed in 0..shuffles * if is_patient { LOOP_MENDINGS } else { LOOP_SEEKINGS } {
        if seed >= shuffles * LOOP_SEEKINGS && first.is_none() && best.is_none() {
            break;
        }
        let found = match &best {
            Some(best) => best.mended(&everyone, rng, budget),
            None => {
                let left_out = if seed < shuffles { 0 } else { everyone.len() >> (1 + seed % 3) };
                let turns = shuffled(everyone.clone(), seed).split_off(left_out);
                Found::after(start.clone(), Vec::new(), turns, budget)
            }
        };
        let Ok(found) = found else { break };
        let flaws =
            |found: &Option<Found>| found.as_ref().map_or(usize::MAX, |it| it.passed_over.len());
        stale = if flaws(&found) < flaws(&best) { 0 } else { stale + 1 };
        if flaws(&found) == 0 {
            return found.map(|found| found.lasso);
        } else if flaws(&found) <= flaws(&best) {
            best = found;
        }
        if stale > STALE_MENDINGS {
            first = first.or(best.take().map(|best| best.lasso));
        }
    }
    first.or(best.map(|best| best.lasso))
}

impl<'a> Found<'a> {
    /// `prefix` leads to the state of the run.
    fn after(
        mut run: Run<'a>,
        mut prefix: Vec<BankId>,
        turns: Vec<BankId>,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let Some(Lasso { prefix: further, cycle }) = take_turns(&mut run, &turns, budget)? else {
            return Ok(None);
        };
        prefix.extend(further);
        let passed_over = passed_over(run.clone(), &cycle, budget)?;
        Ok(Some(Self { turns, lasso: Lasso { prefix, cycle }, run, passed_over }))
    }

    /// Somewhere on the loop, a bank that it passes over steps or joins the list. Others come and go.
    fn mended(
        &self,
        everyone: &[BankId],
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let (mut run, mut turns, cycle) = (self.run.clone(), self.turns.clone(), &self.lasso.cycle);
        let mut steps = cycle[..rng.usize(..cycle.len())].to_vec();
        let bank = self.passed_over[rng.usize(..self.passed_over.len())];
        match rng.bool() {
            true => steps.push(bank),
            false => turns.insert(rng.usize(..=turns.len()), bank),
        }
        if rng.bool() {
            turns.insert(rng.usize(..=turns.len()), everyone[rng.usize(..everyone.len())]);
        }
        if rng.bool() {
            turns.remove(rng.usize(..turns.len()));
        }
        for &bank in &steps {
            run.step(bank)?;
        }
        Self::after(run, [&self.lasso.prefix[..], &steps].concat(), turns, budget)
    }
}
