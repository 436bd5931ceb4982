//! Renders seqclear's results as text, JSON or DOT.
//!
//! Each report is a module with one function for each format. They compute no result of their own,
//! and write to whatever they are given.

pub mod explore;
pub mod optimize;
pub mod replay;
pub mod simulate;
pub mod strategy;

mod json;
mod scenario;
mod text;

pub use scenario::{Scenario, Shock};
