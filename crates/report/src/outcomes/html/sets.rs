//! The default sets that were found, each with its ordering.

use seqclear_explore::{BankOutcomes, Fate, OutcomeKind, Outcomes, Witness};
use seqclear_model::{BankId, Network};

use super::MOST_ROWS;
use crate::html::escape;
use crate::outcomes::words::{frequency, worst_first};
use crate::text::amounts::Money;
use crate::text::looping::{falling_back, who_stays};
use crate::text::names::names;
use crate::text::numbers::counted;

pub(super) fn default_sets(network: &Network, found: &Outcomes) -> String {
    let mut witnesses: Vec<&Witness> = found.default_sets.iter().take(MOST_ROWS).collect();
    let best = [&found.fewest.best, &found.most.best].into_iter().flatten();
    best.for_each(|best| witnesses.extend((!witnesses.contains(&best)).then_some(best)));
    let shown = frequency(witnesses.len() as u64, found.default_sets_found as u64);
    witnesses.extend(found.restless.as_ref().filter(|it| !witnesses.contains(it)));
    if witnesses.is_empty() {
        return String::new();
    }
    let mut body =
        "<section id=\"sets\">\n<h2>Default sets, fewest defaults first</h2>\n".to_owned();
    let money = Money::of(network);
    for witness in &witnesses {
        let is_news = |bank: &&BankId| found.banks[bank.index()].fate != Fate::Defaults;
        let others = worst_first(found, witness.banks.iter().filter(is_news).copied());
        let others: Vec<_> = names(network, &others).collect();
        let mut summary = counted(witness.banks.len(), "default");
        summary.extend(
            witness
                .unpaid
                .iter()
                .map(|unpaid| format!(", {} unpaid", escape(&money.range(unpaid)))),
        );
        let others = if others.is_empty() { "none".to_owned() } else { others.join(", ") };
        let end = if witness.kind == OutcomeKind::Limit { "In the limit, after" } else { "After" };
        let ordering = match witness.ordering.as_deref() {
            Some([]) => "no step".to_owned(),
            Some(steps) => names(network, steps).collect::<Vec<_>>().join(", "),
            None => "a long ordering, which --full-orderings gives".to_owned(),
        };
        body += &format!(
            "<details><summary>{summary}</summary>\n<p>Beside those that always default: {}</p>\n\
             <p>{end}: {}</p>",
            escape(&others),
            escape(&ordering)
        );
        if let Some(cycle) = &witness.cycle {
            let list = |banks: &[BankId]| escape(&Vec::from_iter(names(network, banks)).join(", "));
            body += &format!("\n<p>Then for ever, in turns: {}</p>", list(&cycle.turns));
            let falling = falling_back(witness, cycle);
            if !falling.is_empty() {
                body += &format!("\n<p>{}: {}</p>", who_stays(witness, cycle), list(&falling));
            }
        }
        body += "</details>\n";
    }
    let is_decided = |bank: &BankOutcomes| matches!(bank.fate, Fate::Defaults | Fate::Survives);
    let hint = match found.banks.iter().all(is_decided) {
        true => "It is proven that there is no other default set.".to_owned(),
        false => format!("{shown} found. There may be more."),
    };
    body + &format!("<p class=\"hint\">{hint}</p>\n</section>\n")
}
