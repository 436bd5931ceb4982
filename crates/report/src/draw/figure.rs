//! A network's picture, cut down until it can be read.

use seqclear_model::{BankId, Network};

use super::Ends;
use super::view::{Arrow, Kind, View};
use crate::picture::legend::{Key, with_legend};
use crate::picture::{Edge, Node, Picture};

/// With more arrows than this, a weight of 1 is not written.
const LABELLED: usize = 60;
/// With more banks than this, rows would be wider than a screen.
const IN_ROWS: usize = 20;
const LEGEND_LINE: f64 = 20.0;
const BOX: &str = "bank, with what it holds and owes outside the network";

/// What a report knows of a bank's rates.
#[derive(Clone, Copy)]
pub(crate) struct Rates {
    pub(crate) lowest: f64,
    /// The length of the longest that the page will write.
    pub(crate) columns: usize,
}

pub(crate) struct Figure {
    picture: Picture,
    kinds: Vec<Kind>,
    /// Sentences on what is left out.
    notes: Vec<String>,
}

impl Figure {
    /// None if that needs arrows left out only because of the sources and sinks.
    pub(crate) fn with_ends(network: &Network, rates: Option<&[Rates]>) -> Option<Self> {
        let (view, hidden) = (View::new(network, Ends::Shown), View::new(network, Ends::Hidden));
        if hidden.banks.len() == view.banks.len() || hidden.is_dense() {
            return Some(Self::fitted(&view, rates));
        }
        view.is_small().then(|| Self::of(&view, rates, IN_ROWS))
    }

    pub(crate) fn without_ends(network: &Network, rates: Option<&[Rates]>) -> Self {
        let view = View::new(network, Ends::Hidden);
        let mut figure = Self::fitted(&view, rates);
        if view.banks.len() < network.banks().len() {
            let note = "Sources and sinks are hidden, and their swaps start at the reference.";
            figure.notes.insert(0, note.to_owned());
        }
        figure
    }

    fn fitted(whole: &View, rates: Option<&[Rates]>) -> Self {
        let view = whole.cut(rates);
        // What is left of a dense network has no top and bottom, and its rows would be wide.
        let mut figure = Self::of(&view, rates, if whole.is_dense() { 0 } else { IN_ROWS });
        figure.notes.extend(view.left_out(whole));
        figure
    }

    fn of(view: &View, rates: Option<&[Rates]>, most_in_rows: usize) -> Self {
        let node = |&bank: &BankId| {
            let mut lines = vec![("name", view.name(bank))];
            lines.extend(rates.map(|_| ("rate", "1".to_owned())));
            lines.extend(view.externals(bank).into_iter().map(|line| ("small", line)));
            let reserved = rates.map_or(0, |rates| rates[bank.index()].columns);
            Node {
                id: bank.index(),
                class: "bank sound",
                lines,
                reserved,
                tooltip: view.name(bank),
            }
        };
        let is_bare = |arrow: &Arrow| {
            view.arrows.len() > LABELLED && arrow.amount.is_one() && arrow.kind != Kind::Swap
        };
        let position = |bank| view.banks.partition_point(|&other| other < bank);
        let edge = |arrow: &Arrow| Edge {
            from: position(arrow.from),
            to: position(arrow.to),
            class: arrow.kind.class(),
            label: if is_bare(arrow) { String::new() } else { view.label(arrow) },
            tooltip: view.sentence(arrow),
        };
        let nodes: Vec<_> = view.banks.iter().map(node).collect();
        let edges: Vec<_> = view.arrows.iter().map(edge).collect();
        let is_used = |kind: &Kind| view.arrows.iter().any(|arrow| arrow.kind == *kind);
        let bare = view.arrows.iter().any(is_bare).then(|| "A weight of 1 is not written.".into());
        Self {
            picture: Picture::new(&nodes, &edges, most_in_rows),
            kinds: Kind::ALL.into_iter().filter(is_used).collect(),
            notes: bare.into_iter().collect(),
        }
    }

    fn arrow_keys(&self) -> impl Iterator<Item = Key> {
        self.kinds.iter().map(|kind| Key::arrow(kind.class(), kind.meaning()))
    }

    /// The picture and its caption, as the content of a page's figure.
    pub(crate) fn inline(&self) -> String {
        let boxes = [
            ("default", "▼ in default, with its rate"),
            ("maybe", "▽ may be in default"),
            ("sound", "pays in full"),
            ("moved", "just announced"),
            ("ready", "can announce next"),
        ];
        let boxes = boxes.map(|(class, meaning)| Key::frame(class, meaning).during(class));
        let near = self.kinds.first().map(|kind| {
            let meaning = "heavier: at the bank that just announced, or that you point at";
            Key::arrow(&format!("{} near", kind.class()), meaning).during("near")
        });
        let keys = self.arrow_keys().chain(boxes).chain(near);
        with_legend(&self.picture, "The network", keys, &self.notes.join(" "))
    }

    /// The picture, with its legend and the notes below it.
    pub(super) fn captioned(self) -> Picture {
        let keys = [Key::frame("sound", BOX)].into_iter().chain(self.arrow_keys());
        let keys = keys.map(|key| (key.sample, 40.0, key.meaning));
        let notes = self.notes.iter().map(|note| (String::new(), 0.0, note.as_str()));
        let lines: Vec<_> = keys.chain(notes).collect();
        let Picture { mut width, mut height, mut elements } = self.picture;
        for (sample, x, text) in lines {
            elements += &format!(
                "<g class=\"legend\" transform=\"translate(14 {height:.1})\">{sample}\
                 <text class=\"note\" x=\"{x}\" y=\"12\">{text}</text></g>\n"
            );
            height += LEGEND_LINE;
            width = width.max(x + 6.4 * text.len() as f64 + 28.0);
        }
        Picture { width, height: height + 6.0, elements }
    }
}
