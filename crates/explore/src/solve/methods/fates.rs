//! What the counts leave open: each bank's fate, and the ranges of its figures.
//!
//! Both get a fixed amount of work, so that what they achieve does not depend on the clock.

use std::collections::VecDeque;

use super::closing::follow;
use super::{Ended, Method, Turn, after_the_searches};
use crate::bounds::fates::{
    Claim, Claims, Cutoff, Hull, Learner, Node, Propagator, Rules, Sought, Subject,
};
use crate::runs::Aim;
use crate::solve::Evidence;
use crate::solve::evidence::Findings;
use crate::solve::job::{Inputs, Job};
use crate::solve::wants::{Fact, HELPFUL, Want, Work};
use crate::support::{Budget, Stopped};
use crate::tuning::Tuning;

/// A fate gets the work of evaluating every bank about this often, and twice as much in each try.
const FIRST_TRY: u64 = 50;
/// It is given up at a leaf after this many tries.
const LEAF_TRIES: u32 = 5;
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
        let known = &findings.witnesses.known;
        let is_open = |root: &Node, bank: usize| {
            root.banks[bank].defaults.is_none() && known.fates[bank].contains(&false)
        };
        let decided = match &findings.root {
            Some(root) if (0..root.banks.len()).any(|bank| is_open(root, bank)) => {
                decide(inputs, &mut inputs.learner(root), findings, self.subject)
            }
            _ => Ok(()),
        };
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

/// The most work of [`decide`]. Where banks may keep changing, few fates have a proof.
pub(super) fn deciding_work(tuning: &Tuning, subject: Subject) -> Work {
    tuning.fixed_work / if subject == Subject::LongRun { 8 } else { 1 }
}

/// For each fate that no witness shows, looks for a proof that there is none, and narrows the root by
/// it. Where it finds a leaf instead, it may look for a witness in that.
pub(super) fn decide(
    inputs: Inputs,
    learner: &mut Learner,
    findings: &mut Findings,
    subject: Subject,
) -> Result<(), Stopped> {
    let Inputs { rules, budget, .. } = inputs;
    // A climber finds no loops.
    let follows_leaves = subject != Subject::LongRun;
    let work = deciding_work(&budget.tuning, subject);
    let fates = learner.claims().into_iter().filter_map(|claim| match claim {
        Claim::Fate { bank, .. } => Some([(bank, true, 0), (bank, false, 0)]),
        Claim::Before { .. } => None,
    });
    let mut open = VecDeque::from_iter(fates.flatten());
    let (mut propagator, mut climbing) = (Propagator::new(rules, Cutoff::NONE), 0);
    // The tries after which some leaf has had each fate.
    let mut in_a_leaf = vec![[0; 2]; rules.books.sheets.len()];
    while let Some((root, (bank, defaults, tries))) = findings.root.as_ref().zip(open.pop_front()) {
        let (claim, effort) = (Claim::Fate { bank, defaults }, FIRST_TRY << tries);
        if learner.work() + propagator.work + climbing >= work {
            break;
        } else if root.decides(claim) || findings.witnesses.known.fates[bank][usize::from(defaults)]
        {
            continue;
        } else if in_a_leaf[bank][usize::from(defaults)] > tries {
            open.extend((follows_leaves && tries < LEAF_TRIES).then_some((
                bank,
                defaults,
                tries + 1,
            )));
            continue;
        }
        budget.count_states(1)?;
        match learner.seek(&[claim], effort.saturating_mul(rules.books.work())) {
            Sought::Refuted => {
                findings.root = propagator.assume(root, &[claim.negated()]).ok();
                findings.proof.add(findings.root.as_ref());
            }
            Sought::Leaf(leaf) => {
                for (tried, &defaults) in in_a_leaf.iter_mut().zip(&leaf.defaults) {
                    tried[usize::from(defaults)] = tried[usize::from(defaults)].max(tries + 1);
                }
                if follows_leaves {
                    let (known, mut found) = (&mut findings.witnesses.known.clone(), Vec::new());
                    let (aim, salt) = (Aim::Fates(&leaf), learner.work());
                    climbing += follow(aim, inputs, salt, effort, known, &mut found)?;
                    found.into_iter().for_each(|proven| findings.witnesses.add(proven));
                }
                open.push_back((bank, defaults, tries));
            }
            Sought::Near(_) | Sought::Paused => open.push_back((bank, defaults, tries + 1)),
        }
    }
    Ok(())
}

/// The figures over the root. It is split first, as banks seldom do worst all at once.
fn ranges(rules: &Rules, root: &Node, budget: &Budget) -> Result<Option<Hull>, Stopped> {
    let (mut open, mut leaves) = (VecDeque::from([root.clone()]), Vec::new());
    let mut propagator = Propagator::new(rules, Cutoff::NONE);
    let (claims, work) = (Claims::new(rules.books, root).in_order(), budget.tuning.fixed_work / 8);
    let most = RANGES_NODES.min((work / (50 * rules.books.work() + 1)) as usize);
    while propagator.work < work && open.len() + leaves.len() < most {
        budget.poll()?;
        let Some(node) = open.pop_front() else { break };
        match claims.iter().find(|&&claim| !node.decides(claim)) {
            Some(&claim) => {
                let halves = [claim, claim.negated()].map(|it| propagator.assume(&node, &[it]));
                open.extend(halves.into_iter().flatten());
            }
            None => leaves.push(node),
        }
    }
    let mut hull = None;
    for node in open.into_iter().chain(leaves) {
        Propagator::polished(rules, node).iter().for_each(|it| rules.figures(it).add_to(&mut hull));
        budget.overdue()?;
    }
    Ok(hull)
}
