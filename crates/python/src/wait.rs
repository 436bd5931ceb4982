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
use seqclear_commands::Watch;
use seqclear_commands::memory::{failures, lacks, prepare_call};

use crate::error;
use crate::memory::{exhausted, fitting};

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
    fitting(|| watch(py, |_| Ok(()), |_| work()))
}

/// Calls `tick` ten times a second. An exception from that, or from a signal, stops the work.
pub(crate) fn watch<T: Send + 'static>(
    py: Python<'_>,
    tick: impl Fn(&Watch) -> PyResult<()>,
    work: impl FnOnce(&Watch) -> Result<T, String> + Send + 'static,
) -> PyResult<T> {
    prepare_call();
    let before = failures();
    // Reading a file reports a failed allocation as an error, and other work as a panic.
    let blame = |other| if failures() == before { other } else { exhausted() };
    let (handle, (sender, receiver)) = (Watch::default(), mpsc::channel());
    let (own, receiver) = (handle.clone(), Mutex::new(receiver));
    let worker = thread::Builder::new().name("seqclear".into()).stack_size(STACK);
    let worker = worker.spawn(move || _ = sender.send(work(&own)));
    let worker = worker.map_err(|it| if lacks(2 * STACK) { exhausted() } else { it.into() })?;
    let sleep = || py.detach(|| receiver.lock().expect("never poisoned").recv_timeout(TICK));
    let exception = loop {
        match sleep() {
            Ok(result) => {
                // The next call can then have its stack.
                _ = py.detach(|| worker.join());
                return result.map_err(|message| blame(error(message)));
            }
            Err(RecvTimeoutError::Disconnected) => return Err(blame(fault(worker.join()))),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(exception) = py.check_signals().and_then(|()| tick(&handle)) {
            break exception;
        }
    };
    handle.abandon();
    for _ in 0..if handle.has_to_finish() { usize::MAX } else { STOPPING_TICKS } {
        if !matches!(sleep(), Err(RecvTimeoutError::Timeout)) {
            break;
        }
        py.check_signals()?;
    }
    Err(exception)
}

/// pyo3's own exception for a panic is no `Exception`, so a loop over scenarios could not catch it.
fn fault(ended: thread::Result<()>) -> PyErr {
    let panic = ended.err();
    let cause = panic.as_ref().and_then(|panic| {
        panic.downcast_ref::<&str>().copied().or_else(|| Some(panic.downcast_ref::<String>()?))
    });
    PyRuntimeError::new_err(format!("a fault in seqclear: {}", cause.unwrap_or("cause unknown")))
}
