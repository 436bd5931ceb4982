//! What exact methods say of the outcomes. Where the states are finite, the outcomes are those of the
//! endstates and of the fair loops.

use std::ops::RangeInclusive;

use seqclear_model::{BankId, Number};

use super::Evidence;
use super::proof::Proof;
use crate::algebra::Interval;
use crate::answer::{
    DefaultRates, Endstate, Fate, Goal, OtherOutcomes, OutcomeKind, Outlook, Rate, Verdict,
};
use crate::bounds::fates::{Hull, Propagator, Rules, Subject, in_range};
use crate::runs::{Proven, prove_loop, state_after};
use crate::solve::job::Job;
use crate::support::{Stopped, state_at};

#[derive(Default)]
pub(in crate::solve) struct FairLoops {
    /// With what was known before, they show the most defaults, and every bank that can default.
    pub(in crate::solve) witnesses: Vec<Proven>,
    /// Each bank's lowest and highest rate on any fair loop. Empty if there is none.
    pub(in crate::solve) rates: Vec<RangeInclusive<Number>>,
    /// The figures of all their states.
    pub(in crate::solve) hull: Option<Hull>,
    /// None if the witnesses also show the fewest defaults, and every bank that can survive. Otherwise
    /// no loop has fewer defaults than this, unless a witness has.
    pub(in crate::solve) open_from: Option<usize>,
}

impl Evidence {
    /// Carries a complete search over to the outcomes.
    pub(super) fn conclude_from_the_search(&mut self, job: &Job) -> Result<(), Stopped> {
        let (system, books, found) = (&job.system, job.books(), &self.searched.found);
        let endstates = found.fewest.iter().chain(&found.most).chain(&found.endstates);
        for witness in endstates.filter_map(|endstate| proven(job, endstate)) {
            job.budget.overdue()?;
            self.at_rest.witnesses.add(witness);
        }
        let is_finite = self.searched.has_finite_states()
            || self.verdict() == Verdict::Always
            || system.model().precision().is_some()
            || books.is_boolean();
        let fair_loop = found.loops.iter().find(|one| one.fair).cloned();
        if let Some(limit) = found.limit.clone() {
            // The rates do not tell at which values the swaps froze.
            let books = Some(books).filter(|_| !system.model().freezes());
            let only = Proven::exactly(books, &state_at(system, &limit), Some(Vec::new()));
            let only = Proven { kind: OutcomeKind::Limit, ..only };
            self.add_only_outcome(job, only, &DefaultRates::Exact(limit));
        } else if is_finite {
            self.settles = self.settles.or(found.fair_loop.map(|loops| !loops));
            add_endstates(job, self);
        }
        if let Some((prefix, cycle)) = fair_loop.and_then(|one| one.prefix.zip(one.cycle)) {
            let proven = prove_loop(system, Some(books), prefix, &cycle, &job.budget)?;
            proven.into_iter().for_each(|proven| self.add_witness(proven));
        }
        Ok(())
    }

    /// Every fair ordering comes to these rates.
    pub(in crate::solve) fn add_only_outcome(
        &mut self,
        job: &Job,
        only: Proven,
        rates: &DefaultRates,
    ) {
        let mut ranges = vec![Number::ONE..=Number::ONE; job.system.network().banks().len()];
        for (bank, rate) in rates.iter() {
            ranges[bank.index()] = match rate {
                Rate::Exact(rate) => rate.clone()..=rate.clone(),
                Rate::Enclosed(range) => range.clone(),
            };
        }
        let at_rest = &mut self.at_rest;
        let hull = only.figures.clone().or(at_rest.proof.hull.take());
        at_rest.witnesses.add(only);
        at_rest.proof = Proof::exactly(&at_rest.witnesses.known);
        (at_rest.proof.hull, at_rest.proof.rates) = (hull, Some(ranges));
        self.settles = Some(true);
    }

