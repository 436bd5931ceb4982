//! What a command has found. Each form of it is written only if it is asked for.

use std::io::{self, Write};
use std::time::Duration;

use seqclear_explore::Monitor;

use crate::status::Status;

/// A way to write an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The report for a reader.
    Text,
    /// The report of `--json`.
    Json,
    /// What `--html` writes, with this much time to replay its runs.
    Page(Duration),
    /// The per-bank table of `--csv`, as JSON with exact numbers.
    Table,
}

impl Form {
    pub(crate) fn report(json: bool) -> Self {
        if json { Self::Json } else { Self::Text }
    }

    pub(crate) fn lacking(self) -> io::Result<()> {
        Err(io::Error::other(format!("this result has no form {self:?}")))
    }
}

type Render = dyn Fn(&mut dyn Write, Form, &Monitor) -> io::Result<()> + Send + Sync;

pub(crate) struct Answer {
    pub(crate) status: Status,
    /// A page or a table may take seconds, which the monitor can cut short.
    pub(crate) render: Box<Render>,
}

impl Answer {
    pub(crate) fn new(
        is_complete: bool,
        render: impl Fn(&mut dyn Write, Form, &Monitor) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        let status = if is_complete { Status::Answered } else { Status::Incomplete };
        Self { status, render: Box::new(render) }
    }

    pub(crate) fn write(&self, out: &mut dyn Write, form: Form) -> io::Result<()> {
        (self.render)(out, form, &Monitor::default())
    }
}
