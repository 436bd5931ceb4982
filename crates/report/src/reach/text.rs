//! The answer on a condition, for a reader.

use std::io::{self, Write};

use seqclear_explore::{Reach, ReachMethod};

use crate::Scenario;
use crate::explain::add_last_step;
use crate::explore::Detail;
use crate::text::names::condition as one_line;
use crate::text::numbers::counted;
use crate::text::stop::{explain, precision};
use crate::text::{Page, UNCUT, witness};

/// Writes the answer in a sentence, then the witness or the kind of proof. `condition` is how it was
/// written.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    condition: &str,
    found: &Reach,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let mut page = Page::default();
    page.paragraph(&answer(found));
    if let Some(reason) = found.stop_reason {
        let why = explain(reason, scenario, precision(reason, scenario).as_slice());
        page.paragraph(&format!("The search is incomplete: {why}"));
    }
    page.blank();
    page.scenario(scenario);
    page.field("Condition", &one_line(condition));
    if let Some(state) = &found.witness {
        let lines = if detail == Detail::Screen { [2, 3] } else { [UNCUT; 2] };
        witness::arrival(&mut page, scenario, "State", state, lines);
        add_last_step(&mut page, scenario, "Last step", state, lines[0])?;
    }
    let states = counted(found.states, "state");
    match found.method {
        ReachMethod::Bounds => page.field("Search", "none: bounds on the rates rule it out"),
        ReachMethod::Sample => page.field("Search", "none: a random ordering got there"),
        ReachMethod::Symbolic => page.field("Search", "symbolic: the reachable states as one set"),
        method => page.search(&states, method == ReachMethod::Reduced),
    }
    page.note_cuts();
    page.write(out)
}

fn answer(found: &Reach) -> String {
    let steps = found.witness.as_ref().map(|state| state.ordering.as_ref().map(Vec::len));
    match steps {
        _ if found.stop_reason.is_some() => "It is unknown whether the condition can hold.".into(),
        None => "No: the condition holds in no reachable state.".into(),
        Some(Some(0)) => "Yes: the condition holds from the start.".into(),
        Some(None) => "Yes: the condition can hold.".into(),
        Some(Some(steps)) => {
            let least = if found.is_shortest() { ", and no sooner" } else { "" };
            format!("Yes: the condition can hold after {}{least}.", counted(steps, "step"))
        }
    }
}
