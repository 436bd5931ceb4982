//! The methods. Each says when its next turn is due, and adds what it finds to the evidence. None
//! calls another, and none knows which question was asked.

mod closing;
pub(super) mod debts;
mod fair_loops;
mod fates;
pub(super) mod full;
mod intervals;
mod long_run;
mod parts;
mod random;
mod reduced;
mod roots;
mod samples;
mod seeking;
mod silence;
mod symbolic;

use std::fmt;

use super::Evidence;
use super::job::Job;
use super::wants::{Fact, LAST_RESORT, Want, Work};
use crate::answer::Reduce;
use crate::bounds::fates::Subject;
use crate::support::Stopped;

pub(super) trait Method<'a> {
    /// For the log.
    fn name(&self) -> &'static str;

    /// The work that it will have had after its next turn. None if it can do nothing for this want.
    /// It is asked before every turn of any method, so it must not work anything out.
    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work>;

    /// Takes that turn, after which it must be due later or never. An error is a limit of the
    /// user's, or the clock, and it has no more turns.
    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended;

    /// The answer stays incomplete, so it adds what its unfinished work shows. That may depend on
    /// the clock, which is why it does not do so sooner.
    fn finish(&mut self, _job: &Job<'a>, _wants: &[Want], _evidence: &mut Evidence) {}
}

type Ended = Result<(), Stopped>;

/// Those that are switched on and that the options allow. Of two that are due at once the first goes
/// first, and its limit is the one that a report names.
pub(super) fn all<'a>(job: &Job<'a>) -> Vec<Box<dyn Method<'a> + 'a>> {
    let (tuning, reduce) = (job.tuning(), job.options.reduce);
    let may_skip_states = reduce != Reduce::Off;
    // The balance sheets in floats know no other state to start at.
    let is_at_the_start = !job.system.has_begun();
    let conditions = 0..job.conditions.len();
    let mut all = Vec::<Box<dyn Method<'a>>>::new();
    if tuning.has_debts_only && may_skip_states && is_at_the_start {
        all.push(Box::new(debts::Debts::default()));
        all.push(Box::new(silence::Silence::default()));
    }
    if tuning.has_intervals {
        all.push(Box::new(intervals::Intervals::default()));
    }
    if tuning.has_reduced_search && may_skip_states {
        for at in conditions.clone() {
            all.push(Box::new(seeking::Seeking::new(job, at)));
        }
        all.push(Box::new(reduced::ReducedSearch::new(job)));
        all.push(Box::new(parts::Parts::default()));
    }
    if tuning.has_full_search || !may_skip_states {
        for condition in conditions.clone().map(Some).chain([None]) {
            all.push(Box::new(full::FullSearch::new(condition)));
        }
        all.push(Box::new(fair_loops::Loops::default()));
    }
    if tuning.has_symbolic_search || job.is_symbolic() {
        all.push(Box::new(symbolic::SymbolicSearch::new(job)));
    }
    if tuning.has_samples {
        all.push(Box::new(samples::Samples::default()));
        for at in conditions {
            all.push(Box::new(samples::SeekingSamples::new(job, at)));
        }
    }
    if is_at_the_start {
        all.push(Box::new(roots::Roots::default()));
        all.push(Box::new(random::RandomOrderings::default()));
    }
    for subject in [Subject::Endstates, Subject::AtRest] {
        if tuning.has_closing && is_at_the_start {
            all.push(Box::new(closing::Closing::new(subject)));
        }
        if tuning.has_fates && is_at_the_start {
            all.push(Box::new(fates::Fates::new(subject)));
        }
    }
    if tuning.has_long_run && is_at_the_start {
        all.push(Box::new(long_run::LongRun::default()));
    }
    all
}

/// What the driver asks of a method.
pub(super) struct Turn {
    /// It may go on until it has had this much work in all.
    pub(super) until: Work,
    /// Those that it has said it can work for.
    pub(super) wants: Vec<Want>,
}

impl Turn {
    fn is_for(&self, fact: Fact) -> bool {
        self.wants.iter().any(|want| want.fact == fact)
    }

    fn is_needed(&self) -> bool {
        self.wants.iter().any(|want| want.is_needed())
    }

    /// Whether no other method is waiting.
    fn is_unlimited(&self) -> bool {
        self.until >= LAST_RESORT
    }

    /// Exact states of a market cost too much for a fact that is only optional.
    fn is_worth_exact_states(&self, job: &Job) -> bool {
        self.is_needed() || job.suits_a_search()
    }

    /// The numbers of the conditions that it is for.
    fn conditions(&self) -> impl Iterator<Item = usize> {
        self.wants.iter().filter_map(|want| match want.fact {
            Fact::Holds(at) => Some(at),
            _ => None,
        })
    }

    /// When a method that starts afresh in each turn is due again. The turns before cost a third more.
    fn next(&self) -> Work {
        self.until.saturating_mul(4).clamp(1, LAST_RESORT)
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts = Vec::from_iter(self.wants.iter().map(|want| format!("{:?}", want.fact)));
        write!(formatter, "for {}", facts.join(", "))?;
        if self.until < super::HELPFUL / 2 {
            write!(formatter, ", up to {} units of work", self.until)?;
        }
        Ok(())
    }
}

/// Whether what a stopped search has seen of the endstates is of use.
fn needs_endstates(wants: &[Want]) -> bool {
    wants
        .iter()
        .any(|want| want.is_needed() && (want.fact.is_of_endstates() || want.fact == Fact::States))
}

/// When a method that follows single orderings may begin on a condition. The searches go first, as
/// their witnesses are shorter, and the user can ask for them alone.
fn after_the_searches(job: &Job) -> Option<Work> {
    (job.options.reduce == Reduce::Auto).then(|| job.first_reduced_search() + 3)
}
