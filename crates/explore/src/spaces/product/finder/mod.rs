//! Finds the endstates that fit a description, without listing the others.
//!
//! It chooses an outcome for one part after another, and turns back where bounds on the rates rule
//! out a fit. If a bank's rate is the number that twenty parts spell in binary, then only the highest
//! open bit is ever forced. So of the parts that the description reads, the one with the fewest
//! outcomes that may fit is decided first.

use std::ops::ControlFlow;
use std::sync::Arc;

use seqclear_model::{Atom, BankId, Bounds, Condition, Number, System};

use super::Product;
use super::part::SearchedPart;
use super::tail::SharedTail;
use super::witness::Assembler;
use crate::answer::{Endstate, StopReason};
use crate::support::{Budget, Stopped};

impl Product {
    /// An ordering to an endstate in which the condition holds, or None if it is proven that there is
    /// none. The parts must have been searched for all their endstates, and the search not be paused.
    pub(crate) fn find(
        &self,
        system: &System,
        condition: &Condition,
        budget: &Arc<Budget>,
    ) -> Result<Option<Vec<BankId>>, Stopped> {
        let mut ordering = None;
        if let Some(mut finder) = self.finder(system, usize::MAX, budget)? {
            let atoms = condition.atoms();
            let mut read = Vec::from_iter(atoms.iter().filter_map(|(atom, _)| atom.bank()));
            if atoms.iter().any(|(atom, _)| matches!(atom, Atom::Defaults(..))) {
                read.extend(self.shared.iter().flatten());
            }
            read.sort_unstable();
            // With every part decided, all that the condition reads is exact.
            let admits = |known: &Known, _: &[BankId]| known.decide(condition) != Some(false);
            finder.search(&read, &admits, &mut |endstate| {
                ordering = endstate.ordering;
                Ok(ControlFlow::Break(()))
            })?;
        }
        if ordering.is_none() && !self.is_whole() {
            return Err(Stopped { reason: self.stop_reason().unwrap_or(StopReason::Inconclusive) });
        }
        Ok(ordering)
    }

    /// None if no endstate was found. It writes out orderings of up to `longest` steps.
    pub(crate) fn finder<'a>(
        &'a self,
        system: &System,
        longest: usize,
        budget: &'a Arc<Budget>,
    ) -> Result<Option<EndstateFinder<'a>>, Stopped> {
        let Product { state, parts, shared, .. } = self;
        if parts.iter().any(|part| part.ends.is_empty()) {
            return Ok(None);
        }
        let mut open = Bounds::point(state);
        shared.iter().flatten().for_each(|&bank| set(&mut open, bank, OPEN));
        let mut defaults =
            [0, shared.iter().map(Vec::len).sum()].map(|n| n + self.settled_defaults());
        for part in parts {
            part.members().for_each(|bank| set(&mut open, part.part.global(bank), OPEN));
            recount(&mut defaults, [0; 2], defaults_in(part, None));
        }
        let open = Known { rates: open, defaults, chosen: vec![None; parts.len()] };
        let tail = SharedTail::new(system, state, shared, parts, budget)?;
        let assembler = Assembler::new(self, longest, budget);
        Ok(Some(EndstateFinder { parts, open, tail, assembler, budget }))
    }
}

pub(crate) struct EndstateFinder<'a> {
    parts: &'a [SearchedPart],
    /// Before any part has an outcome.
    open: Known,
    tail: SharedTail<'a>,
    assembler: Assembler<'a>,
    budget: &'a Budget,
}

/// What holds in every endstate that has the outcomes chosen so far.
#[derive(Clone)]
struct Known {
    /// By part.
    chosen: Vec<Option<u32>>,
    rates: Bounds,
    /// The fewest and the most defaults.
    defaults: [usize; 2],
}

