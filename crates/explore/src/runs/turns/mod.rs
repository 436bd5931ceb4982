//! Proves what comes of banks taking turns in a fixed order, for ever.
//!
//! In its turn a bank announces if it is updatable. That is a fair ordering, if no bank without a
//! turn ever becomes updatable. It may loop, or converge to a limit that other orderings miss.

mod enclosed;
mod exact;
mod stride;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;
use seqclear_model::{BankId, Run, System};

use super::enclosed::EnclosedRun;
use super::follower::Follower;
use super::replay::state_after;
use super::witness::{EXACT_COST, Proven};
use crate::answer::{Cycle, OutcomeKind};
use crate::bounds::fates::{Books, Hull};
use crate::support::{Budget, Stopped, at_risk};

/// What some turns lead to, while all other banks keep silent.
pub(crate) struct Repetition {
    turns: Vec<usize>,
    /// Whether each bank keeps coming back to rate 1, and to a rate below it.
    fates: Vec<[bool; 2]>,
    /// Whether each bank is ever updatable, where that is known.
    stirs: Vec<Option<bool>>,
    settles: Option<bool>,
    figures: Option<Hull>,
}

impl Repetition {
    /// From an exact state. None if there is no proof.
    pub(crate) fn after(
        books: &Books,
        run: &Run,
        turns: &[usize],
        work: &mut u64,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        if let Some(repetition) = exact::repeat(Some(books), run.clone(), turns, work, budget)? {
            return Ok(Some(repetition));
        }
        match EnclosedRun::after(books, run) {
            Some(run) => Self::after_enclosed(&run, turns, work, budget),
            None => Ok(None),
        }
    }

    /// The same from a state that is only enclosed.
    pub(crate) fn after_enclosed(
        run: &EnclosedRun,
        turns: &[usize],
        work: &mut u64,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        enclosed::repeat(run, turns, work, budget)
    }

    /// A bank without a turn that may become updatable, and whether it is proven to.
    pub(crate) fn passed_over(&self) -> Option<(BankId, bool)> {
        let mut stirs = self.stirs.clone();
        self.turns.iter().for_each(|&bank| stirs[bank] = Some(false));
        let first = |stir| stirs.iter().position(|&it| it == stir).map(BankId::new);
        first(Some(true)).map(|bank| (bank, true)).or(first(None).map(|bank| (bank, false)))
    }

    /// The witness, unless a bank may be passed over. Those that never stir lose their turns.
    pub(crate) fn witness(self, ordering: Vec<BankId>) -> Option<Proven> {
        if self.passed_over().is_some() {
            return None;
        }
        let banks = |is_wanted: fn([bool; 2]) -> bool| {
            let banks = (0..self.fates.len()).filter(|&bank| is_wanted(self.fates[bank]));
            banks.map(BankId::new).collect()
        };
        let turns = self.turns.iter().filter(|&&bank| self.stirs[bank] != Some(false));
        let mut turns = Vec::from_iter(turns.map(|&bank| BankId::new(bank)));
        let repeats =
            |&part: &usize| turns.len() % part == 0 && turns[part..] == turns[..turns.len() - part];
        turns.truncate((1..turns.len()).find(repeats).unwrap_or(turns.len()));
        let cycle =
            Cycle { turns, lasting: banks(|[recovers, _]| !recovers), settles: self.settles };
        Some(Proven {
            kind: if cycle.turns.is_empty() { OutcomeKind::Endstate } else { OutcomeKind::Loop },
            defaults: banks(|[_, defaults]| defaults),
            ordering: Some(ordering),
            cycle: (!cycle.turns.is_empty()).then_some(cycle),
            figures: self.figures,
        })
    }
}

/// Follows the steps that can be taken, and proves where the turns lead from there. It works on
/// intervals, and again exactly in case they left a tie open.
pub(crate) fn prove_turns(
    books: &Books,
    steps: &[usize],
    turns: &[usize],
    work: &mut u64,
    budget: &Budget,
) -> Result<Option<Proven>, Stopped> {
    let attempt =
        |follower, work: &mut u64| prove_turns_from(books, follower, steps, turns, work, budget);
    let enclosed = EnclosedRun::new(books).filter(|_| budget.tuning.has_interval_witnesses);
    let enclosed = enclosed.map(|run| attempt(Follower::Enclosed(run), work));
    let enclosed = enclosed.transpose()?.flatten();
    if enclosed.as_ref().is_some_and(|proven| proven.settles().is_some()) {
        return Ok(enclosed);
    }
    *work += EXACT_COST * books.work();
    let exact =
        attempt(Follower::Exact(books, Run::new(&books.system)?, budget.tuning.tie_bits), work)?;
    Ok(exact.or(enclosed))
}

/// The same from the state of a follower, where the witness's ordering then starts.
pub(super) fn prove_turns_from(
    books: &Books,
    mut follower: Follower,
    steps: &[usize],
    turns: &[usize],
    work: &mut u64,
    budget: &Budget,
) -> Result<Option<Proven>, Stopped> {
    let mut taken = Vec::new();
    for &bank in steps {
        budget.poll()?;
        if follower.is_updatable(bank) == Some(true) {
            follower.step(bank)?;
            taken.push(BankId::new(bank));
        }
    }
    *work += follower.work();
    let repetition = match &follower {
        Follower::Exact(_, run, _) => Repetition::after(books, run, turns, work, budget),
        Follower::Enclosed(run) => Repetition::after_enclosed(run, turns, work, budget),
    };
    Ok(repetition?.and_then(|it| it.witness(taken)))
}

/// The witness of a fair loop of steps. A bank that takes none gets a turn when it is not updatable.
pub(crate) fn prove_loop(
    system: &System,
    books: Option<&Books>,
    prefix: Vec<BankId>,
    cycle: &[BankId],
    budget: &Budget,
) -> Result<Option<Proven>, Stopped> {
    let mut run = Run::from_state(system, state_after(system, &prefix)?)?;
    let (mut silent, moving) = (at_risk(system), FxHashSet::from_iter(cycle));
    silent.retain(|bank| !moving.contains(bank));
    let mut turns = Vec::new();
    for &bank in cycle {
        budget.poll()?;
        let idle = silent.extract_if(.., |&mut other| !run.is_updatable(other));
        turns.extend(idle.chain([bank]).map(BankId::index));
        run.step(bank)?;
    }
    Ok(exact::repeat(books, run, &turns, &mut 0, budget)?.and_then(|it| it.witness(prefix)))
}
