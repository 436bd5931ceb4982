//! A command that runs inside another program, which owns the process.
//!
//! A call reads its networks from memory, and leaves its report there. It installs no signal handler,
//! never ends the process, and counts only the memory that it adds. Each error here is the program's
//! message, without `error: `.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, bail};
use clap::CommandFactory;
use seqclear_explore::Monitor;
use seqclear_formats::{Encoding, NetworkFile};

use crate::Cli;
use crate::answer::{Answer, Form};
use crate::args::{DestinationArgs, EncodingArgs};
use crate::commands::{Question, draw, generate, import};
use crate::host::{Host, Program};
use crate::keywords::{Fill, Keywords, Value};
use crate::memory::Held;
use crate::status::{Status, message};
use crate::watch::{Gauge, Watch};

/// What Python takes for each byte of JSON, with the text itself and its copy.
const OBJECT_BYTES: u64 = 8;

/// What a command has left.
#[derive(Default)]
pub struct Reply {
    /// Its report.
    pub printed: Vec<u8>,
    /// The network that it made.
    pub network: Option<Arc<NetworkFile>>,
    answer: Option<Answer>,
}

impl Reply {
    /// Whether the program would exit 1, as an expectation fails.
    pub fn is_unexpected(&self) -> bool {
        self.answer.as_ref().is_some_and(|answer| answer.status == Status::Unexpected)
    }

    /// The answer in another form. A page or a table may take seconds, which `watch` can cut short.
    pub fn render(&self, form: Form, watch: &Watch) -> Result<Vec<u8>, String> {
        let (mut out, monitor) = (Vec::new(), Monitor::default());
        let render = || match &self.answer {
            Some(answer) => (answer.render)(&mut out, form, &monitor),
            None => form.lacking(),
        };
        watch.run(&monitor, Gauge::LINES, render).and_then(|it| Ok(it?)).map_err(message)?;
        Ok(out)
    }
}

/// Runs a command, such as `explore` or `generate chain`, to its end or until `watch` stops it.
pub fn call(
    name: &str,
    mut values: BTreeMap<String, Value>,
    program: Program,
    watch: &Watch,
) -> Result<Reply, String> {
    let mut reply = Reply::default();
    let run = || {
        match name.split_once(' ') {
            Some(("generate", _)) => {
                let args: generate::Args = fill(name, values)?;
                reply.network = Some(args.network()?.into());
            }
            None if name == "import" => {
                let args: import::Args = fill(name, values)?;
                reply.network = Some(args.network_with_warnings(&mut reply.printed)?.into());
            }
            _ => {
                let host = Host {
                    program,
                    out: (&mut reply.printed as &mut dyn std::io::Write).into(),
                    watch: watch.clone(),
                    stand_by: |_| Ok(()),
                    held: Held::now(),
                    step_cost: OBJECT_BYTES,
                };
                if name == "draw" {
                    // The program goes by the name of its output, and a call has none.
                    let is_svg = !matches!(values.remove("dot"), Some(Value::Truth(true)));
                    let mut picture = Vec::new();
                    draw::draw(&mut picture, &fill(name, values)?, is_svg, &host)?;
                    reply.printed = picture;
                } else {
                    reply.answer = Some(fill::<Question>(name, values)?.answer(&host)?);
                }
            }
        }
        Ok(())
    };
    run().map_err(message)?;
    Ok(reply)
}

fn fill<T: Fill>(name: &str, values: BTreeMap<String, Value>) -> Result<T> {
    // Building it takes longer than a small search.
    static CLI: OnceLock<clap::Command> = OnceLock::new();
    let cli = CLI.get_or_init(|| {
        let mut cli = Cli::command().disable_help_subcommand(true);
        cli.build();
        cli
    });
    let command = name.split(' ').try_fold(cli, clap::Command::find_subcommand);
    let mut keywords = Keywords { command: command.context("there is no such command")?, values };
    let args = T::fill(&mut keywords, name)?;
    if let Some(key) = keywords.values.keys().next() {
        bail!("{name} has no argument {key:?}");
    }
    Ok(args)
}

/// Reads a network file as every command does.
pub fn load(path: &Path, encoding: Option<Encoding>) -> Result<NetworkFile, String> {
    EncodingArgs { encoding }.read_network(path).map_err(message)
}

/// Writes a network file as `generate -o` does.
pub fn save(file: &NetworkFile, path: &Path, force: bool) -> Result<(), String> {
    let destination = DestinationArgs::file(path, force);
    destination.check(None).and_then(|()| destination.save(file)).map_err(message)
}
