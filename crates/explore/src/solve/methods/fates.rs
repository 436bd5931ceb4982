//! What the counts leave open: each bank's fate, and the ranges of its figures.
//!
//! Both get a fixed amount of work, so that what they achieve does not depend on the clock.

use std::collections::VecDeque;

use super::closing::branch;
use super::{Ended, Method, Turn, after_the_searches};
use crate::answer::Goal;
use crate::bounds::fates::{
    Branching, Claim, Cutoff, Expanded, Hull, Node, Propagator, Rules, Subject, expand,
};
use crate::solve::Evidence;
use crate::solve::evidence::Witnesses;
use crate::solve::job::{Inputs, Job};
use crate::solve::wants::{Fact, HELPFUL, Want, Work};
use crate::support::{Budget, Stopped};

/// How many fates are looked into side by side. It decides what is found, so ignores the threads.
const FATE_BATCH: usize = 4;
/// The most nodes whose figures are joined for the ranges.
const RANGES_NODES: usize = 64;

/// It has a turn while the counts are still open, in case a limit comes first, and one at the end.
pub(super) struct Fates {
    subject: Subject,
    has_begun: bool,
    is_done: bool,
}

impl Fates {
    pub(super) fn new(subject: Subject) -> Self {
        Self { subject, has_begun: false, is_done: false }
    }
}

impl<'a> Method<'a> for Fates {
    fn name(&self) -> &'static str {
        "fates and ranges"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let (findings, work) = (evidence.findings(self.subject), job.tuning().fixed_work);
        if self.is_done || findings.proof.is_exact || findings.proof.is_empty() {
            return None;
        }
        match (self.subject, want.fact) {
            (Subject::Endstates, Fact::Outlook) if !self.has_begun => Some(job.outlook_work()),
            (Subject::AtRest, Fact::Holds(_)) if !self.has_begun => {
                Some(after_the_searches(job)? + work / 4)
            }
            (Subject::AtRest, Fact::Figures) if self.has_begun || findings.is_complete() => {
                Some(HELPFUL)
            }
            (Subject::AtRest, Fact::Figures) => Some(job.small_search() + work),
            _ => None,
        }
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        job.budget.monitor.note("fates and ranges");
        (self.has_begun, self.is_done) = (true, turn.until >= HELPFUL);
        // Once the counts are proven, no limit on states stops this fixed amount of work.
        match evidence.findings(self.subject).is_complete() {
            true => job.budget.overdue()?,
            false => job.check_the_count()?,
        }
        let inputs = job.inputs(self.subject);
        let findings = evidence.findings_mut(self.subject);
        findings.begin(inputs.rules);
        let decided = decide(inputs, &mut findings.root, &mut findings.witnesses);
        findings.proof.add(findings.root.as_ref());
        if let Some(root) = &findings.root {
            findings.proof.narrow(Some(inputs.rules.figures(root)));
            decided?;
            if !turn.is_for(Fact::Outlook) {
                findings.proof.narrow(ranges(inputs.rules, root, inputs.budget)?);
            }
        }
        decided
    }
}

/// For each fate that no witness shows, looks for one, or for a proof that there is none. Narrows
/// `root` by those proofs, to None if nothing is left.
fn decide(
    inputs: Inputs,
    root: &mut Option<Node>,
    witnesses: &mut Witnesses,
) -> Result<(), Stopped> {
    inputs.budget.overdue()?;
    let rules = inputs.rules;
    let all = rules.books.at_risk.iter().flat_map(|&bank| [(bank, true), (bank, false)]);
    let mut open: VecDeque<_> =
        all.map(|(bank, defaults)| (bank, defaults, None::<Branching>)).collect();
    let mut spent = 0;
    while let Some(node) = root.as_ref().filter(|_| spent < inputs.budget.tuning.fixed_work) {
        inputs.budget.poll()?;
        let known = &witnesses.known;
        let waiting = std::iter::from_fn(|| open.pop_front()).filter(|&(bank, defaults, _)| {
            node.banks[bank].defaults.is_none() && !known.fates[bank][usize::from(defaults)]
        });
        let batch: Vec<_> = waiting.take(FATE_BATCH).collect();
        if batch.is_empty() {
            break;
        }
        let results = inputs.threads.map(batch, |(bank, defaults, branching)| {
            let mut propagator = Propagator::new(rules, Cutoff::NONE);
            let is_new = branching.is_none();
            let mut branching = branching.unwrap_or_else(|| {
                let half = propagator.assume(node, Claim::Fate { bank, defaults });
                Branching::new(if defaults { Goal::Most } else { Goal::Fewest }, half.ok())
            });
            let (before, mut found) = (branching.work, Vec::new());
            let work = if is_new { 0 } else { before.max(rules.books.work()) };
            let is_shown = |known: &crate::runs::Known| known.fates[bank][usize::from(defaults)];
            branch(&mut branching, inputs, work, &mut known.clone(), &mut found, |known| {
                if is_shown(known) { 0 } else { usize::MAX }
            })?;
            let work = propagator.work + branching.work - before;
            Ok::<_, Stopped>((bank, defaults, branching, found, work))
        });
        for result in results {
            let (bank, defaults, branching, found, work) = result?;
            spent += work;
            found.into_iter().for_each(|proven| witnesses.add(proven));
            if branching.bound() == usize::MAX {
                let other = Claim::Fate { bank, defaults: !defaults };
                let mut propagator = Propagator::new(rules, Cutoff::NONE);
                *root = root.take().and_then(|node| propagator.assume(&node, other).ok());
                spent += propagator.work;
            } else if !branching.is_done() {
                open.push_back((bank, defaults, Some(branching)));
            }
        }
    }
    Ok(())
}

/// The figures over the root. It is split first, as banks seldom do worst all at once.
fn ranges(rules: &Rules, root: &Node, budget: &Budget) -> Result<Option<Hull>, Stopped> {
    let (mut open, mut leaves) = (VecDeque::from([root.clone()]), Vec::new());
    let mut propagator = Propagator::new(rules, Cutoff::NONE);
    let work = budget.tuning.fixed_work / 8;
    let most = RANGES_NODES.min((work / (50 * rules.books.work() + 1)) as usize);
    while propagator.work < work && open.len() + leaves.len() < most {
        let Some(node) = open.pop_front() else { break };
        match expand(rules, &mut propagator, node, Goal::Fewest, budget)? {
            Some(Expanded::Leaf(leaf)) => leaves.push(*leaf),
            Some(Expanded::Split(halves, _)) => open.extend(*halves),
            None => {}
        }
    }
    let mut hull = None;
    for node in open.into_iter().chain(leaves) {
        Propagator::polished(rules, node).iter().for_each(|it| rules.figures(it).add_to(&mut hull));
        budget.overdue()?;
    }
    Ok(hull)
}
