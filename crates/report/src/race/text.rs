//! A race for a reader.

use std::io::{self, Write};

use seqclear_explore::{Endstate, Parting, Race, StopReason};

use super::announcements;
use crate::Scenario;
use crate::explain::{Story, label};
use crate::explore::Detail;
use crate::text::names::{name, names};
use crate::text::numbers::counted;
use crate::text::stop::explain;
use crate::text::{Page, UNCUT, witness};

/// The causes that a screen shows of each of the two announcements.
const CAUSES: usize = 3;

/// Writes who races in a sentence, then the steps that led there and the two announcements.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Race,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let mut page = Page::default();
    page.paragraph(&answer(scenario, found));
    if let Some(reason) = found.stop_reason {
        let why = match reason {
            StopReason::Inconclusive => {
                "no state is proven to be a last one. Try a higher --proof-states."
            }
            _ => &explain(reason, scenario, &[]),
        };
        page.paragraph(&format!("The search is incomplete: {why}"));
    }
    page.blank();
    page.scenario(scenario);
    let lines = if detail == Detail::Screen { 3 } else { UNCUT };
    match (&found.parting, &found.endstates) {
        (Some(parting), [Some(first), Some(second)]) => {
            page = with_parting(page, scenario, parting, [first, second], detail)?;
        }
        (_, ends) => ends.iter().flatten().for_each(|end| {
            witness::defaults(&mut page, scenario, ("Endstate", ""), end, lines);
            witness::path(&mut page, &scenario.network, end.ordering.as_deref(), lines);
        }),
    }
    page.note_cuts();
    page.write(out)
}

fn answer(scenario: &Scenario, found: &Race) -> String {
    let is_complete = found.stop_reason.is_none();
    let Some(Parting { ways, is_last, .. }) = &found.parting else {
        return match found.endstates.iter().flatten().count() {
            _ if !is_complete => "It is unknown whether there is a race.",
            0 => {
                "There is no race between endstates, as no ordering reaches one of those compared. \
                 If the rates only converge, the order may still decide who defaults, which seqclear \
                 outcomes tells."
            }
            _ => {
                "There is no race between endstates, as only one of those compared is reachable. \
                 seqclear explore tells whether every ordering ends."
            }
        }
        .to_owned();
    };
    let [first, second] = ways.each_ref().map(|way| name(&scenario.network, way.steps[0]));
    match (ways.each_ref().map(|way| way.is_decisive), is_last) {
        ([Some(true), Some(true)], Some(false)) => {
            format!(
                "{first} and {second} race: the first to announce decides. Others can put it off."
            )
        }
        ([Some(true), Some(true)], _) => {
            format!("{first} and {second} race: the first to announce decides.")
        }
        ([Some(true), Some(false)], _) if is_complete => against_a_loop(&first),
        ([Some(false), Some(true)], _) if is_complete => against_a_loop(&second),
        _ if first == second => "Both endstates can be reached from this state.".to_owned(),
        _ => format!("{first} and {second} seem to race, but the outcome may be decided later."),
    }
}

fn against_a_loop(bank: &str) -> String {
    format!("{bank} races with a loop: the outcome depends on when the loop is left.")
}

fn with_parting(
    mut page: Page,
    scenario: &Scenario,
    parting: &Parting,
    ends: [&Endstate; 2],
    detail: Detail,
) -> io::Result<Page> {
    let (network, is_full) = (&scenario.network, detail != Detail::Screen);
    let (lines, causes) = if is_full { (UNCUT, UNCUT) } else { (1, CAUSES) };
    match parting.state.ordering.as_deref().unwrap_or_default() {
        [] => page.field("Race", "at the start"),
        steps => page.list("Race", "after ", names(network, steps), lines),
    }
    page.blank();
    let (mut story, mut steps) = (Story::default(), 0);
    let two = announcements(scenario, parting, |step| {
        steps += 1;
        if is_full {
            step.add_to(&mut page, scenario, &label(steps), UNCUT)
        } else {
            story.push(step)
        }
    })?;
    let finish = |page: &mut Page| {
        for (side, label) in ["Either", "Or"].into_iter().enumerate() {
            two[side].add_to(page, scenario, label, causes);
            let (own, rest) = (
                witness::differences(scenario, ends[side], ends[1 - side]),
                &parting.ways[side].steps[1..],
            );
            let lead = match rest.len() {
                0 => "Endstate: ".to_owned(),
                more => format!("Endstate, {} later: ", counted(more, "step")),
            };
            page.list("", &lead, own, lines);
            if is_full && !rest.is_empty() {
                witness::path(page, network, Some(rest), UNCUT);
            }
        }
        page.note_cuts();
    };
    if is_full {
        finish(&mut page);
        return Ok(page);
    }
    Ok(story.fitted(&page, scenario, &two.each_ref().map(|step| &step.why), finish))
}
