//! What the program would write to standard error, kept until the caller collects it.
//!
//! The threads of a search only add to a list, so none of them ever waits for the caller.

use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use log::Level;
use log::{Log, Metadata, Record};

use crate::verbose::is_ours;

static IS_OPEN: AtomicBool = AtomicBool::new(false);
static LINES: Mutex<Vec<(Level, String)>> = Mutex::new(Vec::new());

struct Journal;

impl Log for Journal {
    fn enabled(&self, metadata: &Metadata) -> bool {
        is_ours(metadata)
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            lines().push((record.level(), record.args().to_string()));
        }
    }

    fn flush(&self) {}
}

fn lines() -> MutexGuard<'static, Vec<(Level, String)>> {
    // An allocation may have failed under the lock.
    LINES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, keeps the lines of this level and the more urgent ones.
pub fn open(level: Level) {
    if !IS_OPEN.swap(true, Ordering::SeqCst) {
        _ = log::set_logger(&Journal);
    }
    log::set_max_level(level.to_level_filter());
}

/// The lines of all calls since the last time.
pub fn take() -> Vec<(Level, String)> {
    mem::take(&mut lines())
}

pub(crate) fn is_open() -> bool {
    IS_OPEN.load(Ordering::SeqCst)
}

/// Adds a command's remark. Only a warning says something that the result does not.
pub(crate) fn note(line: &str) {
    match line.strip_prefix("warning: ") {
        Some(warning) => log::warn!("{warning}"),
        None => log::info!("{}", line.strip_prefix("note: ").unwrap_or(line)),
    }
}
