//! The rules by which defaults cannot cause each other.
//!
//! Say u and v owe each other, and each fails only if the other does not pay. Each sheet alone allows
//! both to default. But under a clearing rule banks pay all that they can, so neither does. Under
//! the monotone model the same holds through swaps, as one of the two would have to go first.

use super::books::{At, Swap};
use super::clearing::Descent;
use super::node::{Freezing, Node};
use super::propagate::{Empty, Propagator};
use super::rules::Rules;
use crate::algebra::{Interval, Side};

/// The tolerance of the lowest rates before a default, which only have to show who can default.
const ROUGH_TOLERANCE: f64 = 1e-4;

impl Propagator<'_> {
    /// Raises the rates to the *greatest* fixed point of their lower bounds. Returns whether that
    /// decided a fate. This holds for limits too, as each bound is strictly below its true value.
    pub(super) fn raise_to_greatest(&mut self, node: &mut Node) -> Result<bool, Empty> {
        if !self.rules.books.clears() {
            return Ok(false);
        }
        let mut moving = self.rules.books.at_risk.clone();
        moving.retain(|&bank| node.banks[bank].paid.low < 1.0);
        let lows = self.lowest_rates(node, &moving, self.thresholds.1 * 100.0);
        for bank in moving {
            self.narrow(node, bank, Interval::new(lows[bank], 1.0), 1.0)?;
            if lows[bank] == 1.0 {
                self.implied.push((bank, false));
            }
        }
        Ok(!self.implied.is_empty())
    }

    /// Under the monotone model, looks at the time before each bank defaults, when its successors
    /// have not either. A bank that cannot default by then is a successor too. Returns whether
    /// anything was learnt.
    pub(super) fn find_successors(&mut self, node: &mut Node) -> bool {
        let mut has_learnt = false;
        for bank in node.order.banks().to_vec() {
            if node.survives(bank) || !node.order.has_successors(bank) {
                continue;
            } else if self.rules.books.is_stopped() {
                return false;
            }
            let mut moving = self.rules.books.at_risk.clone();
            moving.retain(|&it| it != bank && !node.survives(it) && !node.order.holds(bank, it));
            let lows = self.lowest_rates(node, &moving, ROUGH_TOLERANCE);
            if lowest_payment(self.rules, node, bank, &lows) == 1.0 {
                self.implied.push((bank, false));
                return true;
            }
            for other in moving.into_iter().filter(|&other| lows[other] == 1.0) {
                if node.order.tracks(other) && !node.order.holds(bank, other) {
                    self.order(node, bank, other);
                    has_learnt = true;
                }
            }
        }
        has_learnt
    }

    /// Rates that no bank falls below while all but the `moving` ones pay in full.
    fn lowest_rates(&mut self, node: &Node, moving: &[usize], tolerance: f64) -> Vec<f64> {
        let (rules, mut lows) = (self.rules, vec![1.0; node.banks.len()]);
        self.work +=
            2 * Descent::new(rules.books, tolerance).run(&mut lows, moving, |bank, lows| {
                lowest_payment(rules, node, bank, lows).max(node.banks[bank].paid.low)
            });
        lows
    }
}

/// A lower bound on what a bank pays under a clearing rule, if the others pay at least `lows`.
fn lowest_payment(rules: &Rules, node: &Node, bank: usize, lows: &[f64]) -> f64 {
    let is_monotone = rules.freezing == Freezing::Monotone;
    let At(_, final_rate) = rules.at(node);
    let reference = |swap: &Swap| {
        let Interval { low, high } = final_rate(swap);
        // Where rates only fall, a swap cannot pay for a default that it has yet to cause.
        Interval::new(if is_monotone { low.max(lows[swap.reference]) } else { low }, high)
    };
    let paid = |debtor: usize| Interval::new(lows[debtor], 1.0);
    let low = rules.books.corner(bank, Side::Low, &At(paid, &reference));
    let is_safe = || lows[bank] == 1.0 && rules.netting.cannot_default(node, bank, lows);
    if rules.is_solvent(bank, &low) || is_monotone && is_safe() { 1.0 } else { low.recovery }
}
