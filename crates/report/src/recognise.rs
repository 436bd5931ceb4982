//! Telling a report from any other file, by how it begins.

use crate::{banks, outcomes, sweep};

/// Of JSON, also that of `simulate --watch`, the two graphs for Graphviz, a picture and a page. Stored reports begin like this, so
/// one that changes has to stay here too.
const OPENINGS: [&str; 6] = [
    "{\n  \"schema\": 1,\n  \"",
    "{\n  \"changes\": [\n    {\"step\": ",
    "digraph states {\n    label = \"",
    "digraph network {\n    node [ shape = box ]\n",
    "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"",
    "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
     <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; script-src \
     'unsafe-inline'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'\">",
];
/// A stored table may lack the last columns, but has this many.
const FEWEST_COLUMNS: usize = 13;

/// Whether a file that begins with this text is a report other than one for a reader.
pub fn is_report(beginning: &str) -> bool {
    let line = beginning.trim_start_matches('\u{feff}').lines().next().unwrap_or_default();
    let cells = Vec::from_iter(line.split(','));
    let tables = [&banks::HEADINGS[..], &outcomes::csv::HEADINGS, &sweep::csv::HEADINGS];
    cells.len() >= FEWEST_COLUMNS && tables.iter().any(|headings| headings.starts_with(&cells))
        || OPENINGS.iter().any(|opening| beginning.starts_with(opening))
}
