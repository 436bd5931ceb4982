//! Fair loops for a reduced search, which may have passed a bank over for ever.
//!
//! Going through a list of all banks again and again is fair. If that returns to a state, the
//! steps in between are a fair loop. Nothing here can prove that there is none.

use rustc_hash::FxHashSet;
use seqclear_model::{BankId, Rng, Run, System};

use super::chooser::{Caps, Listed, follow};
use super::rounds::{Period, Rounds};
use super::state_after;
use crate::answer::{Exploration, Loop, Options};
use crate::support::{Budget, Stopped, at_risk};

/// With how many random lists of the banks a fair loop is looked for.
const FAIR_SHUFFLES: u64 = 8;

/// After `prefix`, `cycle` returns to where it began.
pub(crate) struct Lasso {
    pub(crate) prefix: Vec<BankId>,
    pub(crate) cycle: Vec<BankId>,
}

/// Lists the loops, with a fair one first if one can be found.
pub(crate) fn report(
    system: &System,
    lassos: Vec<Lasso>,
    options: &Options,
    budget: &Budget,
    found: &mut Exploration,
) -> Result<(), Stopped> {
    for (number, mut lasso) in lassos.into_iter().enumerate() {
        let check = || {
            let run = Run::from_state(system, state_after(system, &lasso.prefix)?)?;
            Ok((passed_over(run.clone(), &lasso.cycle, budget)?.is_empty(), run))
        };
        // The first is the witness of the verdict.
        let (mut fair, run) = if number == 0 { budget.keep(check)? } else { check()? };
        if !fair
            && number < budget.tuning.fair_attempts
            && found.fair_loop.is_none()
            && let Ok(Some(further)) = fair_one_after(&run, &lasso.cycle, budget)
        {
            budget.monitor.note("fair loop after an unfair one");
            lasso.prefix.extend(further.prefix);
            (lasso.cycle, fair) = (further.cycle, true);
        }
        let short = |steps: Vec<BankId>| (steps.len() <= options.max_ordering).then_some(steps);
        let at = if fair { found.loops.partition_point(|one| one.fair) } else { found.loops.len() };
        found
            .loops
            .insert(at, Loop { prefix: short(lasso.prefix), cycle: short(lasso.cycle), fair });
        found.fair_loop = found.fair_loop.or(fair.then_some(true));
    }
    Ok(())
}

/// Looks for a fair loop from the start of an unfair one.
fn fair_one_after(run: &Run, cycle: &[BankId], budget: &Budget) -> Result<Option<Lasso>, Stopped> {
    let (everyone, moving) = (at_risk(run.system()), FxHashSet::from_iter(cycle));
    let others = everyone.iter().filter(|bank| !moving.contains(bank));
    let after_the_cycle = cycle.iter().chain(others).copied().collect();
    let shuffles = (0..FAIR_SHUFFLES).map(|seed| shuffled(everyone.clone(), seed));
    let lists = [after_the_cycle, everyone.clone()].into_iter().chain(shuffles);
    lists
        .map(|turns| take_turns(&mut run.clone(), &turns, budget))
        .find_map(Result::transpose)
        .transpose()
}

pub(crate) fn shuffled(mut banks: Vec<BankId>, seed: u64) -> Vec<BankId> {
    Rng::with_seed(seed).shuffle(&mut banks);
    banks
}

/// The banks that stay updatable all the way round without updating.
pub(super) fn passed_over(
    mut run: Run,
    cycle: &[BankId],
    budget: &Budget,
) -> Result<Vec<BankId>, Stopped> {
    let mut silent: Vec<BankId> = run.updatable().collect();
    let note = |run: &Run, bank| silent.retain(|&other| other != bank && run.is_updatable(other));
    let mut round = Listed { turns: cycle.iter().copied(), note, budget };
    follow(&mut run, &mut round, Caps::NONE)?;
    Ok(silent)
}

/// Gives each bank of the list its turn, until a round begins where an earlier one did.
pub(super) fn take_turns(
    run: &mut Run,
    turns: &[BankId],
    budget: &Budget,
) -> Result<Option<Lasso>, Stopped> {
    let mut rounds = Rounds::new(turns, budget.tuning.fair_rounds, budget, |_| {});
    let period = rounds.until_repeat(run, budget.limits.max_bits.min(budget.tuning.tie_bits))?;
    let Some(Period { after, .. }) = period else { return Ok(None) };
    let cycle = rounds.steps.split_off(after);
    Ok((!cycle.is_empty()).then_some(Lasso { prefix: rounds.steps, cycle }))
}
