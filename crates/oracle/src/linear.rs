//! Gaussian elimination, as in the textbook.

use num_rational::BigRational;
use num_traits::Zero;

/// Solves a square system whose rows end in their constant. Panics if it is singular.
pub(crate) fn solve(mut rows: Vec<Vec<BigRational>>) -> Vec<BigRational> {
    let size = rows.len();
    for at in 0..size {
        let pivot = (at..size).find(|&row| !rows[row][at].is_zero()).expect("a regular matrix");
        rows.swap(at, pivot);
        let pivot: Vec<BigRational> = rows[at].iter().map(|entry| entry / &rows[at][at]).collect();
        for row in rows.iter_mut().filter(|row| !row[at].is_zero()) {
            let factor = row[at].clone();
            for (entry, above) in row.iter_mut().zip(&pivot).filter(|(_, above)| !above.is_zero()) {
                *entry -= &factor * above;
            }
        }
        rows[at] = pivot;
    }
    rows.into_iter().map(|row| row[size].clone()).collect()
}
