//! All that the methods have established of the outcomes, and the answer that it makes.

use std::ops::RangeInclusive;

use seqclear_model::{Number, System};

use crate::answer::{
    BankOutcomes, Covers, Fate, Goal, Observed, Options, OutcomeExtreme, Outcomes, Progress,
    StopReason, Witness,
};
use crate::bounds::fates::{Figures, Node};
use crate::runs::{Known, Proven};
use crate::solve::closing::{Hull, Witnesses};

/// What is proven of the outcomes that it covers. A witness may lie outside only if it does not
/// cover all.
#[derive(Clone)]
pub(super) struct Proof {
    pub(super) covers: Covers,
    /// The least number of defaults, and of survivors. `usize::MAX` if there is no outcome.
    pub(super) costs: [usize; 2],
    /// Whether each bank defaults, where that is the same in all.
    pub(super) fates: Vec<Option<bool>>,
    pub(super) hull: Option<Hull>,
    /// Exact ranges of the rates, from a search of the states.
    pub(super) rates: Option<Vec<RangeInclusive<Number>>>,
}

impl Proof {
    /// Adds what a node says of all outcomes. None stands for an empty one.
    pub(super) fn add(&mut self, node: Option<&Node>) {
        for goal in Goal::BOTH {
            self.raise(goal, node.map_or(usize::MAX, |node| node.cost(goal)));
        }
        let standings = node.into_iter().flat_map(|node| &node.banks);
        self.fates.iter_mut().zip(standings).for_each(|(fate, it)| *fate = fate.or(it.defaults));
    }

    pub(super) fn raise(&mut self, goal: Goal, cost: usize) {
        self.costs[goal as usize] = self.costs[goal as usize].max(cost);
    }

    /// Whether both bounds are met, or there is no outcome at all.
    pub(super) fn is_met_by(&self, known: &Known) -> bool {
        let is_met = |goal: Goal| self.costs[goal as usize] >= known.cost(goal);
        match known.counts {
            Some(_) => Goal::BOTH.into_iter().all(is_met),
            None => self.covers == Covers::All && self.costs.contains(&usize::MAX),
        }
    }

    pub(super) fn fate(&self, bank: usize, known: &Known) -> Fate {
        match (self.fates[bank], known.fates[bank]) {
            (_, [true, true]) => Fate::DependsOnOrder,
            (Some(true), [false, _]) => Fate::Defaults,
            (Some(false), [_, false]) => Fate::Survives,
            _ => Fate::Undecided,
        }
    }
}

pub(super) struct OutcomeEvidence {
    pub(super) witnesses: Witnesses,
    pub(super) proof: Proof,
    pub(super) settles: Option<bool>,
    pub(super) observed: Option<Observed>,
}

impl OutcomeEvidence {
    pub(super) fn new(system: &System, list: usize) -> Self {
        let banks = system.network().bank_ids();
        let fates: Vec<_> =
            banks.map(|bank| (!system.can_default(bank)).then_some(false)).collect();
        Self {
            witnesses: Witnesses::new(Known::new(fates.len(), list.max(1), true)),
            settles: system.model().is_monotone().then_some(true),
            proof: Proof {
                covers: Covers::All,
                costs: [0, fates.iter().flatten().count()],
                fates,
                hull: None,
                rates: None,
            },
            observed: None,
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.proof.is_met_by(&self.witnesses.known)
    }

    /// None if there is no outcome.
    pub(super) fn progress(&self) -> Option<Progress> {
        let known = &self.witnesses.known;
        let mut costs = self.proof.costs;
        if known.counts.is_none() && costs.contains(&usize::MAX) {
            // Only knife edges are left, if anything is.
            costs = (self.proof.covers != Covers::All).then_some([0; 2])?;
        }
        Some(known.progress(costs))
    }

    pub(super) fn report(self, stop_reason: Option<StopReason>, options: &Options) -> Outcomes {
        let progress = self.progress();
        let Self { witnesses, proof, settles, observed } = self;
        let witness = |proven: &Proven| Witness {
            kind: proven.kind,
            banks: proven.defaults.clone(),
            ordering: proven.ordering.clone().filter(|steps| steps.len() <= options.max_ordering),
            unpaid: (!proven.figures.is_empty())
                .then(|| Figures::total_unpaid(&proven.figures).decimals()),
        };
        let extreme = |goal| {
            let proven = &progress.as_ref()?.proven;
            let bound = if goal == Goal::Fewest { *proven.start() } else { *proven.end() };
            Some(OutcomeExtreme { bound, best: witnesses.best(goal).map(witness) })
        };
        let seen = witnesses.hull.as_ref();
        let hull = proof.hull.clone().filter(|_| progress.is_some());
        let hull = hull.map(|hull| seen.into_iter().fold(hull, Hull::with));
        let ranges = |hull: Option<&Hull>, bank: usize| Some(hull?.banks[bank].ranges());
        let bank = |bank: usize| {
            let mut proven = ranges(hull.as_ref(), bank);
            if let Some((proven, rates)) = proven.as_mut().zip(proof.rates.as_ref()) {
                proven.rate = rates[bank].clone();
            }
            let fate = progress.as_ref().map(|_| proof.fate(bank, &witnesses.known));
            BankOutcomes { fate: fate.unwrap_or(Fate::Undecided), proven, seen: ranges(seen, bank) }
        };
        Outcomes {
            stop_reason,
            covers: proof.covers,
            settles: if progress.is_none() { Some(false) } else { settles },
            fewest: extreme(Goal::Fewest),
            most: extreme(Goal::Most),
            banks: (0..proof.fates.len()).map(bank).collect(),
            unpaid: hull.as_ref().map(|hull| hull.unpaid.decimals()),
            unpaid_seen: seen.map(|hull| hull.unpaid.decimals()),
            default_sets: witnesses.iter().take(options.list).map(witness).collect(),
            default_sets_found: witnesses.iter().len(),
            observed,
        }
    }
}
