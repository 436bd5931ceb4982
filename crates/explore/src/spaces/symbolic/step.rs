//! One bank's announcement, from every state at once.

use seqclear_model::BankId;

use super::diagrams::{Diagrams, Set};
use super::encoding::Encoding;
use super::values::{Values, Write};
use crate::support::Stopped;

#[derive(Clone)]
pub(super) struct Step<'a> {
    pub(super) bank: BankId,
    /// Its targets.
    pub(super) rate: &'a Write,
    pub(super) updatable: Set,
    /// Without the steps that are still to be learnt.
    pub(super) relation: Set,
}

impl<'a> Step<'a> {
    /// Those that some state has, in the order of their banks' bits.
    pub(super) fn all(
        values: &'a Values,
        encoding: &Encoding,
        diagrams: &Diagrams,
    ) -> Result<Vec<Self>, Stopped> {
        let steps =
            values.writes.iter().map(|(bank, writes)| Self::new(*bank, writes, encoding, diagrams));
        let mut steps = steps.collect::<Result<Vec<_>, _>>()?;
        steps.retain(|step| !diagrams.is_empty(&step.updatable));
        steps.sort_by_key(|step| encoding.place(step.bank.index()).start);
        Ok(steps)
    }

    fn new(
        bank: BankId,
        writes: &'a [Write],
        encoding: &Encoding,
        diagrams: &Diagrams,
    ) -> Result<Self, Stopped> {
        let (rate, others) = writes.split_first().expect("a step writes a rate");
        let updatable = encoding.comparing(diagrams, rate, |rate, target| rate != target)?;
        let writing = |Write { slot, table, .. }: &Write| {
            encoding.by_table(diagrams, table, |value| encoding.writing(diagrams, *slot, value))
        };
        let mut relation = diagrams.and(&updatable, &writing(rate)?)?;
        if !others.is_empty() {
            // Only an announcement below 1 freezes anything.
            let solvent = encoding.comparing(diagrams, rate, |_, target| target.is_one())?;
            // The swaps join the rate one by one. Joined to each other first, they would range over
            // every combination of their references' rates, of which a listed table has few.
            let mut kept = diagrams.and(&relation, &solvent)?;
            let mut frozen = diagrams.minus(&relation, &solvent)?;
            for write in others {
                kept = diagrams.and(&kept, &encoding.keeping(diagrams, write.slot)?)?;
                frozen = diagrams.and(&frozen, &writing(write)?)?;
            }
            relation = diagrams.or(&kept, &frozen)?;
        }
        Ok(Self { bank, rate, updatable, relation })
    }
}

/// Those of the states in which no bank is updatable.
pub(super) fn stable(steps: &[Step], states: &Set, diagrams: &Diagrams) -> Result<Set, Stopped> {
    steps.iter().rev().try_fold(states.clone(), |left, step| diagrams.minus(&left, &step.updatable))
}
