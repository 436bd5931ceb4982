//! Ctrl-C and SIGTERM, which stop a search and otherwise end the program.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

#[derive(Default)]
pub(super) struct Signals {
    pub(super) came: Arc<AtomicBool>,
    pub(super) are_fatal: Arc<AtomicBool>,
}

impl Signals {
    pub(super) fn listen() -> Result<&'static Self> {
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
