//! The report on where the ways to two endstates part.

mod json;
mod text;

use std::io;

use seqclear_explore::Parting;
use seqclear_model::{BankId, Explainer, System};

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
    let take = |(state, explainer): &mut (_, Explainer), bank: BankId| {
        let to = system.targets(state, &[bank]).map_err(io::Error::other)?.remove(0);
        let from = state.rate(bank).clone();
        let why = explainer.step(bank, to.clone()).map_err(io::Error::other)?;
        system.announce(state, bank, to.clone());
        io::Result::Ok(Explained { bank, from, to, why })
    };
    let mut now = (system.initial_state(), Explainer::new(&system).map_err(io::Error::other)?);
    for &bank in parting.state.ordering.iter().flatten() {
        before(take(&mut now, bank)?);
    }
    let [first, second] = parting.ways.each_ref().map(|way| take(&mut now.clone(), way.steps[0]));
    Ok([first?, second?])
}
