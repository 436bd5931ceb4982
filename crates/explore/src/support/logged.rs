//! The log of which methods ran, why, and at what cost, which `-v` shows.

use std::fmt::Display;
use std::time::Instant;

use crate::answer::StopReason;

/// Runs a method between two lines of the log. `result` says what came of it, and at what cost.
pub(crate) fn logged<T>(
    method: impl Display,
    why: impl Display,
    run: impl FnOnce() -> T,
    result: impl FnOnce(&T) -> String,
) -> T {
    if !log::log_enabled!(log::Level::Info) {
        return run();
    }
    log::info!("{method}: starts, {why}");
    let start = Instant::now();
    let found = run();
    log::info!("{method}: {}, in {:.3} s", result(&found), start.elapsed().as_secs_f64());
    found
}

/// How a method ended, for the log.
pub(crate) fn ending(stop_reason: Option<StopReason>) -> String {
    stop_reason.map_or("finished".to_owned(), |reason| format!("stopped ({reason})"))
}
