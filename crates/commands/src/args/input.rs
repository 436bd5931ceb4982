//! A file that a command reads, unless a caller has its contents in memory.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use clap::Arg;

use crate::keywords::{Field, Value};

#[derive(Clone)]
pub(crate) struct Input<T> {
    /// With contents, only what messages call it.
    pub(crate) path: PathBuf,
    pub(crate) contents: Option<Arc<T>>,
}

impl<T> From<OsString> for Input<T> {
    fn from(path: OsString) -> Self {
        Self { path: path.into(), contents: None }
    }
}

impl<T: Clone + Send + Sync + 'static> Field for Input<T> {
    fn read(value: Value, flag: &Arg) -> Result<Self> {
        match value {
            Value::Text(path) => Ok(path.into()),
            Value::Contents(path, contents) if contents.is::<T>() => {
                Ok(Self { path, contents: contents.downcast().ok() })
            }
            other => Err(other.mismatch(flag, "a path")),
        }
    }
}
