//! A failed allocation as `MemoryError`.
//!
//! It unwinds like a panic. So whatever allocates in proportion to the caller's data has to run within
//! [`fitting`], and text has to reach Python through [`string`].

use std::hint::black_box;
use std::panic::{self, AssertUnwindSafe};

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use seqclear_commands::memory::failures;

/// Enough to raise an exception with.
const BALLAST: usize = 16 << 10;

pub(crate) fn exhausted() -> PyErr {
    PyMemoryError::new_err(
        "out of memory: the system gives this process no more. Try more memory from ulimit or the \
         batch system, or a smaller input.",
    )
}

/// Runs `work`, and raises `MemoryError` if it does not fit.
pub(crate) fn fitting<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    let before = failures();
    let done = panic::catch_unwind(AssertUnwindSafe(|| {
        let _ballast = black_box(Vec::<u8>::with_capacity(BALLAST));
        work()
    }));
    match done {
        Ok(result) => result,
        Err(_) if failures() != before => Err(exhausted()),
        Err(panic) => panic::resume_unwind(panic),
    }
}

/// pyo3's own conversion panics if Python has no room for the text.
pub(crate) fn string<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyString>> {
    PyString::from_bytes(py, text.as_bytes())
}
