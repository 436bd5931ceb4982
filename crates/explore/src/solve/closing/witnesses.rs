//! The outcomes that were found, one for each default set.

use std::collections::BTreeMap;

use seqclear_model::BankId;

use crate::algebra::Interval;
use crate::answer::Goal;
use crate::bounds::fates::Figures;
use crate::runs::{Known, Proven};

/// Intervals that hold the figures of several outcomes.
#[derive(Clone)]
pub(crate) struct Hull {
    pub(crate) banks: Vec<Figures>,
    pub(crate) unpaid: Interval,
}

impl Hull {
    pub(crate) fn of(banks: Vec<Figures>) -> Self {
        Self { unpaid: Figures::total_unpaid(&banks), banks }
    }

    pub(crate) fn with(mut self, other: &Self) -> Self {
        self.banks.iter_mut().zip(&other.banks).for_each(|(own, &other)| *own = own.hull(other));
        Self { unpaid: self.unpaid.hull(other.unpaid), ..self }
    }
}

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
        self.known.see(&proven);
        if !proven.figures.is_empty() {
            let own = Hull::of(proven.figures.clone());
            self.hull = Some(self.hull.take().map_or(own.clone(), |hull| hull.with(&own)));
        }
        self.sets.entry((proven.defaults.len(), proven.defaults.clone())).or_insert(proven);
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
