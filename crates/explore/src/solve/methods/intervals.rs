//! Exact intervals that hold every state, and narrower ones that hold the endstates. They also work
//! where the states are infinite.

use super::{Ended, Method, Turn};
use crate::answer::ReachMethod;
use crate::bounds::convergence::Prover;
use crate::bounds::{enclose, enclosing_rounds, never_holds};
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::solve::{Evidence, Finding};

#[derive(Default)]
pub(super) struct Intervals {
    has_enclosed: bool,
    has_tried_conditions: bool,
}

impl<'a> Method<'a> for Intervals {
    fn name(&self) -> &'static str {
        "intervals"
    }

    fn due(&self, job: &Job<'a>, want: Want, _: &Evidence) -> Option<Work> {
        match want.fact {
            Fact::Outlook | Fact::Endstates if !self.has_enclosed => Some(0),
            Fact::Holds(_) if !self.has_tried_conditions => Some(job.small_search()),
            _ => None,
        }
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        job.budget.monitor.note("intervals");
        let system = &job.system;
        if turn.is_for(Fact::Outlook) || turn.is_for(Fact::Endstates) {
            self.has_enclosed = true;
            if turn.is_for(Fact::Outlook) || turn.is_worth_exact_states(job) {
                let (envelope, rounds) = (job.envelope()?, enclosing_rounds(system, job.tuning()));
                let mut enclosure = envelope.clone();
                // Intervals that have not finished shrinking still hold.
                _ = enclose(system, &system.initial_state(), envelope, &mut enclosure, rounds);
                evidence.add_enclosure(enclosure);
            }
            return job.budget.poll();
        }
        self.has_tried_conditions = true;
        let (envelope, prover) = (evidence.envelope(job)?, Prover::new(system, &job.budget));
        for at in turn.conditions() {
            let condition = job.conditions[at];
            if never_holds(system, &envelope, condition, prover.as_ref(), job.tuning())? {
                evidence.add_finding(at, Finding::new(None, ReachMethod::Bounds));
            }
        }
        job.budget.poll()
    }
}
