//! Ctrl-C, SIGTERM and a hang-up.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{Context, Result};
use signal_hook::{consts, flag};

#[derive(Default)]
pub(super) struct Signals {
    pub(super) came: Arc<AtomicBool>,
    /// Apart from the others, as closing a terminal never means to give up a checkpoint.
    pub(super) hung_up: Arc<AtomicBool>,
}

impl Signals {
    pub(super) fn listen() -> Result<Self> {
        let signals = Self::default();
        let flags = [
            (consts::SIGINT, &signals.came),
            (consts::SIGTERM, &signals.came),
            #[cfg(unix)]
            (consts::SIGHUP, &signals.hung_up),
        ];
        for (signal, came) in flags.into_iter().filter(|it| !is_ignored(it.0)) {
            flag::register(signal, Arc::clone(came)).context("cannot listen for Ctrl-C")?;
        }
        Ok(signals)
    }
}

/// That is how `nohup` and a shell's `&` shield a program.
#[cfg(unix)]
#[expect(unsafe_code, reason = "signal-hook cannot tell")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`. Given no new action, the call only fills that in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
