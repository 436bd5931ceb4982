//! The report on where the ways to two endstates part.

mod json;
mod text;

use std::io;

use seqclear_explore::Parting;
use seqclear_model::{Explainer, System};

use crate::Scenario;
use crate::explain::Explained;
pub use json::json;
pub use text::text;

/// Hands on each step up to the parting, and returns the two announcements there.
fn announcements(
    scenario: &Scenario,
    parting: &Parting,
    mut before: impl FnMut(Explained),
) -> io::Result<[Explained; 2]> {
    let system = System::new(&scenario.network, scenario.model.clone());
    let mut explainer = Explainer::new(&system).map_err(io::Error::other)?;
    for &bank in parting.state.ordering.iter().flatten() {
        before(Explained::take(&mut explainer, bank)?);
    }
    let [first, second] =
        parting.ways.each_ref().map(|way| Explained::take(&mut explainer.clone(), way.steps[0]));
    Ok([first?, second?])
}
