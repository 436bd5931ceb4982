//! A network as a picture.

mod caption;
mod cut;
pub(crate) mod fates;
pub(crate) mod figure;
mod paint;
pub(crate) mod view;

use std::io::{self, Write};

use petgraph::graph::{DiGraph, NodeIndex};
use seqclear_model::Network;

use crate::dot::{Element, finish, quoted};
use crate::html::{PICTURE_STYLE, escape};
use crate::picture::Picture;
use fates::Fates;
use figure::{Figure, Overlay};
use paint::{FONT, painted};
use view::{Kind, Party, View};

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
    svg_with(out, network, ends, None)
}

pub(crate) fn svg_with(
    out: &mut dyn Write,
    network: &Network,
    ends: Ends,
    fates: Option<&Fates>,
) -> io::Result<()> {
    let overlay = fates.map_or(Overlay::Nothing, Overlay::Fates);
    let whole = (ends == Ends::Shown).then(|| Figure::with_ends(network, overlay)).flatten();
    let figure = whole.unwrap_or_else(|| Figure::without_ends(network, overlay));
    let Picture { width, height, elements } = figure.captioned(network, fates);
    let paper = format!("<rect class=\"paper\" width=\"{width:.0}\" height=\"{height:.0}\"/>\n");
    let elements = painted(&(paper + &elements));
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
    dot_with(out, network, ends, None)
}

pub(crate) fn dot_with(
    out: &mut dyn Write,
    network: &Network,
    ends: Ends,
    fates: Option<&Fates>,
) -> io::Result<()> {
    let view = View::new(network, ends);
    let (parties, mut graph) = (view.parties(), DiGraph::new());
    for &party in &parties {
        let standing = party.bank().zip(fates).map(|(bank, fates)| fates.of(bank));
        let mut lines = vec![view.name(party)];
        lines.extend(standing.map(|standing| standing.look().signed()));
        lines.extend(view.details(party));
        let style = match party {
            Party::Bank(_) => standing.map_or("", |standing| standing.look().graphviz),
            Party::Outside(_) => "shape = ellipse style = dashed ",
        };
        graph.add_node(Element { label: lines.join("\n") + "\n", style });
    }
    let node = |party| NodeIndex::new(parties.partition_point(|&other| other < party));
    for arrow in &view.arrows {
        let style = match arrow.kind {
            Kind::Debt => "",
            Kind::Swap => "style = dashed ",
            Kind::Gain => "style = dotted arrowhead = empty ",
            Kind::Loss => "style = dotted ",
        };
        let element = Element { label: view.label(arrow), style };
        graph.add_edge(node(arrow.from), node(Party::Bank(arrow.to)), element);
    }
    writeln!(out, "digraph network {{\n    node [ shape = box ]")?;
    let mut notes = fates.map(|fates| fates.headline.clone()).unwrap_or_default();
    notes.extend(view.unit());
    if !notes.is_empty() {
        writeln!(out, "    label = {}", quoted(&notes))?;
    }
    finish(out, &graph)
}
