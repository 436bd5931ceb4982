//! Combines the endstates of independent parts, once the reduced search has found them all. Where a
//! shared tail reads several parts, that is a search of its own.

use std::sync::Arc;

use super::{Ended, Method, Turn, needs_endstates};
use crate::answer::{Goal, ReachMethod, StopReason};
use crate::bounds::may_hold_before_the_end;
use crate::solve::evidence::Factored;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::solve::{Evidence, Finding};
use crate::spaces::product::Lister;
use crate::support::{Budget, size};

#[derive(Default)]
pub(super) struct Parts {
    due: Work,
    has_finished: bool,
}

fn serves(job: &Job, factored: &Factored, fact: Fact) -> bool {
    match fact {
        _ if factored.aim().is_some() => factored.aim().map(Fact::Extreme) == Some(fact),
        Fact::Holds(at) => !may_hold_before_the_end(job.conditions[at]),
        // "Sometimes" needs an endstate as its witness.
        Fact::Verdict | Fact::Endstates | Fact::Extreme(_) => true,
        _ => false,
    }
}

fn combine(
    job: &Job,
    factored: &Factored,
    fact: Fact,
    budget: &Arc<Budget>,
    evidence: &mut Evidence,
) -> Ended {
    let (product, system) = (&factored.product, &budget.govern(&job.system));
    if let Fact::Holds(at) = fact {
        let found = product.find(system, job.conditions[at], budget)?;
        let finding = Finding::new(found, ReachMethod::Reduced);
        evidence.add_finding(at, Finding { states: product.states(), ..finding });
        return Ok(());
    } else if !product.has_endstate() {
        return Ok(());
    }
    let mut lister = Lister::new(product, system, job.options, budget)?;
    let searched = &mut evidence.searched;
    match fact {
        Fact::Endstates => {
            lister.list(job.options.list, &mut searched.found)?;
            searched.is_listed = product.stop_reason().is_none();
            Ok(())
        }
        Fact::Extreme(goal) => lister.best(goal, 1, &mut Vec::new(), searched.outlook()),
        _ => lister.best(Goal::Fewest, 1, &mut Vec::new(), searched.outlook()),
    }
}

/// The list has the extremes and a witness.
fn tasks(wants: &[Want]) -> Vec<Fact> {
    let has_list = wants.iter().any(|want| want.fact == Fact::Endstates);
    let is_covered = |fact| has_list && matches!(fact, Fact::Verdict | Fact::Extreme(_));
    wants.iter().map(|want| want.fact).filter(|&fact| !is_covered(fact)).collect()
}

impl<'a> Method<'a> for Parts {
    fn name(&self) -> &'static str {
        "combining the parts"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let factored = evidence.factored.as_ref()?;
        let is_ready = factored.product.stop_reason().is_none() && !self.has_finished;
        (is_ready && serves(job, factored, want.fact)).then_some(self.due)
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        job.budget.monitor.note("combining the parts");
        self.due = turn.next();
        let factored = evidence.factored.take().expect("it is due only with one");
        let poll_work = job.tuning().state_work.div_ceil(10);
        // Writing out the endstates takes a few passes each, which are not worth doing twice.
        let passes = if turn.is_for(Fact::Endstates) { job.options.list.min(1000) + 3 } else { 3 };
        let work = turn.until.saturating_add(poll_work * (passes * size(&job.system)) as u64);
        let ended = tasks(&turn.wants).into_iter().try_for_each(|fact| {
            let budget = match turn.is_unlimited() {
                true => Arc::clone(&factored.budget),
                false => job.polled(work, poll_work, usize::MAX),
            };
            let ended = combine(job, &factored, fact, &budget, evidence);
            let ended =
                ended.and_then(|()| budget.reason().map_or(Ok(()), |it| Err(budget.stop(it))));
            if budget.is_out_of_polls() { Ok(()) } else { ended }
        });
        let lacks = |want: &Want| !evidence.has(want.fact);
        self.has_finished = turn.is_unlimited() && (ended.is_err() || turn.wants.iter().any(lacks));
        evidence.factored = Some(factored);
        ended
    }

    fn finish(&mut self, job: &Job<'a>, wants: &[Want], evidence: &mut Evidence) {
        if self.has_finished || !needs_endstates(wants) {
            return;
        }
        let Some(factored) = evidence.factored.take() else { return };
        self.has_finished = true;
        let (budget, own_reason) = (&factored.budget, factored.product.stop_reason());
        budget.stop(own_reason.or(job.budget.reason()).unwrap_or(StopReason::Inconclusive));
        budget.begin_grace();
        if own_reason.is_some() {
            evidence.add_partial(job, factored.totals(job).0);
        }
        let mut wants = wants.to_vec();
        wants.retain(|want| want.fact.is_of_endstates() && serves(job, &factored, want.fact));
        for fact in tasks(&wants) {
            _ = combine(job, &factored, fact, budget, evidence);
        }
        evidence.factored = Some(factored);
    }
}
