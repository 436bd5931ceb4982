//! Stands by a running search: shows its progress, and stops it on Ctrl-C or SIGTERM.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{process, thread};

use anyhow::{Context, Result};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use seqclear_explore::{Limits, Monitor};
use seqclear_report::outcomes::progress;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::output;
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
    pub(crate) measure: Measure,
    pub(crate) most: u64,
    pub(crate) timeout: Duration,
}

/// What stands beside the bar.
#[derive(Clone, Copy)]
pub(crate) enum Measure {
    /// The monitor's count of these, in the plural.
    Count(&'static str),
    /// The bounds on the defaults.
    Bounds,
    /// That a page is being written.
    Page,
}

impl Gauge {
    pub(crate) fn of(limits: &Limits) -> Self {
        Self { measure: Measure::Count("states"), most: limits.max_states, timeout: limits.timeout }
    }
}

/// Runs a search that reports to `monitor`. Before and after it, the signals end the program.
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
    let Signals { came, are_fatal } = Signals::listen()?;
    are_fatal.store(false, Ordering::SeqCst);
    let result = beside(search, |ended| stand_by(ended, came, monitor, gauge));
    are_fatal.store(true, Ordering::SeqCst);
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

/// Ctrl-C and SIGTERM.
#[derive(Default)]
struct Signals {
    came: Arc<AtomicBool>,
    are_fatal: Arc<AtomicBool>,
}

impl Signals {
    fn listen() -> Result<&'static Self> {
        static SIGNALS: OnceLock<Signals> = OnceLock::new();
        let is_first = SIGNALS.get().is_none();
        let signals = SIGNALS.get_or_init(Self::default);
        for signal in [SIGINT, SIGTERM].into_iter().filter(|_| is_first) {
            flag::register_conditional_default(signal, Arc::clone(&signals.are_fatal))
                .and_then(|_| flag::register(signal, Arc::clone(&signals.came)))
                .context("cannot listen for Ctrl-C")?;
        }
        Ok(signals)
    }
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
    let (done, Gauge { measure, most, timeout }) = (monitor.states(), gauge);
    let used = elapsed.div_duration_f64(timeout).max(done as f64 / most as f64);
    bar.set_position(((used * BAR_STEPS as f64) as u64).min(BAR_STEPS));
    let hint = if monitor.is_cancelled() { "stopping" } else { "Ctrl-C stops and reports" };
    let (known, seconds) = (monitor.progress().map(|known| progress(&known)), elapsed.as_secs());
    let unit = match measure {
        Measure::Count(unit) => unit,
        Measure::Page => return bar.set_message("writing the page; Ctrl-C cuts its runs short"),
        Measure::Bounds => {
            let known = known.unwrap_or_else(|| "nothing proven yet".to_owned());
            return bar.set_message(format!("{known}; {seconds} s; {hint}"));
        }
    };
    if let Some(known) = known {
        bar.set_prefix(format!(
            "In any endstate: {known}.\n\
             For who defaults in the long run, seqclear outcomes may be much faster.\n"
        ));
    }
    bar.set_message(format!("{} {unit} in {seconds} s; {hint}", HumanCount(done)));
}
