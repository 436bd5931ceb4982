//! A network's picture, cut down until it can be read.

use seqclear_model::{BankId, Network};

use super::Ends;
use super::fates::{Fates, Standing};
use super::view::{Arrow, Kind, Party, View};
use crate::html::escape;
use crate::picture::legend::{Key, with_legend};
use crate::picture::{Edge, Node, Picture};

/// With more arrows than this, a weight of 1 is not written.
const LABELLED: usize = 60;
/// With more banks than this, rows would be wider than a screen.
const IN_ROWS: usize = 20;
/// The most banks and arrows that a page without a script shows whole, as it cannot zoom.
const AT_A_GLANCE: (usize, usize) = (30, 45);
const REFERENCE: &str = "outside reference: no bank, with its given recovery";

/// What a report knows of a bank's rates.
#[derive(Clone, Copy)]
pub(crate) struct Rates {
    pub(crate) lowest: f64,
    /// The length of the longest that the page will write.
    pub(crate) columns: usize,
}

/// What the boxes tell besides the network.
#[derive(Clone, Copy)]
pub(crate) enum Overlay<'a> {
    Nothing,
    /// Rates, which a page's script writes.
    Rates(&'a [Rates]),
    Fates(&'a Fates),
    /// Fates in place of the amounts, which the page has in a table.
    FatesOnly(&'a Fates),
}

pub(crate) struct Figure {
    pub(super) picture: Picture,
    /// The banks that are drawn, in order.
    pub(crate) banks: Vec<BankId>,
    kinds: Vec<Kind>,
    has_references: bool,
    /// Sentences on what is left out.
    pub(super) notes: Vec<String>,
}

impl Figure {
    /// None if that needs arrows left out only because of the sources and sinks.
    pub(crate) fn with_ends(network: &Network, overlay: Overlay) -> Option<Self> {
        let (view, hidden) = (View::new(network, Ends::Shown), View::new(network, Ends::Hidden));
        if hidden.banks.len() == view.banks.len() || hidden.is_dense() {
            return Some(Self::fitted(&view, overlay));
        }
        fits(&view, overlay).then(|| Self::of(&view, overlay, IN_ROWS))
    }

    pub(crate) fn without_ends(network: &Network, overlay: Overlay) -> Self {
        let view = View::new(network, Ends::Hidden);
        let mut figure = Self::fitted(&view, overlay);
        if view.banks.len() < network.banks().len() {
            let note = "Sources and sinks are hidden, and their swaps start at the reference.";
            figure.notes.insert(0, note.to_owned());
        }
        figure
    }

    fn fitted(whole: &View, overlay: Overlay) -> Self {
        let (view, rule) = match overlay {
            _ if fits(whole, overlay) && !whole.is_dense() => {
                return Self::of(whole, overlay, IN_ROWS);
            }
            Overlay::Nothing => (whole.cut(None), whole.rule()),
            Overlay::Rates(rates) => (whole.cut(Some(rates)), whole.rule()),
            Overlay::Fates(fates) | Overlay::FatesOnly(fates) => (fates.cut(whole), Fates::RULE),
        };
        // What is left of a dense network has no top and bottom, and its rows would be wide.
        let mut figure = Self::of(&view, overlay, if whole.is_dense() { 0 } else { IN_ROWS });
        if let Some(left_out) = view.left_out(whole) {
            figure.notes.extend([left_out, rule.to_owned()]);
        }
        figure
    }

    fn of(view: &View, overlay: Overlay, most_in_rows: usize) -> Self {
        let parties = view.parties();
        let is_bare = |arrow: &Arrow| {
            view.arrows.len() > LABELLED && arrow.amount.is_one() && arrow.kind != Kind::Swap
        };
        let position = |party| parties.partition_point(|&other| other < party);
        let edge = |arrow: &Arrow| Edge {
            from: position(arrow.from),
            to: position(Party::Bank(arrow.to)),
            class: arrow.kind.class(),
            label: if is_bare(arrow) { String::new() } else { view.label(arrow) },
            tooltip: view.sentence(arrow),
        };
        let nodes: Vec<_> = parties.iter().map(|&party| node(view, party, overlay)).collect();
        let edges: Vec<_> = view.arrows.iter().map(edge).collect();
        let is_used = |kind: &Kind| view.arrows.iter().any(|arrow| arrow.kind == *kind);
        let bare = view.arrows.iter().any(is_bare).then(|| "A weight of 1 is not written.".into());
        Self {
            picture: Picture::new(&nodes, &edges, most_in_rows),
            kinds: Kind::ALL.into_iter().filter(is_used).collect(),
            banks: view.banks.clone(),
            has_references: parties.len() > view.banks.len(),
            notes: view.unit().into_iter().chain(bare).collect(),
        }
    }

    pub(crate) fn width(&self) -> f64 {
        self.picture.width
    }

    /// Those of all marks but the banks' boxes.
    pub(super) fn keys(&self) -> impl Iterator<Item = Key> {
        let arrows = self.kinds.iter().map(|kind| Key::arrow(kind.class(), kind.meaning()));
        self.has_references.then(|| Key::frame("reference", REFERENCE)).into_iter().chain(arrows)
    }

    /// The picture and its caption, as the content of the player's figure.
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
        self.on_page(self.keys().chain(boxes).chain(near))
    }

    /// The same for a figure that shows these fates.
    pub(crate) fn with_fates(&self, fates: &Fates) -> String {
        let is_drawn = |standing: &Standing| self.banks.iter().any(|&it| fates.of(it) == *standing);
        let boxes = Standing::ALL.into_iter().filter(is_drawn).map(Standing::key);
        self.on_page(boxes.chain(self.keys()))
    }

    fn on_page(&self, keys: impl Iterator<Item = Key>) -> String {
        with_legend(&self.picture, "The network", keys, &escape(&self.notes.join(" ")))
    }
}

fn fits(view: &View, overlay: Overlay) -> bool {
    match overlay {
        Overlay::FatesOnly(_) => {
            view.banks.len() <= AT_A_GLANCE.0 && view.arrows.len() <= AT_A_GLANCE.1
        }
        _ => view.is_small(),
    }
}

fn node(view: &View, party: Party, overlay: Overlay) -> Node {
    let (name, details) = (view.name(party), view.details(party));
    let (id, class) = match party {
        Party::Bank(bank) => (bank.index(), "bank sound"),
        Party::Outside(other) => (view.network.banks().len() + other.index(), "reference"),
    };
    let lines = vec![("name", name.clone())];
    let mut node = Node { id, class: class.to_owned(), lines, reserved: 0, tooltip: name };
    match (party.bank(), overlay) {
        (Some(bank), Overlay::Rates(rates)) => {
            node.lines.push(("rate", "1".to_owned()));
            node.reserved = rates[bank.index()].columns;
        }
        (Some(bank), Overlay::Fates(fates) | Overlay::FatesOnly(fates)) => {
            let look = fates.of(bank).look();
            node.class = format!("bank {}", look.class);
            node.lines.push(("rate", look.signed()));
            node.tooltip += &format!(": {}", look.meaning);
        }
        _ => {}
    }
    if party.bank().is_none() || !matches!(overlay, Overlay::FatesOnly(_)) {
        node.lines.extend(details.into_iter().map(|line| ("small", line)));
    }
    node
}
