//! A network's picture, cut down until it can be read.

use seqclear_model::{Assets, BankId, Model, Network, Number, System};

use super::Ends;
use super::view::{Arrow, Kind, View};
use crate::picture::{Edge, Node, Picture, sample};
use crate::text::numbers::count;

/// The most banks and arrows of a sparse network that are drawn.
const SPARSE: (usize, usize) = (150, 400);
/// A network is dense if it has more arrows than this in all, and for each bank.
const DENSE: (usize, usize) = (80, 5);
/// A dense network shows the banks that default, but no fewer and no more than this.
const DENSE_BANKS: (usize, usize) = (12, 30);
/// With more arrows than this, a weight of 1 is not written.
const LABELLED: usize = 60;
/// With more banks than this, rows would be wider than a screen.
const IN_ROWS: usize = 20;
const LEGEND_LINE: f64 = 18.0;

/// What a report knows of a bank's rates.
#[derive(Clone, Copy)]
pub(crate) struct Rates {
    pub(crate) lowest: f64,
    /// The length of the longest that the page will write.
    pub(crate) columns: usize,
}

pub(crate) struct Figure {
    pub(crate) picture: Picture,
    kinds: Vec<Kind>,
    /// Sentences on what is left out.
    pub(crate) notes: Vec<String>,
}

impl Figure {
    /// None if that needs arrows left out only because of the sources and sinks.
    pub(crate) fn with_ends(network: &Network, rates: Option<&[Rates]>) -> Option<Self> {
        let (view, hidden) = (View::new(network, Ends::Shown), View::new(network, Ends::Hidden));
        if hidden.banks.len() == view.banks.len() || is_dense(&hidden) {
            return Some(Self::fitted(&view, rates));
        }
        let fits = view.banks.len() <= SPARSE.0 && view.arrows.len() <= SPARSE.1;
        fits.then(|| Self::of(&view, rates))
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
        let safety = safety(whole.network, rates);
        let (banks, arrows) = if is_dense(whole) {
            let at_risk = safety.iter().filter(|(rate, cover)| rate.min(*cover) < 1.0).count();
            let banks = at_risk.clamp(DENSE_BANKS.0, DENSE_BANKS.1);
            (banks, banks.max(DENSE_BANKS.0 * 3 / 2))
        } else {
            SPARSE
        };
        let mut view = whole.clone();
        view.cut(&safety, banks, arrows);
        let mut figure = Self::of(&view, rates);
        figure.note_cut(&view, whole);
        figure
    }

    fn note_cut(&mut self, view: &View, whole: &View) {
        if view.banks.len() < whole.banks.len() {
            let (shown, all) = (count(view.banks.len()), count(whole.banks.len()));
            self.notes.push(format!("Of {all} banks, the {shown} most at risk are shown."));
        }
        if view.arrows.len() < whole.arrows.len() {
            let (shown, all) = (count(view.arrows.len()), count(whole.arrows.len()));
            self.notes.push(format!(
                "Of {all} contracts, {shown} are shown: the largest exposures among these banks."
            ));
        }
    }

    fn of(view: &View, rates: Option<&[Rates]>) -> Self {
        let node = |&bank: &BankId| {
            let mut lines = vec![("name", view.name(bank))];
            lines.extend(rates.map(|_| ("rate", "1".to_owned())));
            lines.extend(view.externals(bank).into_iter().map(|line| ("small", line)));
            let reserved = rates.map_or(0, |rates| rates[bank.index()].columns);
            Node { id: bank.index(), class: "bank", lines, reserved, tooltip: view.name(bank) }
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
            picture: Picture::new(&nodes, &edges, IN_ROWS),
            kinds: Kind::ALL.into_iter().filter(is_used).collect(),
            notes: bare.into_iter().collect(),
        }
    }

    /// The kinds of arrow, as items of a page's list.
    pub(crate) fn legend_items(&self) -> String {
        let item = |kind: &Kind| {
            let (arrow, meaning) = (sample(kind.class(), 1.0, 6.0), kind.meaning());
            format!(
                "<li><svg class=\"picture\" width=\"32\" height=\"12\">{arrow}</svg>{meaning}</li>"
            )
        };
        self.kinds.iter().map(item).collect()
    }

    /// The picture, with the kinds of arrow and the notes below it.
    pub(super) fn captioned(self) -> Picture {
        let Picture { mut width, mut height, mut elements } = self.picture;
        let kinds = self.kinds.iter().map(|kind| (Some(kind), kind.meaning()));
        for (kind, text) in kinds.chain(self.notes.iter().map(|note| (None, note.as_str()))) {
            let x = if kind.is_some() { 52.0 } else { 14.0 };
            height += LEGEND_LINE;
            elements.extend(kind.map(|kind| sample(kind.class(), 14.0, height - 12.0)));
            let y = height - 8.0;
            elements += &format!("<text class=\"note\" x=\"{x}\" y=\"{y:.1}\">{text}</text>\n");
            width = width.max(x + 6.4 * text.len() as f64 + 14.0);
        }
        Picture { width, height: height + 6.0, elements }
    }
}

fn is_dense(view: &View) -> bool {
    view.arrows.len() > DENSE.0.max(DENSE.1 * view.banks.len())
}

/// Each bank's lowest known rate, and how far its assets cover its liabilities at the start.
fn safety(network: &Network, rates: Option<&[Rates]>) -> Vec<(f64, f64)> {
    let system = System::new(network, Model::reversible());
    let start = system.initial_state();
    let of = |bank: BankId| {
        let sheet = system.balance_sheet(&start, bank);
        let cover = match sheet.assets {
            Assets::Finite(assets) if sheet.liabilities != Number::ZERO => {
                (&assets / &sheet.liabilities).to_f64()
            }
            _ => f64::INFINITY,
        };
        (rates.map_or(1.0, |rates| rates[bank.index()].lowest), cover)
    };
    network.bank_ids().map(of).collect()
}
