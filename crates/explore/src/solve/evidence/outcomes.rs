//! Bounds and witnesses for the outcomes, and the answer that they make.

use num_bigint::BigUint;
use seqclear_model::{BankId, System};

use super::proof::Proof;
use super::{Evidence, Witnesses};
use crate::answer::{
    AtRest, BankOutcomes, Fate, Goal, Options, OtherOutcomes, OutcomeExtreme, OutcomeKind,
    Outcomes, Progress, StopReason, Verdict,
};
use crate::bounds::fates::{Hull, Node, Propagator, Rules, Subject};
use crate::runs::{Known, Proven};

/// Both sides, for the outcomes of one subject.
pub(in crate::solve) struct Findings {
    pub(in crate::solve) witnesses: Witnesses,
    pub(in crate::solve) proof: Proof,
    /// Holds all of them. None before that is worked out, and if there is none.
    pub(in crate::solve) root: Option<Node>,
    pub(super) is_begun: bool,
}

impl Findings {
    pub(super) fn new(system: &System, default_sets: usize, subject: Subject) -> Self {
        let known = Known::new(system.network().banks().len(), default_sets, subject);
        let (witnesses, proof) = (Witnesses::new(known), Proof::new(system));
        Self { witnesses, proof, root: None, is_begun: false }
    }

    /// Works out the root, if that has not been done.
    pub(in crate::solve) fn begin(&mut self, rules: &Rules) {
        if !std::mem::replace(&mut self.is_begun, true) {
            self.root = Propagator::root(rules).ok();
            self.proof.add(self.root.as_ref());
            self.proof.narrow(self.root.as_ref().map(|root| rules.figures(root)));
        }
    }

    /// Whether both bounds are met, or there is no such outcome.
    pub(in crate::solve) fn is_complete(&self) -> bool {
        Goal::BOTH.into_iter().all(|goal| self.is_met(goal))
    }

    pub(in crate::solve) fn is_met(&self, goal: Goal) -> bool {
        self.proof.cost(goal) >= self.witnesses.known.cost(goal)
    }

    pub(super) fn progress(&self) -> Progress {
        self.witnesses.known.progress(Goal::BOTH.map(|goal| self.proof.cost(goal)))
    }

    fn extremes(&self, longest: usize) -> [OutcomeExtreme; 2] {
        let (low, high) = self.progress().proven.into_inner();
        [(Goal::Fewest, low), (Goal::Most, high)].map(|(goal, bound)| {
            let best = self.witnesses.best(goal).map(|best| best.witness(longest));
            OutcomeExtreme { bound, best, banks: None }
        })
    }
}

impl Evidence {
    pub(in crate::solve) fn findings(&self, subject: Subject) -> &Findings {
        match subject {
            Subject::Endstates => &self.endstates,
            Subject::AtRest => &self.at_rest,
            Subject::LongRun => &self.all,
        }
    }

    pub(in crate::solve) fn findings_mut(&mut self, subject: Subject) -> &mut Findings {
        match subject {
            Subject::Endstates => &mut self.endstates,
            Subject::AtRest => &mut self.at_rest,
            Subject::LongRun => &mut self.all,
        }
    }

