//! Stands by a running search: shows its progress, and stops it on a signal.

mod bar;
mod signals;

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use seqclear_explore::{Limits, Monitor};

pub(crate) use self::bar::{Gauge, Measure};
use self::bar::{draw, new_bar};
use self::signals::Signals;
use crate::status::Status;
use crate::{output, verbose};

const TICK: Duration = Duration::from_millis(50);
/// A search shorter than this shows no bar.
const QUIET: Duration = Duration::from_millis(300);
/// Signals this close together are one request: `timeout` sends two.
const SAME_REQUEST: Duration = Duration::from_secs(1);

/// Runs a search that reports to `monitor`. Before and after it, the signals end the program.
pub(crate) fn in_terminal<T>(
    monitor: &Monitor,
    gauge: Option<Gauge>,
    search: impl FnOnce() -> T,
) -> Result<T> {
    let signals = Signals::listen()?;
    signals.are_fatal.store(false, Ordering::SeqCst);
    let result = beside(search, |ended| stand_by(ended, signals, monitor, gauge));
    signals.are_fatal.store(true, Ordering::SeqCst);
    result
}

/// Runs work that has no partial result, and ends the program if it passes a limit. The message
/// starts with what the user then `lacks`.
pub(crate) fn all_or_nothing<T>(
    limits: &Limits,
    lacks: &str,
    work: impl FnOnce() -> T,
) -> Result<T> {
    let start = Instant::now();
    beside(work, |ended| {
        loop {
            let used = memory_stats::memory_stats().map_or(0, |it| it.physical_mem as u64);
            let passed = match start.elapsed() {
                elapsed if elapsed >= limits.timeout => {
                    "it ran out of time. Try a longer --timeout"
                }
                _ if used > limits.max_memory => {
                    "it reached the limit on memory. Try a higher --max-memory"
                }
                _ if ended.recv_timeout(TICK / 10) == Err(RecvTimeoutError::Timeout) => continue,
                _ => return,
            };
            output::note(format_args!("{lacks}: {passed}."));
            process::exit(Status::Incomplete as i32);
        }
    })
}

/// Runs `work`, and on another thread a watcher, whose channel closes when the work is done.
fn beside<T>(work: impl FnOnce() -> T, watcher: impl FnOnce(Receiver<()>) + Send) -> Result<T> {
    thread::scope(|scope| {
        // Dropping the sender wakes the watcher at once, so quick work never waits for a tick.
        let (_running, ended) = mpsc::channel();
        thread::Builder::new()
            .spawn_scoped(scope, || watcher(ended))
            .context("cannot start a thread")?;
        Ok(work())
    })
}

fn stand_by(ended: Receiver<()>, signals: &Signals, monitor: &Monitor, gauge: Option<Gauge>) {
    let start = Instant::now();
    // The log would tear the bar.
    let gauge = gauge.filter(|_| io::stderr().is_terminal() && !verbose::is_on());
    let (mut bar, mut first_signal) = (None, None);
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        if signals.hung_up.swap(false, Ordering::SeqCst) {
            monitor.cancel();
        }
        if signals.came.swap(false, Ordering::SeqCst) {
            monitor.cancel();
            if first_signal.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
                bar.inspect(ProgressBar::finish_and_clear);
                process::exit(Status::Abandoned as i32);
            }
        }
        if let Some(gauge) = gauge.filter(|_| start.elapsed() > QUIET) {
            draw(bar.get_or_insert_with(new_bar), monitor, gauge, start.elapsed());
        }
    }
    bar.inspect(ProgressBar::finish_and_clear);
}
