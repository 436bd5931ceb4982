//! What the witnesses so far show, so that only new things are proven.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::witness::Proven;
use crate::answer::{Goal, OutcomeKind, Progress};
use crate::bounds::fates::Subject;

#[derive(Clone)]
pub(crate) struct Known {
    /// Whether each bank was seen to survive, and to default.
    pub(crate) fates: Vec<[bool; 2]>,
    /// The fewest and the most defaults.
    pub(crate) counts: Option<[usize; 2]>,
    sets: FxHashSet<u64>,
    /// How many default sets are wanted. With none, nor are fates.
    wanted: usize,
    subject: Subject,
}

pub(super) fn fingerprint(defaults: &[usize]) -> u64 {
    FxBuildHasher.hash_one(defaults)
}

impl Known {
    pub(crate) fn new(banks: usize, wanted: usize, subject: Subject) -> Self {
        Self { fates: vec![[false; 2]; banks], counts: None, sets: <_>::default(), wanted, subject }
    }

    /// Whether this kind of outcome counts.
    pub(crate) fn takes(&self, proven: &Proven) -> bool {
        match self.subject {
            Subject::Endstates => proven.kind == OutcomeKind::Endstate,
            Subject::AtRest => proven.settles() == Some(true),
            Subject::LongRun => true,
        }
    }

    pub(crate) fn see(&mut self, proven: &Proven) {
        assert!(self.takes(proven), "an outcome of another kind must not cut off the search");
        self.add(&proven.indices());
    }

    /// Notes a default set, which is in order.
    pub(super) fn add(&mut self, defaults: &[usize]) {
        let mut next = defaults.iter().peekable();
        for (bank, fates) in self.fates.iter_mut().enumerate() {
            fates[usize::from(next.next_if_eq(&&bank).is_some())] = true;
        }
        let [fewest, most] = self.counts.unwrap_or([defaults.len(); 2]);
        self.counts = Some([fewest.min(defaults.len()), most.max(defaults.len())]);
        self.sets.insert(fingerprint(defaults));
    }

    /// What the best witness costs: its defaults, or its survivors.
    pub(crate) fn cost(&self, goal: Goal) -> usize {
        self.counts.map_or(usize::MAX, |[fewest, most]| match goal {
            Goal::Fewest => fewest,
            Goal::Most => self.fates.len() - most,
        })
    }

    /// The counts, given bounds on the defaults and on the survivors that a witness may beat.
    pub(crate) fn progress(&self, costs: [usize; 2]) -> Progress {
        let [fewest, survivors] = Goal::BOTH.map(|it| costs[it as usize].min(self.cost(it)));
        Progress {
            proven: fewest..=self.fates.len().saturating_sub(survivors),
            seen: self.counts.map(|[fewest, most]| fewest..=most),
        }
    }

    pub(crate) fn is_beaten(&self, count: usize) -> bool {
        self.counts.is_none_or(|[fewest, most]| count < fewest || count > most)
    }

    /// Whether more default sets are wanted, whatever they show.
    pub(crate) fn has_room(&self) -> bool {
        self.sets.len() < self.wanted
    }

    pub(crate) fn has(&self, defaults: &[usize]) -> bool {
        self.sets.contains(&fingerprint(defaults))
    }

    /// Whether the default set shows a new fate, or is new and there is room for it.
    pub(crate) fn lacks(&self, defaults: &[usize]) -> bool {
        let mut next = defaults.iter().peekable();
        let mut is_new = |(bank, fates): (usize, &[bool; 2])| {
            !fates[usize::from(next.next_if_eq(&&bank).is_some())]
        };
        self.wanted > 0
            && !self.has(defaults)
            && (self.has_room() || self.fates.iter().enumerate().any(&mut is_new))
    }
}
