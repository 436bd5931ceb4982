//! What a command needs of its surroundings, which a terminal or a [call](crate::call) provides.

use std::cell::{RefCell, RefMut};
use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::{env, process};

use anyhow::Result;
use seqclear_explore::{Limits, Monitor};

use crate::answer::{Answer, Form};
use crate::memory::Held;
use crate::output::written;
use crate::watch::{Gauge, Watch};

/// How to start another process of seqclear, for `--processes`.
pub enum Program {
    /// As the file that this process runs.
    Executable,
    /// As a script.
    Script {
        /// What runs it.
        interpreter: OsString,
        /// Its path.
        script: OsString,
    },
}

impl Program {
    pub(crate) fn command(&self) -> io::Result<process::Command> {
        let Self::Script { interpreter, script } = self else {
            return Ok(process::Command::new(env::current_exe()?));
        };
        let mut command = process::Command::new(interpreter);
        command.arg(script);
        Ok(command)
    }
}

pub(crate) struct Host<'a> {
    pub(crate) program: Program,
    /// Where the report goes.
    pub(crate) out: RefCell<&'a mut dyn Write>,
    pub(crate) watch: Watch,
    /// Called as each search begins.
    pub(crate) stand_by: fn(&Watch) -> Result<()>,
    /// The memory that belongs to the host, and counts against no limit.
    pub(crate) held: Held,
    /// The memory that the host needs in the end, for each byte that printed steps add meanwhile.
    pub(crate) step_cost: u64,
}

impl<'a> Host<'a> {
    pub(crate) fn print(
        &self,
        render: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let mut out = self.out();
        let mut out = BufWriter::new(&mut **out);
        written(render(&mut out).and_then(|()| out.flush()))
    }

    /// Prints an answer's report.
    pub(crate) fn report(&self, json: bool, answer: Answer) -> Result<Answer> {
        self.print(|out| answer.write(out, Form::report(json)))?;
        Ok(answer)
    }

    pub(crate) fn out(&self) -> RefMut<'_, &'a mut dyn Write> {
        self.out.borrow_mut()
    }

    /// The limits for a report that grows with each step.
    pub(crate) fn with_room_for_steps(&self, mut limits: Limits) -> Limits {
        limits.max_memory = self.held.divide(limits.max_memory, self.step_cost);
        limits
    }

    /// Runs a search that reports to `monitor`, shows its progress, and lets the user stop it.
    pub(crate) fn watch<T>(
        &self,
        monitor: &Monitor,
        limits: &Limits,
        search: impl FnOnce() -> T,
    ) -> Result<T> {
        self.watch_with(monitor, Gauge::of(limits), search)
    }

    /// As [`Self::watch`], with progress of another kind.
    pub(crate) fn watch_with<T>(
        &self,
        monitor: &Monitor,
        gauge: Gauge,
        search: impl FnOnce() -> T,
    ) -> Result<T> {
        (self.stand_by)(&self.watch)?;
        self.watch.run(monitor, gauge, search)
    }
}
