//! One bank's announcement, from every state at once.

use seqclear_model::BankId;

use super::diagrams::{Diagrams, Set};
use super::encoding::Encoding;
use super::values::Write;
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
    pub(super) fn new(
        bank: BankId,
        writes: &'a [Write],
        encoding: &Encoding,
        diagrams: &Diagrams,
    ) -> Result<Self, Stopped> {
        let (rate, others) = writes.split_first().expect("a step writes a rate");
        // Only an announcement below 1 freezes anything.
        let (mut kept, mut frozen) = (diagrams.full(), diagrams.full());
        for Write { slot, table, .. } in others {
            let written = encoding
                .by_table(diagrams, table, |value| encoding.writing(diagrams, *slot, value))?;
            frozen = diagrams.and(&frozen, &written)?;
            kept = diagrams.and(&kept, &encoding.keeping(diagrams, *slot)?)?;
        }
        let updatable = encoding.comparing(diagrams, rate, |rate, target| rate != target)?;
        let announced = encoding.by_table(diagrams, &rate.table, |target| {
            let others = if target.is_one() { &kept } else { &frozen };
            diagrams.and(&encoding.writing(diagrams, rate.slot, target)?, others)
        })?;
        Ok(Self { bank, rate, relation: diagrams.and(&updatable, &announced)?, updatable })
    }
}
