//! The reachable states from which a step is missing, as its target is not among the values yet.

use seqclear_model::{BankId, State};

use super::diagrams::Set;
use super::values::Write;
use super::{Failure, MOST_LISTED, Symbolic, Unsuitable};
use crate::support::Stopped;

impl Symbolic<'_, '_> {
    /// States in which to work out a bank's target. With none, every reachable state has been found.
    pub(super) fn lessons(&self) -> Result<Vec<(BankId, State)>, Failure> {
        let Self { diagrams, encoding, values, .. } = *self;
        let mut lessons = Vec::new();
        for (bank, rate) in values.writes.iter().map(|(bank, writes)| (*bank, &writes[0])) {
            for unknown in values.unknown_rates(rate) {
                let states = encoding.comparing(diagrams, rate, |_, target| target == unknown)?;
                let found =
                    diagrams.nearest(&diagrams.and(self.reachable()?, &states)?, &self.start)?;
                lessons.extend(found.map(|(_, point)| (bank, self.state(&point))));
            }
            if rate.is_listed()
                && let Some(all) = diagrams.flatten(&self.unlisted(rate)?)?
            {
                self.budget.monitor.note("listed table");
                for (_, point) in all.ranked(|_, _| false) {
                    self.budget.poll()?;
                    lessons.push((bank, self.state(&point)));
                    (lessons.len() <= MOST_LISTED).then_some(()).ok_or(Unsuitable::Inputs)?;
                }
            }
        }
        Ok(lessons)
    }

    /// A state for each reachable combination of the inputs that the table lacks.
    fn unlisted(&self, rate: &Write) -> Result<Set, Stopped> {
        let Self { diagrams, encoding, .. } = *self;
        let listed = encoding.by_table(diagrams, &rate.table, |_| Ok(diagrams.full()))?;
        let others = encoding.bits_of(|slot| rate.inputs.binary_search(&slot).is_err());
        diagrams.clearing(&diagrams.minus(self.reachable()?, &listed)?, &others)
    }
}
