//! Steps the worker, while a second dataflow tells the others how this process is.
//!
//! Timely waits for ever for a frozen process, hence the heartbeats. And a failure spreads through
//! it without its cause, so that a process would blame whichever other one ended first.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use seqclear_explore::ClusterFault;
use timely::worker::Worker;

use crate::health::Health;
use crate::post::{self, Outbox};

pub(crate) const HEARTBEAT: Duration = Duration::from_millis(500);

/// The sender, and why it is about to end, if it is.
type Note = (usize, Option<String>);

pub(crate) struct Watch {
    pub(crate) worker: Worker,
    health: Arc<Health>,
    notes: Outbox<Note>,
    next_beat: Instant,
    /// The processes that have a cause already, or cannot be told one.
    settled: Rc<RefCell<BTreeSet<usize>>>,
}

impl Watch {
    pub(crate) fn new(mut worker: Worker, health: &Arc<Health>) -> Self {
        let settled = Rc::new(RefCell::new(BTreeSet::new()));
        let (told, shared) = (Rc::clone(&settled), Arc::clone(health));
        let (notes, _) = post::open(&mut worker, move |_, (from, cause): Note| {
            if let Some(cause) = cause {
                shared.fail(cause.replace(char::is_control, " "));
                told.borrow_mut().insert(from);
            }
        });
        Self { worker, health: Arc::clone(health), notes, next_beat: Instant::now(), settled }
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
        // A note that came before its connection broke has the better cause, so it is read first.
        let breaks = self.health.take_breaks();
        self.worker.step_or_park(Some(if breaks.is_empty() { longest } else { Duration::ZERO }));
        for (process, cause) in breaks {
            self.health.fail(format!("lost process {process}: {cause}"));
            self.settled.borrow_mut().insert(process);
        }
    }

    fn tell(&mut self, cause: Option<String>) {
        for to in 0..self.worker.peers() {
            self.notes.send((to, (self.worker.index(), cause.clone())));
        }
        self.notes.advance_to(self.notes.time() + 1);
    }

    /// Ends in step with the others, or after a fault, once they know of it.
    pub(crate) fn end(mut self) {
        let Err(fault) = self.health.check() else {
            // No other process can finish, and hang up, before this last input is closed.
            self.health.let_go();
            self.notes.close();
            while self.worker.step_or_park(None) {}
            return;
        };
        self.tell(Some(fault.to_string()));
        // A process that has stopped reading must not hold up the end.
        let deadline = Instant::now() + HEARTBEAT;
        while self.settled.borrow().len() < self.worker.peers()
            && let Some(left) = deadline.checked_duration_since(Instant::now())
        {
            self.work(left);
        }
    }
}
