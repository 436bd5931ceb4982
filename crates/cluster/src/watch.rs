//! Steps the worker, and tells the others how this process is.
//!
//! Timely waits for ever for a frozen process, hence the heartbeats. And a failure spreads through
//! it without its cause, so that a process would blame whichever other one ended first.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use seqclear_explore::ClusterFault;
use timely::Bincode;
use timely::communication::{Pull, Push};
use timely::dataflow::Scope;
use timely::worker::Worker;

use crate::health::Health;

pub(crate) const HEARTBEAT: Duration = Duration::from_millis(500);

/// The sender, and why it is about to end, if it is.
type Note = Bincode<(usize, Option<String>)>;

pub(crate) struct Watch {
    pub(crate) worker: Worker,
    health: Arc<Health>,
    to_all: Box<dyn Push<Note>>,
    notes: Box<dyn Pull<Note>>,
    next_beat: Instant,
    /// The processes that have a cause already, or cannot be told one.
    settled: BTreeSet<usize>,
}

impl Watch {
    pub(crate) fn new(scope: Scope<u64>, health: &Arc<Health>) -> Self {
        let (worker, health) = (scope.worker().clone(), Arc::clone(health));
        // A bare channel, as each record of a stream would set off progress messages to everyone.
        let (to_all, notes) = worker.broadcast(worker.new_identifier(), scope.addr());
        Self { worker, health, to_all, notes, next_beat: Instant::now(), settled: BTreeSet::new() }
    }

    /// Works, or waits for work, a loss, an unpark or the next heartbeat.
    pub(crate) fn step(&mut self) -> Result<(), ClusterFault> {
        self.health.check()?;
        let now = Instant::now();
        if now >= self.next_beat {
            self.tell(None);
            self.next_beat = now + HEARTBEAT;
        }
        self.work(self.next_beat - now);
        Ok(())
    }

    fn work(&mut self, longest: Duration) {
        let breaks = self.health.take_breaks();
        self.worker.step_or_park(Some(if breaks.is_empty() { longest } else { Duration::ZERO }));
        // A note that came before its connection broke has the better cause, so it goes first.
        while let Some(Bincode { payload: (from, cause) }) = self.notes.recv() {
            if let Some(cause) = cause {
                self.health.fail(cause.replace(char::is_control, " "));
                self.settled.insert(from);
            }
        }
        for (process, cause) in breaks {
            self.health.fail(format!("lost process {process}: {cause}"));
            self.settled.insert(process);
        }
    }

    fn tell(&mut self, cause: Option<String>) {
        self.to_all.send((self.worker.index(), cause).into());
        self.to_all.done();
    }

    /// Returns once the others know of the fault. One that has stopped reading does not hold it up.
    pub(crate) fn pass_on(&mut self, fault: &ClusterFault) {
        self.tell(Some(fault.to_string()));
        let deadline = Instant::now() + HEARTBEAT;
        while self.settled.len() < self.worker.peers()
            && let Some(left) = deadline.checked_duration_since(Instant::now())
        {
            self.work(left);
        }
    }
}