    /// Adds all fair loops, once the endstates are known.
    pub(in crate::solve) fn add_loops(&mut self, loops: FairLoops) {
        loops.witnesses.into_iter().for_each(|proven| self.add_witness(proven));
        let (all, at_rest) = (&mut self.all, &self.at_rest.proof);
        loops.hull.iter().for_each(|hull| hull.add_to(&mut all.witnesses.hull));
        let mut rates = loops.rates;
        for (own, end) in rates.iter_mut().zip(at_rest.rates.iter().flatten()) {
            *own = own.start().min(end.start()).clone()..=own.end().max(end.end()).clone();
        }
        let ends = at_rest.hull.iter().filter(|_| !at_rest.is_empty());
        let hull = loops.hull.map(|loops| ends.fold(loops, Hull::with));
        let known = &all.witnesses.known;
        match loops.open_from {
            None => all.proof = Proof::exactly(known),
            Some(least) => {
                all.proof.raise(Goal::Fewest, least.min(known.cost(Goal::Fewest)));
                all.proof.raise(Goal::Most, known.cost(Goal::Most));
            }
        }
        (all.proof.hull, all.proof.rates) = (hull, Some(rates));
    }

    /// The same for an answer about endstates.
    pub(in crate::solve) fn add_other_outcomes(&mut self, loops: &FairLoops) {
        let Some(most) = loops.witnesses.iter().map(|proven| proven.defaults.len()).max() else {
            self.has_no_other_outcomes = true;
            return;
        };
        let toppled = (0..loops.rates.len()).filter(|&at| !loops.rates[at].start().is_one());
        let banks = toppled.map(BankId::new).collect();
        self.other_outcomes = Some(OtherOutcomes { is_exact: true, most, banks });
    }
}

/// The endstates are all the outcomes at rest.
fn add_endstates(job: &Job, evidence: &mut Evidence) {
    let (system, found) = (&job.system, &evidence.searched.found);
    let outlook = found.outlook.as_ref().filter(|_| !evidence.searched.has_no_endstate());
    let witnesses = &mut evidence.at_rest.witnesses;
    let banks = || outlook.iter().flat_map(|outlook| &outlook.banks);
    for (seen, bank) in witnesses.known.fates.iter_mut().zip(banks()) {
        *seen = seen.map(|seen| seen || bank.fate() == Fate::DependsOnOrder);
    }
    let mut proof = Proof::exactly(&witnesses.known);
    for (fate, bank) in proof.fates.iter_mut().zip(banks()) {
        // A reduced search has counted every endstate, but need not have seen each bank's.
        fate.take_if(|_| bank.fate() == Fate::Undecided);
    }
    if let Some(outlook) = outlook {
        proof.rates = Some(banks().map(|bank| bank.proven.clone()).collect());
        // Under freezing, one endstate can stand for several values of the swaps.
        let is_listed = found.endstates_found == found.endstates.len().into();
        proof.hull = match is_listed && !system.model().freezes() {
            true => witnesses.hull.clone(),
            false => hull_within(job.rules(Subject::Endstates), outlook),
        };
    }
    evidence.at_rest.proof = proof;
}

/// None for an endstate that is only enclosed.
fn proven(job: &Job, endstate: &Endstate) -> Option<Proven> {
    let (system, defaults, ordering) =
        (&job.system, endstate.defaults.exact()?, &endstate.ordering);
    // Only the ordering tells at which values the swaps froze.
    let frozen = ordering.as_ref().filter(|_| system.model().freezes());
    let replayed = frozen.and_then(|ordering| state_after(system, ordering).ok());
    let books = Some(job.books()).filter(|_| replayed.is_some() || !system.model().freezes());
    let state = replayed.unwrap_or_else(|| state_at(system, defaults));
    Some(Proven::exactly(books, &state, ordering.clone()))
}

fn hull_within(rules: &Rules, outlook: &Outlook) -> Option<Hull> {
    let mut node = Propagator::root(rules).ok()?;
    for (standing, bank) in node.banks.iter_mut().zip(&outlook.banks) {
        let ends = [bank.proven.start(), bank.proven.end()].map(Interval::of);
        standing.paid = standing.paid.meet(in_range(ends[0].hull(ends[1])));
    }
    Some(rules.figures(&node))
}
