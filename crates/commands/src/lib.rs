//! The commands of seqclear: arguments in, one call, a report out.
//!
//! The program runs them through [`main`], and the Python package through [`call`]. Both therefore
//! take the same flags, refuse the same input and give the same reports. This crate is theirs, and
//! any release may change it. Other programs use `seqclear-lib`.

mod args;
pub mod call;
mod cluster;
mod commands;
mod host;
mod memory;
mod output;
mod status;
mod verbose;
mod watch;

use std::ffi::OsString;

use clap::Parser;

use crate::commands::Command;
use crate::host::Host;
pub use crate::host::Program;
use crate::status::Status;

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
    let outcome = match Cli::try_parse_from(&words) {
        Ok(cli) => {
            verbose::start(cli.verbose);
            cli.command.run(&Host::terminal(program, words))
        }
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => output::written(help.print()).map(|()| Status::Answered),
    };
    outcome.unwrap_or_else(|error| Status::report(&error)) as u8
}
