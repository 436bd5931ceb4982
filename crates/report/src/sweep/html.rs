//! A sweep as one page, which needs no script.

use std::cmp::Reverse;
use std::io::{self, Write};

use seqclear_explore::Sweep;

use super::answer::answer;
use super::chart::{SERIES, chart, dots, mark, top};
use super::text::{notes, row, stop, verdicts, what_varies};
use crate::Scenario;
use crate::html::{Heading, escape, page};
use crate::text::numbers::count;

/// The most rows of the table.
const MOST_ROWS: usize = 2000;

/// Writes a page that plots the fewest and most defaults against the shock. Where one bank at a
/// time is shocked, it ranks the scenarios by their most defaults instead.
pub fn html(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    scenario.check_shocks()?;
    let rows = swept.rows.iter().filter_map(|row| Some((&row.shock, row.summary.as_ref()?)));
    let mut rows: Vec<_> = rows.collect();
    let mut body = "<section>\n<h2>The fewest and the most defaults</h2>\n".to_owned();
    if rows.iter().any(|(shock, _)| shock.bank.is_some()) {
        rows.sort_by_key(|(_, found)| Reverse(found.most.as_ref().map(|most| *most.end())));
    } else {
        body += &chart(&rows);
    }
    body += "<ul class=\"legend\">";
    for series in SERIES {
        let mark = mark(series, "7", "7", series);
        body += &format!(
            "<li><svg class=\"series {series}\" width=\"14\" height=\"14\">{mark}</svg>{series}</li>"
        );
    }
    body += "</ul>\n<div class=\"scroll\"><table>\n<thead><tr><th>Shock</th><th>Stabilizes</th>\
             <th>Fewest</th><th>Most</th><th></th><th></th></tr></thead>\n<tbody>\n";
    let top = top(&rows);
    for (shock, found) in rows.iter().take(MOST_ROWS) {
        let cells =
            row(&scenario.network, shock, found).map(|it| format!("<td>{}</td>", escape(&it)));
        body += &format!("<tr>{}<td>{}</td></tr>\n", cells.concat(), dots(found, top));
    }
    body += "</tbody></table></div>\n";
    let cut = (rows.len() > MOST_ROWS)
        .then(|| format!("The table is cut after {} rows; --csv has all.", count(MOST_ROWS)));
    for note in notes(&rows).into_iter().chain(cut) {
        body += &format!("<p class=\"hint\">{}</p>\n", escape(&note));
    }
    let heading = Heading {
        scenario,
        answer: answer(&scenario.network, swept),
        verdict: Some(verdicts(swept)),
        warning: swept.stop_reason.map(|reason| stop(scenario, swept, reason)),
        facts: vec![("Sweep", what_varies(scenario, swept).to_owned())],
    };
    let mut plain = Vec::new();
    super::text(&mut plain, scenario, swept)?;
    page(out, heading, &(body + "</section>\n"), &plain)
}
