//! The report on one network in many scenarios.
//!
//! Its [`Scenario`] holds the losses and the shocks that all the rows share.

mod answer;
mod bearers;
mod chart;
mod columns;
pub(crate) mod csv;
mod html;
mod json;
mod marks;
mod rows;
mod text;

use std::ops::RangeInclusive;

use seqclear_explore::{Split, StopReason, Sweep, SweepRow};
use seqclear_model::Number;

use crate::Scenario;
use crate::text::accounts::equity_after;
pub use csv::csv;
pub use html::html;
pub use json::json;
pub use text::text;

/// A row that was never started was stopped by whatever stopped the sweep.
fn stop_reason(swept: &Sweep, row: &SweepRow) -> Option<StopReason> {
    row.summary.as_ref().map_or(swept.stop_reason, |summary| summary.stop_reason)
}

/// That of all banks together. None stands for infinity.
struct Equity {
    before: Option<Number>,
}

impl Equity {
    fn new(scenario: &Scenario) -> Self {
        Self { before: scenario.impact().equity_before() }
    }

    fn after(&self, split: &Split) -> Option<RangeInclusive<Number>> {
        self.before.as_ref().map(|before| equity_after(before, split))
    }
}
