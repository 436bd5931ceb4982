//! Which claims a check assumes first, and so has in its reasons.
//!
//! Reasons that share their claims soon rule out whole regions. So a claim comes early if it has been
//! in recent reasons, and at first if it weighs much in the balance sheets.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::bounds::fates::books::Books;
use crate::bounds::fates::node::Claim;

/// Each reason counts this much more than the one before, until all scores are scaled down.
const GROWTH: f64 = 1.02;
const MOST: f64 = 1e100;
/// The influence of a bank that nobody reads, whose own default still counts.
const OWN_INFLUENCE: f64 = 0.1;

pub(super) struct Activity {
    /// By the two banks of a claim, the lower first. A fate has its bank twice.
    scores: FxHashMap<[usize; 2], f64>,
    bump: f64,
}

fn key(claim: Claim) -> [usize; 2] {
    match claim {
        Claim::Fate { bank, .. } => [bank; 2],
        Claim::Before { first, second, .. } => [first.min(second), first.max(second)],
    }
}

impl Activity {
    pub(super) fn new(books: &Books) -> Self {
        let (mut influence, mut totals) = (vec![0.0; books.sheets.len()], Vec::new());
        for sheet in books.at_risk.iter().map(|&bank| &books.sheets[bank]) {
            let swaps = sheet.bought.iter().chain(&sheet.sold).map(|it| (it.reference, it.weight));
            let contracts = sheet.debtors.iter().copied().chain(swaps);
            let total: f64 = contracts.clone().map(|(_, amount)| amount).sum();
            contracts.for_each(|(read, amount)| influence[read] += amount / total);
            totals.push(total);
        }
        let mut scores = FxHashMap::default();
        for (&bank, total) in books.at_risk.iter().zip(totals) {
            scores.insert([bank; 2], influence[bank]);
            for swap in books.sheets[bank].bought.iter().chain(&books.sheets[bank].sold) {
                for second in [swap.seller, swap.buyer] {
                    let claim = Claim::Before { first: swap.reference, second, holds: true };
                    let score = swap.weight / total * (OWN_INFLUENCE + influence[bank]);
                    *scores.entry(key(claim)).or_default() += score;
                }
            }
        }
        Self { scores, bump: 1.0 }
    }

    pub(super) fn sort(&self, claims: &mut [Claim]) {
        let score = |claim| self.scores.get(&key(claim)).map_or(0, |score| score.to_bits());
        claims.sort_by_cached_key(|&claim| Reverse(score(claim)));
    }

    pub(super) fn bump(&mut self, reason: &[Claim]) {
        for &claim in reason {
            *self.scores.entry(key(claim)).or_default() += self.bump / reason.len() as f64;
        }
        self.bump *= GROWTH;
        if self.bump > MOST {
            self.scores.values_mut().chain([&mut self.bump]).for_each(|score| *score /= MOST);
        }
    }
}
