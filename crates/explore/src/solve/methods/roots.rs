//! Bounds on all outcomes by intervals in floats, before any case is split.

use super::{Ended, Method, Turn};
use crate::answer::StopReason;
use crate::bounds::fates::{Propagator, Subject};
use crate::solve::Evidence;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};

#[derive(Default)]
pub(super) struct Roots {
    is_done: bool,
}

impl<'a> Method<'a> for Roots {
    fn name(&self) -> &'static str {
        "first bounds"
    }

    fn due(&self, _: &Job<'a>, want: Want, _: &Evidence) -> Option<Work> {
        let serves = matches!(want.fact, Fact::Outcomes | Fact::Figures | Fact::OtherOutcomes);
        (serves && !self.is_done).then_some(0)
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        job.budget.monitor.note("first bounds");
        self.is_done = true;
        job.budget.overdue()?;
        let has_figures = !turn.is_for(Fact::OtherOutcomes);
        if has_figures {
            evidence.at_rest.begin(job.rules(Subject::AtRest));
        }
        if job.books().always_converges() {
            evidence.prove_that_rates_only_fall();
            return Ok(());
        }
        let rules = job.rules(Subject::LongRun);
        let Ok(root) = Propagator::root(rules) else { return Ok(()) };
        evidence.all.proof.add(Some(&root));
        if has_figures {
            evidence.all.proof.narrow(Some(rules.figures(&root)));
            if rules.converges(&root) {
                evidence.settles = Some(true);
            }
        }
        evidence.all.root = Some(root);
        Ok(())
    }

    /// They cost so little that even a stopped run can have them, unless memory is short or the user
    /// is waiting.
    fn finish(&mut self, job: &Job<'a>, wants: &[Want], evidence: &mut Evidence) {
        let is_pressed =
            matches!(job.budget.reason(), Some(StopReason::Memory | StopReason::Interrupted));
        if !is_pressed && wants.iter().any(|&want| self.due(job, want, evidence).is_some()) {
            _ = self.advance(job, &Turn { until: 0, wants: wants.to_vec() }, evidence);
        }
    }
}
