//! A sweep as one page, which needs no script.

use std::io::{self, Write};

use seqclear_explore::Sweep;

use super::answer::answer;
use super::bearers::bars;
use super::chart::{Across, chart, dots, top};
use super::columns::{Column, Columns};
use super::marks::Marks;
use super::rows::{Kind, started};
use super::text::{stop, verdicts, what_varies};
use crate::Scenario;
use crate::html::{Heading, escape, page, table};
use crate::text::numbers::count;

/// The most rows of a table.
const MOST_ROWS: usize = 2000;
/// The most named scenarios that get a bar. More are also plotted against their shock.
const MOST_BARS: usize = 12;

/// Writes a page that plots the fewest and most defaults against the shock. Named scenarios are
/// ranked by their defaults instead, and those that hit one bank by the harm to the others.
pub fn html(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    scenario.check_shocks()?;
    let (network, kind, rows) = (&scenario.network, Kind::of(swept), started(swept));
    let shown = &rows[..rows.len().min(MOST_ROWS)];
    let Columns { labels, counts, remarks, causes, accounts, notes } =
        Columns::new(scenario, kind, shown);

    let mut body = "<section>\n<h2>The fewest and the most defaults</h2>\n".to_owned();
    let (mut marks, top) = (Marks::default(), top(&rows));
    if kind == Kind::Shares {
        body += &chart(&rows, &Across::shares(), &mut marks);
    } else if kind == Kind::Named && rows.len() > MOST_BARS {
        body += &chart(&rows, &Across::money(network, &rows), &mut marks);
    }
    let (mut heads, mut lines) = cells(&labels, counts.iter().chain(&causes));
    if kind != Kind::Shares {
        heads += &format!("<th class=\"plot\">0 to {top}</th>");
        for (line, row) in lines.iter_mut().zip(shown) {
            *line += &format!("<td class=\"plot\">{}</td>", dots(row, top, &mut marks));
        }
    }
    for (line, remark) in lines.iter_mut().zip(&remarks.cells) {
        *line += &format!("<td class=\"long\">{}</td>", escape(remark));
    }
    body += &marks.legend();
    body += &table("scenarios", &(heads + "<th class=\"long\"></th>"), &lines);

    if !accounts.is_empty() {
        body += "</section>\n<section>\n<h2>Who bears the loss</h2>\n";
        if kind == Kind::Named {
            body += &bars(network, &rows[..rows.len().min(MOST_BARS)]);
        }
        let (heads, lines) = cells(&labels, accounts.iter());
        body += &table("accounts", &heads, &lines);
    }
    let cut = (rows.len() > MOST_ROWS)
        .then(|| format!("The table is cut after {} rows; --csv has all.", count(MOST_ROWS)));
    for note in notes.into_iter().chain(cut) {
        body += &format!("<p class=\"hint\">{}</p>\n", escape(&note));
    }
    let heading = Heading {
        scenario,
        answer: answer(scenario, swept, &rows),
        verdict: Some(verdicts(swept)),
        warning: swept.limit_reached().map(|reason| stop(scenario, swept, reason)),
        facts: vec![("Sweep", what_varies(scenario, kind).to_owned())],
    };
    let mut plain = Vec::new();
    super::text(&mut plain, scenario, swept)?;
    page(out, heading, &(body + "</section>\n"), &plain)
}

/// The cells of the heading, and of each row.
fn cells<'a>(
    labels: &'a Column,
    others: impl Iterator<Item = &'a Column>,
) -> (String, Vec<String>) {
    let (mut heads, mut lines) = (String::new(), vec![String::new(); labels.cells.len()]);
    for column in [labels].into_iter().chain(others) {
        heads += &format!("<th>{}</th>", column.heading);
        for (line, cell) in lines.iter_mut().zip(&column.cells) {
            *line += &format!("<td>{}</td>", escape(cell));
        }
    }
    (heads, lines)
}
