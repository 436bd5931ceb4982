//! Renders seqclear's results as text, JSON, CSV, DOT, SVG or HTML.
//!
//! Each report is a module with one function for each format. They compute no result of their own,
//! and write to whatever they are given.
//!
//! A watched bank, or a shock that a report mentions, has to be one of the [`Scenario`]'s network.
//! Otherwise the error is [`InvalidInput`](std::io::ErrorKind::InvalidInput), and nothing is written.
//!
//! # Panics
//!
//! A report may panic on a result that was found for another network than the scenario's.

pub mod banks;
pub mod check;
pub mod draw;
pub mod equilibria;
pub mod explore;
pub mod import;
pub mod optimize;
mod outcome_json;
pub mod outcomes;
pub mod race;
pub mod reach;
pub mod replay;
pub mod simulate;
pub mod strategy;
pub mod sweep;

mod csv;
mod dot;
mod explain;
mod html;
mod json;
mod picture;
mod recognise;
mod scenario;
mod text;

#[doc(hidden)]
pub use recognise::is_report;
pub use scenario::{Scenario, Setup};