impl Known {
    /// Works out the bounds of a factor's banks again, and appends those to `banks`.
    fn bound(
        &mut self,
        tail: &mut SharedTail,
        factor: usize,
        banks: &mut Vec<BankId>,
    ) -> Result<(), Stopped> {
        for (bank, rates) in tail.rates(factor, &self.chosen)? {
            let before = defaults_at(&self.rates, bank);
            set(&mut self.rates, bank, rates);
            recount(&mut self.defaults, before, defaults_at(&self.rates, bank));
            banks.push(bank);
        }
        Ok(())
    }

    fn decide(&self, condition: &Condition) -> Option<bool> {
        let [fewest, most] = &self.defaults;
        condition.decide(&|atom| match atom {
            Atom::Rate(..) => atom.between(&self.rates.low, &self.rates.high),
            Atom::Defaults(comparison, count) => comparison.throughout(fewest, most, count),
            Atom::Updatable(_) => Some(false),
            Atom::Endstate => Some(true),
        })
    }
}

const OPEN: [Number; 2] = [Number::ZERO, Number::ONE];

fn set(bounds: &mut Bounds, bank: BankId, [low, high]: [Number; 2]) {
    (bounds.low[bank.index()], bounds.high[bank.index()]) = (low, high);
}

/// The fewest and the most defaults of a part.
fn defaults_in(part: &SearchedPart, outcome: Option<u32>) -> [usize; 2] {
    let ends = outcome.map_or([0, part.ends.len() - 1], |outcome| [outcome as usize; 2]);
    ends.map(|end| part.ends[end].1 as usize)
}

/// The same for one bank.
fn defaults_at(bounds: &Bounds, bank: BankId) -> [usize; 2] {
    [&bounds.high, &bounds.low].map(|rates| usize::from(!rates[bank.index()].is_one()))
}

fn recount(total: &mut [usize; 2], old: [usize; 2], new: [usize; 2]) {
    *total = [0, 1].map(|end| total[end] + new[end] - old[end]);
}

/// Whether an endstate may fit. It is told which banks' bounds are new.
type Admits<'a> = &'a dyn Fn(&Known, &[BankId]) -> bool;
type Found<'a> = &'a mut dyn FnMut(Endstate) -> Result<ControlFlow<()>, Stopped>;

/// A part, and those of its outcomes that have yet to be tried.
struct Decision {
    part: usize,
    outcomes: std::vec::IntoIter<u32>,
}

impl EndstateFinder<'_> {
    /// Visits the endstates, except those within bounds that `admits` refuses. It is told which
    /// banks' bounds are new. Those of the shared tail stay open.
    pub(crate) fn visit(
        &mut self,
        admits: &dyn Fn(&Bounds, &[BankId]) -> bool,
        found: Found,
    ) -> Result<(), Stopped> {
        self.search(&[], &|known, banks| admits(&known.rates, banks), found)
    }

    /// The banks that are `read`, in order, have bounds even in the tail, and their parts go first.
    fn search(&mut self, read: &[BankId], admits: Admits, found: Found) -> Result<(), Stopped> {
        let Self { parts, open, tail, assembler, budget } = self;
        let factors = vec![Vec::new(); parts.len()];
        let mut choices = Choices { parts, tail, factors, known: open.clone(), admits, budget };
        let is_read = |bank: BankId| read.binary_search(&bank).is_ok();
        for factor in 0..choices.tail.factors.len() {
            if choices.tail.banks(factor).any(is_read) {
                choices.watch(factor)?;
            }
        }
        if !admits(&choices.known, &Vec::from_iter((0..open.rates.low.len()).map(BankId::new))) {
            return Ok(());
        }
        // A part that cannot fit is found here, and not once for each combination of the others.
        let mut viable = Vec::with_capacity(parts.len());
        for (number, part) in parts.iter().enumerate() {
            viable.push(choices.fitting(number, 0..part.ends.len() as u32)?);
            if viable[number].is_empty() {
                return Ok(());
            }
        }
        let (first, others): (Vec<_>, Vec<_>) = (0..parts.len()).partition(|&number| {
            let mut members = parts[number].members().map(|bank| parts[number].part.global(bank));
            !choices.factors[number].is_empty() || members.any(is_read)
        });

        let mut path = Vec::<Decision>::new();
        loop {
            if path.len() < first.len() {
                path.push(choices.most_constrained(&first, &viable)?);
            } else if let Some(&part) = others.get(path.len() - first.len()) {
                path.push(Decision { part, outcomes: viable[part].clone().into_iter() });
            } else {
                let chosen = Vec::from_iter(choices.known.chosen.iter().flatten().copied());
                if found(assembler.endstate(choices.tail, &chosen)?)?.is_break() {
                    return Ok(());
                }
            }
            if !choices.advance(&mut path)? {
                return Ok(());
            }
        }
    }
}

