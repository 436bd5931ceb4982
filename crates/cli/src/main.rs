//! The `seqclear` program.

use std::env;
use std::process::ExitCode;

use seqclear_commands::Program;

fn main() -> ExitCode {
    seqclear_commands::main(Program::Executable, env::args_os().collect()).into()
}
