//! The report on where the ways to two endstates or outcomes part.

mod json;
mod text;

use std::io;

use seqclear_explore::{Parting, Witness};
use seqclear_model::{BankId, Explainer, System};

use crate::Scenario;
use crate::explain::{Explained, LastStep};
pub use json::json;
pub use text::text;

/// Returns the two announcements at the parting. If its rates are exact, it first hands on each step
/// up to there.
fn announcements(
    scenario: &Scenario,
    parting: &Parting,
    mut before: impl FnMut(Explained),
) -> io::Result<[Option<LastStep>; 2]> {
    let ordering = parting.state.ordering.as_deref().unwrap_or_default();
    if parting.state.defaults.is_enclosed() {
        let last = |side: usize| {
            LastStep::of(scenario, &[ordering, &parting.ways[side].steps[..1]].concat())
        };
        return Ok([last(0)?, last(1)?]);
    }
    let system = System::new(&scenario.network, scenario.model.clone());
    let mut explainer = Explainer::new(&system).map_err(io::Error::other)?;
    for &bank in ordering {
        before(Explained::take(&mut explainer, bank)?);
    }
    let [first, second] =
        parting.ways.each_ref().map(|way| Explained::take(&mut explainer.clone(), way.steps[0]));
    Ok([first?, second?].map(|step| Some(LastStep::Exact(step))))
}

/// The banks that default in one outcome, and not in the other.
fn only_in(own: &Witness, other: &Witness) -> Vec<BankId> {
    own.banks.iter().copied().filter(|bank| other.banks.binary_search(bank).is_err()).collect()
}
