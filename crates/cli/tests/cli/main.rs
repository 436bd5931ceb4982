//! Drives the real program, as a user or a script does. One binary, so that it links once.

mod arguments;
#[cfg(unix)]
mod docs;
mod dot;
mod explore;
mod generate;
mod limits;
mod process;
mod replay;
mod simulate;
mod support;
