//! A race for a reader.

use std::io::{self, Write};

use seqclear_explore::{OutcomeKind, Parting, Race, StopReason, Witness};

use super::{announcements, only_in};
use crate::Scenario;
use crate::explain::{LastStep, Story, label};
use crate::explore::Detail;
use crate::text::money::note_terms;
use crate::text::names::{name, names};
use crate::text::numbers::{count, counted};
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
            StopReason::Inconclusive if found.outcomes.is_some() => match found.parting {
                Some(_) => "no state is proven to be a last one.",
                None => "no way to two such outcomes was found. Try a higher --proof-states.",
            },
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
    if let Some(parting) = &found.parting {
        note_terms(&mut page, &scenario.network);
        page = with_parting(page, scenario, found, parting, detail)?;
    } else {
        for end in found.endstates.iter().flatten() {
            witness::defaults(&mut page, scenario, ("Endstate", ""), end, lines);
            witness::path(&mut page, &scenario.network, end.ordering.as_deref(), lines);
        }
        for Witness { banks, ordering, .. } in found.outcomes.iter().flatten().flatten() {
            page.list(
                "Outcome",
                &witness::lead(banks.len()),
                names(&scenario.network, banks),
                lines,
            );
            witness::path(&mut page, &scenario.network, ordering.as_deref(), lines);
        }
    }
    page.note_cuts();
    page.write(out)
}

fn answer(scenario: &Scenario, found: &Race) -> String {
    let is_complete = found.stop_reason.is_none();
    let Some(Parting { ways, is_last, .. }) = &found.parting else {
        return match found.endstates.iter().flatten().count() {
            _ if !is_complete => "It is unknown whether there is a race.",
            _ if found.outcomes.is_some() => "There is no race between outcomes, as the same banks default whatever the order.",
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
    let race = match (ways.each_ref().map(|way| way.is_decisive), is_last) {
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
        (sides, _) if first == second || found.outcomes.is_some() && sides == [Some(false); 2] => {
            let ends = if found.outcomes.is_some() { "outcomes" } else { "endstates" };
            format!("Both {ends} can be reached from this state.")
        }
        _ => format!("{first} and {second} seem to race, but the outcome may be decided later."),
    };
    let Some([Some(one), Some(other)]) = &found.outcomes else { return race };
    let (one, other) = (counted(one.banks.len(), "default"), count(other.banks.len()));
    format!("{race} One way leads to {one}, and the other to {other}.")
}

fn against_a_loop(bank: &str) -> String {
    format!("{bank} races with a loop: the outcome depends on when the loop is left.")
}

fn with_parting(
    mut page: Page,
    scenario: &Scenario,
    found: &Race,
    parting: &Parting,
    detail: Detail,
) -> io::Result<Page> {
    let (network, is_full) = (&scenario.network, detail != Detail::Screen);
    let lines = if is_full { UNCUT } else { 1 };
    match parting.state.ordering.as_deref().unwrap_or_default() {
        [] => page.field("Race", "at the start"),
        steps if found.outcomes.is_some() => {
            let lead = format!("after {}: ", counted(steps.len(), "step"));
            page.list("Race", &lead, names(network, steps), lines)
        }
        steps => page.list("Race", "after ", names(network, steps), lines),
    }
    // The steps of a market need every line of a screen.
    if is_full || found.outcomes.is_none() {
        page.blank();
    }
    let (mut story, mut steps) = (Story::default(), 0);
    let two = announcements(scenario, parting, |step| {
        steps += 1;
        if is_full {
            step.add_to(&mut page, scenario, &label(steps), UNCUT)
        } else {
            story.push(step)
        }
    })?;
    let finish = |page: &mut Page, causes| {
        for (side, label) in ["Either", "Or"].into_iter().enumerate() {
            let (bank, rest) = (parting.ways[side].steps[0], &parting.ways[side].steps[1..]);
            match &two[side] {
                Some(step) => step.add_to(page, scenario, label, causes),
                None => page.field(label, &format!("{} announces", name(network, bank))),
            }
            if let (Some(own), Some(other)) = (&found.endstates[side], &found.endstates[1 - side]) {
                let lead = match rest.len() {
                    0 => "Endstate: ".to_owned(),
                    more => format!("Endstate, {} later: ", counted(more, "step")),
                };
                page.list("", &lead, witness::differences(scenario, own, other), lines);
            }
            let outcomes =
                found.outcomes.as_ref().and_then(|it| it[side].as_ref().zip(it[1 - side].as_ref()));
            if let Some((own, other)) = outcomes {
                let when = if own.kind == OutcomeKind::Loop { "In a loop" } else { "In the end" };
                let all = format!("{when} {}", counted(own.banks.len(), "default"));
                match &only_in(own, other)[..] {
                    [] => page.field("", &format!("{all}, none only here")),
                    only => {
                        page.list("", &format!("{all}, only here: "), names(network, only), lines)
                    }
                }
            }
            if is_full && !rest.is_empty() {
                witness::path(page, network, Some(rest), UNCUT);
            }
            if let Some(cycle) =
                outcomes.and_then(|(own, _)| own.cycle.as_ref()).filter(|_| is_full)
            {
                page.list("", "then in turns ", names(network, &cycle.turns), UNCUT);
            }
        }
        page.note_cuts();
    };
    if is_full {
        finish(&mut page, UNCUT);
        return Ok(page);
    }
    let explained = two.iter().filter_map(|step| match step {
        Some(LastStep::Exact(step)) => Some(&step.why),
        _ => None,
    });
    let explained = Vec::from_iter(explained);
    let with = |causes| story.fitted(&page, scenario, &explained, |page| finish(page, causes));
    // The causes in a market are long, so a screen may hold fewer.
    let fewest = if found.outcomes.is_some() { 1 } else { CAUSES };
    Ok((fewest + 1..=CAUSES).rev().map(with).find(Page::fits).unwrap_or_else(|| with(fewest)))
}
