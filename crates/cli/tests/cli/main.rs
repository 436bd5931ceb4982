//! Drives the real program, as a user or a script does. One binary, so that it links once.

mod accounts;
mod advice;
mod answers;
mod arguments;
mod board;
mod check;
#[cfg(unix)]
mod checkpoint;
mod cluster;
mod csv;
mod dot;
mod draw;
mod equilibria;
mod explain;
mod explore;
mod generate;
mod html;
mod import;
mod limits;
#[cfg(target_os = "linux")]
mod long_run;
mod losses;
mod memory;
mod mutated;
mod one_solver;
mod optimize;
mod outcomes;
mod pitfalls;
mod process;
mod proofs;
mod race;
mod reach;
mod replacing;
mod replay;
mod seeds;
#[cfg(target_os = "linux")]
mod signals;
mod simulate;
mod strategy;
mod support;
mod sweep;
mod sweep_tables;
mod symbolic;
mod tables;
mod verbose;
