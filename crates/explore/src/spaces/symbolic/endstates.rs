//! The endstates: counted, and ranked by their defaults, without listing them.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use seqclear_model::{BankId, Number};

use super::diagrams::{Flat, Point, Set};
use super::step::stable;
use super::{OUT_OF_WORK, Symbolic};
use crate::answer::{Endstate, Goal, defaults_of};
use crate::support::Stopped;

/// There is at least one.
pub(crate) struct Endstates<'a, 'id> {
    space: &'a Symbolic<'a, 'id>,
    states: Set,
    /// One state for each choice of rates, with every other bit clear.
    by_rates: Flat,
    /// By bit: whether it says that a bank is in default.
    is_default: Vec<bool>,
    /// The bits of the slots that are no rates.
    others: Vec<usize>,
}

impl<'id> Symbolic<'_, 'id> {
    pub(super) fn stable_among(&self, states: &Set) -> Result<Set, Stopped> {
        stable(&self.steps, states, self.diagrams)
    }

    /// None if there is no endstate. That may be known without the reachable states: there may be no
    /// equilibrium at all, or only a few, each with a direct way to it.
    pub(crate) fn endstates(&self) -> Result<Option<Endstates<'_, 'id>>, Stopped> {
        let Self { diagrams, encoding, .. } = *self;
        diagrams.allow(self.work);
        let states =
            self.stable_among(&self.reachable().cloned().or_else(|_| encoding.states(diagrams))?)?;
        if self.reachable.is_err()
            && let Some(all) = diagrams.flatten(&states)?
        {
            if all.sum(&[], self.budget)? > self.budget.tuning.direct_endstates.into() {
                return Err(OUT_OF_WORK);
            }
            for (_, point) in all.ranked(|_, _| false) {
                self.ordering_to(&point)?;
            }
        }
        let others = encoding.bits_of(|slot| encoding.slots.bank(slot).is_none());
        let is_default = encoding.default_bits();
        let by_rates = diagrams.flatten(&diagrams.clearing(&states, &others)?)?;
        Ok(by_rates.map(|by_rates| Endstates { space: self, states, by_rates, is_default, others }))
    }
}

impl Endstates<'_, '_> {
    /// How many have each number of defaults.
    pub(crate) fn distribution(&self) -> Result<BTreeMap<usize, BigUint>, Stopped> {
        // One long number holds them all, in fields that are wide enough for the total.
        let field = self.by_rates.sum(&[], self.space.budget)?.bits();
        let weights: Vec<u64> = self.is_default.iter().map(|&it| field * u64::from(it)).collect();
        let all = self.by_rates.sum(&weights, self.space.budget)?;
        let mask = (BigUint::from(1_u8) << field) - 1_u8;
        let count = |defaults: u64| (defaults as usize, (&all >> (defaults * field)) & &mask);
        Ok((0..all.bits().div_ceil(field))
            .map(count)
            .filter(|(_, count)| count.bits() > 0)
            .collect())
    }

    /// The rates that the bank has in them.
    pub(crate) fn rates(&self, bank: BankId) -> impl Iterator<Item = &Number> {
        self.space.encoding.values_in(&self.by_rates, bank.index())
    }

    /// All of them with their witnesses, the best first.
    pub(crate) fn ranked(
        &self,
        goal: Goal,
        max_ordering: usize,
    ) -> impl Iterator<Item = Result<Endstate, Stopped>> {
        let costs =
            move |bit: usize, value| self.is_default[bit] && value == (goal == Goal::Fewest);
        self.by_rates.ranked(costs).map(move |(_, rates)| {
            self.space.diagrams.allow(self.space.work);
            let point = self.with_rates(rates)?;
            let is_wanted = max_ordering > 0 || point == self.space.start;
            let ordering = is_wanted.then(|| self.space.ordering_to(&point)).transpose()?;
            let ordering = ordering.filter(|it| it.len() <= max_ordering);
            Ok(Endstate::exact(defaults_of(&self.space.state(&point)), ordering))
        })
    }

    fn with_rates(&self, rates: Point) -> Result<Point, Stopped> {
        let Symbolic { diagrams, start, .. } = self.space;
        if self.others.is_empty() {
            return Ok(rates);
        }
        let alike = diagrams.ignoring(&diagrams.only(&rates)?, &self.others)?;
        let nearest = diagrams.nearest(&diagrams.and(&self.states, &alike)?, start)?;
        Ok(nearest.expect("some endstate has these rates").1)
    }
}
