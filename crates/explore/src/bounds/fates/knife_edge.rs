//! Recognises nodes in which every equilibrium is a knife edge, under the reversible model.
//!
//! Say u and v both pay some but not all of their debts, and their slopes on each other multiply to
//! more than 1 in magnitude. Move v a little, and let u and v announce in turn. Each round
//! multiplies the distance by that product, so the two move away.

use super::books::{At, Books, Swap};
use super::node::Node;
use crate::algebra::{Interval, Side};

/// The pairs of banks whose slopes may be that steep.
pub(super) struct KnifeEdges {
    pairs: Vec<[usize; 2]>,
}

impl KnifeEdges {
    pub(super) fn new(books: &Books, wanted: bool) -> Self {
        let mut steepest = rustc_hash::FxHashMap::<[usize; 2], f64>::default();
        for &bank in books.at_risk.iter().filter(|_| wanted && books.has_swaps()) {
            let sheet = &books.sheets[bank];
            let sellers = sheet.bought.iter().map(|swap| (swap.seller, swap.weight));
            let references =
                sheet.bought.iter().chain(&sheet.sold).map(|s| (s.reference, s.weight));
            for (other, weight) in sheet.debtors.iter().copied().chain(sellers).chain(references) {
                *steepest.entry([bank, other]).or_default() += weight / sheet.owed;
            }
        }
        let is_steep = |(&[u, v], slope): (&[usize; 2], &f64)| {
            (u < v && slope * steepest.get(&[v, u])? > 1.0).then_some([u, v])
        };
        Self { pairs: steepest.iter().filter_map(is_steep).collect() }
    }

    pub(super) fn may_exist(&self) -> bool {
        !self.pairs.is_empty()
    }

    /// Whether the node is proven to hold no outcome but knife edges.
    pub(super) fn holds_only_those(&self, books: &Books, node: &Node) -> bool {
        let at = At(|bank: usize| node.banks[bank].paid, |s: &Swap| node.banks[s.reference].paid);
        let is_inside = |bank: usize| {
            let standing = &node.banks[bank];
            // Where the target jumps, a limit at the jump is not an equilibrium.
            standing.defaults == Some(true)
                && standing.paid.low > 0.0
                && (books.costless || books.corner(bank, Side::High, &at).solvency.is_lt())
        };
        let slope = |bank: usize, other: usize| {
            let mut sum = Interval::ZERO;
            books.slopes(
                bank,
                node.banks[bank].paid,
                &at,
                |_| false,
                |slope| {
                    if slope.of == other {
                        sum += slope.value;
                    }
                },
            );
            sum
        };
        let is_knife_edge = |&[u, v]: &[usize; 2]| {
            is_inside(u) && is_inside(v) && (slope(u, v) * slope(v, u)).mignitude() > 1.0
        };
        self.pairs.iter().any(is_knife_edge)
    }
}
