//! Watching and stopping a call from another thread.

use std::sync::{Arc, Mutex, MutexGuard};

use seqclear_explore::Monitor;

use crate::watch::Measure;

/// Does for a caller what the progress bar and Ctrl-C do in a terminal. Clones share the call.
#[derive(Clone, Default)]
pub struct Handle(Arc<Mutex<Watched>>);

/// A command may run several searches, each with a monitor of its own.
#[derive(Default)]
struct Watched {
    monitor: Monitor,
    unit: Option<&'static str>,
    is_stopped: bool,
    is_abandoned: bool,
    has_to_finish: bool,
}

/// How far a call has come.
pub struct Progress {
    /// How many of the `unit` are done.
    pub done: u64,
    /// `states`, `steps` or `scenarios`.
    pub unit: &'static str,
    /// What is known of the number of defaults.
    pub defaults: Option<seqclear_explore::Progress>,
}

impl Handle {
    fn lock(&self) -> MutexGuard<'_, Watched> {
        self.0.lock().expect("never poisoned")
    }

    pub(crate) fn attach(&self, monitor: &Monitor, measure: Option<Measure>) {
        let mut watched = self.lock();
        watched.monitor = monitor.clone();
        watched.unit = match measure {
            Some(Measure::Count(unit)) => Some(unit),
            Some(Measure::Bounds) => Some("states"),
            Some(Measure::Page) => None,
            None => watched.unit,
        };
        if watched.is_abandoned {
            monitor.abandon();
        } else if watched.is_stopped {
            monitor.cancel();
        }
    }

    /// None while no search runs.
    pub fn progress(&self) -> Option<Progress> {
        let Watched { monitor, unit, .. } = &*self.lock();
        Some(Progress { done: monitor.states(), unit: (*unit)?, defaults: monitor.progress() })
    }

    /// Asks for a partial report.
    pub fn stop(&self) {
        let mut watched = self.lock();
        watched.is_stopped = true;
        watched.monitor.cancel();
    }

    /// Stops a call whose report nobody will read. A checkpoint is still saved.
    pub fn abandon(&self) {
        let mut watched = self.lock();
        watched.is_abandoned = true;
        watched.monitor.abandon();
    }

    /// Whether the call saves a checkpoint, and so has work to finish even once it is abandoned.
    pub fn has_to_finish(&self) -> bool {
        self.lock().has_to_finish
    }

    pub(crate) fn set_has_to_finish(&self, has_to: bool) {
        self.lock().has_to_finish = has_to;
    }

    pub(crate) fn is_abandoned(&self) -> bool {
        self.lock().is_abandoned
    }
}
