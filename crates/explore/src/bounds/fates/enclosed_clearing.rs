//! Narrow intervals for the greatest clearing vector of a network without swaps.
//!
//! The bounds are those of a [`Descent`](super::Descent). But most turns go only to the banks in
//! default, and these read only each other, so a dense network costs far less.

use seqclear_model::System;

use super::books::{At, Books, Swap};
use super::figures::Hull;
use crate::algebra::{Interval, Side};

/// The upper bounds have settled once none moves by more. Lower bounds overshoot by it, so as to end.
const TOLERANCE: f64 = 1e-12;
/// The rounds of the banks in default between two looks at the others, while more keep falling.
const FEW_ROUNDS: usize = 3;
/// Past these, a worklist or an exact solve does better.
const MOST_LOOKS: usize = 100;
const MOST_ROUNDS: usize = 2000;

struct Clearing {
    books: Books,
    /// The banks that are proven to default, each with all its debtors. Their sheets take those
    /// that are not among them to pay in full.
    down: Vec<(usize, Vec<(usize, f64)>)>,
}

/// The figures of the greatest clearing vector, unless floats leave open who defaults in it. The
/// `pattern` is as for [`Books::like`].
pub(crate) fn enclose_clearing(pattern: Option<&Books>, system: &System) -> Option<Hull> {
    let mut clearing = Clearing { books: Books::read(pattern, system), down: Vec::new() };
    let high = clearing.upper_bounds()?;
    clearing.books.floor = clearing.lower_bounds(&high)?;
    let books = &clearing.books;
    let rate = |bank: usize| Interval::new(books.floor[bank], high[bank]);
    Some(books.figures(rate, |swap| rate(swap.reference)))
}

impl Clearing {
    #[inline(always)]
    fn target(&self, bank: usize, side: Side, rates: &[f64]) -> f64 {
        let paid = |debtor: usize| Interval::point(rates[debtor]);
        self.books.corner(bank, side, &At(paid, |_: &Swap| Interval::ONE)).target()
    }

    /// Every step down from 1 is an upper bound.
    fn upper_bounds(&mut self) -> Option<Vec<f64>> {
        let (mut high, mut is_settled) = (vec![1.0; self.books.sheets.len()], true);
        for _ in 0..MOST_LOOKS {
            let has_more = self.find_defaults(&mut high);
            if !has_more && is_settled {
                return Some(high);
            }
            for _ in 0..if has_more { FEW_ROUNDS } else { MOST_ROUNDS } {
                (!self.books.is_stopped()).then_some(())?;
                is_settled = true;
                for &(bank, _) in &self.down {
                    let target = self.target(bank, Side::High, &high).min(high[bank]);
                    is_settled &= high[bank] - target <= TOLERANCE;
                    high[bank] = target;
                }
                if is_settled {
                    break;
                }
            }
            (has_more || is_settled).then_some(())?;
        }
        None
    }

    /// Lowers the banks at 1 that cannot pay in full. Returns whether there are any.
    fn find_defaults(&mut self, high: &mut [f64]) -> bool {
        let known = self.down.len();
        for at in 0..self.books.at_risk.len() {
            let bank = self.books.at_risk[at];
            if high[bank] == 1.0 {
                high[bank] = self.target(bank, Side::High, high).min(1.0);
                if high[bank] < 1.0 {
                    self.down.push((bank, self.books.sheets[bank].debtors.clone()));
                }
            }
        }
        if self.down.len() == known {
            return false;
        }
        for (bank, debts) in &self.down {
            let sheet = &mut self.books.sheets[*bank];
            sheet.certain = debts.iter().filter(|it| high[it.0] == 1.0).map(|it| it.1).sum();
            sheet.debtors.clear();
            sheet.debtors.extend(debts.iter().filter(|it| high[it.0] < 1.0));
        }
        true
    }

    /// Rates that no target is below are lower bounds. None unless the other banks stay at 1.
    fn lower_bounds(&self, high: &[f64]) -> Option<Vec<f64>> {
        let mut low = high.to_vec();
        for _ in 0..MOST_ROUNDS {
            (!self.books.is_stopped()).then_some(())?;
            let mut has_moved = false;
            for &(bank, _) in &self.down {
                let target = self.target(bank, Side::Low, &low);
                if target < low[bank] {
                    low[bank] = if target < 2.0 * TOLERANCE { 0.0 } else { target - TOLERANCE };
                    has_moved = true;
                }
            }
            if !has_moved {
                let mut others = self.books.at_risk.iter().filter(|&&bank| high[bank] == 1.0);
                let are_safe = others.all(|&bank| self.target(bank, Side::Low, &low) == 1.0);
                return are_safe.then_some(low);
            }
        }
        None
    }
}