    pub(in crate::solve) fn add_witness(&mut self, proven: Proven) {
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

    pub(in crate::solve) fn prove_that_rates_only_fall(&mut self) {
        (self.settles, self.has_no_other_outcomes) = (Some(true), true);
    }

    /// Endstates are outcomes at rest, and those are outcomes. So witnesses carry over one way, and
    /// bounds the other.
    pub(super) fn conclude_across_subjects(&mut self) {
        let Self { all, at_rest, endstates, settles, searched, .. } = self;
        if searched.is_finite {
            *settles = Some(true);
        }
        all.witnesses.include(&at_rest.witnesses);
        all.proof.conclude();
        at_rest.proof.include(&all.proof);
        at_rest.proof.conclude();
        if at_rest.proof.is_empty() {
            *settles = Some(false);
        } else if *settles == Some(true) {
            all.proof.clone_from(&at_rest.proof);
        }
        endstates.proof.include(&at_rest.proof);
        endstates.proof.conclude();
        if endstates.proof.is_empty() {
            searched.prove_no_endstate();
        }
    }

    /// Whether all orderings come to rest, or both counts and every fate are known already.
    pub(super) fn has_every_fate(&self) -> bool {
        let Findings { witnesses, proof, .. } = &self.all;
        let is_known = |bank| proof.fate(bank, &witnesses.known) != Fate::Undecided;
        self.settles == Some(true)
            || proof.is_exact
            || self.all.is_complete()
                && self.at_rest.is_complete()
                && (0..proof.fates.len()).all(is_known)
    }

    /// Whether some ordering seems to converge without arriving, so that the states have no end.
    pub(crate) fn has_limits(&self) -> bool {
        self.at_rest.witnesses.iter().any(|proven| proven.kind != OutcomeKind::Endstate)
    }

    /// False if every fair ordering ends, or if an answer about endstates says where they all go.
    pub(super) fn may_have_other_outcomes(&self) -> bool {
        let found = &self.searched.found;
        let has_no_loop = self.searched.has_finite_states() && found.fair_loop == Some(false);
        let is_described =
            self.has_one_outcome || found.limit.is_some() || found.enclosure.is_some();
        !(self.searched.is_finite || has_no_loop || is_described || self.has_no_other_outcomes)
    }

    /// What an answer about endstates leaves out.
    pub(crate) fn other_outcomes(&self) -> Option<OtherOutcomes> {
        if !self.may_have_other_outcomes() {
            return None;
        }
        self.other_outcomes.clone().or_else(|| {
            let fates = &self.all.proof.fates;
            let open = (0..fates.len()).filter(|&bank| fates[bank] != Some(false));
            let banks = Vec::from_iter(open.map(BankId::new));
            Some(OtherOutcomes { is_exact: false, most: banks.len(), banks })
        })
    }

    /// The witnesses of outcomes may complete a verdict.
    fn verdict_of_outcomes(&self) -> Verdict {
        let ends = self.at_rest.witnesses.iter().any(|it| it.kind == OutcomeKind::Endstate);
        match self.verdict() {
            Verdict::Unknown if ends && self.restless.is_some() => Verdict::Sometimes,
            verdict => verdict,
        }
    }

    pub(crate) fn outcomes(&self, stop_reason: Option<StopReason>, options: &Options) -> Outcomes {
        self.outcomes_with(stop_reason, options, true)
    }

    /// Each bank's figures take longer to write out than a clearing in floats takes.
    pub(crate) fn outcomes_with(
        &self,
        stop_reason: Option<StopReason>,
        options: &Options,
        has_bank_figures: bool,
    ) -> Outcomes {
        let (stabilizes, longest) = (self.verdict_of_outcomes(), options.max_ordering);
        let Findings { witnesses, proof, .. } = &self.all;
        let seen = witnesses.hull.clone().map(|seen| proof.hull.iter().fold(seen, Hull::within));
        let (mut proven, mut seen) = match has_bank_figures {
            true => (proof.losses(), seen.as_ref().map(Hull::losses)),
            false => (proof.hull.as_ref().map(Hull::totals), seen.as_ref().map(Hull::totals)),
        };
        let [mut proven_banks, mut seen_banks] = [&mut proven, &mut seen].map(|losses| {
            losses.as_mut().map(|it| std::mem::take(&mut it.banks)).unwrap_or_default().into_iter()
        });
        let banks = 0..witnesses.known.fates.len();
        let bank = |bank: usize| BankOutcomes {
            fate: proof.fate(bank, &witnesses.known),
            proven: proven_banks.next(),
            seen: seen_banks.next(),
        };
        let at_rest = (!self.at_rest.proof.is_empty()).then(|| {
            let ([fewest, most], Findings { witnesses, proof, .. }) =
                (self.at_rest.extremes(longest), &self.at_rest);
            let fates = banks.clone().map(|bank| proof.fate(bank, &witnesses.known)).collect();
            AtRest { fewest, most, fates }
        });
        let [mut fewest, mut most] = self.all.extremes(longest);
        if has_bank_figures && witnesses.iter().len() > 1 {
            let figures = |goal| Some(witnesses.best(goal)?.figures.as_ref()?.losses().banks);
            (fewest.banks, most.banks) = (figures(Goal::Fewest), figures(Goal::Most));
        }
        let (unpaid, accounts) = proven.map(|it| (it.unpaid, it.accounts)).unzip();
        let (unpaid_seen, accounts_seen) = seen.map(|it| (it.unpaid, it.accounts)).unzip();
        Outcomes {
            stop_reason,
            settles: self.settles,
            stabilizes,
            fewest,
            most,
            at_rest,
            restless: self.restless.as_ref().map(|proven| proven.witness(longest)),
            banks: banks.map(bank).collect(),
            unpaid,
            unpaid_seen,
            accounts,
            accounts_seen,
            default_sets: witnesses
                .iter()
                .take(options.list)
                .map(|it| it.witness(longest))
                .collect(),
            default_sets_found: witnesses.iter().len(),
            observed: self.tally.as_ref().map(|tally| tally.observed(self, options.list)),
            endstate_count: match stabilizes {
                Verdict::Never => Some(BigUint::ZERO),
                _ => self.searched.found.endstate_count.clone(),
            },
        }
    }
}
