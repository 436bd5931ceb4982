//! A network as a picture.

mod cut;
pub(crate) mod figure;
mod paint;
pub(crate) mod view;

use std::io::{self, Write};

use petgraph::graph::{DiGraph, NodeIndex};
use seqclear_model::Network;

use crate::dot::{Element, finish};
use crate::html::{PICTURE_STYLE, escape};
use crate::picture::Picture;
use figure::Figure;
use paint::{FONT, painted};
use view::{Kind, View};

/// What becomes of infinite sources and pure sinks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Ends {
    /// They are drawn like any bank.
    #[default]
    Shown,
    /// Their debts are written in the other bank's box, and their swaps are drawn from the
    /// reference.
    Hidden,
}

/// Writes the network as an SVG file. One that is too large to read is cut down, to its swaps before
/// its debts, and the caption says what is left out.
pub fn svg(out: &mut dyn Write, network: &Network, ends: Ends) -> io::Result<()> {
    let whole = (ends == Ends::Shown).then(|| Figure::with_ends(network, None)).flatten();
    let figure = whole.unwrap_or_else(|| Figure::without_ends(network, None));
    let Picture { width, height, elements } = figure.captioned();
    let paper = format!("<rect class=\"paper\" width=\"{width:.0}\" height=\"{height:.0}\"/>\n");
    let elements = painted(paper + &elements);
    // The style sheet is for a browser that is set to dark. ImageMagick draws nothing after it.
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"{width:.0}\" \
         height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n<title>{}</title>\n\
         <g class=\"picture\" font-family=\"{FONT}\" font-size=\"12\" stroke=\"none\">\n{elements}</g>\n\
         <style>\n@media (prefers-color-scheme: dark) {{\n{PICTURE_STYLE}}}\n</style>\n</svg>",
        escape(network.name().unwrap_or("A financial network"))
    )
}

/// Writes the network for Graphviz, however large it is.
pub fn dot(out: &mut dyn Write, network: &Network, ends: Ends) -> io::Result<()> {
    let view = View::new(network, ends);
    let mut graph = DiGraph::new();
    for &bank in &view.banks {
        let lines = [vec![view.name(bank)], view.externals(bank)].concat();
        graph.add_node(Element { label: lines.join("\n") + "\n", style: "" });
    }
    let node = |bank| NodeIndex::new(view.banks.partition_point(|&other| other < bank));
    for arrow in &view.arrows {
        let style = match arrow.kind {
            Kind::Debt => "",
            Kind::Swap => "style = dashed ",
            Kind::Gain => "style = dotted arrowhead = empty ",
            Kind::Loss => "style = dotted ",
        };
        let element = Element { label: view.label(arrow), style };
        graph.add_edge(node(arrow.from), node(arrow.to), element);
    }
    writeln!(out, "digraph network {{\n    node [ shape = box ]")?;
    finish(out, &graph)
}
