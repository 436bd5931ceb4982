//! What a complete search of the states says of the outcomes. Where the states are finite, the
//! outcomes are just the endstates.

use seqclear_model::System;

use super::evidence::{OutcomeEvidence, Proof};
use crate::algebra::Interval;
use crate::answer::{Covers, Defaults, Endstate, Exploration, Fate, OutcomeKind, Outlook, Verdict};
use crate::bounds::fates::{Books, Propagator, Rules, Subject, in_range};
use crate::runs::{Proven, state_after};
use crate::solve::closing::Hull;
use crate::solve::closing::fates::figures;
use crate::support::state_at;

/// Adds the search's result. Returns whether that settles everything.
pub(super) fn absorb(
    system: &System,
    books: Option<&Books>,
    found: &Exploration,
    evidence: &mut OutcomeEvidence,
) -> bool {
    let endstates = found.fewest.iter().chain(&found.most).chain(&found.endstates);
    endstates.for_each(|endstate| evidence.witnesses.add(proven(system, books, endstate)));
    if found.fair_loop == Some(true) {
        evidence.settles = Some(false);
    }
    if let Some(limit) = &found.limit {
        absorb_limit(system, books, limit, evidence);
        return true;
    }
    let is_finite = !found.reduced
        || found.stabilizes == Verdict::Always
        || system.model().precision().is_some()
        || books.is_some_and(Books::is_boolean);
    if !is_finite {
        return false;
    }
    evidence.settles = found.fair_loop.map(|loops| !loops);
    let banks = system.network().banks().len();
    let fates = vec![None; banks];
    let mut proof =
        Proof { covers: Covers::All, costs: [usize::MAX; 2], fates, hull: None, rates: None };
    if let (Some(outlook), Some(fewest), Some(most)) = (&found.outlook, &found.fewest, &found.most)
    {
        proof.costs = [fewest.defaults.len(), banks - most.defaults.len()];
        for (bank, rates) in outlook.banks.iter().enumerate() {
            match rates.fate() {
                Fate::Defaults => proof.fates[bank] = Some(true),
                Fate::Survives => proof.fates[bank] = Some(false),
                Fate::DependsOnOrder => evidence.witnesses.known.fates[bank] = [true; 2],
                Fate::Undecided => {}
            }
        }
        proof.rates = Some(outlook.banks.iter().map(|bank| bank.proven.clone()).collect());
        // Under freezing, one endstate can stand for several values of the swaps.
        let is_listed = found.endstates_found == found.endstates.len().into();
        proof.hull = match is_listed && !system.model().freezes() {
            true => evidence.witnesses.hull.clone(),
            false => books.and_then(|books| hull_within(books, outlook)),
        };
    }
    evidence.proof = proof;
    true
}

/// Every fair ordering converges to this limit, so it is the only outcome.
fn absorb_limit(
    system: &System,
    books: Option<&Books>,
    limit: &Defaults,
    evidence: &mut OutcomeEvidence,
) {
    let state = state_at(system, limit);
    let mut only = Proven::exactly(books, &state, Some(Vec::new()));
    only.kind = OutcomeKind::Limit;
    if system.model().freezes() {
        only.figures.clear();
    }
    evidence.witnesses.add(only);
    evidence.settles = Some(true);
    evidence.proof = Proof {
        covers: Covers::All,
        costs: [limit.len(), state.rates().len() - limit.len()],
        fates: state.rates().iter().map(|rate| Some(!rate.is_one())).collect(),
        hull: evidence.witnesses.hull.clone().filter(|_| !system.model().freezes()),
        rates: Some(state.rates().iter().map(|rate| rate.clone()..=rate.clone()).collect()),
    };
}

fn proven(system: &System, books: Option<&Books>, endstate: &Endstate) -> Proven {
    let ordering = endstate.ordering.clone();
    // Only the ordering tells at which values the swaps froze.
    let frozen = ordering.as_ref().filter(|_| system.model().freezes());
    let replayed = frozen.and_then(|ordering| state_after(system, ordering).ok());
    let books = books.filter(|_| replayed.is_some() || !system.model().freezes());
    Proven::exactly(
        books,
        &replayed.unwrap_or_else(|| state_at(system, &endstate.defaults)),
        ordering,
    )
}

fn hull_within(books: &Books, outlook: &Outlook) -> Option<Hull> {
    let rules = Rules::new(books, Subject::Endstates);
    let mut node = Propagator::root(&rules).ok()?;
    for (standing, bank) in node.banks.iter_mut().zip(&outlook.banks) {
        let ends = [bank.proven.start(), bank.proven.end()].map(Interval::of);
        standing.paid = standing.paid.meet(in_range(ends[0].hull(ends[1])));
    }
    Some(figures(&rules, &node))
}
