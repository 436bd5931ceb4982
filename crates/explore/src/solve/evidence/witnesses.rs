//! The outcomes that were found, one for each default set.

use std::collections::BTreeMap;

use seqclear_model::BankId;

use crate::answer::Goal;
use crate::bounds::fates::Hull;
use crate::runs::{Known, Proven};

pub(crate) struct Witnesses {
    pub(crate) known: Known,
    /// By the number of defaults, and then by the banks.
    sets: BTreeMap<(usize, Vec<BankId>), Proven>,
    pub(crate) hull: Option<Hull>,
}

impl Witnesses {
    pub(crate) fn new(known: Known) -> Self {
        Self { known, sets: BTreeMap::new(), hull: None }
    }

    pub(crate) fn add(&mut self, proven: Proven) {
        proven.figures.iter().for_each(|figures| figures.add_to(&mut self.hull));
        self.keep(&proven);
    }

    /// Adds all that the other has.
    pub(crate) fn include(&mut self, other: &Self) {
        other.iter().for_each(|proven| self.keep(proven));
        other.hull.iter().for_each(|hull| hull.add_to(&mut self.hull));
        for (own, other) in self.known.fates.iter_mut().zip(&other.known.fates) {
            *own = [own[0] || other[0], own[1] || other[1]];
        }
    }

    /// Of two with the same defaults it keeps the first, unless the second needs no cycle.
    fn keep(&mut self, proven: &Proven) {
        let key = (proven.defaults.len(), proven.defaults.clone());
        if self.sets.get(&key).is_none_or(|old| old.cycle.is_some() && proven.cycle.is_none()) {
            self.known.see(proven);
            self.sets.insert(key, proven.clone());
        }
    }

    /// Fewest defaults first.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &Proven> {
        self.sets.values()
    }

    pub(crate) fn best(&self, goal: Goal) -> Option<&Proven> {
        let count = self.known.counts?[usize::from(goal == Goal::Most)];
        self.sets.range((count, Vec::new())..).next().map(|(_, proven)| proven)
    }
}
