//! The outcomes as one page, which needs no script.

use std::io::{self, Write};

use seqclear_explore::{Fate, OutcomeKind, Outcomes, Ranges, Witness};
use seqclear_model::{BankId, Network};

use super::answer::answer;
use super::words::{fate, frequency, observed, stop, unpaid, worst_first};
use crate::Scenario;
use crate::explore::Detail;
use crate::html::{Heading, escape, page, table};
use crate::text::looping::{falling_back, who_stays};
use crate::text::money::{money, rates};
use crate::text::names::names;
use crate::text::numbers::{count, counted};

/// The most rows of a table.
const MOST_ROWS: usize = 2000;

/// Writes a page with each bank's fate and figures, worst first, and the orderings that were found.
pub fn html(out: &mut dyn Write, scenario: &Scenario, found: &Outcomes) -> io::Result<()> {
    scenario.check_shocks()?;
    let network = &scenario.network;
    let mut facts = Vec::from_iter(unpaid(network, found).map(|unpaid| ("Unpaid", unpaid)));
    facts.extend(found.observed.as_ref().map(|samples| ("At random", observed(network, samples))));
    let body = banks(network, found) + &default_sets(network, found);
    let warning = stop(scenario, found);
    let mut plain = Vec::new();
    super::text(&mut plain, scenario, found, Detail::Screen)?;
    let answer = Some(answer(network, found).join(" "));
    page(out, Heading { scenario, answer, verdict: None, warning, facts }, &body, &plain)
}

fn banks(network: &Network, found: &Outcomes) -> String {
    let observed = if found.observed.is_some() { "<th>Observed defaults</th>" } else { "" };
    let heads =
        format!("<th>Bank</th><th>Fate</th><th>Rate</th><th>Unpaid</th><th>Loss</th>{observed}");
    let row = |bank: BankId| {
        let outcomes = &found.banks[bank.index()];
        let cells = |it: &Ranges| [rates(&it.rate), money(&it.unpaid), money(&it.loss)];
        let [seen, proven] =
            [&outcomes.seen, &outcomes.proven].map(|it| it.as_ref().map(cells).unwrap_or_default());
        let words = fate(outcomes.fate).replace('-', " ");
        let class = match outcomes.fate {
            Fate::Defaults => "default",
            Fate::DependsOnOrder | Fate::Undecided => "maybe",
            Fate::Survives => "sound",
        };
        let name = escape(&network.bank(bank).name);
        let mut row =
            format!("<td>{name}</td><td><span class=\"fate {class}\">{words}</span></td>");
        for (seen, proven) in seen.into_iter().zip(proven) {
            let is_wider = !proven.is_empty() && proven != seen;
            let proven =
                if is_wider { format!(" <small>({proven})</small>") } else { String::new() };
            row += &format!("<td>{seen}{proven}</td>");
        }
        if let Some(observed) = &found.observed {
            row += &format!(
                "<td>{}</td>",
                frequency(observed.defaults[bank.index()], observed.samples)
            );
        }
        row
    };
    let mut banks = worst_first(found, network.bank_ids());
    // A bank that may default must not be folded away behind those that only lose.
    banks.sort_by_key(|bank| found.banks[bank.index()].fate == Fate::Survives);
    let rows: Vec<_> = banks.into_iter().take(MOST_ROWS).map(row).collect();
    let mut body = "<section>\n<h2>The banks, worst first</h2>\n".to_owned();
    body += &table("banks", &heads, &rows);
    body += "<p class=\"hint\">Each figure is its range over the outcomes that were found. The \
             proven range follows in brackets where it is wider. Unpaid is what a bank owes and \
             does not pay, and loss is what others do not pay it.";
    if found.observed.is_some() {
        body += " What was observed in random orderings is not proven.";
    }
    if found.banks.len() > MOST_ROWS {
        body += &format!(" The table is cut after {} rows; --csv has all.", count(MOST_ROWS));
    }
    body + "</p>\n</section>\n"
}

fn default_sets(network: &Network, found: &Outcomes) -> String {
    let mut witnesses: Vec<&Witness> = found.default_sets.iter().take(MOST_ROWS).collect();
    let best = [&found.fewest.best, &found.most.best].into_iter().flatten();
    best.for_each(|best| witnesses.extend((!witnesses.contains(&best)).then_some(best)));
    let shown = frequency(witnesses.len() as u64, found.default_sets_found as u64);
    witnesses.extend(found.restless.as_ref().filter(|it| !witnesses.contains(it)));
    if witnesses.is_empty() {
        return String::new();
    }
    let mut body = "<section>\n<h2>Default sets, fewest defaults first</h2>\n".to_owned();
    for witness in &witnesses {
        let is_news = |bank: &&BankId| found.banks[bank.index()].fate != Fate::Defaults;
        let others = worst_first(found, witness.banks.iter().filter(is_news).copied());
        let others: Vec<_> = names(network, &others).collect();
        let mut summary = counted(witness.banks.len(), "default");
        summary.extend(witness.unpaid.iter().map(|unpaid| format!(", {} unpaid", money(unpaid))));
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
    body + &format!("<p class=\"hint\">{shown} found. There may be more.</p>\n</section>\n")
}
