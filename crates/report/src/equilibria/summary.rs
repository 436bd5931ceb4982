//! What was established about the equilibria, in sentences.

use std::collections::BTreeSet;

use seqclear_explore::StopReason;
use seqclear_explore::equilibria::Equilibria;

use crate::Scenario;
use crate::text::numbers::{count, counted};
use crate::text::stop::explain;

pub(super) const UNDECIDED: &str = "The search is incomplete";

/// A count with the noun's singular or its plural.
fn with_noun(number: String, [one, many]: [&str; 2]) -> String {
    format!("{number} {}", if number == "1" { one } else { many })
}

pub(super) fn answer(found: &Equilibria) -> String {
    let (all, at_least) = (&found.points + &found.continua, !found.is_exhaustive());
    if all.bits() == 0 {
        let none = if at_least {
            "No exact equilibrium was found."
        } else {
            "The network has no equilibrium."
        };
        return none.to_owned();
    }
    let mut parts = Vec::new();
    if found.continua.bits() > 0 {
        parts.push(with_noun(count(&found.continua), ["continuum", "continua"]) + " of equilibria");
    }
    if found.points.bits() > 0 {
        let points = with_noun(count(&found.points), ["equilibrium", "equilibria"]);
        parts.push(if parts.is_empty() { points } else { points.replacen(' ', " other ", 1) });
    }
    let (parts, reach) = (parts.join(" and "), reachable(found));
    match at_least {
        true => format!("The search found {parts}{reach}."),
        false => format!("The network has {parts}{reach}."),
    }
}

/// Nothing unless the list has every equilibrium that was found, and every endstate among them.
fn reachable(found: &Equilibria) -> String {
    let marks = || found.listed.iter().map(|entry| &entry.reach);
    let listed = &found.points + &found.continua == found.listed.len().into();
    if !listed || marks().any(|reach| reach.more != Some(false)) {
        return String::new();
    }
    let endstates = marks().flat_map(|reach| &reach.endstates);
    let reached = BTreeSet::from_iter(endstates.map(|endstate| endstate.defaults.exact())).len();
    let (single, noun) = match found.continua.bits() {
        0 => (found.listed.len() == 1, ["is", "are"]),
        _ => (false, ["point is", "points are"]),
    };
    match reached {
        0 if single => ", which is not reachable".to_owned(),
        0 => ", of which none is reachable".to_owned(),
        _ if single => ", which is reachable".to_owned(),
        _ => format!(", of which {} reachable", with_noun(count(reached), noun)),
    }
}

/// Why the answer is not the whole truth.
pub(super) fn caveats(found: &Equilibria, scenario: &Scenario) -> Vec<String> {
    let mut caveats = Vec::new();
    if found.unsolved_count > 0 {
        let cases = counted(found.unsolved_count, "non-linear case");
        caveats.push(format!("The list is incomplete: {cases}, unsolved, may hold equilibria."));
    }
    let what = if found.all_tried { UNDECIDED } else { "Some default sets were not tried" };
    caveats.extend(found.stop_reason.map(|reason| stop(what, reason, scenario)));
    caveats
}

pub(super) fn stop(what: &str, reason: StopReason, scenario: &Scenario) -> String {
    // Rounded rates end elsewhere, so the usual advice on convergence would not help.
    match reason {
        StopReason::Converging => format!("{what}: some rates converge without end."),
        StopReason::NumberSize => {
            format!("{what}: a rate's fraction grew too long. Try a higher --max-bits.")
        }
        _ => format!("{what}: {}", explain(reason, scenario, &[])),
    }
}
