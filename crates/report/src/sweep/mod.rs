//! The report on one network under many shocks.
//!
//! Its [`Scenario`](crate::Scenario) holds the shocks that all the rows share.

mod answer;
mod chart;
pub(crate) mod csv;
mod html;
mod json;
mod marks;
mod text;

use seqclear_explore::{StopReason, Sweep, SweepRow};

pub use csv::csv;
pub use html::html;
pub use json::json;
pub use text::text;

/// A row that was never started was stopped by whatever stopped the sweep.
fn stop_reason(swept: &Sweep, row: &SweepRow) -> Option<StopReason> {
    row.summary.as_ref().map_or(swept.stop_reason, |summary| summary.stop_reason)
}
