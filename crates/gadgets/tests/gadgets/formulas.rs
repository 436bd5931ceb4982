//! Small random formulas, solved by trying every assignment.

use fastrand::Rng;

/// Clauses may be empty, repeat a literal or hold its negation.
pub(crate) fn random(seed: u64, variables: usize, clauses: usize) -> Vec<Vec<i32>> {
    let rng = &mut Rng::with_seed(seed);
    let literal = |rng: &mut Rng| rng.i32(1..=variables as i32) * if rng.bool() { 1 } else { -1 };
    (0..clauses)
        .map(|_| (0..rng.u8(1..=12).div_euclid(4)).map(|_| literal(rng)).collect())
        .collect()
}

/// Bit 0 of `assignment` is the first variable.
pub(crate) fn satisfied(clauses: &[Vec<i32>], assignment: usize) -> usize {
    let holds = |literal: &i32| (assignment >> (literal.abs() - 1) & 1 == 1) == (*literal > 0);
    clauses.iter().filter(|clause| clause.iter().any(holds)).count()
}

pub(crate) fn optimum(variables: usize, clauses: &[Vec<i32>]) -> usize {
    (0..1 << variables).map(|assignment| satisfied(clauses, assignment)).max().unwrap()
}
