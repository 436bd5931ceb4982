//! The pieces of a Graphviz file.

use std::fmt;
use std::io::{self, Write};

use petgraph::dot::{Config, Dot};
use petgraph::graph::DiGraph;

use crate::text::names::printable;

/// A node or an edge.
pub(crate) struct Element {
    pub(crate) label: String,
    pub(crate) style: &'static str,
}

impl fmt::Display for Element {
    /// petgraph escapes quotes and backslashes, but Graphviz also reads HTML entities in labels.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.label.replace('&', "&amp;"))
    }
}

/// Lines of text as the value of an attribute.
pub(crate) fn quoted(lines: &[String]) -> String {
    let line = |line: &String| {
        printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;") + "\\l"
    };
    format!("\"{}\"", lines.iter().map(line).collect::<String>())
}

/// Writes the nodes and edges of a graph that has been opened, and closes it.
pub(crate) fn finish(out: &mut dyn Write, graph: &DiGraph<Element, Element>) -> io::Result<()> {
    let content = Dot::with_attr_getters(
        graph,
        &[Config::GraphContentOnly],
        &|_, edge| edge.weight().style.to_owned(),
        &|_, (_, node)| node.style.to_owned(),
    );
    writeln!(out, "{content}}}")
}
