//! All that the methods have established of the outcomes, and the answer that it makes.

use num_bigint::BigUint;
use seqclear_model::System;

use super::proof::Proof;
use super::samples::Samples;
use crate::answer::{
    AtRest, BankOutcomes, Fate, Goal, Options, OutcomeExtreme, OutcomeKind, Outcomes, Progress,
    StopReason, Verdict,
};
use crate::bounds::fates::{Hull, Subject};
use crate::runs::{Known, Proven};
use crate::solve::closing::Witnesses;

/// Both sides, for the outcomes of one subject.
pub(super) struct Findings {
    pub(super) witnesses: Witnesses,
    pub(super) proof: Proof,
}

impl Findings {
    fn new(system: &System, list: usize, subject: Subject) -> Self {
        let known = Known::new(system.network().banks().len(), list.max(1), subject);
        Self { witnesses: Witnesses::new(known), proof: Proof::new(system) }
    }

    /// Whether both bounds are met, or there is no such outcome.
    pub(super) fn is_complete(&self) -> bool {
        let is_met = |goal: Goal| self.proof.cost(goal) >= self.witnesses.known.cost(goal);
        Goal::BOTH.into_iter().all(is_met)
    }

    pub(super) fn progress(&self) -> Progress {
        self.witnesses.known.progress(Goal::BOTH.map(|goal| self.proof.cost(goal)))
    }

    fn extremes(&self, longest: usize) -> [OutcomeExtreme; 2] {
        let (low, high) = self.progress().proven.into_inner();
        [(Goal::Fewest, low), (Goal::Most, high)].map(|(goal, bound)| {
            let best = self.witnesses.best(goal).map(|best| best.witness(longest));
            OutcomeExtreme { bound, best }
        })
    }
}

pub(super) struct OutcomeEvidence {
    /// Of every fair ordering.
    pub(super) all: Findings,
    /// Of those that come to rest.
    pub(super) at_rest: Findings,
    pub(super) settles: Option<bool>,
    /// Of the witnesses that never come to rest, the first with the most defaults.
    restless: Option<Proven>,
    /// What a search of the states has said of the endstates.
    pub(super) stabilizes: Verdict,
    pub(super) endstate_count: Option<BigUint>,
    pub(super) samples: Option<Samples>,
}

impl OutcomeEvidence {
    pub(super) fn new(system: &System, list: usize) -> Self {
        let ends = system.model().is_monotone();
        Self {
            all: Findings::new(system, list, Subject::LongRun),
            at_rest: Findings::new(system, list, Subject::AtRest),
            settles: ends.then_some(true),
            restless: None,
            stabilizes: if ends { Verdict::Always } else { Verdict::Unknown },
            endstate_count: None,
            samples: None,
        }
    }

    pub(super) fn add(&mut self, proven: Proven) {
        if proven.settles() == Some(true) {
            self.at_rest.witnesses.add(proven.clone());
        } else if proven.settles() == Some(false) {
            self.settles = Some(false);
            if self.restless.as_ref().is_none_or(|old| old.defaults.len() < proven.defaults.len()) {
                self.restless = Some(proven.clone());
            }
        }
        self.all.witnesses.add(proven);
    }

    /// Draws what follows for each subject from what is known of the other.
    pub(super) fn conclude(&mut self) {
        let Self { all, at_rest, settles, .. } = self;
        all.witnesses.include(&at_rest.witnesses);
        all.proof.conclude();
        at_rest.proof.include(&all.proof);
        at_rest.proof.conclude();
        if at_rest.proof.is_empty() {
            *settles = Some(false);
        } else if *settles == Some(true) {
            all.proof.clone_from(&at_rest.proof);
        }
    }

    /// Whether all orderings come to rest, or both counts and every fate are known already.
    pub(super) fn has_no_use_for_loops(&self) -> bool {
        let Findings { witnesses, proof } = &self.all;
        let is_known = |bank| proof.fate(bank, &witnesses.known) != Fate::Undecided;
        self.settles == Some(true)
            || proof.is_exact
            || self.all.is_complete()
                && self.at_rest.is_complete()
                && (0..proof.fates.len()).all(is_known)
    }

    /// Whether some ordering seems to converge without arriving, so that the states have no end.
    pub(super) fn has_limits(&self) -> bool {
        self.at_rest.witnesses.iter().any(|proven| proven.kind != OutcomeKind::Endstate)
    }

    /// The verdict of a search, or else the one that the witnesses make.
    fn verdict(&self) -> Verdict {
        let ends = self.at_rest.witnesses.iter().any(|it| it.kind == OutcomeKind::Endstate);
        let some_ends = (ends || self.at_rest.proof.is_empty()).then_some(ends);
        match self.stabilizes {
            Verdict::Unknown => Verdict::of(some_ends, self.restless.is_some().then_some(true)),
            verdict => verdict,
        }
    }

    pub(super) fn report(self, stop_reason: Option<StopReason>, options: &Options) -> Outcomes {
        let (stabilizes, longest) = (self.verdict(), options.max_ordering);
        let Findings { witnesses, proof } = &self.all;
        let seen = witnesses.hull.clone().map(|seen| proof.hull.iter().fold(seen, Hull::within));
        let banks = 0..witnesses.known.fates.len();
        let bank = |bank: usize| BankOutcomes {
            fate: proof.fate(bank, &witnesses.known),
            proven: proof.ranges(bank),
            seen: seen.as_ref().map(|seen| seen.banks[bank].ranges()),
        };
        let at_rest = (!self.at_rest.proof.is_empty()).then(|| {
            let ([fewest, most], Findings { witnesses, proof }) =
                (self.at_rest.extremes(longest), &self.at_rest);
            let fates = banks.clone().map(|bank| proof.fate(bank, &witnesses.known)).collect();
            AtRest { fewest, most, fates }
        });
        let [fewest, most] = self.all.extremes(longest);
        Outcomes {
            stop_reason,
            settles: self.settles,
            stabilizes,
            fewest,
            most,
            at_rest,
            restless: self.restless.as_ref().map(|proven| proven.witness(longest)),
            banks: banks.map(bank).collect(),
            unpaid: proof.hull.as_ref().map(Hull::total),
            unpaid_seen: seen.as_ref().map(Hull::total),
            default_sets: witnesses
                .iter()
                .take(options.list)
                .map(|it| it.witness(longest))
                .collect(),
            default_sets_found: witnesses.iter().len(),
            observed: self.samples.as_ref().map(|samples| samples.observed(&self, options.list)),
            endstate_count: match stabilizes {
                Verdict::Never => Some(BigUint::ZERO),
                _ => self.endstate_count,
            },
        }
    }
}
