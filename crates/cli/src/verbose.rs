//! `-v`: the library's log of methods, on standard error.

use std::time::Instant;

use log::{LevelFilter, Log, Metadata, Record};

use crate::output;

struct Logger(Instant);

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        // Dependencies have logs too.
        metadata.target().starts_with("seqclear")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            output::note(format_args!(
                "[{:8.3}] {}",
                self.0.elapsed().as_secs_f64(),
                record.args()
            ));
        }
    }

    fn flush(&self) {}
}

pub(crate) fn start(verbosity: u8) {
    if verbosity > 0 && log::set_logger(Box::leak(Box::new(Logger(Instant::now())))).is_ok() {
        log::set_max_level(if verbosity == 1 { LevelFilter::Info } else { LevelFilter::Debug });
    }
}

pub(crate) fn is_on() -> bool {
    log::max_level() != LevelFilter::Off
}
