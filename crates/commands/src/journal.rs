//! The library's log and the commands' remarks: on standard error, or kept for a caller.
//!
//! For a caller, the threads of a search only add to a list, so none of them ever waits for it.

use std::io::{self, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

pub use log::Level;
use log::{Log, Metadata, Record};

static START: LazyLock<Instant> = LazyLock::new(Instant::now);
static JOURNAL: Journal = Journal(Mutex::new(Lines { kept: None, warnings: Vec::new() }));

struct Journal(Mutex<Lines>);

struct Lines {
    /// None if they go to standard error.
    kept: Option<Vec<(Level, String)>>,
    /// Those that went there. A sweep would give the same one for each scenario.
    warnings: Vec<String>,
}

impl Log for Journal {
    fn enabled(&self, metadata: &Metadata) -> bool {
        // Dependencies have logs too.
        metadata.target().starts_with("seqclear")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let (text, mut lines) = (record.args().to_string(), lines());
        if let Some(kept) = &mut lines.kept {
            kept.push((record.level(), text));
        } else if record.level() > Level::Warn {
            _ = writeln!(io::stderr(), "[{:8.3}] {text}", START.elapsed().as_secs_f64());
        } else if !lines.warnings.contains(&text) {
            _ = writeln!(io::stderr(), "note: {text}");
            lines.warnings.push(text);
        }
    }

    fn flush(&self) {}
}

fn lines() -> MutexGuard<'static, Lines> {
    // An allocation may have failed under the lock.
    JOURNAL.0.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, logs the lines of this level and the more urgent ones.
pub(crate) fn start(level: Level) {
    LazyLock::force(&START);
    _ = log::set_logger(&JOURNAL);
    log::set_max_level(level.to_level_filter());
}

/// The lines of all calls since the last time. From now on, those down to this level are kept.
pub fn take(level: Level) -> Vec<(Level, String)> {
    start(level);
    lines().kept.replace(Vec::new()).unwrap_or_default()
}

/// Adds a command's remark. Unlike `eprintln!` it does not panic if standard error is closed.
pub(crate) fn note(line: &str) {
    if lines().kept.is_none() {
        _ = writeln!(io::stderr(), "{line}");
    } else if let Some(warning) = line.strip_prefix("warning: ") {
        log::warn!("{warning}");
    } else {
        // Only a warning says something that the result does not.
        log::info!("{}", line.strip_prefix("note: ").unwrap_or(line));
    }
}
