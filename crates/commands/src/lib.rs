//! The commands of seqclear: arguments in, one call, a report out.
//!
//! A command's arguments are a struct. Clap fills it for the program, in [`main`], and keywords fill it
//! for the Python package, in [`call`]. Both therefore take the same flags, refuse the same input and
//! get the same answer. This crate is theirs, and any release may change it. Other programs use `seqclear-lib`.

#[macro_use]
mod keywords;

mod answer;
mod args;
pub mod call;
mod cluster;
mod commands;
mod host;
pub mod journal;
pub mod memory;
mod output;
mod status;
mod watch;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;
use log::Level;

pub use crate::answer::Form;
pub use crate::args::no_such_bank;
use crate::commands::Command;
use crate::host::Host;
pub use crate::host::Program;
pub use crate::keywords::Value;
use crate::memory::Held;
use crate::status::Status;
pub use crate::watch::{Progress, Watch};

/// Explores every order in which the banks of a financial network can announce defaults
#[derive(Parser)]
#[command(name = "seqclear", version, max_term_width = 100, after_help = after_help())]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Say on standard error which methods run, why, and at what cost; twice for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count, help_heading = "Log")]
    verbose: u8,
}

/// An installed program has no fixtures beside it, so its first example makes its own network.
fn after_help() -> String {
    format!("To try it: seqclear generate figure 7 | seqclear explore -\n\n{}", status::HELP)
}

/// Runs a command line, whose first word is the program's name, and returns the exit code.
///
/// It takes over the process: its signals, its allocator's settings and its environment. Call it
/// before any thread starts.
pub fn main(program: Program, words: Vec<OsString>) -> u8 {
    memory::prepare();
    let outcome = match Cli::try_parse_from(words) {
        Ok(cli) => {
            journal::start(match cli.verbose {
                0 => Level::Warn,
                1 => Level::Info,
                _ => Level::Debug,
            });
            cli.command.run(&Host {
                program,
                out: (&mut io::stdout() as &mut dyn Write).into(),
                watch: Watch::default(),
                stand_by: watch::terminal::stand_by,
                held: Held::default(),
                step_cost: 1,
            })
        }
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => output::written(help.print()).map(|()| Status::Answered),
    };
    outcome.unwrap_or_else(Status::report) as u8
}
