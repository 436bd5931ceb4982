//! A replay for a reader who asks why each step happened.

use std::io::{self, Write};

use seqclear_explore::{Playback, PlayedStep, StopReason};
use seqclear_model::{Explanation, Step};

use super::text::with_steps;
use super::{Cut, each_step};
use crate::Scenario;
use crate::explain::{Explained, Story, enclosed_headline, label};
use crate::explore::Detail;
use crate::text::money::note_terms;
use crate::text::names::{name, names};
use crate::text::numbers::{count, counted};
use crate::text::stop::explain;
use crate::text::{Page, UNCUT};

/// The causes of a step that are shown unless all are asked for.
const CAUSES: usize = 6;
const TOO_LONG: &str = "Steps whose rates are too long for exact numbers have no explanation.";

/// As [`stream_text`](super::stream_text), with why each step happened.
pub fn explained_text(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    asked: usize,
    detail: Detail,
) -> io::Result<Option<StopReason>> {
    with_steps(out, scenario, played, asked, |out, page| {
        let listed = every_step(out, page, scenario, played, detail)?;
        page.note_cuts();
        Ok(listed)
    })
}

/// Writes the steps that led to one bank's last, which are those that were `played`. A screen has
/// the nearest causes.
pub fn cut_text(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    cut: &Cut,
    detail: Detail,
) -> io::Result<Option<StopReason>> {
    scenario.check_shocks().and(scenario.check_banks(cut.banks()))?;
    let (network, mut page) = (&scenario.network, Page::default());
    let (bank, last) = (name(network, cut.bank), cut.kept.last().map_or(0, |at| at + 1));
    let earlier = cut.kept.len().saturating_sub(1);
    let needs =
        if earlier == 0 { "no other step".to_owned() } else { counted(earlier, "earlier step") };
    let (last, whole) = (count(last), count(cut.whole));
    page.paragraph(&format!(
        "{bank} last announces in step {last} of {whole}. That needs {needs}."
    ));
    if cut.kept.last().is_some_and(|&last| last > earlier) {
        page.paragraph("The others are left out, and the steps below are numbered anew.");
    }
    page.blank();
    page.scenario(scenario);
    let lines = if detail == Detail::Screen { 2 } else { UNCUT };
    page.list("Ordering", "", names(network, &cut.ordering), lines);

    note_terms(&mut page, network);

    let reached = played.reached();
    let is_exact = reached.exact_steps == cut.ordering.len();
    let stop = if detail == Detail::Screen && is_exact {
        let mut story = Story::default();
        let stop = each_step(played, true, |step, _, why| {
            explained(step, why).into_iter().for_each(|step| story.push(step));
            io::Result::Ok(())
        })?;
        if let Some(last) = story.pop().filter(|_| stop.is_none()) {
            page.blank();
            let label = &label(cut.ordering.len());
            page = story.fitted(&page, scenario, &[&last.why], |page| {
                last.add_to(page, scenario, label, CAUSES);
                page.note_cuts();
            });
        }
        stop
    } else {
        every_step(out, &mut page, scenario, played, detail)?.1
    };
    if let Some(reason) = reached.stop_reason.or(stop) {
        page.paragraph(&format!("The list is incomplete: {}", explain(reason, scenario, &[])));
    }
    page.note_cuts();
    page.write(out).map(|()| stop)
}

fn explained(step: PlayedStep, why: Option<Explanation>) -> Option<Explained> {
    let PlayedStep::Exact(Step { bank, from, to, .. }) = step else { return None };
    Some(Explained { bank: *bank, from: from.clone(), to: to.clone(), why: why? })
}

/// Returns how many were listed, and the limit that cut them short.
fn every_step(
    out: &mut dyn Write,
    page: &mut Page,
    scenario: &Scenario,
    played: &Playback,
    detail: Detail,
) -> io::Result<(usize, Option<StopReason>)> {
    let (mut shown, causes) = (0, if detail == Detail::Screen { CAUSES } else { UNCUT });
    page.blank();
    let stop = each_step(played, true, |step, _, why| {
        shown += 1;
        let label = &label(shown);
        explained(step, why).inspect(|step| step.add_to(page, scenario, label, causes));
        if let PlayedStep::Enclosed(step) = step {
            page.field(label, &enclosed_headline(&scenario.network, step));
            page.note(TOO_LONG);
        }
        page.flush(out)
    })?;
    Ok((shown, stop))
}
