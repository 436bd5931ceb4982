//! The pieces that every page is made of.

use std::io::{self, Write};

use crate::Scenario;
use crate::text::names::printable;
use crate::text::numbers::count;
use crate::text::scenario::fields;

/// Lets the page use what it holds, and nothing from the network.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
                      base-uri 'none'; form-action 'none'";
/// Colours, and the look of pictures.
pub(crate) const PICTURE_STYLE: &str = include_str!("../web/page/picture.css");
const PAGE_STYLE: &str = concat!(
    include_str!("../web/page/page.css"),
    include_str!("../web/page/player.css"),
    include_str!("../web/page/plots.css"),
    include_str!("../web/page/table.css"),
    include_str!("../web/page/board.css"),
    include_str!("../web/page/print.css"),
);
/// A table opens with this many rows, as `table.css` and `table.js` have it too.
const OPEN_ROWS: usize = 30;
/// The most lines of a text report that a page holds.
const TEXT_LINES: usize = 2100;

/// Text for an element or an attribute, of HTML or of SVG.
pub(crate) fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    // XML has no way to write the last two characters of the plane.
    text.replace('"', "&quot;").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// A table, from the cells of its heading and of each row. A long one unfolds without a script.
pub(crate) fn table(class: &str, heads: &str, rows: &[String]) -> String {
    let body: String = rows.iter().map(|cells| format!("<tr>{cells}</tr>\n")).collect();
    let mut table = format!(
        "<div class=\"table {class}\"><table>\n<thead><tr>{heads}</tr></thead>\n\
         <tbody>\n{body}</tbody></table>"
    );
    if rows.len() > OPEN_ROWS {
        let all = count(rows.len());
        table +=
            &format!("<label class=\"more\"><input type=\"checkbox\">Show all {all} rows</label>");
    }
    table + "</div>\n"
}

/// The model and the shock, each after its label, and with a line for each statement.
pub(crate) fn settings(scenario: &Scenario) -> impl Iterator<Item = (&'static str, String)> {
    let settings = fields(scenario).into_iter().skip(1).filter(|(_, lines)| !lines.is_empty());
    // A list that a terminal breaks flows on here.
    settings.map(|(label, lines)| (label, lines.join("\n").replace(",\n", ", ")))
}

/// What a page says first.
pub(crate) struct Heading<'a> {
    pub(crate) scenario: &'a Scenario,
    /// What the reader asked.
    pub(crate) answer: Option<String>,
    /// Whether the process ends. It is the headline only for want of an answer.
    pub(crate) verdict: Option<String>,
    /// Why the result is incomplete.
    pub(crate) warning: Option<String>,
    /// Labelled figures, to follow those of the scenario.
    pub(crate) facts: Vec<(&'static str, String)>,
}

/// Writes a whole page around the markup `body`, with the `text` report folded away below it.
pub(crate) fn page(
    out: &mut dyn Write,
    heading: Heading,
    body: &str,
    text: &[u8],
) -> io::Result<()> {
    let Heading { scenario, answer, verdict, warning, facts } = heading;
    // Only the first sentence is the headline.
    let answer = answer.unwrap_or_default().replacen(". ", ".\n", 1);
    let mut sentences = answer.lines().chain(verdict.as_deref());
    let title = escape(scenario.network.name().unwrap_or("A financial network"));
    writeln!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title} - seqclear</title>\n<style>\n{PICTURE_STYLE}{PAGE_STYLE}</style>\n\
         </head>\n<body>\n<header>\n<p class=\"subject\">{title}</p>\n<h1>{}</h1>",
        escape(sentences.next().unwrap_or_default())
    )?;
    for sentence in sentences {
        writeln!(out, "<p class=\"lead\">{}</p>", escape(sentence))?;
    }
    if let Some(warning) = warning {
        writeln!(out, "<p class=\"warning\">{}</p>", escape(&warning))?;
    }
    let size = ("Network", crate::text::scenario::counts(&scenario.network));
    writeln!(out, "<dl>")?;
    for (label, value) in [size].into_iter().chain(settings(scenario)).chain(facts) {
        if !value.is_empty() {
            let lines = Vec::from_iter(value.lines().map(escape)).join("<br>");
            writeln!(out, "<div><dt>{label}</dt><dd>{lines}</dd></div>")?;
        }
    }
    let text: Vec<_> = String::from_utf8_lossy(text).lines().take(TEXT_LINES).map(escape).collect();
    writeln!(
        out,
        "</dl>\n</header>\n<main>\n{body}</main>\n<footer>\n<details><summary>The report as text\
         </summary><pre>{}</pre></details>\n<p>Made by seqclear {}. ~ and ≈ mark rounded numbers.</p>\n\
         </footer>\n</body>\n</html>",
        text.join("\n"),
        env!("CARGO_PKG_VERSION")
    )
}
