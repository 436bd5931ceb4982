//! Every reachable state at once, as a decision diagram: symbolic model checking.
//!
//! Fifty banks that are each at 0 or 1 can have 10¹⁴ reachable states, which no visited set holds.
//! But each bank reads only a few others, so most of those states end alike, and a diagram stores
//! each ending once. It needs banks with few distinct rates. `docs/internals/symbolic.md` has the method.
//!
//! [`values`] finds those rates, with a [`table`] for each step. [`encoding`] turns them into bits,
//! in an [`order`] that keeps the [`diagrams`] small, and each [`step`] into a relation. [`learning`]
//! finds what the values still lack, and [`merging`] leaves out frozen values that cannot matter. The
//! other files ask questions of the states.

mod condition;
mod diagrams;
mod encoding;
mod endstates;
mod equilibria;
mod failure;
mod learning;
mod loops;
mod merging;
mod order;
mod paths;
mod step;
mod table;
#[cfg(test)]
mod tests;
mod values;

use std::sync::Arc;

use num_bigint::BigUint;
use seqclear_model::System;

use crate::engine::packed::Slots;
use crate::support::{Budget, Stopped, at_risk};
use diagrams::{Diagrams, Direction, Point, Pool, Saturated, Set};
use encoding::Encoding;
pub(crate) use endstates::Endstates;
pub(crate) use equilibria::equilibria;
pub(crate) use failure::{Failure, OUT_OF_WORK, Unsuitable};
pub(crate) use merging::merged;
use step::Step;
use values::Values;
pub(crate) use values::{has_few_rates, is_boolean};

/// The most values of one rate or frozen swap.
const MOST_VALUES: usize = 256;
/// The most rows of a table that is listed.
const MOST_LISTED: usize = 100_000;
/// The work of trying one combination.
const TRY_WORK: u64 = 5;
/// The work of beginning again with more rates.
const LEARNING_WORK: u64 = 1000;

/// The most rates and frozen swaps that may change.
pub(crate) const MOST_SLOTS: usize = 4096;

pub(crate) struct Symbolic<'a, 'id> {
    system: &'a System,
    budget: &'a Budget,
    diagrams: &'a Diagrams<'a, 'id>,
    values: &'a Values,
    encoding: &'a Encoding<'a>,
    /// In the order of their banks' bits.
    steps: Vec<Step<'a>>,
    start: Point,
    /// An error if the work did not suffice. Some answers need no more than the steps.
    reachable: Result<Saturated<'a, 'id>, Stopped>,
    /// What each question may take.
    work: u64,
    /// What the reachable states have taken.
    pub(crate) effort: u64,
}

/// Gives a search a budget of its own, so that its limits stop no other method. The clock does, as it
/// must not be why another method answers.
pub(crate) fn apart<T>(budget: &Budget, search: impl FnOnce(&Arc<Budget>) -> T) -> T {
    let own = budget.apart();
    let ended = search(&own);
    if let Some(reason) = own.cut_short() {
        budget.stop(reason);
    }
    ended
}

/// Works out the reachable states with about this much work, and asks the question of them. The
/// budget must govern the system.
pub(crate) fn search(
    system: &System,
    work: u64,
    budget: &Budget,
    question: &mut (dyn FnMut(&Symbolic) -> Result<(), Stopped> + Send),
) -> Result<(), Failure> {
    if at_risk(system).len() > MOST_SLOTS {
        return Err(Unsuitable::Size.into());
    } else if system.model().freeze_after().is_some_and(|times| times.get() as usize > MOST_VALUES)
    {
        return Err(Unsuitable::Defaults.into());
    }
    let slots = Slots::new(system).len().min(MOST_SLOTS);
    let rounds = |pool: &Pool| {
        let (mut values, mut left) = (Values::new(system, work / TRY_WORK, budget)?, work);
        loop {
            let encoding = &Encoding::new(system, &values, left, budget)?;
            let lessons = pool.diagrams(encoding.bits(), left, |diagrams| {
                let space = Symbolic::new(system, budget, diagrams, &values, encoding, work)?;
                let lessons = space.lessons()?;
                let (bits, spent) = (encoding.bits(), left - diagrams.work_left());
                log::debug!("symbolic search: {spent} units of work on states of {bits} bits");
                left = left.saturating_sub(spent + encoding.work + LEARNING_WORK);
                lessons.is_empty().then(|| question(&space)).transpose()?;
                Ok::<_, Failure>(lessons)
            })?;
            if lessons.is_empty() {
                return Ok(());
            }
            values.learn(system, lessons, budget)?;
        }
    };
    Pool::with(slots, work, budget, rounds).ok_or(Unsuitable::AddressSpace)?
}

impl<'a, 'id> Symbolic<'a, 'id> {
    fn new(
        system: &'a System,
        budget: &'a Budget,
        diagrams: &'a Diagrams<'a, 'id>,
        values: &'a Values,
        encoding: &'a Encoding<'a>,
        work: u64,
    ) -> Result<Self, Stopped> {
        let steps = Step::all(values, encoding, diagrams)?;
        let (start, relations) =
            (encoding.point(&system.initial_state()), steps.iter().map(|step| &step.relation));
        let before = diagrams.work_left();
        let reachable = diagrams.saturate(
            &diagrams.only(&start)?,
            relations,
            Direction::Forward,
            &diagrams.full(),
        );
        match reachable {
            Err(stopped) if stopped != OUT_OF_WORK || !values.is_closed() => Err(stopped),
            _ => Ok(Self {
                system,
                budget,
                diagrams,
                values,
                encoding,
                steps,
                start,
                reachable,
                work,
                effort: before - diagrams.work_left(),
            }),
        }
    }

    fn saturated(&self) -> Result<&Saturated<'a, 'id>, Stopped> {
        self.reachable.as_ref().map_err(|&stopped| stopped)
    }

    fn reachable(&self) -> Result<&Set, Stopped> {
        self.saturated().map(|all| &all.states)
    }

    fn is_reachable(&self, states: &Set) -> Result<bool, Stopped> {
        Ok(!self.diagrams.is_empty(&self.diagrams.and(self.reachable()?, states)?))
    }

    /// The length of a state.
    pub(crate) fn bits(&self) -> usize {
        self.encoding.bits()
    }

    /// The work that the last witness has taken.
    pub(crate) fn spent(&self) -> u64 {
        self.work - self.diagrams.work_left()
    }

    /// Whether the work has sufficed to find the reachable states.
    pub(crate) fn has_all_states(&self) -> bool {
        self.reachable.is_ok()
    }

    /// The number of reachable states, if it has them all and has merged none.
    pub(crate) fn count(&self) -> Result<Option<BigUint>, Stopped> {
        let Ok(reachable) = self.reachable() else { return Ok(None) };
        if self.system.network().bank_ids().any(|bank| self.system.is_final(bank)) {
            return Ok(None);
        }
        self.diagrams.allow(u64::MAX);
        self.diagrams.flatten(reachable)?.map(|flat| flat.sum(&[], self.budget)).transpose()
    }
}
