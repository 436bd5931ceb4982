//! The library's log, on standard error: its warnings, and with `-v` its methods.

use std::sync::Mutex;
use std::time::Instant;

use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::output;

struct Logger {
    start: Instant,
    /// A sweep would give the same warning for each scenario.
    warnings: Mutex<Vec<String>>,
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        is_ours(metadata)
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let (text, seconds) = (record.args().to_string(), self.start.elapsed().as_secs_f64());
        if record.level() > Level::Warn {
            return output::note(format_args!("[{seconds:8.3}] {text}"));
        }
        let mut warnings = self.warnings.lock().expect("never poisoned");
        if !warnings.contains(&text) {
            output::note(format_args!("note: {text}"));
            warnings.push(text);
        }
    }

    fn flush(&self) {}
}

/// Dependencies have logs too.
pub(crate) fn is_ours(metadata: &Metadata) -> bool {
    metadata.target().starts_with("seqclear")
}

pub(crate) fn start(verbosity: u8) {
    let logger = Logger { start: Instant::now(), warnings: Mutex::default() };
    if log::set_logger(Box::leak(Box::new(logger))).is_ok() {
        log::set_max_level(match verbosity {
            0 => LevelFilter::Warn,
            1 => LevelFilter::Info,
            _ => LevelFilter::Debug,
        });
    }
}

pub(crate) fn is_on() -> bool {
    log::max_level() > LevelFilter::Warn
}
