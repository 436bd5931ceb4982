//! Proves that rates converge under every fair ordering, within a box that they never leave.
//!
//! Give each bank a weight, and measure its distance from the fixed point in units of that. If each
//! bank's slopes, times the others' weights, add up to less than its own weight, then the greatest
//! distance shrinks by a fixed factor once every bank has had its turn (Chazan and Miranker).

use seqclear_model::BankId;

use super::books::{Books, Rates, Swap};
use crate::algebra::Interval;
use crate::support::components;
use crate::tuning::CONTRACTION_ROUNDS;

/// Banks whose rates converge.
pub(crate) struct Contraction {
    /// The banks, each after those that it reads, as far as cycles allow.
    pub(crate) order: Vec<usize>,
    /// Whether announcements can feed back. If not, every ordering ends.
    pub(crate) feeds_back: bool,
}

impl Contraction {
    /// `banks`, in order, are insolvent all over the box `at`, and no other bank moves.
    pub(crate) fn prove(
        books: &Books,
        banks: &[usize],
        at: &impl Rates,
        is_frozen: impl Fn(&Swap) -> bool,
    ) -> Option<Self> {
        let mut row_of = vec![None; books.sheets.len()];
        banks.iter().enumerate().for_each(|(row, &bank)| row_of[bank] = Some(row));
        let mut rows = vec![Vec::new(); banks.len()];
        for (&bank, row) in banks.iter().zip(&mut rows) {
            let is_bounded = books.slopes(bank, at.paid(bank), at, &is_frozen, |slope| {
                // A clearing rule settles the debts at once, so only a swap can feed back.
                let is_announced = slope.is_reference || !books.clears();
                row.extend(row_of[slope.of].map(|of| (of, slope.value.magnitude(), is_announced)));
            });
            is_bounded.then_some(())?;
        }
        let read = |row: BankId| rows[row.index()].iter().map(|&(of, ..)| BankId::new(of));
        let mut components = components((0..banks.len()).map(BankId::new).collect(), read);
        components.reverse();

        let (mut weights, mut feeds_back) = (vec![1.0; banks.len()], false);
        for component in &components {
            // Rates outside the component converge first, and from then on hardly matter.
            let is_inside = |of: usize| component.binary_search(&BankId::new(of)).is_ok();
            for row in component {
                rows[row.index()].retain(|&(of, ..)| is_inside(of));
                feeds_back |= rows[row.index()].iter().any(|&(.., is_announced)| is_announced);
            }
            let image = |row: BankId, weights: &[f64]| {
                let products = rows[row.index()].iter().map(|&(of, slope, _)| slope * weights[of]);
                products.sum::<f64>() * (1.0 + (rows[row.index()].len() + 2) as f64 * f64::EPSILON)
            };
            (0..CONTRACTION_ROUNDS).find(|_| {
                component.iter().for_each(|&row| weights[row.index()] = 1.0 + image(row, &weights));
                let shrinks = |row: &BankId| {
                    weights[row.index()].is_finite() && image(*row, &weights) < weights[row.index()]
                };
                component.iter().all(shrinks)
            })?;
        }
        let order = components.iter().flatten().map(|row| banks[row.index()]).collect();
        Some(Self { order, feeds_back })
    }
}

/// The interval, a little wider, within the rates from 0 to 1.
pub(crate) fn inflated(rate: Interval) -> Interval {
    let margin = rate.width() / 8.0 + 1e-13;
    let wider = Interval::new(rate.low - margin, rate.high + margin);
    super::books::in_range(wider.meet(Interval::new(0.0, 1.0)))
}
