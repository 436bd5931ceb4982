//! Renders seqclear's results as text, JSON, CSV, DOT, SVG or HTML.
//!
//! Each report is a module with one function for each format. They compute no result of their own,
//! and write to whatever they are given.

pub mod banks;
pub mod draw;
pub mod equilibria;
pub mod explore;
pub mod import;
pub mod optimize;
pub mod outcomes;
pub mod replay;
pub mod simulate;
pub mod strategy;
pub mod sweep;

mod csv;
mod dot;
mod html;
mod json;
mod picture;
mod scenario;
mod text;

pub use scenario::{Scenario, Setup};
pub use seqclear_explore::Shock;
