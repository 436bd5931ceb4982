//! Which method runs when. Work done decides, and the clock can only stop a run.
//!
//! A small network has its states searched. Otherwise bounds and witnesses close in, in rounds, and
//! where rates stay short the reduced search has a turn now and then.

use std::sync::Arc;
use std::time::Duration;

use seqclear_model::System;

use super::evidence::{OutcomeEvidence, Proof};
use super::{samples, searched};
use crate::answer::{Covers, Fate, Goal, Limits, Options, OutcomeOptions, Reduce, StopReason};
use crate::bounds::fates::{Books, Node, Propagator, Rules, Subject};
use crate::engine::search::InMemory;
use crate::runs::{has_short_rates, prove};
use crate::solve::Schedule;
use crate::solve::closing::{Closing, Inputs, Witnesses, fates};
use crate::solve::explore_alone;
use crate::solve::schedule::Method;
use crate::support::{Budget, Stopped, Threads, size};
use crate::tuning::{
    FATES_AFTER, KNIFE_EDGE_WORK, OUTCOME_ENDSTATES, OUTCOME_TRIAL_SIZE, SHORT_BITS, SMALL_TRIAL,
    STATE_WORK,
};

pub(super) struct Turns<'a> {
    pub(super) system: &'a System,
    pub(super) options: &'a OutcomeOptions,
    pub(super) threads: &'a Threads,
    pub(super) budget: &'a Arc<Budget>,
}

