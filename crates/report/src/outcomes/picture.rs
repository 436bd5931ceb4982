//! The network of a scenario, with each bank's fate.

use std::io::{self, Write};

use seqclear_explore::Outcomes;

use super::answer::answer;
use super::words::{stop, worst_first};
use crate::Scenario;
use crate::draw::fates::Fates;
use crate::draw::{Ends, dot_with, svg_with};
use crate::html::settings;

/// Writes the scenario's network as an SVG file, with each bank's fate. One that is too large to read
/// is cut down, and the caption names the banks that are left out.
pub fn svg(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Outcomes,
    ends: Ends,
) -> io::Result<()> {
    scenario.check_shocks()?;
    svg_with(out, &scenario.network, ends, Some(&fates(scenario, found)))
}

/// Writes the same for Graphviz, however large it is.
pub fn dot(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Outcomes,
    ends: Ends,
) -> io::Result<()> {
    scenario.check_shocks()?;
    dot_with(out, &scenario.network, ends, Some(&fates(scenario, found)))
}

fn fates(scenario: &Scenario, found: &Outcomes) -> Fates {
    let network = &scenario.network;
    let banks = worst_first(found, network.bank_ids());
    let mut fates = Fates::new(scenario, found, &scenario.impact(), banks);
    let headline = &mut fates.headline;
    headline.extend(answer(network, found));
    headline.extend(stop(scenario, found));
    for (label, value) in settings(scenario) {
        headline.extend(format!("{label}: {value}").lines().map(str::to_owned));
    }
    fates
}