/// The state of one search.
struct Choices<'a, 'b> {
    parts: &'a [SearchedPart],
    tail: &'a mut SharedTail<'b>,
    /// By part: the factors of the tail that depend on it, and whose bounds are kept.
    factors: Vec<Vec<usize>>,
    known: Known,
    admits: Admits<'a>,
    budget: &'a Budget,
}

impl Choices<'_, '_> {
    /// From now on keeps the bounds of the factor's banks.
    fn watch(&mut self, factor: usize) -> Result<(), Stopped> {
        self.tail.factors[factor].scope.iter().for_each(|&part| self.factors[part].push(factor));
        self.known.bound(self.tail, factor, &mut Vec::new())
    }

    /// Gives the part an outcome, or takes it back. Returns the banks whose bounds that has set.
    fn choose(&mut self, number: usize, outcome: Option<u32>) -> Result<Vec<BankId>, Stopped> {
        self.budget.poll()?;
        let (part, known, mut banks) = (&self.parts[number], &mut self.known, Vec::new());
        let before = std::mem::replace(&mut known.chosen[number], outcome);
        recount(&mut known.defaults, defaults_in(part, before), defaults_in(part, outcome));
        for bank in part.members() {
            let rates = outcome.map_or(OPEN, |outcome| [(); 2].map(|()| part.rate(outcome, bank)));
            set(&mut known.rates, part.part.global(bank), rates);
            banks.push(part.part.global(bank));
        }
        for &factor in &self.factors[number] {
            known.bound(self.tail, factor, &mut banks)?;
        }
        Ok(banks)
    }

    fn fits(&mut self, part: usize, outcome: u32) -> Result<bool, Stopped> {
        let banks = self.choose(part, Some(outcome))?;
        Ok((self.admits)(&self.known, &banks))
    }

    /// Those of these outcomes that an undecided part may have.
    fn fitting(
        &mut self,
        part: usize,
        outcomes: impl Iterator<Item = u32>,
    ) -> Result<Vec<u32>, Stopped> {
        let mut fitting = Vec::new();
        for outcome in outcomes {
            fitting.extend(self.fits(part, outcome)?.then_some(outcome));
        }
        self.choose(part, None)?;
        Ok(fitting)
    }

    /// Of those of these parts that are undecided, the first with no choice, or else with the least.
    fn most_constrained(
        &mut self,
        parts: &[usize],
        viable: &[Vec<u32>],
    ) -> Result<Decision, Stopped> {
        let mut best = None::<Decision>;
        for &part in parts {
            if self.known.chosen[part].is_some() {
                continue;
            }
            let outcomes = self.fitting(part, viable[part].iter().copied())?.into_iter();
            if outcomes.len() <= 1 {
                return Ok(Decision { part, outcomes });
            } else if best.as_ref().is_none_or(|best| outcomes.len() < best.outcomes.len()) {
                best = Some(Decision { part, outcomes });
            }
        }
        Ok(best.expect("a part is undecided"))
    }

    /// Takes the next outcome that fits, and goes back as far as that needs. False if none is left.
    fn advance(&mut self, path: &mut Vec<Decision>) -> Result<bool, Stopped> {
        while let Some(Decision { part, outcomes }) = path.last_mut() {
            match outcomes.next() {
                Some(outcome) if self.fits(*part, outcome)? => return Ok(true),
                Some(_) => {}
                None => {
                    self.choose(*part, None)?;
                    path.pop();
                }
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests;
