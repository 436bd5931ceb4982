//! An ordering to a reachable state.
//!
//! Often the way is *direct*: each bank that differs announces its final rate once. Otherwise it is
//! the way by which saturation came to the state.

use seqclear_model::{BankId, State};

use super::Symbolic;
use super::diagrams::Point;
use super::merging::take_turn;
use crate::support::Stopped;

impl Symbolic<'_, '_> {
    pub(super) fn state(&self, point: &[bool]) -> State {
        self.encoding.state(self.system, point)
    }

    /// To a reachable state, from the initial one.
    pub(super) fn ordering_to(&self, end: &Point) -> Result<Vec<BankId>, Stopped> {
        self.direct(end)?.map_or_else(|| self.retraced(end), Ok)
    }

    pub(super) fn retraced(&self, end: &Point) -> Result<Vec<BankId>, Stopped> {
        Ok(self.saturated()?.way(end)?.into_iter().map(|at| self.steps[at].bank).collect())
    }

    /// A shorter ordering to the same state, if one is found with little work.
    pub(crate) fn shortened(&self, ordering: Vec<BankId>) -> Vec<BankId> {
        self.diagrams.allow(self.budget.tuning.shortening_work);
        let mut end = self.system.initial_state();
        let replayed = ordering.iter().try_for_each(|&bank| take_turn(self.system, &mut end, bank));
        let other = replayed.and_then(|()| self.ordering_to(&self.encoding.point(&end)));
        other.ok().filter(|other| other.len() < ordering.len()).unwrap_or(ordering)
    }

    fn direct(&self, end: &Point) -> Result<Option<Vec<BankId>>, Stopped> {
        let (system, mut state, end) = (self.system, self.state(&self.start), self.state(end));
        let mut waiting: Vec<BankId> = self.steps.iter().map(|step| step.bank).collect();
        waiting.retain(|&bank| state.rate(bank) != end.rate(bank));
        waiting.sort_unstable();
        let mut ordering = Vec::new();
        while !waiting.is_empty() {
            system.poll()?;
            let before = ordering.len();
            for bank in std::mem::take(&mut waiting) {
                let freezes_as_wanted = |at: usize| {
                    let reference = state.rate(system.network().swaps()[at].reference);
                    state.frozen(at).is_some()
                        || end.frozen(at).is_none_or(|rate| rate == reference)
                };
                if system.swaps_of(bank).all(freezes_as_wanted)
                    && system.targets(&state, &[bank])?[0] == *end.rate(bank)
                {
                    system.announce(&mut state, bank, end.rate(bank).clone());
                    ordering.push(bank);
                } else {
                    waiting.push(bank);
                }
            }
            if ordering.len() == before {
                return Ok(None);
            }
        }
        Ok((state == end).then_some(ordering))
    }
}
