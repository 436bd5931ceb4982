//! Proves that rates converge under every fair ordering, within a box that they never leave.
//!
//! Give each bank a weight, and measure its distance from the fixed point in units of that. If each
//! bank's slopes, times the others' weights, add up to less than its own weight, then the greatest
//! distance shrinks by a fixed factor once every bank has had its turn (Chazan and Miranker).

use seqclear_model::BankId;

use super::books::{Books, Rates, Swap};
use crate::support::components;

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
        (!books.is_stopped()).then_some(())?;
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
            let members = Vec::from_iter(component.iter().map(|row| row.index()));
            for &row in &members {
                rows[row].retain(|&(of, ..)| is_inside(of));
                feeds_back |= rows[row].iter().any(|&(.., is_announced)| is_announced);
            }
            let slopes = |row: usize| rows[row].iter().map(|&(of, slope, _)| (of, slope));
            if !has_weights(books, &members, &mut weights, slopes) {
                return None;
            }
        }
        let order = components.iter().flatten().map(|row| banks[row.index()]).collect();
        Some(Self { order, feeds_back })
    }
}

/// Looks for `weights` under which each of these rows contracts, given the magnitudes of its slopes.
pub(crate) fn has_weights<S: Iterator<Item = (usize, f64)>>(
    books: &Books,
    rows: &[usize],
    weights: &mut [f64],
    slopes: impl Fn(usize) -> S,
) -> bool {
    let image = |row: usize, weights: &[f64]| {
        let add =
            |(sum, terms), (of, slope): (usize, f64)| (sum + slope * weights[of], terms + 1.0);
        let (sum, terms) = slopes(row).fold((0.0, 2.0), add);
        // A product may have underflowed.
        sum * (1.0 + terms * f64::EPSILON) + terms * f64::MIN_POSITIVE
    };
    let goes_on = |&round: &usize| round == 0 || !books.is_stopped();
    (0..2 * books.tuning.contraction_rounds).take_while(goes_on).any(|round| {
        for &row in rows {
            // The sums take as long to converge as the rates do. Power iteration does not.
            weights[row] = match round < books.tuning.contraction_rounds {
                true => 1.0 + image(row, weights),
                false => (weights[row] + image(row, weights)) / 2.0,
            };
        }
        rows.iter().all(|&row| weights[row].is_finite() && image(row, weights) < weights[row])
    })
}