impl Turns<'_> {
    /// Gathers evidence. Returns why that is not complete, if it is not.
    pub(super) fn run(
        &self,
        books: Option<&Books>,
        evidence: &mut OutcomeEvidence,
    ) -> Option<StopReason> {
        let ended = match books {
            Some(books) => self.close_in(books, evidence),
            None => self.search(None, u64::MAX, usize::MAX, evidence).map(drop),
        };
        match ended {
            Ok(()) if evidence.is_complete() => self.budget.cut_short(),
            Ok(()) => Some(StopReason::Inconclusive),
            Err(stopped) => Some(stopped.reason),
        }
    }

    fn inputs<'a>(&'a self, rules: &'a Rules<'a>, budget: &'a Budget) -> Inputs<'a> {
        Inputs { rules, seed: self.options.seed, threads: self.threads, budget }
    }

    fn close_in(&self, books: &Books, evidence: &mut OutcomeEvidence) -> Result<(), Stopped> {
        let Self { system, options, threads, budget } = *self;
        let rules = Rules::new(books, Subject::Stable);
        let mut root = Propagator::root(&rules).ok();
        if rules.leaves_out_knife_edges() {
            evidence.proof.covers = Covers::Stable;
        }
        evidence.proof.add(root.as_ref());
        evidence.proof.hull = root.as_ref().map(|root| fates::figures(&rules, root));
        if !books.has_swaps() || root.as_ref().is_some_and(|root| rules.converges(root)) {
            evidence.settles = Some(true);
        }
        self.publish(evidence);
        if options.samples > 0 {
            let witnesses = &mut evidence.witnesses;
            evidence.observed = Some(samples::observe(books, options, witnesses, threads, budget));
        }
        prove(books, &[], 0, &mut 0, budget)?.into_iter().for_each(|it| evidence.witnesses.add(it));
        if size(system) <= OUTCOME_TRIAL_SIZE && self.search_all(books, evidence)? {
            return Ok(());
        }

        let stop = || budget.poll().is_err();
        let inputs = self.inputs(&rules, budget);
        let mut sides = Goal::BOTH.map(|goal| Closing::new(inputs, goal, root.clone(), &stop));
        let (mut work, mut may_search) = (0, None);
        let (mut next_search, mut next_fates) = (STATE_WORK * 1000, FATES_AFTER);
        while !evidence.is_complete() {
            let is_spent = sides.iter().all(|side| side.is_spent(&evidence.witnesses.known));
            if is_spent || work >= next_search {
                let states = (next_search / STATE_WORK).max(4 * books.at_risk.len() as u64);
                next_search = next_search.saturating_mul(4);
                if *may_search.get_or_insert_with(|| has_short_rates(system)) {
                    may_search =
                        self.search(Some(books), states, SHORT_BITS, evidence).map(Some)?;
                } else if is_spent {
                    break;
                }
                continue;
            }
            work += sides.iter().map(Closing::work).max().unwrap_or(0);
            log::debug!("bounds and witnesses: a round, up to {work} units of work");
            let ended = Closing::round(&mut sides, inputs, &mut evidence.witnesses);
            sides.iter().for_each(|side| evidence.proof.raise(side.goal, side.bound()));
            self.publish(evidence);
            ended?;
            if work >= next_fates && !evidence.is_complete() {
                next_fates = u64::MAX;
                refine(inputs, &mut root, &mut evidence.witnesses, &mut evidence.proof)?;
            }
        }
        if evidence.proof.rates.is_some() || evidence.progress().is_none() {
            return Ok(());
        }
        self.finish(&rules, root, evidence)
    }

    /// The last, fixed amount of work. Only the user can stop it, so that a complete report is the
    /// same whatever the limits.
    fn finish(
        &self,
        rules: &Rules,
        mut root: Option<Node>,
        evidence: &mut OutcomeEvidence,
    ) -> Result<(), Stopped> {
        let limits = Limits { timeout: Duration::MAX, max_states: u64::MAX, ..self.budget.limits };
        let unlimited = Budget::new(&limits, &self.budget.monitor);
        let budget = if evidence.is_complete() { &unlimited } else { self.budget };
        refine(
            self.inputs(rules, budget),
            &mut root,
            &mut evidence.witnesses,
            &mut evidence.proof,
        )?;
        self.cover_all(rules.books, budget, evidence)
    }

    /// Replaces a proof for the stable outcomes by one for all, if that proves as much.
    fn cover_all(
        &self,
        books: &Books,
        budget: &Budget,
        evidence: &mut OutcomeEvidence,
    ) -> Result<(), Stopped> {
        if evidence.proof.covers == Covers::All {
            return Ok(());
        }
        let (rules, witnesses) = (Rules::new(books, Subject::All), &mut evidence.witnesses);
        let (inputs, mut root) = (self.inputs(&rules, budget), Propagator::root(&rules).ok());
        let fates = vec![None; books.sheets.len()];
        let mut proof =
            Proof { covers: Covers::All, costs: [0; 2], fates, hull: None, rates: None };
        for goal in Goal::BOTH {
            let wanted = evidence.proof.costs[goal as usize].min(witnesses.known.cost(goal));
            let bound = Closing::bound_alone(inputs, goal, root.clone(), wanted, KNIFE_EDGE_WORK)?;
            proof.raise(goal, bound);
            if bound < wanted && witnesses.known.counts.is_some() {
                return Ok(());
            }
        }
        refine(inputs, &mut root, witnesses, &mut proof)?;
        let known = &witnesses.known;
        let is_no_worse = |bank| {
            proof.fate(bank, known) != Fate::Undecided
                || evidence.proof.fate(bank, known) == Fate::Undecided
        };
        if known.counts.is_none() || (0..books.sheets.len()).all(is_no_worse) {
            evidence.proof = proof;
        }
        Ok(())
    }

    fn search_options(&self, states: u64, bits: usize) -> Options {
        let own = &self.options.search;
        Options {
            reduce: Reduce::On,
            threads: own.threads,
            limits: self.budget.part(states, bits).limits.clone(),
            list: own.list.max(OUTCOME_ENDSTATES),
            max_ordering: own.max_ordering,
            monitor: own.monitor.child(),
            ..Options::default()
        }
    }

    /// Searches all states, if they are few. Returns whether that settled everything.
    fn search_all(&self, books: &Books, evidence: &mut OutcomeEvidence) -> Result<bool, Stopped> {
        let Self { system, threads, budget, .. } = *self;
        let options = &self.search_options(u64::MAX, usize::MAX);
        let schedule = Schedule { system, options, threads, budget, backend: &InMemory };
        let trial = schedule.full(Method::Trial(SMALL_TRIAL), "as the network is small");
        if trial.is_complete() {
            return Ok(searched::absorb(system, Some(books), &trial.into_report(system), evidence));
        }
        budget.poll().map(|()| false)
    }

    /// The reduced search. Returns whether it might do better with more states.
    fn search(
        &self,
        books: Option<&Books>,
        states: u64,
        bits: usize,
        evidence: &mut OutcomeEvidence,
    ) -> Result<bool, Stopped> {
        let options = self.search_options(states, bits);
        let found = explore_alone(self.system.network(), self.system.model(), &options);
        match found.stop_reason {
            None => _ = searched::absorb(self.system, books, &found, evidence),
            Some(StopReason::States) if states < self.budget.limits.max_states => return Ok(true),
            Some(StopReason::NumberSize | StopReason::Converging) => {}
            Some(StopReason::States) if books.is_some() => {}
            Some(reason) => return Err(self.budget.stop(reason)),
        }
        Ok(false)
    }

    fn publish(&self, evidence: &OutcomeEvidence) {
        evidence.progress().into_iter().for_each(|it| self.budget.monitor.set_progress(it));
    }
}

/// Adds the fates and the ranges of the figures.
fn refine(
    inputs: Inputs,
    root: &mut Option<Node>,
    witnesses: &mut Witnesses,
    proof: &mut Proof,
) -> Result<(), Stopped> {
    let decided = fates::decide(inputs, root, witnesses);
    proof.add(root.as_ref());
    decided?;
    if let Some(root) = root {
        proof.hull = fates::ranges(inputs.rules, root, inputs.budget)?;
    }
    Ok(())
}
