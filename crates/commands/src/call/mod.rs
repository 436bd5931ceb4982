//! A command that runs inside another program, which owns the process.
//!
//! A call reads its networks from memory, and leaves there what the command would print. It installs
//! no signal handler, never ends the process, and counts only the memory that it adds.

mod handle;
pub mod journal;
pub(crate) mod table;

use std::collections::{HashMap, VecDeque};
use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Result, anyhow, bail};
use clap::{CommandFactory, FromArgMatches};
use seqclear_explore::Monitor;
use seqclear_formats::{Encoding, Frame, NetworkFile};

pub use self::handle::{Handle, Progress};
use crate::Cli;
pub use crate::args::no_such_bank;
use crate::args::{DestinationArgs, EncodingArgs};
use crate::commands::Command;
use crate::host::{Host, Program};
pub use crate::memory::{failures, lacks, prepare_call, unwind};
use crate::status::{self, Status};

/// What the command takes in place of files. Its arguments still name them, for messages.
#[derive(Default)]
pub struct Inputs {
    /// In the order of the arguments.
    pub networks: VecDeque<NetworkFile>,
    /// In DIMACS CNF.
    pub formula: Option<String>,
    /// By their flags: `banks`, `debts` and `swaps`.
    pub frames: HashMap<String, Frame>,
}

/// A way to write a result, besides the one that was printed.
#[derive(Debug, Clone, Copy)]
pub enum Form {
    /// The report for a reader.
    Text,
    /// What `--html` writes.
    Page,
    /// The per-bank table of `--csv`, as JSON with exact numbers.
    Table,
}

impl Form {
    pub(crate) fn lacking(self) -> Result<()> {
        bail!("this result has no form {self:?}")
    }
}

type Render = dyn Fn(&mut dyn Write, Form, &Monitor) -> Result<()> + Send + Sync;

/// What a command has left.
#[derive(Default)]
pub struct Reply {
    /// Its standard output.
    pub printed: Vec<u8>,
    /// Whether it would exit 1, as an expectation fails.
    pub is_unexpected: bool,
    /// The network that it made.
    pub network: Option<NetworkFile>,
    pub(crate) render: Option<Box<Render>>,
}

impl Reply {
    /// The result in another form. A page or a table may take seconds, which `handle` can cut short.
    pub fn render(&self, form: Form, handle: &Handle) -> Result<Vec<u8>, String> {
        let (mut out, monitor) = (Vec::new(), Monitor::default());
        handle.attach(&monitor, None);
        match &self.render {
            Some(render) => render(&mut out, form, &monitor),
            None => form.lacking(),
        }
        .map_err(|error| status::message(&error))?;
        Ok(out)
    }
}

/// A command whose flags are valid. Each error here is the program's message, without `error: `.
pub struct Call {
    command: Command,
    words: Vec<OsString>,
}

impl Call {
    /// Reads a command line, whose first word is the program's name.
    pub fn parse(words: Vec<OsString>) -> Result<Self, String> {
        // Building the parser takes longer than a small search.
        static PARSER: Mutex<Option<clap::Command>> = Mutex::new(None);
        // It is taken out, so that a failed allocation leaves no half-built one behind.
        let kept = || PARSER.lock().expect("never poisoned");
        let parser = kept().take();
        let mut parser = parser.unwrap_or_else(Cli::command);
        let matches = parser.try_get_matches_from_mut(&words);
        *kept() = Some(parser);
        match matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)) {
            Ok(Cli { command, .. }) => Ok(Self { command, words }),
            Err(error) => Err(without_usage(&error.to_string())),
        }
    }

    /// Runs the command to its end, or until `handle` stops it.
    pub fn run(self, program: Program, inputs: Inputs, handle: &Handle) -> Result<Reply, String> {
        let saves = matches!(&self.command, Command::Explore(args) if args.checkpoint.is_wanted());
        handle.set_has_to_finish(saves);
        let host = Host::call(program, self.words, inputs, handle.clone());
        let status = self.command.run(&host).map_err(|error| status::message(&error))?;
        Ok(Reply { is_unexpected: status == Status::Unexpected, ..host.into_reply() })
    }
}

/// A caller has no `--help` to try.
fn without_usage(message: &str) -> String {
    let is_cause = |part: &&str| !part.starts_with("Usage:") && !part.starts_with("For more");
    let cause = message.split("\n\n").filter(is_cause).collect::<Vec<_>>().join("\n\n");
    status::message(&anyhow!(cause))
}

/// Reads a network file as every command does.
pub fn load(path: &Path, encoding: Option<Encoding>) -> Result<NetworkFile, String> {
    EncodingArgs { encoding }.read_network(path).map_err(|error| status::message(&error))
}

/// Writes a network file as `generate -o` does.
pub fn save(file: &NetworkFile, path: &Path, force: bool) -> Result<(), String> {
    let destination = DestinationArgs::file(path, force);
    let saved = destination.check(None).and_then(|()| destination.save(file));
    saved.map_err(|error| status::message(&error))
}
