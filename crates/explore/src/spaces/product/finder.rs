//! Finds the endstates that fit a description, without listing the others.

use std::ops::ControlFlow;
use std::sync::Arc;

use seqclear_model::{BankId, Bounds, Number, System};

use super::Product;
use super::part::SearchedPart;
use super::tail::SharedTail;
use super::witness::Assembler;
use crate::answer::{Endstate, Options};
use crate::support::{Budget, Stopped};

impl Product {
    /// None if no endstate was found.
    pub(crate) fn finder<'a>(
        &'a self,
        system: &System,
        options: &Options,
        budget: &'a Arc<Budget>,
    ) -> Result<Option<EndstateFinder<'a>>, Stopped> {
        let Product { state, parts, shared, .. } = self;
        if parts.iter().any(|part| part.ends.is_empty()) {
            return Ok(None);
        }
        let mut open = Bounds::point(state);
        let members = parts.iter().flat_map(members);
        members.chain(shared.iter().flatten().copied()).for_each(|bank| release(&mut open, bank));
        let tail = SharedTail::new(system, state, shared, parts, budget)?;
        let assembler = Assembler::new(self, options.max_ordering, budget);
        Ok(Some(EndstateFinder { parts, open, tail, assembler, budget }))
    }
}

pub(crate) struct EndstateFinder<'a> {
    parts: &'a [SearchedPart],
    /// The rates before any part has an outcome.
    open: Bounds,
    tail: SharedTail<'a>,
    assembler: Assembler<'a>,
    budget: &'a Budget,
}

fn members(part: &SearchedPart) -> impl Iterator<Item = BankId> {
    part.members().map(|bank| part.part.global(bank))
}

fn release(bounds: &mut Bounds, bank: BankId) {
    (bounds.low[bank.index()], bounds.high[bank.index()]) = (Number::ZERO, Number::ONE);
}

impl EndstateFinder<'_> {
    /// Visits the endstates, except those within bounds that `admits` refuses. It is told which
    /// banks' bounds are new.
    pub(crate) fn visit(
        &mut self,
        admits: &dyn Fn(&Bounds, &[BankId]) -> bool,
        found: &mut dyn FnMut(Endstate) -> Result<ControlFlow<()>, Stopped>,
    ) -> Result<(), Stopped> {
        let (parts, mut bounds) = (self.parts, self.open.clone());
        if !admits(&bounds, &Vec::from_iter((0..bounds.low.len()).map(BankId::new))) {
            return Ok(());
        }
        let banks: Vec<Vec<BankId>> = parts.iter().map(|part| members(part).collect()).collect();
        let fits = |bounds: &mut Bounds, number: usize, outcome: u32| {
            for (local, bank) in parts[number].members().zip(&banks[number]) {
                bounds.low[bank.index()] = parts[number].rate(outcome, local);
                bounds.high[bank.index()] = bounds.low[bank.index()].clone();
            }
            admits(bounds, &banks[number])
        };
        // A part that cannot fit is found here, and not once for each combination of the others.
        let mut viable = vec![Vec::new(); parts.len()];
        for (number, part) in parts.iter().enumerate() {
            for outcome in 0..part.ends.len() as u32 {
                self.budget.poll()?;
                viable[number].extend(fits(&mut bounds, number, outcome).then_some(outcome));
            }
            if viable[number].is_empty() {
                return Ok(());
            }
            banks[number].iter().for_each(|&bank| release(&mut bounds, bank));
        }

        let (mut path, mut next) = (Vec::<usize>::new(), 0);
        loop {
            self.budget.poll()?;
            let number = path.len();
            if number == parts.len() {
                let chosen: Vec<u32> = path.iter().zip(&viable).map(|(&at, of)| of[at]).collect();
                if found(self.assembler.endstate(&self.tail, &chosen)?)?.is_break() {
                    return Ok(());
                }
            } else if let Some(&outcome) = viable[number].get(next) {
                next += 1;
                if fits(&mut bounds, number, outcome) {
                    path.push(std::mem::take(&mut next) - 1);
                }
                continue;
            } else {
                banks[number].iter().for_each(|&bank| release(&mut bounds, bank));
            }
            let Some(last) = path.pop() else { return Ok(()) };
            next = last + 1;
        }
    }
}
