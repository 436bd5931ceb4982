//! The `seqclear` program: arguments in, one call, a report out.

mod args;
mod cluster;
mod commands;
mod memory;
mod output;
mod status;
mod verbose;
mod watch;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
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

fn main() -> ExitCode {
    memory::prepare();
    let outcome = match Cli::try_parse() {
        Ok(cli) => {
            verbose::start(cli.verbose);
            cli.command.run()
        }
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => output::written(help.print()).map(|()| Status::Answered),
    };
    outcome.unwrap_or_else(|error| Status::report(&error)).into()
}
