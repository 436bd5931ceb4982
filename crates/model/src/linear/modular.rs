//! Sparse LU factors of an integer matrix, modulo one machine word.

use num_integer::Integer;

use super::{Poll, Row, residue};
use crate::Interrupted;

/// Rows and columns are numbered by their place in the order of elimination.
pub(super) struct Factors {
    pub(super) modulus: u64,
    /// Each unknown's place in the order of elimination.
    place: Vec<usize>,
    lower: Vec<Vec<(usize, u64)>>,
    upper: Vec<Vec<(usize, u64)>>,
    inverse_pivots: Vec<u64>,
}

impl Factors {
    /// No leading minor may be zero. The modulus need not be prime, only coprime to the pivots, so
    /// the next odd number is tried until one is.
    pub(super) fn new(rows: &[Row], poll: Poll) -> Result<Self, Interrupted> {
        // Eliminating the least connected banks first keeps a core-periphery matrix sparse.
        let mut degree: Vec<usize> = rows.iter().map(Vec::len).collect();
        rows.iter().flatten().for_each(|(column, _)| degree[*column] += 1);
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_key(|&row| degree[row]);
        let mut modulus = (1 << 61) - 1;
        loop {
            if let Some(factors) = Self::eliminate(rows, &order, modulus, poll)? {
                return Ok(factors);
            }
            modulus -= 2;
        }
    }

    fn eliminate(
        rows: &[Row],
        order: &[usize],
        modulus: u64,
        poll: Poll,
    ) -> Result<Option<Self>, Interrupted> {
        let mut place = vec![0; rows.len()];
        order.iter().enumerate().for_each(|(at, &row)| place[row] = at);
        let mut lu = Self { modulus, place, lower: vec![], upper: vec![], inverse_pivots: vec![] };
        let mut work = vec![0; rows.len()];
        for (at, &row) in order.iter().enumerate() {
            poll()?;
            for (column, weight) in &rows[row] {
                let entry = &mut work[lu.place[*column]];
                *entry = (*entry + residue(weight, modulus)) % modulus;
            }
            for pivot in 0..at {
                if work[pivot] != 0 {
                    let factor = lu.multiply(work[pivot], lu.inverse_pivots[pivot]);
                    work[pivot] = factor;
                    for &(column, entry) in &lu.upper[pivot] {
                        work[column] = lu.subtract_product(work[column], factor, entry);
                    }
                }
            }
            let euclid = i128::from(work[at]).extended_gcd(&i128::from(modulus));
            if euclid.gcd != 1 {
                return Ok(None);
            }
            let entries = |columns: std::ops::Range<usize>| {
                columns.map(|column| (column, work[column])).filter(|entry| entry.1 != 0).collect()
            };
            lu.inverse_pivots.push(euclid.x.rem_euclid(modulus.into()) as u64);
            lu.lower.push(entries(0..at));
            lu.upper.push(entries(at + 1..rows.len()));
            work.fill(0);
        }
        Ok(Some(lu))
    }

    pub(super) fn solve(&self, constants: impl Iterator<Item = u64>) -> Vec<u64> {
        let mut values = vec![0; self.place.len()];
        constants.zip(&self.place).for_each(|(constant, &at)| values[at] = constant);
        let reduce = |values: &[u64], at: usize, row: &[(usize, u64)]| {
            let step = |rest, &(column, entry)| self.subtract_product(rest, entry, values[column]);
            row.iter().fold(values[at], step)
        };
        for at in 0..values.len() {
            values[at] = reduce(&values, at, &self.lower[at]);
        }
        for at in (0..values.len()).rev() {
            values[at] =
                self.multiply(reduce(&values, at, &self.upper[at]), self.inverse_pivots[at]);
        }
        self.place.iter().map(|&at| values[at]).collect()
    }

    fn multiply(&self, left: u64, right: u64) -> u64 {
        (u128::from(left) * u128::from(right) % u128::from(self.modulus)) as u64
    }

    fn subtract_product(&self, from: u64, left: u64, right: u64) -> u64 {
        let product = self.multiply(left, right);
        if from >= product { from - product } else { from + self.modulus - product }
    }
}
