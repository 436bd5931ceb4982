//! Exact solution of the clearing equations by Dixon's method: one elimination in machine words,
//! lifted digit by digit, and read back as fractions.

mod modular;

use dashu_int::ops::{BitTest, DivRem, Gcd, RemEuclid};
use dashu_int::{IBig, UBig};

use crate::{Interrupted, Number};
use modular::Factors;

/// Euclid's algorithm takes seconds on a million bits.
const STEPS_PER_POLL: usize = 4096;

/// Row `i` says `diagonal × x[i] = constant + Σ weight × x[column]`. Only the constant may be
/// negative.
pub(crate) struct Equation {
    pub(crate) diagonal: Number,
    pub(crate) others: Vec<(usize, Number)>,
    pub(crate) constant: Number,
}

type Poll<'a> = &'a dyn Fn() -> Result<(), Interrupted>;
type Row = Vec<(usize, IBig)>;

/// The matrix must be a nonsingular M-matrix and the solution from 0 to 1. Then no pivot is zero,
/// and the determinant is at most the product of the diagonal.
pub(crate) fn solve(equations: &[Equation], poll: Poll) -> Result<Vec<Number>, Interrupted> {
    if equations.iter().all(|equation| equation.others.is_empty()) {
        return Ok(equations.iter().map(|row| &row.constant / &row.diagonal).collect());
    }
    let (rows, constants): (Vec<Row>, Vec<Number>) =
        equations.iter().enumerate().map(|(at, equation)| integer_row(at, equation)).unzip();
    let scale = common_denominator(constants.iter());
    let mut residual: Vec<IBig> = constants.iter().map(|value| scaled(value, &scale)).collect();

    let denominator_bits: usize = rows.iter().map(|row| row[0].1.bit_len()).sum();
    let numerator_bits = denominator_bits + scale.bit_len();
    let factors = Factors::new(&rows, poll)?;
    let base = IBig::from(factors.modulus);
    let mut solution = vec![UBig::ZERO; rows.len()];
    let mut modulus = UBig::ONE;
    while modulus.bit_len() <= numerator_bits + denominator_bits + 1 {
        poll()?;
        let digits = factors.solve(residual.iter().map(|value| residue(value, factors.modulus)));
        for (at, row) in rows.iter().enumerate() {
            solution[at] += &modulus * digits[at];
            for (column, weight) in row {
                residual[at] -= weight * digits[*column];
            }
            residual[at] /= &base;
        }
        modulus *= factors.modulus;
    }

    // The fractions share most of their denominator, so after the first few none needs Euclid.
    let mut denominator = UBig::ONE;
    let mut fractions = Vec::with_capacity(rows.len());
    for value in solution {
        poll()?;
        let (numerator, extra) =
            reconstruct(value * &denominator % &modulus, &modulus, numerator_bits, poll)?;
        denominator *= extra;
        fractions.push(Number::from_parts(numerator.into(), &denominator * &scale));
    }
    Ok(fractions)
}

/// The equation in integers, its diagonal first, and its constant on the same scale.
fn integer_row(at: usize, equation: &Equation) -> (Row, Number) {
    let weights = equation.others.iter().map(|(_, weight)| weight);
    let scale = common_denominator(weights.chain([&equation.diagonal]));
    let mut row = vec![(at, scaled(&equation.diagonal, &scale))];
    row.extend(equation.others.iter().map(|(column, weight)| (*column, -scaled(weight, &scale))));
    (row, &equation.constant * &Number::from_big(scale.into()))
}

fn common_denominator<'a>(numbers: impl Iterator<Item = &'a Number>) -> UBig {
    numbers.fold(UBig::ONE, |common, number| {
        let number = number.to_big();
        number.denominator() / (&common).gcd(number.denominator()) * common
    })
}

fn scaled(number: &Number, scale: &UBig) -> IBig {
    let number = number.to_big();
    number.numerator() * (scale / number.denominator())
}

fn residue(value: &IBig, modulus: u64) -> u64 {
    u64::try_from(value.rem_euclid(&IBig::from(modulus))).expect("a residue is below its modulus")
}

/// The fraction with a numerator of at most `bits` bits that is congruent to `value`.
fn reconstruct(
    value: UBig,
    modulus: &UBig,
    bits: usize,
    poll: Poll,
) -> Result<(UBig, UBig), Interrupted> {
    let (mut previous, mut remainder) = (modulus.clone(), value);
    // The cofactors alternate in sign, and the last one is positive, so magnitudes suffice.
    let (mut previous_cofactor, mut cofactor) = (UBig::ZERO, UBig::ONE);
    let mut steps = 0;
    while remainder.bit_len() > bits {
        steps += 1;
        if steps % STEPS_PER_POLL == 0 {
            poll()?;
        }
        let (quotient, next) = previous.div_rem(&remainder);
        (previous, remainder) = (remainder, next);
        let next = previous_cofactor + quotient * &cofactor;
        (previous_cofactor, cofactor) = (cofactor, next);
    }
    Ok((remainder, cofactor))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_back_a_long_fraction_can_be_stopped() {
        let (value, modulus) = (UBig::from(3_u8).pow(20_000), UBig::from(7_u8).pow(12_000));
        let (numerator, denominator) = reconstruct(value.clone(), &modulus, 1, &|| Ok(())).unwrap();
        let product = &value * denominator % &modulus;
        assert!(product == numerator || product + numerator == modulus);
        assert!(reconstruct(value, &modulus, 1, &|| Err(Interrupted)).is_err());
    }
}
