//! What a command needs of its surroundings: a terminal, or a [call](crate::call) from Python.

use std::cell::RefCell;
use std::ffi::OsString;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::{env, process};

use anyhow::{Result, ensure};
use seqclear_explore::{Limits, Monitor};
use seqclear_formats::{Cnf, NetworkFile, Table, parse_dimacs, read_dimacs};

use crate::args::{DestinationArgs, EncodingArgs};
use crate::call::{Form, Handle, Inputs, Reply};
use crate::memory::Held;
use crate::output;
use crate::watch::{self, Gauge};

/// What Python takes for each byte of JSON, with the text itself and its copy.
const OBJECT_BYTES: u64 = 8;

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

pub(crate) struct Host {
    program: Program,
    /// The command line, from the program's name on.
    words: Vec<OsString>,
    /// None in a terminal.
    caller: Option<Caller>,
    /// The memory that belongs to the caller, and counts against no limit.
    pub(crate) held: Held,
}

/// Takes the place of the input files, of standard output and of the signals.
struct Caller {
    inputs: RefCell<Inputs>,
    reply: RefCell<Reply>,
    handle: Handle,
}

impl Write for &Caller {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.reply.borrow_mut().printed.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host {
    pub(crate) fn terminal(program: Program, words: Vec<OsString>) -> Self {
        Self { program, words, caller: None, held: Held::default() }
    }

    pub(crate) fn call(
        program: Program,
        words: Vec<OsString>,
        inputs: Inputs,
        handle: Handle,
    ) -> Self {
        let caller = Caller { inputs: inputs.into(), reply: RefCell::default(), handle };
        Self { program, words, caller: Some(caller), held: Held::now() }
    }

    pub(crate) fn into_reply(self) -> Reply {
        self.caller.map(|caller| caller.reply.into_inner()).unwrap_or_default()
    }

    /// The same command line in another process, with one more flag.
    pub(crate) fn again_with(&self, flag: &str) -> io::Result<process::Command> {
        let (program, script) = match &self.program {
            Program::Executable => (env::current_exe()?.into(), None),
            Program::Script { interpreter, script } => (interpreter.clone(), Some(script)),
        };
        let (mut command, mut words) = (process::Command::new(program), self.words.iter().skip(1));
        command.args(script).args(words.next()).arg(flag).args(words);
        Ok(command)
    }

    fn given<T>(&self, take: impl FnOnce(&mut Inputs) -> Option<T>) -> Option<T> {
        take(&mut self.caller.as_ref()?.inputs.borrow_mut())
    }

    pub(crate) fn network(&self, path: &Path, encoding: &EncodingArgs) -> Result<NetworkFile> {
        let given = self.given(|inputs| inputs.networks.pop_front());
        given.map_or_else(|| encoding.read_network(path), Ok)
    }

    pub(crate) fn formula(&self, path: &Path) -> Result<Cnf> {
        Ok(match self.given(|inputs| inputs.formula.take()) {
            Some(text) => parse_dimacs(&text, &path.display().to_string())?,
            None => read_dimacs(path)?,
        })
    }

    /// `what` is `banks`, `debts` or `swaps`.
    pub(crate) fn table(&self, what: &str, path: &Path, sheet: &Option<String>) -> Table {
        let mut table = Table::new(path);
        table.sheet.clone_from(sheet);
        table.frame = self.given(|inputs| inputs.frames.remove(what)).map(Into::into);
        table
    }

    /// Writes a report to standard output.
    pub(crate) fn print(
        &self,
        render: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        match &self.caller {
            Some(caller) => Ok(render(&mut caller.reply.borrow_mut().printed)?),
            None => output::print(render),
        }
    }

    /// Standard output, for a report that is written as the work goes on.
    pub(crate) fn stream(&self) -> BufWriter<Box<dyn Write + '_>> {
        match &self.caller {
            Some(caller) => BufWriter::new(Box::new(caller)),
            None => {
                // A terminal shows each line as it is written.
                let capacity = if io::stdout().is_terminal() { 0 } else { 1 << 13 };
                BufWriter::with_capacity(capacity, Box::new(io::stdout().lock()))
            }
        }
    }

    /// Leaves a caller the means to write the result in its other forms, later or never.
    pub(crate) fn keep(
        &self,
        render: impl Fn(&mut dyn Write, Form, &Monitor) -> Result<()> + Send + Sync + 'static,
    ) {
        if let Some(caller) = &self.caller {
            caller.reply.borrow_mut().render = Some(Box::new(render));
        }
    }

    /// Prints and keeps a result that has no page and no table. `render` is told whether to write JSON.
    pub(crate) fn report(
        &self,
        json: bool,
        render: impl Fn(&mut dyn Write, bool) -> io::Result<()> + Send + Sync + 'static,
    ) -> Result<()> {
        self.print(|out| render(out, json))?;
        self.keep(move |out, form, _| match form {
            Form::Text => Ok(render(out, false)?),
            _ => form.lacking(),
        });
        Ok(())
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.caller.is_none()
    }

    /// The limits for a report that grows with each step. A caller has to hold it, and its objects.
    pub(crate) fn with_room_for_steps(&self, mut limits: Limits) -> Limits {
        if !self.is_terminal() {
            limits.max_memory = self.held.divide(limits.max_memory, OBJECT_BYTES);
        }
        limits
    }

    pub(crate) fn save_network(&self, file: NetworkFile, to: &DestinationArgs) -> Result<()> {
        let Some(caller) = &self.caller else { return to.save(&file) };
        caller.reply.borrow_mut().network = Some(file);
        Ok(())
    }

    /// Runs a search that reports to `monitor`, shows its progress, and lets the user stop it.
    pub(crate) fn watch<T>(
        &self,
        monitor: &Monitor,
        limits: &Limits,
        search: impl FnOnce() -> T,
    ) -> Result<T> {
        self.watch_with(monitor, Some(Gauge::of(limits)), search)
    }

    /// As [`Self::watch`], with a bar of another kind or none.
    pub(crate) fn watch_with<T>(
        &self,
        monitor: &Monitor,
        gauge: Option<Gauge>,
        search: impl FnOnce() -> T,
    ) -> Result<T> {
        let Some(Caller { handle, .. }) = &self.caller else {
            return watch::in_terminal(monitor, gauge, search);
        };
        handle.attach(monitor, gauge.map(|gauge| gauge.measure));
        let found = search();
        // So that no file is written behind the caller's back.
        ensure!(!handle.is_abandoned(), "the call was abandoned");
        Ok(found)
    }
}
