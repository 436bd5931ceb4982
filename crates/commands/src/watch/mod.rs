//! Watching and stopping a command's searches from another thread.

mod bar;
mod signals;
pub(crate) mod terminal;

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use seqclear_explore::Monitor;

pub(crate) use self::bar::{Gauge, Measure};

/// Shows the search that is running, and passes on a request to stop. Clones share the command.
#[derive(Clone, Default)]
pub struct Watch(Arc<Mutex<Watched>>);

#[derive(Default)]
struct Watched {
    /// A command may run several in turn, each with a monitor of its own.
    search: Option<Search>,
    /// Whether a stop came between two searches.
    stops_next: bool,
    is_abandoned: bool,
    has_to_finish: bool,
}

struct Search {
    monitor: Monitor,
    gauge: Gauge,
    began: Instant,
    bar: Option<ProgressBar>,
}

impl Drop for Search {
    fn drop(&mut self) {
        self.bar.as_ref().inspect(|bar| bar.finish_and_clear());
    }
}

/// How far a search has come.
pub struct Progress {
    /// How many of the `unit` are done.
    pub done: u64,
    /// `states`, `steps` or `scenarios`.
    pub unit: &'static str,
    /// What is known of the number of defaults.
    pub defaults: Option<seqclear_explore::Progress>,
}

impl Watch {
    fn lock(&self) -> MutexGuard<'_, Watched> {
        self.0.lock().expect("never poisoned")
    }

    pub(crate) fn run<T>(
        &self,
        monitor: &Monitor,
        gauge: Gauge,
        search: impl FnOnce() -> T,
    ) -> Result<T> {
        let mut watched = self.lock();
        if watched.is_abandoned {
            monitor.abandon();
        } else if watched.stops_next {
            monitor.cancel();
        }
        let began = Instant::now();
        watched.search = Some(Search { monitor: monitor.clone(), gauge, began, bar: None });
        drop(watched);
        let found = search();
        self.lock().search = None;
        // So that no file is written behind the caller's back.
        ensure!(!self.lock().is_abandoned, "the call was abandoned");
        Ok(found)
    }

    /// None while no search runs.
    pub fn progress(&self) -> Option<Progress> {
        let watched = self.lock();
        let Search { monitor, gauge, .. } = watched.search.as_ref()?;
        let unit = match gauge.measure {
            Measure::Count(unit) => unit,
            Measure::Bounds => "states",
            Measure::Lines => "steps",
            Measure::Page | Measure::Picture => return None,
        };
        Some(Progress { done: monitor.states(), unit, defaults: monitor.progress() })
    }

    /// Asks for a partial report.
    pub fn stop(&self) {
        let mut watched = self.lock();
        match &watched.search {
            Some(search) => search.monitor.cancel(),
            None => watched.stops_next = true,
        }
    }

    /// Stops a call whose report nobody will read. A checkpoint is still saved.
    pub fn abandon(&self) {
        let mut watched = self.lock();
        watched.is_abandoned = true;
        watched.search.as_ref().inspect(|search| search.monitor.abandon());
    }

    /// Whether the call saves a checkpoint, and so has work to finish even once it is abandoned.
    pub fn has_to_finish(&self) -> bool {
        self.lock().has_to_finish
    }

    pub(crate) fn set_has_to_finish(&self, has_to: bool) {
        self.lock().has_to_finish = has_to;
    }
}
