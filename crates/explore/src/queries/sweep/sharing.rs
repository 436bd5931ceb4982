//! Shares the threads and the time among the scenarios, so that a hard one cannot starve the rest.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::answer::{Limits, Options, StopReason};
use crate::support::Threads;

/// On its first try it has this part of an equal share, so that the hard ones get most of the time.
const FIRST_TRY_SHARE: f64 = 0.25;
/// A scenario of a sweep may take one over this of the whole, if its share would be less.
const SCENARIO_SHARE: u32 = 20;

/// What a job gives.
pub(super) trait Answer: Clone + Send + Sync {
    fn stop_reason(&self) -> Option<StopReason>;
}

/// A job's result, and the time that it had.
type Try<A> = (A, Duration);

struct Sharing<'a, J, S> {
    jobs: &'a [(J, u64)],
    options: &'a Options,
    each: Option<Duration>,
    search: S,
    /// All jobs work on these, so a thread that has none left helps with the others.
    threads: Threads,
    start: Instant,
}

impl<J: Sync, A: Answer, S: Fn(&J, &Options, &Threads) -> A + Sync> Sharing<'_, J, S> {
    /// The time for the next job, which may take this share of what is left.
    fn allowance(&self, share: f64) -> Result<Duration, StopReason> {
        let whole = self.options.limits.timeout;
        let left = whole.saturating_sub(self.start.elapsed());
        if self.options.monitor.is_cancelled() {
            return Err(StopReason::Interrupted);
        }
        if left.is_zero() {
            return Err(StopReason::Time);
        }
        let own = if share < 1.0 { left.mul_f64(share) } else { left };
        Ok(self.each.unwrap_or(own.max(whole / SCENARIO_SHARE)).min(left))
    }

    /// Runs these jobs on so many workers. Each comes with the time that was too short for it, if it
    /// has had a try. Returns their results and, if some were not started, why.
    fn pass(
        &self,
        jobs: &[(usize, Option<Duration>)],
        workers: usize,
    ) -> (Vec<Option<Try<A>>>, Option<StopReason>) {
        let (options, workers) = (self.options, workers.min(jobs.len()).max(1));
        let results = vec![OnceLock::new(); jobs.len()];
        let (next, unstarted) = (AtomicUsize::new(0), OnceLock::new());
        let work = || {
            loop {
                let at = next.fetch_add(1, Relaxed);
                let Some(&(job, had)) = jobs.get(at) else { return };
                let is_brief = had.is_none() && jobs.len() > workers;
                let rounds = (jobs.len() - at).div_ceil(workers) as f64;
                let timeout =
                    match self.allowance(if is_brief { FIRST_TRY_SHARE } else { 1.0 } / rounds) {
                        Ok(time) if Some(time) <= had => continue,
                        Ok(time) => time,
                        Err(reason) => {
                            _ = unstarted.set(reason);
                            return;
                        }
                    };
                let own = Options {
                    threads: self.threads.count() / workers,
                    limits: Limits { timeout, ..options.limits },
                    monitor: options.monitor.child(),
                    ..options.clone()
                };
                let (job, scenarios) = &self.jobs[job];
                _ = results[at].set(((self.search)(job, &own, &self.threads), timeout));
                options.monitor.add_states(if had.is_none() { *scenarios } else { 0 });
            }
        };
        match (workers > 1).then(|| self.threads.pool()).flatten() {
            Some(pool) => _ = pool.broadcast(|thread| (thread.index() < workers).then(work)),
            None => work(),
        }
        (results.into_iter().map(OnceLock::into_inner).collect(), unstarted.into_inner())
    }

    /// Gives another try to the jobs that were stopped for this reason. Returns whether any had one.
    fn again(&self, reason: StopReason, workers: usize, results: &mut [Option<Try<A>>]) -> bool {
        let short = |(at, result): (usize, &Option<Try<A>>)| {
            let (_, had) = result.as_ref().filter(|it| it.0.stop_reason() == Some(reason))?;
            Some((at, Some(if reason == StopReason::Time { *had } else { Duration::ZERO })))
        };
        let jobs = Vec::from_iter(results.iter().enumerate().filter_map(short));
        let mut has_tried = false;
        for ((at, _), again) in jobs.iter().zip(self.pass(&jobs, workers).0) {
            if let Some(again) =
                again.filter(|it| it.0.stop_reason() != Some(StopReason::Interrupted))
            {
                (results[*at], has_tried) = (Some(again), true);
            }
        }
        has_tried
    }
}

