//! Shares the threads and the time among the scenarios, so that a hard one cannot starve the rest.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Summary;
use crate::answer::{Limits, Options, StopReason};
use crate::support::Threads;
use crate::tuning::SCENARIO_SHARE;

struct Clock<'a> {
    options: &'a Options,
    each: Option<Duration>,
    start: Instant,
}

impl Clock<'_> {
    /// The time for the next job, where `rounds` of them are still to run one after another.
    fn allowance(&self, rounds: usize) -> Result<Duration, StopReason> {
        let whole = self.options.limits.timeout;
        let left = whole.saturating_sub(self.start.elapsed());
        if self.options.monitor.is_cancelled() {
            return Err(StopReason::Interrupted);
        }
        if left.is_zero() {
            return Err(StopReason::Time);
        }
        Ok(self.each.unwrap_or((left / rounds as u32).max(whole / SCENARIO_SHARE)).min(left))
    }

    fn options(&self, timeout: Duration, threads: usize) -> Options {
        let (limits, monitor) = (Limits { timeout, ..self.options.limits }, &self.options.monitor);
        Options { threads, limits, monitor: monitor.child(), ..self.options.clone() }
    }
}

/// Runs the jobs, each of which stands for some number of scenarios. Returns their results and, if
/// some were not started, why.
pub(super) fn run<J: Sync>(
    jobs: &[(J, u64)],
    options: &Options,
    each: Option<Duration>,
    search: impl Fn(&J, &Options) -> Summary + Sync,
) -> (Vec<Option<Summary>>, Option<StopReason>) {
    let clock = Clock { options, each, start: Instant::now() };
    let threads = Threads::new(options.threads).count();
    let workers = threads.min(jobs.len()).max(1);
    let results = vec![OnceLock::new(); jobs.len()];
    let (next, unstarted) = (AtomicUsize::new(0), OnceLock::new());
    let work = || {
        loop {
            let at = next.fetch_add(1, Relaxed);
            let Some((job, scenarios)) = jobs.get(at) else { return };
            let time = match clock.allowance((jobs.len() - at).div_ceil(workers)) {
                Ok(time) => time,
                Err(reason) => {
                    _ = unstarted.set(reason);
                    return;
                }
            };
            _ = results[at].set((search(job, &clock.options(time, threads / workers)), time));
            options.monitor.add_states(*scenarios);
        }
    };
    match Threads::new(workers).pool() {
        Some(pool) => _ = pool.broadcast(|_| work()),
        None => work(),
    }
    let mut results: Vec<_> = results.into_iter().map(OnceLock::into_inner).collect();

    // What is left goes to those that ran out of their time, or of memory that others were using.
    let is_short = |summary: &Summary| match summary.stop_reason {
        Some(StopReason::Time) => each.is_none(),
        Some(StopReason::Memory) => workers > 1,
        _ => false,
    };
    let started =
        jobs.iter().zip(&mut results).filter_map(|(job, it)| Some((&job.0, it.as_mut()?)));
    let short: Vec<_> = started.filter(|(_, (summary, _))| is_short(summary)).collect();
    for (rounds, (job, (summary, had))) in (1..=short.len()).rev().zip(short) {
        let Ok(time) = clock.allowance(rounds) else { break };
        if summary.stop_reason == Some(StopReason::Memory) || time / 2 >= *had {
            let again = search(job, &clock.options(time, threads));
            if again.stop_reason != Some(StopReason::Interrupted) {
                *summary = again;
            }
        }
    }
    let summaries = results.into_iter().map(|result| result.map(|(summary, _)| summary));
    (summaries.collect(), unstarted.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::Exploration;

    const HOUR: Duration = Duration::from_secs(3600);

    fn summary(stop_reason: Option<StopReason>) -> Summary {
        Summary::new(Exploration { stop_reason, ..Exploration::default() })
    }

    fn options(threads: usize) -> Options {
        let limits = Limits { timeout: 100 * HOUR, ..Limits::default() };
        Options { threads, limits, ..Options::default() }
    }

    fn reasons(summaries: Vec<Option<Summary>>) -> Vec<Option<StopReason>> {
        summaries.into_iter().map(|summary| summary.unwrap().stop_reason).collect()
    }

    #[test]
    fn a_hard_scenario_gets_the_time_that_the_others_left() {
        let jobs = [60, 1, 1, 1].map(|hours| (hours * HOUR, 1));
        let search = |needs: &Duration, options: &Options| {
            summary((*needs > options.limits.timeout).then_some(StopReason::Time))
        };
        assert_eq!(reasons(run(&jobs, &options(1), None, search).0), [None; 4]);
        let capped = reasons(run(&jobs, &options(1), Some(2 * HOUR), search).0);
        assert_eq!(capped, [Some(StopReason::Time), None, None, None]);
    }

    #[test]
    fn a_scenario_that_lacked_memory_runs_again_alone() {
        let search = |_: &(), options: &Options| {
            summary((options.threads == 1).then_some(StopReason::Memory))
        };
        assert_eq!(reasons(run(&[((), 1); 3], &options(2), None, search).0), [None; 3]);
    }

    #[test]
    fn an_interruption_keeps_what_is_done() {
        let options = options(1);
        let (summaries, unstarted) = run(&[(0, 2), (1, 1), (2, 1)], &options, None, |&job, own| {
            own.monitor.set_states(1000);
            if job == 1 {
                options.monitor.cancel();
            }
            summary(own.monitor.is_cancelled().then_some(StopReason::Interrupted))
        });
        let stopped = Some(StopReason::Interrupted);
        assert_eq!(summaries, [Some(summary(None)), Some(summary(stopped)), None]);
        assert_eq!((unstarted, options.monitor.states()), (stopped, 3));
    }
}
