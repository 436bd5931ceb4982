//! Stands by a running search: shows its progress, and stops it on Ctrl-C or SIGTERM.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

use anyhow::{Context, Result};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use seqclear_explore::{Limits, Monitor};
use seqclear_report::outcomes::progress;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::status::Status;

const TICK: Duration = Duration::from_millis(50);
/// A search shorter than this shows no bar.
const QUIET: Duration = Duration::from_millis(300);
/// Signals this close together are one request: `timeout` sends two.
const SAME_REQUEST: Duration = Duration::from_secs(1);
const BAR_STEPS: u64 = 1000;

/// What the bar measures.
#[derive(Clone, Copy)]
pub(crate) struct Gauge {
    /// What the monitor counts, in the plural. None shows the bounds on the defaults instead.
    pub(crate) unit: Option<&'static str>,
    pub(crate) most: u64,
    pub(crate) timeout: Duration,
}

impl Gauge {
    pub(crate) fn of(limits: &Limits) -> Self {
        Self { unit: Some("states"), most: limits.max_states, timeout: limits.timeout }
    }
}

/// Runs a search that reports to `monitor`. Call it once in a process: afterwards the signals end
/// the program, as they do before.
pub(crate) fn watch<T>(
    monitor: &Monitor,
    limits: &Limits,
    search: impl FnOnce() -> T,
) -> Result<T> {
    watch_with(monitor, Some(Gauge::of(limits)), search)
}

/// As [`watch`], with a bar of another kind or none.
pub(crate) fn watch_with<T>(
    monitor: &Monitor,
    gauge: Option<Gauge>,
    search: impl FnOnce() -> T,
) -> Result<T> {
    let (signalled, over) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, Arc::clone(&over))
            .and_then(|_| flag::register(signal, Arc::clone(&signalled)))
            .context("cannot listen for Ctrl-C")?;
    }
    let result = thread::scope(|scope| {
        // Dropping the sender wakes the watcher at once, so a quick search never waits for a tick.
        let (_running, ended) = mpsc::channel();
        thread::Builder::new()
            .spawn_scoped(scope, || stand_by(ended, &signalled, monitor, gauge))
            .context("cannot start a thread")?;
        Ok(search())
    });
    over.store(true, Ordering::SeqCst);
    result
}

fn stand_by(ended: Receiver<()>, signalled: &AtomicBool, monitor: &Monitor, gauge: Option<Gauge>) {
    let start = Instant::now();
    let gauge = gauge.filter(|_| io::stderr().is_terminal());
    let (mut bar, mut first_signal) = (None, None);
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        if signalled.swap(false, Ordering::SeqCst) {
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

fn new_bar() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{prefix}[{bar:20}] {wide_msg}").expect("a valid template");
    ProgressBar::new(BAR_STEPS).with_style(style.progress_chars("=> "))
}

/// The size of a state space is unknown until it is explored, so the bar runs to the nearer of the
/// limits on time and states.
fn draw(bar: &ProgressBar, monitor: &Monitor, gauge: Gauge, elapsed: Duration) {
    let (done, Gauge { unit, most, timeout }) = (monitor.states(), gauge);
    let used = elapsed.div_duration_f64(timeout).max(done as f64 / most as f64);
    bar.set_position((used * BAR_STEPS as f64) as u64);
    let hint = if monitor.is_cancelled() { "stopping" } else { "Ctrl-C stops and reports" };
    let (known, seconds) = (monitor.progress().map(|known| progress(&known)), elapsed.as_secs());
    let Some(unit) = unit else {
        let known = known.unwrap_or_else(|| "nothing proven yet".to_owned());
        return bar.set_message(format!("{known}; {seconds} s; {hint}"));
    };
    if let Some(known) = known {
        bar.set_prefix(format!(
            "In any endstate: {known}.\n\
             For who defaults in the long run, seqclear outcomes may be much faster.\n"
        ));
    }
    bar.set_message(format!("{} {unit} in {seconds} s; {hint}", HumanCount(done)));
}
