//! The report on one given ordering.
//!
//! Each format takes the number of steps that were asked for, and says so if fewer were taken.

mod json;
mod text;

use std::io::{self, Write};
use std::ops::ControlFlow;

use seqclear_explore::{Playback, PlayedStep, StopReason};
use seqclear_model::Replay;

use crate::Scenario;
pub use json::stream_json;
pub use text::stream_text;

/// Writes the replay as one JSON object, with every number exact.
pub fn json(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    asked: usize,
) -> io::Result<()> {
    stream_json(out, scenario, &Playback::of(replay), asked).map(drop)
}

/// Writes where the ordering ends, each step with its bank's position, and every bank's at the end.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    asked: usize,
) -> io::Result<()> {
    stream_text(out, scenario, &Playback::of(replay), asked).map(drop)
}

/// Writes each step, up to the first error. Returns the limit that cut the steps short.
fn each_step<E>(
    played: &Playback,
    mut write: impl FnMut(PlayedStep) -> Result<(), E>,
) -> Result<Option<StopReason>, E> {
    let mut written = Ok(());
    let cut = played.show(|step| {
        written = write(step);
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written.map(|()| cut)
}
