//! A few exact orderings, greedy or random. They reach states that lie too deep for a search.

use super::{Ended, Method, Turn, after_the_searches};
use crate::answer::{Endstate, ReachMethod};
use crate::runs::{sample, seek};
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::solve::{Evidence, Finding};
use crate::tuning::{SAMPLE_BITS, SAMPLE_SWEEPS};

/// Sampling ends after this many orderings in a row that give nothing new.
const FRUITLESS: u64 = 4;
/// A poll costs more in proportion to the longest rate, once that has this many bits.
const CHEAP_BITS: u64 = 2500;

/// Some endstates, which a run has to show if the searches get nowhere.
pub(super) struct Samples {
    due: Option<Work>,
}

impl Default for Samples {
    fn default() -> Self {
        Self { due: Some(1) }
    }
}

/// When a turn that comes too early should be: in a market the orderings in floats go first.
fn postponed(job: &Job, turn: &Turn) -> Option<Work> {
    Some(4 * job.first_reduced_search()).filter(|&it| turn.until < it && !job.suits_a_search())
}

impl<'a> Method<'a> for Samples {
    fn name(&self) -> &'static str {
        "exact samples"
    }

    fn due(&self, _: &Job<'a>, want: Want, _: &Evidence) -> Option<Work> {
        self.due.filter(|_| want.fact == Fact::Outlook)
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        self.due = if job.is_small() { None } else { postponed(job, turn) };
        if self.due.is_some() {
            return Ok(());
        }
        job.budget.monitor.note("exact samples");
        let (sweeps, bits) = match job.system.model().is_monotone() {
            true => (usize::MAX, usize::MAX),
            false => (SAMPLE_SWEEPS, SAMPLE_BITS),
        };
        let polls = job.tuning().sample_polls;
        let mut own = job.budget.polled(polls, bits);
        let (mut samples, mut fruitless) = (Vec::<Endstate>::new(), 0);
        for seed in 0..job.tuning().samples {
            if seed == 1 {
                let rates = samples.iter().filter_map(|first| first.defaults.exact()).flatten();
                let longest = rates.map(|(_, rate)| rate.bits() as u64).fold(CHEAP_BITS, u64::max);
                own = job.budget.polled(polls * CHEAP_BITS / longest, bits);
            }
            match sample(&own.govern(&job.system), seed, sweeps, job.options.max_ordering, &own) {
                Ok(Some(new)) if samples.iter().all(|old| old.defaults != new.defaults) => {
                    samples.push(new);
                    fruitless = 0;
                }
                Ok(_) if fruitless + 1 < FRUITLESS => fruitless += 1,
                _ => break,
            }
        }
        evidence.add_samples(samples);
        job.budget.poll()
    }
}

/// Random orderings that stop where a condition holds.
pub(super) struct SeekingSamples {
    condition: usize,
    due: Option<Work>,
}

impl SeekingSamples {
    pub(super) fn new(job: &Job, condition: usize) -> Self {
        Self { condition, due: after_the_searches(job).map(|_| job.first_reduced_search() + 1) }
    }
}

impl<'a> Method<'a> for SeekingSamples {
    fn name(&self) -> &'static str {
        "exact samples"
    }

    fn due(&self, _: &Job<'a>, want: Want, _: &Evidence) -> Option<Work> {
        self.due.filter(|_| want.fact == Fact::Holds(self.condition))
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        self.due = postponed(job, turn);
        if self.due.is_some() {
            return Ok(());
        }
        job.budget.monitor.note("exact samples for a condition");
        let own = job.budget.polled(job.tuning().sample_polls / 10, usize::MAX);
        let (system, condition) = (&own.govern(&job.system), job.conditions[self.condition]);
        let try_one = |seed| seek(system, condition, &[], seed, own.limits.max_bits).transpose();
        if let Some(Ok(ordering)) = (0..job.tuning().samples).find_map(try_one) {
            evidence.add_finding(self.condition, Finding::new(Some(ordering), ReachMethod::Sample));
        }
        job.budget.poll()
    }
}
