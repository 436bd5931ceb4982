//! `seqclear._native`, on which the package in `python/seqclear` is built. `_native.pyi` there has
//! its types.

#![cfg_attr(feature = "memory-error", feature(alloc_error_hook))]

mod call;
mod circuit;
mod gadgets;
mod memory;
mod network;
mod wait;

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    seqclear,
    Error,
    PyValueError,
    "Bad input, or a file that cannot be read or written. It has the command line's message."
);

fn error(message: impl Display) -> PyErr {
    Error::new_err(message.to_string())
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::Error;
    #[pymodule_export]
    use crate::call::{Reply, call, main, take_log};
    #[pymodule_export]
    use crate::circuit::{Circuit, Condition};
    #[pymodule_export]
    use crate::gadgets::{Bit, Branching, ConditionGadget, MachineState, StateGadget};
    #[pymodule_export]
    use crate::network::{NetworkFile, float_digits};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        #[cfg(feature = "memory-error")]
        std::alloc::set_alloc_error_hook(seqclear_commands::memory::unwind());
        Ok(())
    }
}
