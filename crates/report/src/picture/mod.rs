//! Graphs as SVG: boxes with text, and labelled arrows between them.

mod force;
mod layered;
pub(crate) mod legend;
mod place;

use std::fmt::Write;

use crate::html::escape;
use place::{Curve, Point};

/// The most columns of a line of text. The tooltip has all of it.
const COLUMNS: usize = 30;
const LINE_HEIGHT: f64 = 16.0;
/// Estimates, as the reader's fonts are unknown.
const NAME_COLUMN_WIDTH: f64 = 8.4;
const COLUMN_WIDTH: f64 = 6.8;
const PADDING: Point = Point { x: 10.0, y: 6.0 };

/// A box.
pub(crate) struct Node {
    /// What a page's script knows it by.
    pub(crate) id: usize,
    pub(crate) class: String,
    /// Each line's class and text.
    pub(crate) lines: Vec<(&'static str, String)>,
    /// The columns to keep free for text that a script writes.
    pub(crate) reserved: usize,
    pub(crate) tooltip: String,
}

/// An arrow between two positions in the list of nodes.
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) class: &'static str,
    pub(crate) label: String,
    pub(crate) tooltip: String,
}

/// SVG elements, and the room that they take from the origin.
pub(crate) struct Picture {
    pub(crate) width: f64,
    pub(crate) height: f64,
    pub(crate) elements: String,
}

impl Picture {
    /// With more than `most_in_rows` nodes it is not laid out in rows.
    pub(crate) fn new(nodes: &[Node], edges: &[Edge], most_in_rows: usize) -> Self {
        let sizes: Vec<_> = nodes.iter().map(size).collect();
        let links: Vec<_> =
            edges.iter().map(|edge| (edge.from, edge.to, width(&edge.label))).collect();
        let placed = place::place(&sizes, &links, most_in_rows);
        let ends = |edge: &Edge| {
            format!("data-from=\"{}\" data-to=\"{}\"", nodes[edge.from].id, nodes[edge.to].id)
        };
        let mut elements = String::new();
        for (edge, (curve, _)) in edges.iter().zip(&placed.edges) {
            _ = writeln!(
                elements,
                "<g class=\"edge {}\" {}><title>{}</title>{}</g>",
                edge.class,
                ends(edge),
                escape(&edge.tooltip),
                arrow(curve)
            );
        }
        // After all the lines, so that none crosses a label.
        for (edge, (_, label)) in edges.iter().zip(&placed.edges) {
            if let Some(at) = label {
                let (ends, label) = (ends(edge), text("label", *at, &edge.label));
                // A halo would need `paint-order`, without which it covers the text.
                let width = width(&edge.label) + 2.0;
                _ = writeln!(
                    elements,
                    "<g class=\"weight {}\" {ends}><rect class=\"paper\" x=\"{:.1}\" y=\"{:.1}\" \
                     width=\"{width:.1}\" height=\"14\" rx=\"4\"/>{}</g>",
                    edge.class,
                    at.x - width / 2.0,
                    at.y - 7.0,
                    label.trim_end()
                );
            }
        }
        for ((node, &size), &middle) in nodes.iter().zip(&sizes).zip(&placed.nodes) {
            elements += &boxed(node, middle, size);
        }
        Self { width: placed.size.x, height: placed.size.y, elements }
    }

    /// The picture as an element of a page.
    pub(crate) fn inline(&self, label: &str) -> String {
        let Self { width, height, elements } = self;
        format!(
            "<svg class=\"picture\" role=\"group\" aria-label=\"{label}\" width=\"{width:.0}\" \
             height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n{elements}</svg>"
        )
    }
}

/// A line with its head.
fn arrow(curve: &Curve) -> String {
    let at = |point: Point| format!("{:.1} {:.1}", point.x, point.y);
    let mut line = format!("M{}", at(curve[0]));
    for piece in curve[1..].chunks(3) {
        _ = write!(line, "C{} {} {}", at(piece[0]), at(piece[1]), at(piece[2]));
    }
    let tip = curve[curve.len() - 1];
    let back = curve[curve.len() - 2].sub(tip);
    let back = back.scale(9.0 / back.length().max(f64::EPSILON));
    let [left, right] = [0.42, -0.42].map(|angle| at(tip.add(back.rotate(angle))));
    format!(
        "<path class=\"line\" d=\"{line}\"/><path class=\"head\" d=\"M{}L{left}L{right}Z\"/>",
        at(tip)
    )
}

/// The width of small text.
fn width(text: &str) -> f64 {
    columns(&clipped(text)) as f64 * COLUMN_WIDTH
}

fn columns(text: &str) -> usize {
    textwrap::core::display_width(text)
}

/// Keeps both ends of a long text, where names tend to differ.
fn clipped(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    if characters.len() <= COLUMNS {
        return text.to_owned();
    }
    let (head, tail) = (&characters[..COLUMNS - 11], &characters[characters.len() - 10..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

fn size(node: &Node) -> Point {
    let line = |(class, text): &(&str, String)| match *class {
        "name" => columns(&clipped(text)) as f64 * NAME_COLUMN_WIDTH,
        _ => width(text),
    };
    let least = node.reserved.max(4) as f64 * COLUMN_WIDTH;
    let widest = node.lines.iter().map(line).fold(least, f64::max);
    Point::new(widest.ceil(), node.lines.len() as f64 * LINE_HEIGHT).add(PADDING.scale(2.0))
}

fn text(class: &str, at: Point, content: &str) -> String {
    let content = escape(&clipped(content));
    format!("<text class=\"{class}\" x=\"{:.1}\" y=\"{:.1}\">{content}</text>\n", at.x, at.y + 4.0)
}

/// The radius of a box's corners. An outside reference has round ends, which no bank has.
fn corners(class: &str, height: f64) -> f64 {
    if class == "reference" { height / 2.0 } else { 4.0 }
}

fn boxed(node: &Node, middle: Point, size: Point) -> String {
    let corner = middle.sub(size.scale(0.5));
    let mut svg = format!(
        "<g class=\"node {}\" data-id=\"{}\" transform=\"translate({:.1} {:.1})\"><title>{}</title>",
        node.class,
        node.id,
        corner.x,
        corner.y,
        escape(&node.tooltip)
    );
    let (Point { x, y }, corners) = (size, corners(&node.class, size.y));
    _ = write!(svg, "<rect class=\"frame\" width=\"{x}\" height=\"{y}\" rx=\"{corners}\"/>");
    for (at, (class, line)) in node.lines.iter().enumerate() {
        let y = PADDING.y + (at as f64 + 0.5) * LINE_HEIGHT;
        svg += &text(class, Point::new(size.x / 2.0, y), line);
    }
    svg + "</g>\n"
}
