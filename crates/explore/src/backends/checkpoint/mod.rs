//! Searches that survive a crash. `docs/checkpoints.md` has the format.

mod error;
mod identity;
mod journal;
mod manifest;

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use seqclear_model::{Model, Network};

use crate::answer::{Exploration, Options};
use crate::engine::search::Home;
pub use error::{CheckpointError, CheckpointFault};
pub(crate) use identity::Identity;
pub(crate) use journal::Journal;

/// Something that a user may want to hear about while a search with a [`Checkpoint`] runs.
#[derive(Debug)]
#[non_exhaustive]
pub enum CheckpointEvent {
    /// The directory holds earlier work, from which the search goes on.
    Resuming,
    /// A save failed. The last good one stands, and the search goes on and tries again.
    NotSaved(CheckpointError),
}

type Listener = Arc<dyn Fn(CheckpointEvent) + Send + Sync>;

/// A directory in which a search saves its progress: at an interval, and when it stops or ends.
///
/// The same search goes on from there, on any number of threads and under any limits, and ends
/// with the result that it would have had undisturbed.
#[derive(Clone)]
pub struct Checkpoint {
    directory: PathBuf,
    interval: Duration,
    listener: Listener,
}

impl Checkpoint {
    /// Saves every minute. The directory is made when it is first needed.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self {
            directory: directory.into(),
            interval: Duration::from_secs(60),
            listener: Arc::new(drop),
        }
    }

    /// Sets the time from the end of one save to the next.
    pub fn every(self, interval: Duration) -> Self {
        Self { interval, ..self }
    }

    /// Calls `listener` with each event.
    pub fn on_event(self, listener: impl Fn(CheckpointEvent) + Send + Sync + 'static) -> Self {
        Self { listener: Arc::new(listener), ..self }
    }

    /// As [`explore`](crate::explore). Refuses a checkpoint that is damaged, in use, or of another
    /// network, model, search order or setting of `reduce`.
    pub fn explore(
        &self,
        network: &Network,
        model: &Model,
        options: &Options,
    ) -> Result<Exploration, CheckpointError> {
        let identity = Identity::new(network, model, options);
        let journal =
            Journal::open(&self.directory, identity).map_err(|fault| self.error(fault))?;
        if !journal.is_empty() {
            (self.listener)(CheckpointEvent::Resuming);
        }
        let saver = Arc::new(Saver {
            checkpoint: self.clone(),
            journal: Mutex::new(journal),
            last_save: Mutex::new(Instant::now()),
            unreadable: Mutex::new(None),
        });
        let options = Options { home: Home::Saved(Arc::clone(&saver)), ..options.clone() };
        let found = crate::explore(network, model, &options);
        lock(&saver.unreadable).take().map_or(Ok(found), |fault| Err(self.error(fault)))
    }

    fn error(&self, fault: CheckpointFault) -> CheckpointError {
        CheckpointError { directory: self.directory.clone(), fault }
    }
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Checkpoint");
        fields
            .field("directory", &self.directory)
            .field("interval", &self.interval)
            .finish_non_exhaustive()
    }
}

/// An open checkpoint, shared by the searches of one run.
pub(crate) struct Saver {
    checkpoint: Checkpoint,
    journal: Mutex<Journal>,
    last_save: Mutex<Instant>,
    unreadable: Mutex<Option<CheckpointFault>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("never poisoned")
}

impl Saver {
    pub(crate) fn journal(&self) -> MutexGuard<'_, Journal> {
        lock(&self.journal)
    }

    pub(crate) fn is_due(&self) -> bool {
        lock(&self.last_save).elapsed() >= self.checkpoint.interval
    }

    /// Returns whether it worked. Nothing is written once a record has been found unreadable.
    pub(crate) fn save(&self, append: impl FnOnce(&mut Journal) -> std::io::Result<()>) -> bool {
        if lock(&self.unreadable).is_some() {
            return false;
        }
        let failure = append(&mut self.journal()).err();
        *lock(&self.last_save) = Instant::now();
        let event =
            failure.map(|error| CheckpointEvent::NotSaved(self.checkpoint.error(error.into())));
        event.map(&*self.checkpoint.listener).is_none()
    }

    /// Makes the run end in this error.
    pub(crate) fn refuse(&self, fault: CheckpointFault) {
        lock(&self.unreadable).get_or_insert(fault);
    }
}