/// Runs the jobs, each of which stands for some number of scenarios. Returns their results and, if
/// some were not started, why.
pub(super) fn run<J: Sync, A: Answer>(
    jobs: &[(J, u64)],
    options: &Options,
    each: Option<Duration>,
    search: impl Fn(&J, &Options, &Threads) -> A + Sync,
) -> (Vec<Option<A>>, Option<StopReason>) {
    // Asking the system for its cores takes as long as an easy scenario, so it is done once.
    let (threads, start) = (Threads::new(Threads::new(options.threads).count()), Instant::now());
    let workers = threads.count().min(jobs.len());
    let sharing = Sharing { jobs, options, each, search, threads, start };
    let all = Vec::from_iter((0..jobs.len()).map(|at| (at, None)));
    let (mut results, unstarted) = sharing.pass(&all, workers);
    // What is left goes to those that lacked memory that others were using, or ran out of their time.
    if workers > 1 {
        sharing.again(StopReason::Memory, 1, &mut results);
    }
    while each.is_none() && sharing.again(StopReason::Time, workers, &mut results) {}
    (results.into_iter().map(|result| Some(result?.0)).collect(), unstarted)
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    #[derive(Debug, Clone, PartialEq)]
    struct Ended(Option<StopReason>);

    impl Answer for Ended {
        fn stop_reason(&self) -> Option<StopReason> {
            self.0
        }
    }

    fn options(threads: usize) -> Options {
        let limits = Limits { timeout: 100 * HOUR, ..Limits::default() };
        Options { threads, limits, ..Options::default() }
    }

    fn reasons(summaries: Vec<Option<Ended>>) -> Vec<Option<StopReason>> {
        summaries.into_iter().map(|summary| summary.unwrap().0).collect()
    }

    #[test]
    fn a_hard_scenario_gets_the_time_that_the_others_left() {
        let jobs = [60, 1, 1, 1].map(|hours| (hours * HOUR, 1));
        let search = |needs: &Duration, options: &Options, _: &Threads| {
            Ended((*needs > options.limits.timeout).then_some(StopReason::Time))
        };
        assert_eq!(reasons(run(&jobs, &options(1), None, search).0), [None; 4]);
        let capped = reasons(run(&jobs, &options(1), Some(2 * HOUR), search).0);
        assert_eq!(capped, [Some(StopReason::Time), None, None, None]);
    }

    #[test]
    fn a_scenario_that_lacked_memory_runs_again_alone() {
        let search = |_: &(), options: &Options, _: &Threads| {
            Ended((options.threads == 1).then_some(StopReason::Memory))
        };
        assert_eq!(reasons(run(&[((), 1); 3], &options(2), None, search).0), [None; 3]);
    }

    #[test]
    fn an_interruption_keeps_what_is_done() {
        let options = options(1);
        let (summaries, unstarted) =
            run(&[(0, 2), (1, 1), (2, 1)], &options, None, |&job, own, _| {
                own.monitor.set_states(1000);
                if job == 1 {
                    options.monitor.cancel();
                }
                Ended(own.monitor.is_cancelled().then_some(StopReason::Interrupted))
            });
        let stopped = Some(StopReason::Interrupted);
        assert_eq!(summaries, [Some(Ended(None)), Some(Ended(stopped)), None]);
        assert_eq!((unstarted, options.monitor.states()), (stopped, 3));
    }
}
