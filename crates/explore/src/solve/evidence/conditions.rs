//! What the evidence says of conditions. A witness of an outcome may pass through a state in which one
//! holds, and the bounds on the endstates may leave no room for it.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use seqclear_model::{Atom, BankId, Bounds, Condition, Number};

use super::Evidence;
use crate::answer::{Goal, ReachMethod, Reduce};
use crate::bounds::on_the_way;
use crate::runs::steps_until;
use crate::solve::job::Job;
use crate::support::Stopped;

/// Whether a condition can hold, and how that was found.
#[derive(Clone)]
pub(crate) struct Finding {
    /// An ordering after which it holds, or None if it is proven that there is none.
    pub(crate) ordering: Option<Vec<BankId>>,
    pub(crate) method: ReachMethod,
    pub(crate) states: u64,
}

impl Finding {
    pub(in crate::solve) fn new(ordering: Option<Vec<BankId>>, method: ReachMethod) -> Self {
        Self { ordering, method, states: 0 }
    }
}

#[derive(Default)]
pub(super) struct Sought {
    pub(super) finding: Option<Finding>,
    /// The last search that had no answer, and its states.
    attempt: Option<(ReachMethod, u64)>,
    /// The default sets whose witnesses have been followed.
    tried: BTreeSet<Vec<BankId>>,
}

impl Evidence {
    pub(crate) fn finding(&self, condition: usize) -> Option<&Finding> {
        self.conditions[condition].finding.as_ref()
    }

    /// The search that a report names if there is no finding, and its states.
    pub(crate) fn attempt(&self, condition: usize) -> (ReachMethod, u64) {
        self.conditions[condition].attempt.unwrap_or((ReachMethod::Full, 0))
    }

    pub(in crate::solve) fn add_finding(&mut self, condition: usize, finding: Finding) {
        self.conditions[condition].finding.get_or_insert(finding);
    }

    pub(in crate::solve) fn add_attempt(
        &mut self,
        condition: usize,
        method: ReachMethod,
        states: u64,
    ) {
        self.conditions[condition].attempt = Some((method, states));
    }

    /// Intervals that hold every reachable state. Where rates only fall, none passes the outcomes,
    /// which is a tighter end than the envelope has after jumping ahead on a cycle.
    pub(in crate::solve) fn envelope(&self, job: &Job) -> Result<Bounds, Stopped> {
        let (mut envelope, proof) = (job.envelope()?.clone(), &self.at_rest.proof);
        if self.has_one_outcome || job.system.model().is_monotone() {
            for (bank, low) in envelope.low.iter_mut().enumerate() {
                let floor = proof.lowest_rate(bank);
                *low = floor.map_or(low.clone(), |floor| floor.max(low.clone()));
            }
        }
        Ok(envelope)
    }

    pub(super) fn conclude_for_conditions(&mut self, job: &Job) -> Result<(), Stopped> {
        for (at, condition) in job.conditions.iter().enumerate() {
            if self.conditions[at].finding.is_some() {
                continue;
            } else if job.options.reduce == Reduce::Auto
                && let Some(ordering) = self.follow_witnesses(job, at)?
            {
                job.budget.monitor.note("a witness meets a condition");
                self.add_finding(at, Finding::new(Some(ordering), ReachMethod::Sample));
            } else if self.rules_out(job, condition)? {
                job.budget.monitor.note("bounds on outcomes rule out a condition");
                self.add_finding(at, Finding::new(None, ReachMethod::Bounds));
            }
        }
        Ok(())
    }

    fn follow_witnesses(&mut self, job: &Job, at: usize) -> Result<Option<Vec<BankId>>, Stopped> {
        let tried = &mut self.conditions[at].tried;
        for proven in self.all.witnesses.iter().chain(self.endstates.witnesses.iter()) {
            if let Some(ordering) = &proven.ordering
                && tried.insert(proven.defaults.clone())
                && let Some(steps) =
                    steps_until(job.books(), ordering, job.conditions[at], &job.budget)?
            {
                return Ok(Some(ordering[..steps].to_vec()));
            }
        }
        Ok(None)
    }

    /// Whether it holds neither on the way nor in an endstate.
    fn rules_out(&mut self, job: &Job, condition: &Condition) -> Result<bool, Stopped> {
        let has_no_endstate = self.searched.has_no_endstate();
        if !(has_no_endstate
            || self.at_rest.is_begun
            || self.endstates.is_begun
            || self.has_one_outcome)
        {
            return Ok(false);
        }
        self.narrow_the_outlook();
        let (envelope, outlook) = (self.envelope(job)?, self.searched.known());
        let counts = [Goal::Fewest, Goal::Most].map(|goal| self.range(goal));
        let (fewest, most) = (*counts[0].start(), *counts[1].end());
        let at_the_end = |atom: &Atom| match atom {
            Atom::Endstate => Some(true),
            Atom::Updatable(_) => Some(false),
            Atom::Defaults(comparison, count) => comparison.throughout(&fewest, &most, count),
            Atom::Rate(bank, comparison, rate) => {
                let (range, fate) =
                    (&outlook.banks[bank.index()].proven, self.endstates.proof.fates[bank.index()]);
                let is_below = fate == Some(true) && *rate == Number::ONE;
                comparison
                    .throughout(range.start(), range.end(), rate)
                    .or(is_below.then(|| comparison.admits(Ordering::Less)))
            }
        };
        // Under the monotone model no bank recovers, so no state has more defaults than an endstate.
        let before_the_end = |atom: &Atom| match atom {
            Atom::Defaults(comparison, count) if job.system.model().is_monotone() => {
                comparison.throughout(&0, &most, count)
            }
            _ => on_the_way(atom, &envelope),
        };
        Ok(condition.decide(&before_the_end) == Some(false)
            && (has_no_endstate || condition.decide(&at_the_end) == Some(false)))
    }
}
