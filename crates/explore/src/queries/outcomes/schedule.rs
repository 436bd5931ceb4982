//! Which method runs when. Work done decides, and the clock can only stop a run.
//!
//! A small network has its states searched. Otherwise bounds and witnesses close in, in rounds, and
//! where rates stay short a search of the states has a turn now and then.

use std::sync::Arc;
use std::time::Duration;

use seqclear_model::{Model, System};

use super::evidence::OutcomeEvidence;
use super::samples::Samples;
use super::states::StateSearch;
use crate::answer::{Goal, Limits, OutcomeOptions, StopReason};
use crate::bounds::fates::{Books, Node, Propagator, Rules, Subject};
use crate::runs::prove;
use crate::solve::closing::{Closing, Inputs, LongRun, fates};
use crate::support::{Budget, Stopped, Threads, is_large};
use crate::tuning::{
    AT_REST_WORK, DEFAULT_SAMPLES, FATES_AFTER, FEW_SAMPLES, FIRST_ROUND, LONGEST_ROUND,
    SAMPLES_WORK,
};

#[derive(Clone, Copy)]
pub(super) struct Inquiry<'a> {
    pub(super) system: &'a System,
    pub(super) books: &'a Books,
    pub(super) options: &'a OutcomeOptions,
    pub(super) threads: &'a Threads,
    pub(super) budget: &'a Arc<Budget>,
}

