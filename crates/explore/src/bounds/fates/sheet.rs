//! One bank's balance sheet in floats, and how its rule is rounded.

use std::cmp::Ordering;

use seqclear_model::{Payout, Solvency};

use super::amounts::{SMALLEST, Unit, enclose};
use crate::algebra::{Interval, Side};

/// A swap, as both of its parties list it. Banks are given by index.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Swap {
    /// Its position in the network.
    pub(crate) id: usize,
    pub(crate) seller: usize,
    pub(crate) buyer: usize,
    pub(crate) reference: usize,
    /// In the unit of its buyer among the swaps that were bought, and otherwise in its seller's.
    pub(crate) weight: f64,
}

/// One bank's contracts, without those that can never change anything.
#[derive(Clone, Default)]
pub(crate) struct Sheet {
    /// That of its amounts.
    pub(crate) unit: Unit,
    pub(crate) payout: Payout<f64>,
    /// No target of the bank is higher where it is insolvent.
    pub(super) cap: f64,
    /// Debts, and external liabilities that are not senior.
    pub(crate) owed: f64,
    /// Its claims on banks that never default.
    pub(crate) certain: f64,
    /// Its other debtors, each with the amount.
    pub(crate) debtors: Vec<(usize, f64)>,
    /// The same debts, as their debtors list them. Each is in its creditor's unit.
    pub(crate) creditors: Vec<(usize, f64)>,
    pub(crate) bought: Vec<Swap>,
    pub(crate) sold: Vec<Swap>,
    /// The swaps whose reference it is.
    pub(crate) swaps_on: Vec<Swap>,
    /// The banks at risk whose sheets name this one, in order.
    pub(crate) readers: Vec<usize>,
    /// Bounds the relative error of a ratio of two of its sums.
    pub(super) error: f64,
    /// Bounds what a sum has too much, as amounts were rounded up to [`SMALLEST`].
    pub(super) slack: f64,
}

impl Sheet {
    /// Holds the bank's exact rule.
    #[inline]
    pub(crate) fn enclosed_payout(&self) -> Payout<Interval> {
        self.payout.convert(|&amount| enclose(amount), |&share| enclose(share))
    }

    /// Whether it may pay nothing although it has assets.
    #[inline(always)]
    pub(crate) fn has_seniors(&self) -> bool {
        *self.payout.senior() > 0.0
    }

    /// Whether it owes something even if no swap pays.
    pub(crate) fn always_owes(&self) -> bool {
        self.owed > 0.0 || self.has_seniors()
    }

    /// The estate, with its shares rounded to this side. The slack covers amounts that were rounded
    /// up, but not shares.
    #[inline(always)]
    fn estate(&self, side: Side, incoming: f64) -> f64 {
        let share = |&share: &f64| if side == Side::Low && share == SMALLEST { 0.0 } else { share };
        self.payout.convert::<f64>(|&amount| amount, share).estate(&incoming)
    }

    /// What the estate leaves after the senior creditors, which may be negative. The two cancel, so
    /// each is rounded outward first. The result still lacks the slack on the low side.
    #[inline(always)]
    pub(super) fn payable(&self, side: Side, incoming: f64) -> f64 {
        let (estate, senior) = (self.estate(side, incoming), *self.payout.senior());
        let (up, down) = (1.0 + self.error, 1.0 - self.error);
        match side {
            _ if !self.has_seniors() => estate,
            Side::Low => estate * down - senior * up,
            Side::High => estate * up - (senior * down - self.slack),
        }
    }

    /// How assets between these two compare with what is needed, unless rounding leaves that open.
    #[inline(always)]
    fn compare(&self, [low, high]: [f64; 2], needed: f64) -> Option<Ordering> {
        let (up, down) = (1.0 + self.error, 1.0 - self.error);
        let is_clear = high * up < needed - self.slack || low * down - self.slack > needed;
        is_clear.then(|| high.total_cmp(&needed))
    }

    /// The same in the test that the bank does best in.
    #[inline(always)]
    pub(super) fn solvency(&self, incoming: f64, liabilities: f64) -> Option<Ordering> {
        let Solvency { assets, needed } = self.payout.solvency(&incoming, &liabilities);
        let first = self.compare([assets; 2], needed)?;
        match self.payout.second_test(&incoming, &liabilities) {
            Some(Solvency { assets, needed }) if first.is_lt() => {
                self.compare([self.estate(Side::Low, incoming), assets], needed)
            }
            _ => Some(first),
        }
    }

    /// What it costs to evaluate, in about nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        (20 + self.debtors.len() + 3 * (self.bought.len() + self.sold.len())) as u64
    }
}
