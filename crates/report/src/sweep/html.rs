//! A sweep as one page, which needs no script.

use std::io::{self, Write};

use seqclear_explore::Sweep;

use super::answer::answer;
use super::chart::{chart, dots, top};
use super::marks::Marks;
use super::text::{has_spread, notes, row, started, stop, verdicts, what_varies};
use crate::Scenario;
use crate::html::{Heading, escape, page, table};
use crate::text::numbers::count;

/// The most rows of the table.
const MOST_ROWS: usize = 2000;

/// Writes a page that plots the fewest and most defaults against the shock. Where one bank at a
/// time is shocked, it ranks the scenarios by their most defaults instead.
pub fn html(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    scenario.check_shocks()?;
    let rows = started(swept);
    let mut body = "<section>\n<h2>The fewest and the most defaults</h2>\n".to_owned();
    let is_ranked = rows.iter().any(|(shock, _)| shock.bank.is_some());
    let (mut marks, top) = (Marks::default(), top(&rows));
    let mut heads = "<th>Shock</th><th>Stabilizes</th><th>Fewest</th><th>Most</th>".to_owned();
    let columns = if has_spread(&rows) { 6 } else { 4 };
    if columns > 4 {
        heads += "<th>At rest</th><th>Usual</th>";
    }
    if is_ranked {
        heads += &format!("<th class=\"plot\">0 to {top}</th>");
    } else {
        body += &chart(&rows, &mut marks);
    }
    heads += "<th class=\"long\"></th>";
    let mut lines = Vec::new();
    for (shock, found) in rows.iter().take(MOST_ROWS) {
        let [cells @ .., remark] = row(&scenario.network, shock, found).map(|it| escape(&it));
        let mut line = cells.map(|cell| format!("<td>{cell}</td>"))[..columns].concat();
        if is_ranked {
            line += &format!("<td class=\"plot\">{}</td>", dots(found, top, &mut marks));
        }
        lines.push(format!("{line}<td class=\"long\">{remark}</td>"));
    }
    body += &marks.legend();
    body += &table("scenarios", &heads, &lines);
    let cut = (rows.len() > MOST_ROWS)
        .then(|| format!("The table is cut after {} rows; --csv has all.", count(MOST_ROWS)));
    for note in notes(&rows).into_iter().chain(cut) {
        body += &format!("<p class=\"hint\">{}</p>\n", escape(&note));
    }
    let heading = Heading {
        scenario,
        answer: answer(&scenario.network, swept),
        verdict: Some(verdicts(swept)),
        warning: swept.limit_reached().map(|reason| stop(scenario, swept, reason)),
        facts: vec![("Sweep", what_varies(scenario, swept).to_owned())],
    };
    let mut plain = Vec::new();
    super::text(&mut plain, scenario, swept)?;
    page(out, heading, &(body + "</section>\n"), &plain)
}
