//! The report on one given ordering.
//!
//! Both formats take the number of steps that were asked for, and say so if the replay has fewer.

mod json;
mod text;

use std::io::{self, Write};

use seqclear_explore::Sequel;
use seqclear_model::Replay;

use crate::Scenario;
pub use json::json_with_sequel;
pub use text::text_with_sequel;

/// Writes the replay as one JSON object, with every number exact.
pub fn json(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    asked: usize,
) -> io::Result<()> {
    json_with_sequel(out, scenario, replay, &Sequel::none(replay), asked)
}

/// Writes where the ordering ends, each step with its bank's position, and every bank's at the end.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    asked: usize,
) -> io::Result<()> {
    text_with_sequel(out, scenario, replay, &Sequel::none(replay), asked)
}
