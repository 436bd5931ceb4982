//! The thread that stands by the program: it draws the bar, and turns a signal into a stop.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};
use std::{process, thread};

use anyhow::{Context, Result};

use super::bar::{draw, new_bar};
use super::signals::Signals;
use super::{Measure, Search, Watch};
use crate::status::Status;

const TICK: Duration = Duration::from_millis(50);
/// A search shorter than this shows no bar.
const QUIET: Duration = Duration::from_millis(300);
/// Signals this close together are one request: `timeout` sends two.
const SAME_REQUEST: Duration = Duration::from_secs(1);

/// Until the first search there is nothing to report, and a signal ends the program. From then on
/// only a second one does, so that no report breaks off.
pub(crate) fn stand_by(watch: &Watch) -> Result<()> {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    if !HAS_BEGUN.swap(true, SeqCst) {
        let (signals, watch) = (Signals::listen()?, watch.clone());
        let thread = thread::Builder::new().spawn(move || keep_watch(&signals, &watch));
        thread.context("cannot start a thread")?;
    }
    Ok(())
}

fn keep_watch(signals: &Signals, watch: &Watch) {
    // The log would tear the bar.
    let has_bar = io::stderr().is_terminal() && log::max_level() <= log::Level::Warn;
    let mut first_signal = None;
    loop {
        thread::sleep(TICK);
        if signals.hung_up.swap(false, SeqCst) {
            watch.stop();
        }
        if signals.came.swap(false, SeqCst) {
            watch.stop();
            if first_signal.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
                watch.lock().search = None;
                process::exit(Status::Abandoned as i32);
            }
        }
        let mut watched = watch.lock();
        let Some(Search { monitor, gauge, began, bar }) = &mut watched.search else { continue };
        if let Err(overrun) = gauge.check(monitor, began.elapsed()) {
            watched.search = None;
            process::exit(Status::report(overrun) as i32);
        }
        if has_bar && began.elapsed() > QUIET && !matches!(gauge.measure, Measure::Lines) {
            draw(bar.get_or_insert_with(new_bar), monitor, *gauge, began.elapsed());
        }
    }
}
