//! Bounds on a bank's equity with its contracts netted by the rate that they read.
//!
//! Say a dealer has bought protection of 100 on u, and sold 90. A corner takes the first to pay
//! nothing and the second to be due in full, which cannot both happen. Netted, u can cost it nothing.
//!
//! Terms cancel here, so rounding can hide the sign of the sum. Only a clear margin decides.

use std::collections::BTreeMap;

use seqclear_model::Solvency;

use super::books::{Books, Sheet, Swap};
use super::node::Node;
use crate::algebra::Interval;

/// The contracts of one bank that read the rate of another.
#[derive(Default)]
pub(super) struct Exposure {
    pub(super) of: usize,
    /// What that other bank owes it.
    pub(super) claim: f64,
    pub(super) bought: Vec<Swap>,
    pub(super) sold: Vec<Swap>,
}

pub(super) struct NetSheet {
    /// What it has to spare without the exposures. It is solvent if they keep the low end above 0,
    /// and insolvent if they take the high end below. The ends differ only with a second test.
    pub(super) fixed: Interval,
    /// Bounds the rounding error of any sum of its contracts.
    pub(super) margin: f64,
    pub(super) exposures: Vec<Exposure>,
}

/// For each bank its position, if it is at risk and a party to a swap.
pub(super) struct Netting(Vec<Option<NetSheet>>);

fn total(swaps: &[Swap], share: impl Fn(&Swap) -> f64) -> f64 {
    swaps.iter().map(|swap| swap.weight * share(swap)).sum()
}

/// What a claim and net protection of `cover` are worth at each end of an interval of rates. That
/// is linear in the rate, so it lies between the two.
#[inline]
fn worth(claim: f64, cover: f64, rate: Interval) -> [f64; 2] {
    [rate.low, rate.high].map(|rate| claim * rate + cover * (1.0 - rate))
}

impl Netting {
    pub(super) fn new(books: &Books, wanted: bool) -> Self {
        let position = |(bank, sheet): (usize, &Sheet)| {
            let has_swaps = !sheet.bought.is_empty() || !sheet.sold.is_empty();
            (wanted && has_swaps && books.is_at_risk(bank)).then(|| NetSheet::new(sheet))
        };
        Self(books.sheets.iter().enumerate().map(position).collect())
    }

    /// Without freezing: whether the bank is insolvent, if that is the same all over the node.
    pub(super) fn is_insolvent(&self, node: &Node, bank: usize) -> Option<bool> {
        let NetSheet { fixed, margin, exposures } = self.0[bank].as_ref()?;
        let (rate, [mut low, mut high]) =
            (|bank: usize| node.banks[bank].rate(), [fixed.low, fixed.high]);
        for Exposure { of, claim, bought, sold } in exposures {
            let sold = total(sold, |_| 1.0);
            let [a, b] = worth(*claim, total(bought, |it| rate(it.seller).low) - sold, rate(*of));
            let [c, d] = worth(*claim, total(bought, |it| rate(it.seller).high) - sold, rate(*of));
            (low, high) = (low + a.min(b), high + c.max(d));
        }
        (low > *margin || high < -margin).then_some(high < 0.0)
    }

    /// Under the monotone model: whether the bank would be insolvent in the end, had it survived.
    /// It then freezes no swap, and one that another bank freezes is worth no more than in the end.
    pub(super) fn cannot_survive(&self, node: &Node, bank: usize) -> bool {
        let Some(NetSheet { fixed, margin, exposures }) = &self.0[bank] else { return false };
        let mut high = fixed.high;
        for Exposure { of, claim, bought, sold } in exposures {
            let reference = &node.banks[*of];
            let paid = |swap: &Swap| node.banks[swap.seller].paid.high;
            let mut cover = total(bought, |swap| if node.is_void(swap) { 0.0 } else { paid(swap) });
            for swap in sold {
                if node.survives(swap.buyer) {
                    cover -= swap.weight;
                } else if reference.defaults == Some(true) && node.waits(swap.buyer, swap) {
                    high -= swap.weight * (1.0 - reference.ceiling);
                }
            }
            let [a, b] = worth(*claim, cover, reference.rate());
            high += a.max(b);
        }
        high < -margin
    }

    /// Under the monotone model: whether the bank is solvent at any time at which it might default,
    /// if no rate has fallen below `lows` by then. Each other bank has either defaulted before or
    /// still pays in full, and the swaps on it that are not frozen all read the same rate.
    pub(super) fn cannot_default(&self, node: &Node, bank: usize, lows: &[f64]) -> bool {
        let Some(NetSheet { fixed, margin, exposures }) = &self.0[bank] else { return false };
        let is_alive = |other: usize| lows[other] == 1.0 || node.order.holds(bank, other);
        let mut low = fixed.low;
        for &Exposure { of, claim, ref bought, ref sold } in exposures {
            if is_alive(of) {
                low += claim;
                continue;
            }
            let announced = Interval::new(lows[of], node.banks[of].ceiling);
            let mut cover = -total(sold, |swap| if node.is_void(swap) { 0.0 } else { 1.0 });
            let mut rest = claim * lows[of];
            for swap in bought {
                if is_alive(swap.seller) {
                    cover += swap.weight;
                } else if node.order.holds(of, swap.seller) {
                    rest += swap.weight * (1.0 - announced.high) * lows[swap.seller];
                }
            }
            let [a, b] = worth(0.0, cover, announced);
            let after = rest + a.min(b);
            low += if node.order.holds(of, bank) { after } else { after.min(claim) };
        }
        low > *margin
    }
}

impl NetSheet {
    pub(super) fn new(sheet: &Sheet) -> Self {
        let mut all = BTreeMap::<usize, Exposure>::new();
        sheet.debtors.iter().for_each(|&(of, amount)| all.entry(of).or_default().claim += amount);
        sheet.bought.iter().for_each(|it| all.entry(it.reference).or_default().bought.push(*it));
        sheet.sold.iter().for_each(|it| all.entry(it.reference).or_default().sold.push(*it));
        let size = |it: &Exposure| it.claim + total(&it.bought, |_| 1.0) + total(&it.sold, |_| 1.0);
        let Solvency { assets, needed } = sheet.payout.solvency(&sheet.certain, &sheet.owed);
        let gross = assets + needed + all.values().map(size).sum::<f64>();
        // No estate is larger than one that keeps all its incoming payments.
        let lenient = sheet.payout.second_test(&0.0, &sheet.owed);
        let high = lenient.map_or(assets - needed, |it| it.assets + sheet.certain - it.needed);
        Self {
            fixed: Interval::new(assets - needed, high),
            margin: 4.0 * sheet.error * gross + sheet.slack,
            exposures: all.into_iter().map(|(of, it)| Exposure { of, ..it }).collect(),
        }
    }
}
