//! An ordering from one state to another.
//!
//! Saturation does not record how it came to a state. Often the way is *direct*: each bank that
//! differs announces its final rate once. Otherwise the search goes backwards from the end, breadth
//! first, but only as far as some state that is nearer to the start. Then it begins again from there.

use seqclear_model::{BankId, State};

use super::diagrams::{Direction, Point, Set};
use super::{Step, Symbolic};
use crate::runs::state_after;
use crate::support::Stopped;

impl Symbolic<'_, '_> {
    pub(super) fn state(&self, point: &[bool]) -> State {
        self.encoding.state(self.system, point)
    }

    /// To a reachable state, from the initial one.
    pub(super) fn ordering_to(&self, end: &Point) -> Result<Vec<BankId>, Stopped> {
        match self.direct(&self.start, end)? {
            Some(ordering) => Ok(ordering),
            None => self.ordering(&self.start, end, self.reachable()?),
        }
    }

    /// A shorter ordering to the same state, if one is found with little work.
    pub(crate) fn shortened(&self, ordering: Vec<BankId>) -> Vec<BankId> {
        self.diagrams.allow(self.budget.tuning.shortening_work);
        let other = state_after(self.system, &ordering)
            .and_then(|end| self.ordering_to(&self.encoding.point(&end)));
        other.ok().filter(|other| other.len() < ordering.len()).unwrap_or(ordering)
    }

    fn direct(&self, start: &Point, end: &Point) -> Result<Option<Vec<BankId>>, Stopped> {
        let (system, mut state, end) = (self.system, self.state(start), self.state(end));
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

    /// It stays `within` a set in which the start leads to every state, the end among them.
    pub(super) fn ordering(
        &self,
        start: &Point,
        end: &Point,
        within: &Set,
    ) -> Result<Vec<BankId>, Stopped> {
        let (mut end, mut backwards) = (end.clone(), Vec::new());
        while end != *start {
            let (nearer, layers) = self.back_towards(start, &end, within)?;
            let (mut at, mut stretch) = (nearer.clone(), Vec::new());
            for layer in layers.iter().rev() {
                let (bank, next) =
                    self.step_into(&at, self.steps.iter(), layer)?.expect("its layer leads there");
                stretch.push(bank);
                at = next;
            }
            backwards.extend(stretch.into_iter().rev());
            end = nearer;
        }
        backwards.reverse();
        Ok(backwards)
    }

    /// A state that leads to the end and is nearer to the start, and the layers of the states that are
    /// fewer steps from the end than it is.
    fn back_towards(
        &self,
        start: &Point,
        end: &Point,
        within: &Set,
    ) -> Result<(Point, Vec<Set>), Stopped> {
        let diagrams = self.diagrams;
        let distance = start.iter().zip(end).filter(|(one, other)| one != other).count() as u32;
        let (mut differing, alike): (Vec<_>, Vec<_>) = self.steps.iter().partition(|step| {
            let place = self.encoding.place(step.bank.index());
            start[place.clone()] != end[place]
        });
        differing.extend(alike);
        let (mut layers, mut seen) = (vec![diagrams.only(end)?], diagrams.only(end)?);
        loop {
            let mut layer = diagrams.empty();
            for step in &differing {
                let before = diagrams.image(
                    &layers[layers.len() - 1],
                    &step.relation,
                    Direction::Backward,
                )?;
                let before = diagrams.minus(&diagrams.and(&before, within)?, &seen)?;
                match diagrams.nearest(&before, start)? {
                    Some((nearest, point)) if nearest < distance => return Ok((point, layers)),
                    _ => layer = diagrams.or(&layer, &before)?,
                }
            }
            assert!(!diagrams.is_empty(&layer), "the start leads to the end");
            seen = diagrams.or(&seen, &layer)?;
            layers.push(layer);
        }
    }

    /// The first of the steps that leads from the state into the set, and where it leads.
    pub(super) fn step_into<'s>(
        &self,
        from: &Point,
        steps: impl Iterator<Item = &'s Step<'s>>,
        set: &Set,
    ) -> Result<Option<(BankId, Point)>, Stopped> {
        let (diagrams, here) = (self.diagrams, self.diagrams.only(from)?);
        for step in steps.filter(|step| diagrams.contains(&step.updatable, from)) {
            let after = diagrams.image(&here, &step.relation, Direction::Forward)?;
            if let Some((_, next)) = diagrams.nearest(&diagrams.and(&after, set)?, from)? {
                return Ok(Some((step.bank, next)));
            }
        }
        Ok(None)
    }
}
