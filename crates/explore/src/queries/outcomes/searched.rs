//! What a search of the states says of the outcomes. Where the states are finite, the outcomes are
//! those of the endstates and of the fair loops.

use seqclear_model::System;

use super::evidence::OutcomeEvidence;
use super::proof::Proof;
use crate::algebra::Interval;
use crate::answer::{Defaults, Endstate, Exploration, Fate, Goal, OutcomeKind, Outlook, Verdict};
use crate::bounds::fates::{Books, Hull, Propagator, Rules, Subject, in_range};
use crate::runs::{Proven, prove_loop, state_after};
use crate::solve::FairLoops;
use crate::solve::closing::fates::figures;
use crate::support::{Budget, Stopped, state_at};

/// A stopped search has only a moment to write out its witnesses. So a verdict that needs one may
/// depend on the clock.
pub(in crate::queries) fn firm_verdict(found: &Exploration) -> Option<Verdict> {
    (found.is_complete() || found.stabilizes == Verdict::Always).then_some(found.stabilizes)
}

/// Adds the search's result, as far as that does not depend on where it was stopped.
pub(super) fn absorb(
    system: &System,
    books: &Books,
    found: &Exploration,
    evidence: &mut OutcomeEvidence,
    budget: &Budget,
) -> Result<(), Stopped> {
    evidence.stabilizes = firm_verdict(found).unwrap_or(evidence.stabilizes);
    if found.stabilizes == Verdict::Always {
        evidence.settles = Some(true);
    }
    if !found.is_complete() {
        return Ok(());
    }
    evidence.endstate_count.clone_from(&found.endstate_count);
    let endstates = found.fewest.iter().chain(&found.most).chain(&found.endstates);
    let witnesses = endstates.filter_map(|endstate| proven(system, books, endstate));
    witnesses.for_each(|witness| evidence.at_rest.witnesses.add(witness));
    let is_finite = found.reachable_states.is_some()
        || found.stabilizes == Verdict::Always
        || system.model().precision().is_some()
        || books.is_boolean();
    if let Some(limit) = &found.limit {
        absorb_limit(system, books, limit, evidence);
    } else if is_finite {
        evidence.settles = evidence.settles.or(found.fair_loop.map(|loops| !loops));
        absorb_endstates(system, books, found, evidence);
    }
    for one in found.loops.iter().filter(|one| one.fair).take(1) {
        if let (Some(prefix), Some(cycle)) = (&one.prefix, &one.cycle) {
            let proven = prove_loop(system, Some(books), prefix.clone(), cycle, budget)?;
            proven.into_iter().for_each(|proven| evidence.add(proven));
        }
    }
    Ok(())
}

/// The endstates are all the outcomes at rest.
fn absorb_endstates(
    system: &System,
    books: &Books,
    found: &Exploration,
    evidence: &mut OutcomeEvidence,
) {
    let (witnesses, outlook) = (&mut evidence.at_rest.witnesses, found.outlook.as_ref());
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
            false => hull_within(books, outlook),
        };
    }
    evidence.at_rest.proof = proof;
}

/// Adds all fair loops, once the endstates are known.
pub(super) fn absorb_loops(loops: FairLoops, evidence: &mut OutcomeEvidence) {
    loops.witnesses.into_iter().for_each(|proven| evidence.add(proven));
    let (all, at_rest) = (&mut evidence.all, &evidence.at_rest.proof);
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

/// Every fair ordering converges to this limit, so it is the only outcome.
fn absorb_limit(system: &System, books: &Books, limit: &Defaults, evidence: &mut OutcomeEvidence) {
    let (state, at_rest) = (state_at(system, limit), &mut evidence.at_rest);
    // The rates do not tell at which values the swaps froze.
    let books = Some(books).filter(|_| !system.model().freezes());
    let only = Proven { kind: OutcomeKind::Limit, ..Proven::exactly(books, &state, Some(vec![])) };
    let hull = only.figures.clone().or(at_rest.proof.hull.take());
    at_rest.witnesses.add(only);
    at_rest.proof = Proof::exactly(&at_rest.witnesses.known);
    at_rest.proof.hull = hull;
    at_rest.proof.rates = Some(state.rates().iter().map(|it| it.clone()..=it.clone()).collect());
    evidence.settles = Some(true);
}

/// None for an endstate that is only enclosed.
fn proven(system: &System, books: &Books, endstate: &Endstate) -> Option<Proven> {
    let defaults = endstate.defaults.exact()?;
    let ordering = endstate.ordering.clone();
    // Only the ordering tells at which values the swaps froze.
    let frozen = ordering.as_ref().filter(|_| system.model().freezes());
    let replayed = frozen.and_then(|ordering| state_after(system, ordering).ok());
    let books = Some(books).filter(|_| replayed.is_some() || !system.model().freezes());
    Some(Proven::exactly(books, &replayed.unwrap_or_else(|| state_at(system, defaults)), ordering))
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
