//! Searches that survive a crash.
//!
//! Between two rounds a search is its layout, its shards and its frontier. The first two only grow,
//! so a save appends what is new to a journal. `docs/internals/checkpoints.md` has the format.

mod error;
mod file;
mod manifest;
mod record;

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use seqclear_model::{Model, Network, System};

use super::identity::Identity;
use crate::answer::{Exploration, Options};
use crate::queries::explore::explore_all;
use crate::solve::Problem;
use crate::spaces::reduced;
use crate::support::at_risk;
pub use error::{CheckpointError, CheckpointFault};

use file::JournalFile;

/// Something that a user may want to hear about while a search with a [`Checkpoint`] runs.
#[derive(Debug)]
pub enum CheckpointEvent {
    /// The directory holds earlier work, from which the search goes on.
    Resuming,
    /// A save failed. The last good one stands, and the search goes on and tries again.
    NotSaved(CheckpointError),
    /// The directory holds a reduced search by a release that leaves out other states. That search
    /// starts again, so the result is still right.
    OtherReduction,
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
    /// [`reduced::VERSION`], except in tests.
    reduction: u32,
}

impl Checkpoint {
    /// Saves every minute. The directory is made when it is first needed.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self {
            directory: directory.into(),
            interval: Duration::from_secs(60),
            listener: Arc::new(drop),
            reduction: reduced::VERSION,
        }
    }

    /// Sets the time from the end of one save to the next.
    #[must_use]
    pub fn every(self, interval: Duration) -> Self {
        Self { interval, ..self }
    }

    /// Calls `listener` with each event.
    #[must_use]
    pub fn on_event(self, listener: impl Fn(CheckpointEvent) + Send + Sync + 'static) -> Self {
        Self { listener: Arc::new(listener), ..self }
    }

    /// For tests: as in a release whose reduced graph has this version.
    #[doc(hidden)]
    #[must_use]
    pub fn with_reduction(self, reduction: u32) -> Self {
        Self { reduction, ..self }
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
        let journal = JournalFile::open(&self.directory, identity, self.reduction)
            .map_err(|fault| self.error(fault))?;
        if journal.has_usable() {
            (self.listener)(CheckpointEvent::Resuming);
        } else if !journal.is_empty() {
            (self.listener)(CheckpointEvent::OtherReduction);
        }
        let system = System::new(network, model.clone());
        let saver = Arc::new(Saver {
            checkpoint: self.clone(),
            banks_at_risk: at_risk(&system).len(),
            journal: Mutex::new(journal),
            last_save: Mutex::new(Instant::now()),
            unreadable: Mutex::new(None),
        });
        let options = &options.with_default_graph();
        let found =
            explore_all(&Problem { backend: &saver, ..Problem::new(network, model, options) });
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
struct Saver {
    checkpoint: Checkpoint,
    /// The number of labels in the full search.
    banks_at_risk: usize,
    journal: Mutex<JournalFile>,
    last_save: Mutex<Instant>,
    unreadable: Mutex<Option<CheckpointFault>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("never poisoned")
}

impl Saver {
    fn journal(&self) -> MutexGuard<'_, JournalFile> {
        lock(&self.journal)
    }

    fn is_due(&self) -> bool {
        lock(&self.last_save).elapsed() >= self.checkpoint.interval
    }

    /// Returns whether it worked. Nothing is written once a record has been found unreadable.
    fn save(&self, append: impl FnOnce(&mut JournalFile) -> std::io::Result<()>) -> bool {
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
    fn refuse(&self, fault: CheckpointFault) {
        lock(&self.unreadable).get_or_insert(fault);
    }
}
