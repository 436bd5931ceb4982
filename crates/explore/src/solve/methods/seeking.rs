//! The reduced search for a state in which a condition holds.

use std::sync::Arc;

use seqclear_model::BankId;

use super::reduced::Pace;
use super::{Ended, Method, Turn};
use crate::answer::{ReachMethod, Search};
use crate::bounds::convergence::Prover;
use crate::bounds::may_hold_before_the_end;
use crate::engine::analysis::Graph;
use crate::engine::search::{Searcher, Space, Traversal, Visited};
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::solve::{Evidence, Finding};
use crate::spaces::reduced::Reduced;
use crate::support::{Budget, Stopped};

pub(super) struct Seeking {
    condition: usize,
    pace: Pace,
    paused: Option<(Traversal, Arc<Budget>)>,
}

impl Seeking {
    pub(super) fn new(job: &Job, condition: usize) -> Self {
        let is_of_endstates = !may_hold_before_the_end(job.conditions[condition]);
        let pace = if is_of_endstates { Pace::with_passes(job) } else { Pace::new(job) };
        Self { condition, pace, paused: None }
    }
}

impl<'a> Method<'a> for Seeking {
    fn name(&self) -> &'static str {
        "reduced search"
    }

    fn due(&self, _: &Job<'a>, want: Want, _: &Evidence) -> Option<Work> {
        (want.fact == Fact::Holds(self.condition)).then(|| self.pace.due(want))
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        let Some(stint) = self.pace.begin(job, turn) else { return Ok(()) };
        job.budget.monitor.note("reduced search for a condition");
        let start = || (Traversal::new(&job.system, Search::Bfs), stint.budget(job));
        let (search, own) = self.paused.take().unwrap_or_else(start);
        let system = own.govern(&job.system);
        let prover = Prover::new(&system, &own);
        let space = Reduced::new(system, &own).cut_by(prover.as_ref());
        let mut space = space.seeking(job.conditions[self.condition]);
        let mut searcher = Searcher::new(search, &mut space, &stint.threads, &own)
            .in_rounds_of(stint.pauses.states);
        let is_found = |visited: &Visited| !visited.endstates.is_empty();
        let is_long = |visited: &Visited| visited.layout.longest_value() > stint.pauses.bits;
        let more = searcher.run_until(&|visited| {
            is_found(visited) || is_long(visited) || visited.states >= stint.pauses.states
        });
        let search = searcher.suspend();
        let visited = &search.visited;
        evidence.add_attempt(self.condition, ReachMethod::Reduced, visited.states);
        if more && !is_found(visited) {
            evidence.hints.see_paths(Some(self.condition), visited.paths_keep_meeting());
            self.pace.pause(job, is_long(visited));
            self.paused = Some((search, Arc::clone(&own)));
            return Ok(());
        }
        let found = ordering_found(&space, visited, &own);
        if self.pace.is_given_up(job, turn, found.as_ref().err().map(|it| it.reason), &own) {
            return Ok(());
        }
        let finding = Finding::new(found?, ReachMethod::Reduced);
        evidence.add_finding(self.condition, Finding { states: visited.states, ..finding });
        Ok(())
    }
}

/// The answer of a search for a condition that will not go on.
pub(super) fn ordering_found<S: Space>(
    space: &S,
    visited: &Visited,
    budget: &Budget,
) -> Result<Option<Vec<BankId>>, Stopped> {
    let Some(&state) = visited.endstates.first() else {
        return budget.reason().map_or(Ok(None), |reason| Err(Stopped { reason }));
    };
    budget.lift_polls();
    budget.keep(|| Graph::new(space, visited, budget).ordering_to(state, usize::MAX))
}
