//! Every reachable state at once, as a decision diagram: symbolic model checking.
//!
//! Fifty banks that are each at 0 or 1 can have 10¹⁴ reachable states, which no visited set holds.
//! But each bank reads only a few others, so most of those states end alike, and a diagram stores
//! each ending once. It needs banks with few distinct rates. `docs/symbolic.md` has the method.
//!
//! [`values`] finds those rates, with a [`table`] for each step. [`encoding`] turns them into bits,
//! in an [`order`] that keeps the [`diagrams`] small. The other files ask questions of the result.

mod condition;
mod diagrams;
mod encoding;
mod endstates;
mod failure;
mod loops;
mod order;
mod paths;
mod table;
#[cfg(test)]
mod tests;
mod values;

use num_bigint::BigUint;
use seqclear_model::{BankId, Number, System};

use crate::support::{Budget, Stopped};
use crate::tuning::{LEARNING_WORK, ORDERING_SHARE, TRY_WORK};
use diagrams::{Diagrams, Direction, Point, Set};
use encoding::Encoding;
pub(crate) use endstates::Endstates;
pub(crate) use failure::{Failure, OUT_OF_WORK, Unsuitable};
use values::{Values, Write};

/// One bank's announcement, from every state.
#[derive(Clone)]
struct Step<'a> {
    bank: BankId,
    /// Its targets.
    rate: &'a Write,
    updatable: Set,
    /// Without the steps to a rate that is not yet known.
    relation: Set,
}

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
    reachable: Result<Set, Stopped>,
    /// What each question may take.
    work: u64,
}

/// Works out the reachable states with about this much work, and asks the question of them. The
/// budget must govern the system.
pub(crate) fn search(
    system: &System,
    work: u64,
    budget: &Budget,
    question: &mut (dyn FnMut(&Symbolic) -> Result<(), Stopped> + Send),
) -> Result<(), Failure> {
    let (mut values, mut left) = (Values::new(system, work / TRY_WORK, budget)?, work);
    loop {
        let encoding = &Encoding::new(system, &values, left / ORDERING_SHARE, budget)?;
        let round = |diagrams: &Diagrams| {
            diagrams.allow(left);
            let (values, start) = (&values, encoding.point(&system.initial_state()));
            let (steps, reachable) = (Vec::new(), Err(OUT_OF_WORK));
            let mut space = Symbolic {
                system,
                budget,
                diagrams,
                values,
                encoding,
                steps,
                start,
                reachable,
                work,
            };
            space.saturate()?;
            let rates = space.rates_to_learn()?;
            log::debug!(
                "symbolic search: {} bits, {} units of work",
                encoding.bits(),
                left - diagrams.work_left()
            );
            left = diagrams.work_left().saturating_sub(LEARNING_WORK);
            if rates.is_empty() { question(&space).map(|()| rates) } else { Ok(rates) }
        };
        let rates = diagrams::with(encoding.bits(), work, budget, round)
            .ok_or(Unsuitable::AddressSpace)??;
        if rates.is_empty() {
            return Ok(());
        }
        values.learn(system, rates)?;
    }
}

impl<'a> Symbolic<'a, '_> {
    fn saturate(&mut self) -> Result<(), Stopped> {
        let steps = self.values.writes.iter().map(|(bank, writes)| self.step(*bank, writes));
        self.steps = steps.collect::<Result<_, _>>()?;
        self.steps.retain(|step| !self.diagrams.is_empty(&step.updatable));
        self.steps.sort_by_key(|step| self.encoding.place(step.bank.index()).start);
        let (diagrams, relations) = (self.diagrams, self.steps.iter().map(|step| &step.relation));
        let start = diagrams.only(&self.start)?;
        self.reachable = diagrams.saturate(&start, relations, Direction::Forward, &diagrams.full());
        match self.reachable {
            Err(stopped) if stopped != OUT_OF_WORK || !self.values.is_closed() => Err(stopped),
            _ => Ok(()),
        }
    }

    fn step(&self, bank: BankId, writes: &'a [Write]) -> Result<Step<'a>, Stopped> {
        let Self { diagrams, encoding, .. } = *self;
        let (rate, others) = writes.split_first().expect("a step writes a rate");
        // Only an announcement below 1 freezes anything.
        let (mut kept, mut frozen) = (diagrams.full(), diagrams.full());
        for Write { slot, table, .. } in others {
            let written = encoding.by_table(diagrams, table, |value| {
                encoding.writing(diagrams, *slot, Some(value))
            })?;
            frozen = diagrams.and(&frozen, &written)?;
            kept = diagrams.and(&kept, &encoding.writing(diagrams, *slot, None)?)?;
        }
        let updatable = self.comparing(rate, |rate, target| rate != target)?;
        let announced = encoding.by_table(diagrams, &rate.table, |target| {
            let others = if target.is_one() { &kept } else { &frozen };
            diagrams.and(&encoding.writing(diagrams, rate.slot, Some(target))?, others)
        })?;
        Ok(Step { bank, rate, relation: diagrams.and(&updatable, &announced)?, updatable })
    }

    /// The states in which a bank's rate and its target are as wanted.
    fn comparing(
        &self,
        rate: &Write,
        is_wanted: impl Fn(&Number, &Number) -> bool,
    ) -> Result<Set, Stopped> {
        let Self { diagrams, encoding, .. } = *self;
        encoding.by_table(diagrams, &rate.table, |target| {
            encoding.such_that(diagrams, rate.slot, |rate| is_wanted(rate, target))
        })
    }

    /// The unknown rates that are a target in a reachable state.
    fn rates_to_learn(&self) -> Result<Vec<(BankId, Number)>, Stopped> {
        let mut rates = Vec::new();
        for step in &self.steps {
            for rate in self.values.unknown_rates(step.rate) {
                if self.is_reachable(&self.comparing(step.rate, |_, target| target == rate)?)? {
                    self.budget.admit(rate)?;
                    rates.push((step.bank, rate.clone()));
                }
            }
        }
        Ok(rates)
    }

    fn reachable(&self) -> Result<&Set, Stopped> {
        self.reachable.as_ref().map_err(|&stopped| stopped)
    }

    fn is_reachable(&self, states: &Set) -> Result<bool, Stopped> {
        Ok(!self.diagrams.is_empty(&self.diagrams.and(self.reachable()?, states)?))
    }

    /// The number of reachable states, unless the work did not suffice to find them.
    pub(crate) fn count(&self) -> Result<Option<BigUint>, Stopped> {
        let Ok(reachable) = &self.reachable else { return Ok(None) };
        self.diagrams.allow(u64::MAX);
        self.diagrams.flatten(reachable)?.map(|flat| flat.sum(&[], self.budget)).transpose()
    }
}
