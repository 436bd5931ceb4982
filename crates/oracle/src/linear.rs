//! Sums, products and Gaussian elimination, as in the textbook.

use num_rational::BigRational;
use num_traits::{One, Zero};

/// Most rates are 0 or 1, and most amounts whole. `BigRational` would reduce each result all the same.
pub(crate) fn times(one: &BigRational, other: &BigRational) -> BigRational {
    if one.is_zero() || other.is_one() {
        one.clone()
    } else if other.is_zero() || one.is_one() {
        other.clone()
    } else {
        one * other
    }
}

pub(crate) fn plus(one: &BigRational, other: &BigRational) -> BigRational {
    if one.is_integer() && other.is_integer() {
        BigRational::from_integer(one.numer() + other.numer())
    } else if one.is_zero() {
        other.clone()
    } else if other.is_zero() {
        one.clone()
    } else {
        one + other
    }
}

/// Solves a square system whose rows end in their constant. None if it is singular.
pub(crate) fn solve(mut rows: Vec<Vec<BigRational>>) -> Option<Vec<BigRational>> {
    let size = rows.len();
    for at in 0..size {
        let pivot = (at..size).find(|&row| !rows[row][at].is_zero())?;
        rows.swap(at, pivot);
        let scale = rows[at][at].recip();
        let pivot: Vec<BigRational> = rows[at].iter().map(|entry| times(entry, &scale)).collect();
        for row in rows.iter_mut().filter(|row| !row[at].is_zero()) {
            let factor = -&row[at];
            for (entry, above) in row.iter_mut().zip(&pivot).filter(|(_, above)| !above.is_zero()) {
                *entry = plus(entry, &times(&factor, above));
            }
        }
        rows[at] = pivot;
    }
    Some(rows.into_iter().map(|row| row[size].clone()).collect())
}
