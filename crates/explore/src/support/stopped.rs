//! The error of a computation that gave up, and why it did.

use std::cell::Cell;

use seqclear_model::Interrupted;

use crate::answer::StopReason;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stopped {
    pub(crate) reason: StopReason,
}

thread_local! {
    /// The model's error has no room for a reason. The model returns it on the thread whose poll
    /// failed, so that poll leaves the reason here.
    static INTERRUPTED_BY: Cell<StopReason> = const { Cell::new(StopReason::Interrupted) };
}

impl Stopped {
    /// Notes the reason for the [`Interrupted`] that the model is about to return.
    pub(super) fn interrupt_the_model(self) {
        INTERRUPTED_BY.set(self.reason);
    }
}

impl From<Interrupted> for Stopped {
    fn from(_: Interrupted) -> Self {
        Self { reason: INTERRUPTED_BY.get() }
    }
}

impl From<Stopped> for Interrupted {
    fn from(stopped: Stopped) -> Self {
        stopped.interrupt_the_model();
        Self
    }
}
