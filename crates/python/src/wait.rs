//! Long work, done on a thread of its own.
//!
//! Python runs its signal handlers only on the main thread, and only when that thread asks. So the
//! calling thread does no work: it sleeps without the GIL, and wakes to ask.

use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use seqclear_commands::call::Handle;

use crate::error;

const TICK: Duration = Duration::from_millis(100);
/// Most work has stopped and freed its memory by then. The rest ends in the background.
const STOPPING_TICKS: usize = 3;
/// That of a program's main thread.
const STACK: usize = 8 << 20;

/// Waits for work that cannot be stopped. After Ctrl-C it goes on to its end, and is thrown away.
pub(crate) fn wait<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, String> + Send + 'static,
) -> PyResult<T> {
    Waiter { has_to_finish: false }.wait(py, |_| Ok(()), |_| work())
}

pub(crate) struct Waiter {
    /// Whether stopped work must be waited for, as it has a checkpoint to save.
    pub(crate) has_to_finish: bool,
}

impl Waiter {
    /// Calls `tick` ten times a second. An exception from that, or from a signal, stops the work.
    pub(crate) fn wait<T: Send + 'static>(
        self,
        py: Python<'_>,
        tick: impl Fn(&Handle) -> PyResult<()>,
        work: impl FnOnce(&Handle) -> Result<T, String> + Send + 'static,
    ) -> PyResult<T> {
        let (handle, (sender, receiver)) = (Handle::default(), mpsc::channel());
        let (own, receiver) = (handle.clone(), Mutex::new(receiver));
        let worker = thread::Builder::new().name("seqclear".into()).stack_size(STACK);
        let worker = worker.spawn(move || _ = sender.send(work(&own)))?;
        let sleep = || py.detach(|| receiver.lock().expect("never poisoned").recv_timeout(TICK));
        let exception = loop {
            match sleep() {
                Ok(result) => return result.map_err(error),
                Err(RecvTimeoutError::Disconnected) => return Err(fault(worker.join())),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(exception) = py.check_signals().and_then(|()| tick(&handle)) {
                break exception;
            }
        };
        handle.abandon();
        for _ in 0..if self.has_to_finish { usize::MAX } else { STOPPING_TICKS } {
            if !matches!(sleep(), Err(RecvTimeoutError::Timeout)) {
                break;
            }
            py.check_signals()?;
        }
        Err(exception)
    }
}

/// pyo3's own exception for a panic is no `Exception`, so a loop over scenarios could not catch it.
fn fault(ended: thread::Result<()>) -> PyErr {
    let panic = ended.err();
    let cause = panic.as_ref().and_then(|panic| {
        panic.downcast_ref::<&str>().copied().or_else(|| Some(panic.downcast_ref::<String>()?))
    });
    PyRuntimeError::new_err(format!("a fault in seqclear: {}", cause.unwrap_or("cause unknown")))
}
