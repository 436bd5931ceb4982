//! Expectations for a reader: a line for each, and a witness for each failure.

use std::io::{self, Write};

use seqclear_explore::{Actual, Checked, Endstate, Verdict};
use seqclear_model::Expectation;

use super::{CheckedFile, tally};
use crate::Scenario;
use crate::explain::add_last_step;
use crate::explore::Detail;
use crate::text::names::{condition, printable};
use crate::text::numbers::{count, counted};
use crate::text::stop::explain;
use crate::text::{Page, UNCUT, witness};

/// Writes the lines of one file.
pub fn text(out: &mut dyn Write, file: &CheckedFile, detail: Detail) -> io::Result<()> {
    let (scenario, mut page) = (&file.scenario, Page::default());
    scenario.check_shocks()?;
    page.extend([format!("{} ({})", printable(&file.name), scenario.model)]);
    let lines = if detail == Detail::Screen { 1 } else { UNCUT };
    for (expectation, checked) in &file.results {
        let value = condition(&expectation.value());
        let claim = match expectation {
            Expectation::Fewest(n) | Expectation::Most(n) => {
                format!("{}: exactly {}", expectation.key(), counted(n, "default"))
            }
            _ => format!("{}: {value}", expectation.key()),
        };
        match (checked.holds, &checked.actual, checked.stop_reason) {
            (Some(true), ..) => page.field("  ok", &claim),
            (Some(false), Some(actual), _) => {
                page.field("  FAILS", &format!("{claim}, but {}", instead(expectation, actual)));
                witnesses(&mut page, scenario, checked, lines)?;
                if has_too_many(expectation, actual) && checked.endstates.len() > 1 {
                    page.field("", "Run seqclear race to see which announcement decides.");
                }
            }
            (.., Some(reason)) => {
                page.field("  unproven", &format!("{claim}; {}", explain(reason, scenario, &[])));
            }
            (.., None) => {
                page.field("  unproven", &format!("{claim}; skipped, as another expectation fails"))
            }
        }
    }
    page.note_cuts();
    page.write(out)
}

/// Writes the last line, which counts the expectations of all the files.
pub fn summary(out: &mut dyn Write, files: &[CheckedFile]) -> io::Result<()> {
    let [hold, fail, unproven] = tally(files);
    let (all, files) =
        (counted(hold + fail + unproven, "expectation"), counted(files.len(), "file"));
    let [hold, fail, unproven] = [hold, fail, unproven].map(count);
    writeln!(out, "\n{all} in {files}: {hold} ok, {fail} failed, {unproven} unproven.")
}

fn has_too_many(expectation: &Expectation, actual: &Actual) -> bool {
    use Actual::{AtLeast, Exactly};
    matches!((expectation, actual), (Expectation::Endstates(n), Exactly(all) | AtLeast(all)) if all > n)
}

/// What is so, in the words of both reports.
pub(super) fn instead(expectation: &Expectation, actual: &Actual) -> String {
    let (bound, number) = match actual {
        Actual::Verdict(Verdict::Never) if !matches!(expectation, Expectation::Stabilizes(_)) => {
            return "there is no endstate".to_owned();
        }
        Actual::Verdict(Verdict::Never) => return "no ordering ends".to_owned(),
        Actual::Verdict(Verdict::Sometimes) => {
            return "some orderings end and others do not".to_owned();
        }
        Actual::Verdict(verdict) => return format!("it {verdict} stabilizes"),
        Actual::SomeEnd => return "some ordering ends".to_owned(),
        Actual::SomeGoOn => return "some ordering goes on for ever".to_owned(),
        Actual::Reachable(true) => return "it can hold".to_owned(),
        Actual::Reachable(false) => return "it holds in no reachable state".to_owned(),
        Actual::Exactly(number) => ("", count(number)),
        Actual::AtLeast(number) => ("at least ", count(number)),
        Actual::AtMost(number) => ("at most ", count(number)),
    };
    match expectation {
        Expectation::Endstates(_) => format!("it has {bound}{number}"),
        Expectation::Fewest(_) => format!("the best endstate has {bound}{number}"),
        _ => format!("the worst endstate has {bound}{number}"),
    }
}

fn witnesses(
    page: &mut Page,
    scenario: &Scenario,
    checked: &Checked,
    lines: usize,
) -> io::Result<()> {
    let network = &scenario.network;
    for endstate in &checked.endstates {
        // Two endstates of a large gadget begin alike.
        let other = checked.endstates.iter().find(|other| *other != endstate && lines != UNCUT);
        let is_exact = |end: &Endstate| !end.defaults.is_enclosed();
        match other.filter(|other| is_exact(endstate) && is_exact(other)) {
            Some(other) => {
                let lead = format!(
                    "one has {}, and differs in ",
                    counted(endstate.defaults.len(), "default")
                );
                page.list("", &lead, witness::differences(scenario, endstate, other), lines);
            }
            None => witness::defaults(page, scenario, ("", ""), endstate, lines),
        }
        witness::path(page, network, endstate.ordering.as_deref(), lines);
    }
    if let Some(state) = &checked.state {
        witness::arrival(page, scenario, "", state, [lines; 2]);
        add_last_step(page, scenario, "", state, lines.max(2))?;
    }
    if let Some(looping) = &checked.looping {
        witness::one_loop(page, network, ("", "loop, "), looping, lines);
    }
    if let Some(endless) = &checked.endless {
        witness::endless(page, network, ("", "endless "), endless, lines);
    }
    Ok(())
}
