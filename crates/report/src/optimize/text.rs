//! An optimum for a reader.

use std::io::{self, Write};

use seqclear_explore::{Goal, Losses, Optimum};

use crate::Scenario;
use crate::explore::Detail;
use crate::text::answer::{other_outcomes, with_cost};
use crate::text::money::has_real_amounts;
use crate::text::numbers::{count, counted};
use crate::text::stop::{OUTCOMES, explain, may_converge, precision};
use crate::text::{Page, UNCUT, witness};

/// Writes the optimum or the range that holds it in a sentence, then the best endstate found.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    goal: Goal,
    found: &Optimum,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let Scenario { network, model, .. } = scenario;
    let mut page = Page::default();
    let losses = losses(scenario, found);
    page.answer(&with_cost(
        answer(goal, found),
        &scenario.network,
        losses.as_ref().map(|it| &it.unpaid),
    ));
    if found.bound.is_none() {
        page.paragraph(&format!("Try {OUTCOMES}."));
    } else if let Some(best) = &found.best {
        let others = other_outcomes(found.other_outcomes.as_ref(), best.defaults.len());
        others.inspect(|others| page.paragraph(others));
    }
    if let Some(reason) = found.stop_reason {
        let may_not_end = found.best.is_none() && may_converge(model);
        let advice = [may_not_end.then_some(OUTCOMES), precision(reason, scenario)];
        let why = explain(reason, scenario, &Vec::from_iter(advice.into_iter().flatten()));
        page.paragraph(&format!("The search is incomplete: {why}"));
    }
    page.blank();
    page.scenario(scenario);
    if let (Some(best), Some(bound)) = (&found.best, found.bound) {
        let mut label = witness::label(goal);
        if !found.is_complete() {
            let range = witness::between(goal, bound, best.defaults.len());
            page.field(std::mem::take(&mut label), &range);
        }
        let [defaults, path] = if detail == Detail::Screen { [5, 2] } else { [UNCUT; 2] };
        witness::defaults(&mut page, scenario, (label, ""), best, defaults);
        witness::path(&mut page, network, best.ordering.as_deref(), path);
    }
    page.field("Search", &counted(found.states, "state"));
    page.note_cuts();
    page.write(out)
}

/// The figures in money of the endstate that is proven to be the best.
fn losses(Scenario { network, model, .. }: &Scenario, found: &Optimum) -> Option<Losses> {
    let best = found.best.as_ref().filter(|_| found.is_complete() && has_real_amounts(network))?;
    Some(Losses::of_rates(network, model, &best.defaults))
}

fn answer(goal: Goal, found: &Optimum) -> String {
    let (extreme, better) = match goal {
        Goal::Fewest => ("best", "fewer"),
        Goal::Most => ("worst", "more"),
    };
    let Some(bound) = found.bound else {
        return format!("There is no {extreme} endstate, as no ordering reaches one.");
    };
    let defaults = counted(bound, "default");
    match found.best.as_ref().map(|best| best.defaults.len()) {
        None if goal == Goal::Fewest && bound == 0 => "No endstate was found so far.".to_owned(),
        None => format!("No endstate was found so far. None can have {better} than {defaults}."),
        Some(0) if goal == Goal::Fewest => "The best endstate has no default.".to_owned(),
        Some(seen) if seen == bound => {
            format!("The {extreme} endstate has {defaults}: no ordering ends with {better}.")
        }
        Some(seen) => {
            let (low, high) = (count(seen.min(bound)), count(seen.max(bound)));
            format!("The {extreme} endstate has between {low} and {high} defaults.")
        }
    }
}