impl Inquiry<'_> {
    /// Gathers evidence. Returns why that is not complete, if it is not.
    pub(super) fn run(&self, evidence: &mut OutcomeEvidence) -> Option<StopReason> {
        let ended = self.close_in(evidence);
        self.publish(evidence);
        // Bounds that were left wide for want of memory have no error to show for it.
        let lack = self.budget.reason().filter(|&reason| reason == StopReason::Memory);
        match ended {
            Ok(()) if lack.is_some() => lack,
            Ok(()) if evidence.all.is_complete() => self.budget.cut_short(),
            Ok(()) => self.budget.cut_short().or(Some(StopReason::Inconclusive)),
            Err(stopped) => Some(stopped.reason),
        }
    }

    fn inputs<'a>(&'a self, rules: &'a Rules<'a>, budget: &'a Budget) -> Inputs<'a> {
        Inputs { rules, seed: self.options.seed, threads: self.threads, budget }
    }

    fn close_in(&self, evidence: &mut OutcomeEvidence) -> Result<(), Stopped> {
        let Self { books, budget, .. } = *self;
        budget.overdue()?;
        let at_rest = Rules::new(books, Subject::AtRest);
        let mut root = Propagator::root(&at_rest).ok();
        evidence.at_rest.proof.add(root.as_ref());
        evidence.at_rest.proof.narrow(root.as_ref().map(|root| fates::figures(&at_rest, root)));
        let all = (!books.always_converges()).then(|| Rules::new(books, Subject::LongRun));
        let long_run = all.as_ref().and_then(|rules| self.long_run(rules, evidence));
        evidence.settles = evidence.settles.or(all.is_none().then_some(true));
        self.publish(evidence);

        budget.overdue()?;
        evidence.samples = self.follow_samples(books, evidence);
        prove(books, &[], 0, &mut 0, budget)?.into_iter().for_each(|it| evidence.add(it));
        let mut states = StateSearch::new(*self);
        states.begin(evidence)?;
        if let Some(samples) = evidence.samples.take_if(|_| !evidence.all.proof.is_exact) {
            let ended = samples.prove(books, evidence, budget);
            evidence.samples = Some(samples);
            ended?;
        }
        self.rounds(self.inputs(&at_rest, budget), &mut root, long_run, states, evidence)?;
        if evidence.at_rest.proof.is_exact || evidence.at_rest.proof.is_empty() {
            return Ok(());
        }
        // Once the counts are proven, no limit on states stops this last, fixed amount of work. Nor
        // does the clock, unless the network is large.
        let timeout = if is_large(self.system) { budget.time_left() } else { Duration::MAX };
        let limits = Limits { timeout, max_states: u64::MAX, ..budget.limits };
        let unlimited = Budget::new(&limits, &budget.monitor, &budget.tuning);
        let budget = if evidence.all.is_complete() { &unlimited } else { budget };
        refine(self.inputs(&at_rest, budget), &mut root, evidence)
    }

    /// Adds the first bounds on every ordering. None if they show that all come to rest.
    fn long_run<'a>(
        &'a self,
        rules: &'a Rules<'a>,
        evidence: &mut OutcomeEvidence,
    ) -> Option<LongRun<'a>> {
        let root = Propagator::root(rules).ok()?;
        evidence.all.proof.add(Some(&root));
        evidence.all.proof.narrow(Some(fates::figures(rules, &root)));
        if rules.converges(&root) {
            evidence.settles = Some(true);
            return None;
        }
        Some(LongRun::new(self.inputs(rules, self.budget), root))
    }

    /// By default they have little work, and less where they can find nothing that others miss.
    fn follow_samples(&self, books: &Books, evidence: &OutcomeEvidence) -> Option<Samples> {
        let OutcomeOptions { samples, seed, .. } = *self.options;
        let [little, most] = SAMPLES_WORK;
        let may_stop = evidence.settles == Some(true);
        let goes_on = |done, work| {
            samples.is_some() || work < if may_stop && done >= FEW_SAMPLES { little } else { most }
        };
        // Debts alone lead to one vector under every rule, and clearing at each step is costly.
        let (network, cost) = (self.system.network(), books.at_risk.len() as u64 * books.work());
        let is_plain =
            books.clears() && !network.has_swaps() && books.precision == 0.0 && cost > little;
        let plain = || self.budget.govern(&System::new(network, Model::reversible()));
        let plain = is_plain.then(|| Books::new(&plain(), &books.tuning));
        let books = plain.as_ref().unwrap_or(books);
        let count = samples.unwrap_or(DEFAULT_SAMPLES);
        (count > 0).then(|| Samples::follow(books, count, goes_on, seed, self.threads, self.budget))
    }

    /// Runs rounds for the outcomes at rest and for all, until neither can get any further.
    fn rounds(
        &self,
        inputs: Inputs,
        root: &mut Option<Node>,
        mut long_run: Option<LongRun>,
        mut states: StateSearch,
        evidence: &mut OutcomeEvidence,
    ) -> Result<(), Stopped> {
        self.publish(evidence);
        if evidence.all.proof.is_exact {
            return Ok(());
        }
        self.budget.overdue()?;
        let stop = || self.budget.poll().is_err();
        let mut sides = Goal::BOTH.map(|goal| Closing::new(inputs, goal, root.clone(), &stop));
        let (mut work, mut next_fates) = (0, FATES_AFTER);
        while !evidence.all.proof.is_exact {
            let at_rest = &evidence.at_rest;
            let rests = at_rest.is_complete()
                || sides.iter().all(|side| side.is_spent(&at_rest.witnesses.known))
                || evidence.all.is_complete() && work > AT_REST_WORK;
            long_run.take_if(|it| it.is_spent() || evidence.has_no_use_for_loops());
            let is_spent = rests && long_run.is_none();
            if states.take_turn(work, is_spent, evidence)? {
                continue;
            } else if is_spent {
                break;
            }
            let round = (work + FIRST_ROUND * inputs.rules.books.work()).clamp(1, LONGEST_ROUND);
            work += round;
            log::debug!("bounds and witnesses: a round, up to {work} units of work");
            let sides = if rests { &mut sides[..0] } else { &mut sides };
            self.round(inputs, sides, long_run.as_mut().map(|it| (it, round)), evidence)?;
            if work >= next_fates && !rests && !evidence.at_rest.is_complete() {
                next_fates = u64::MAX;
                refine(inputs, root, evidence)?;
                self.publish(evidence);
            }
        }
        Ok(())
    }

    fn round<'a>(
        &self,
        inputs: Inputs<'a>,
        sides: &mut [Closing<'a>],
        mut long_run: Option<(&mut LongRun, u64)>,
        evidence: &mut OutcomeEvidence,
    ) -> Result<(), Stopped> {
        let (at_rest, mut found) = (&mut evidence.at_rest, Vec::new());
        let known = [&at_rest.witnesses.known.clone(), &evidence.all.witnesses.known];
        let (resting, looping) = self.threads.join(
            || Closing::round(sides, inputs, &mut at_rest.witnesses),
            || long_run.as_mut().map_or(Ok(()), |(it, work)| it.round(*work, known, &mut found)),
        );
        sides.iter().for_each(|side| at_rest.proof.raise(side.goal, side.bound()));
        found.into_iter().for_each(|proven| evidence.add(proven));
        if let Some((long_run, _)) = long_run {
            long_run.has_loops = evidence.settles == Some(false);
            evidence.all.proof.add(Some(&long_run.root));
            evidence.all.proof.raise(Goal::Fewest, long_run.fewest());
        }
        self.publish(evidence);
        resting.and(looping)
    }

    pub(super) fn publish(&self, evidence: &mut OutcomeEvidence) {
        evidence.conclude();
        self.budget.monitor.set_progress(evidence.all.progress());
    }
}

/// Adds the fates and the ranges of the figures at rest.
fn refine(
    inputs: Inputs,
    root: &mut Option<Node>,
    evidence: &mut OutcomeEvidence,
) -> Result<(), Stopped> {
    let at_rest = &mut evidence.at_rest;
    let decided = fates::decide(inputs, root, &mut at_rest.witnesses);
    at_rest.proof.add(root.as_ref());
    decided?;
    if let Some(root) = root {
        at_rest.proof.narrow(fates::ranges(inputs.rules, root, inputs.budget)?);
    }
    Ok(())
}
