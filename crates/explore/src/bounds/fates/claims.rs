//! The claims that are worth deciding, with those first that tell most.
//!
//! Those are the fates, and whether swaps freeze too early to pay. At first a claim ranks by its weight
//! in the balance sheets. It then rises with each reason that it is in, since reasons that share their
//! claims soon rule out whole regions.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::books::Books;
use super::node::{Claim, Node};

/// Each reason counts this much more than the one before, until all scores are scaled down.
const GROWTH: f64 = 1.02;
const MOST: f64 = 1e100;
/// The influence of a bank that nobody reads, whose own default still counts.
const OWN_INFLUENCE: f64 = 0.1;

pub(crate) struct Claims {
    /// Of a claim and its negation, by the one that says that something happens.
    scores: IndexMap<Claim, f64, FxBuildHasher>,
    bump: f64,
}

impl Claims {
    /// Those that the node leaves open.
    pub(crate) fn new(books: &Books, node: &Node) -> Self {
        let (mut influence, mut totals) = (vec![0.0; books.sheets.len()], Vec::new());
        for sheet in books.at_risk.iter().map(|&bank| &books.sheets[bank]) {
            let swaps = sheet.bought.iter().chain(&sheet.sold).map(|it| (it.reference, it.weight));
            let contracts = sheet.debtors.iter().copied().chain(swaps);
            let total: f64 = contracts.clone().map(|(_, amount)| amount).sum();
            contracts.for_each(|(read, amount)| influence[read] += amount / total);
            totals.push(total);
        }
        let mut scores = IndexMap::<_, _, FxBuildHasher>::default();
        for (&bank, total) in books.at_risk.iter().zip(totals) {
            scores.insert(Claim::Fate { bank, defaults: true }, influence[bank]);
            let swaps = books.sheets[bank].bought.iter().chain(&books.sheets[bank].sold);
            for swap in swaps.filter(|swap| node.order.tracks(swap.reference)) {
                for second in
                    [swap.seller, swap.buyer].into_iter().filter(|&it| node.order.tracks(it))
                {
                    let claim = Claim::Before { first: swap.reference, second, holds: true };
                    let score = swap.weight / total * (OWN_INFLUENCE + influence[bank]);
                    *scores.entry(claim).or_default() += score;
                }
            }
        }
        scores.retain(|&claim, _| !node.decides(claim));
        Self { scores, bump: 1.0 }
    }

    pub(crate) fn in_order(&self) -> Vec<Claim> {
        let mut scored = Vec::from_iter(&self.scores);
        scored.sort_by_key(|(_, score)| Reverse(score.to_bits()));
        scored.into_iter().map(|(&claim, _)| claim).collect()
    }

    pub(super) fn retain(&mut self, is_kept: impl Fn(Claim) -> bool) {
        self.scores.retain(|&claim, _| is_kept(claim));
    }

    pub(super) fn bump(&mut self, reason: &[Claim]) {
        for claim in reason.iter().flat_map(|&claim| [claim, claim.negated()]) {
            self.scores.entry(claim).and_modify(|score| *score += self.bump / reason.len() as f64);
        }
        self.bump *= GROWTH;
        if self.bump > MOST {
            self.scores.values_mut().chain([&mut self.bump]).for_each(|score| *score /= MOST);
        }
    }
}
