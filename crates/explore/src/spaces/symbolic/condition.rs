//! The reachable states in which a condition holds.

use seqclear_model::{Atom, BankId, Comparison, Condition, Shape};

use super::Symbolic;
use super::diagrams::Set;
use crate::support::Stopped;

impl Symbolic<'_, '_> {
    /// An ordering after which the condition holds, or None if there is none.
    pub(crate) fn seek(&self, condition: &Condition) -> Result<Option<Vec<BankId>>, Stopped> {
        self.diagrams.allow(self.work);
        let states = self.meeting(condition, self.reachable()?)?;
        let nearest = self.diagrams.nearest(&states, &self.start)?;
        nearest.map(|(_, point)| self.ordering_to(&point)).transpose()
    }

    fn meeting(&self, condition: &Condition, among: &Set) -> Result<Set, Stopped> {
        let diagrams = self.diagrams;
        match condition.shape() {
            Shape::Atom(atom, true) => self.meeting_atom(atom, among),
            Shape::Atom(atom, false) => diagrams.minus(among, &self.meeting_atom(atom, among)?),
            Shape::All(parts) => {
                parts.iter().try_fold(among.clone(), |left, part| self.meeting(part, &left))
            }
            Shape::Any(parts) => parts.iter().try_fold(diagrams.empty(), |found, part| {
                diagrams.or(&found, &self.meeting(part, among)?)
            }),
        }
    }

    fn meeting_atom(&self, atom: &Atom, among: &Set) -> Result<Set, Stopped> {
        let Self { diagrams, encoding, .. } = *self;
        let states = match atom {
            Atom::Endstate => return self.stable_among(among),
            Atom::Rate(bank, comparison, wanted) => {
                encoding
                    .such_that(diagrams, bank.index(), |rate| comparison.admits(rate.cmp(wanted)))?
            }
            Atom::Updatable(bank) => {
                let step = self.steps.iter().find(|step| step.bank == *bank);
                step.map_or(diagrams.empty(), |step| step.updatable.clone())
            }
            Atom::Defaults(comparison, count) => self.with_defaults(*comparison, *count)?,
        };
        diagrams.and(among, &states)
    }

    /// Built from the last bank up, with a set for each number of defaults among the banks above.
    fn with_defaults(&self, comparison: Comparison, count: usize) -> Result<Set, Stopped> {
        let Self { diagrams, encoding, .. } = *self;
        let beyond = count.min(encoding.order.len()) + 1;
        let admitted = |defaults: usize| diagrams.all_if(comparison.admits(defaults.cmp(&count)));
        let mut sets: Vec<Set> = (0..=beyond).map(admitted).collect();
        for &slot in
            encoding.order.iter().rev().filter(|&&slot| encoding.slots.bank(slot).is_some())
        {
            for above in 0..beyond {
                let onward = |code: usize, _: &_| Ok(sets[above + code.min(1)].clone());
                sets[above] = encoding.by_value(diagrams, slot, onward)?;
            }
        }
        Ok(sets.swap_remove(0))
    }
}
