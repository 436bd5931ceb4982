//! The rational roots of a polynomial in one variable, by lifting its roots modulo a prime.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use seqclear_model::Number;

use super::Effort;

/// All rational roots from 0 to 1. The coefficients start with the constant, and the last is not 0.
pub(crate) fn rational_roots(coefficients: &[Number], effort: &mut Effort) -> Option<Vec<Number>> {
    if let [constant, slope] = coefficients {
        let root = &-constant / slope;
        return Some(Vec::from_iter((Number::ZERO..=Number::ONE).contains(&root).then_some(root)));
    }
    let words = 1 + coefficients.iter().map(Number::bits).max()? / 64;
    effort.spend(8 * coefficients.len().saturating_mul(words + coefficients.len() / 8))?;
    lift(coefficients).or_else(|| lift(&without_repeated_roots(coefficients, effort)?))
}

/// None if each prime that was tried has a repeated root.
fn lift(coefficients: &[Number]) -> Option<Vec<Number>> {
    let ratios: Vec<BigRational> = coefficients.iter().map(BigRational::from).collect();
    let scale = ratios.iter().fold(BigInt::from(1), |scale, ratio| scale.lcm(ratio.denom()));
    let whole: Vec<BigInt> = ratios.iter().map(|r| r.numer() * (&scale / r.denom())).collect();
    let slopes: Vec<BigInt> = (1..whole.len()).map(|degree| &whole[degree] * degree).collect();
    let leading = BigInt::from(whole.last()?.magnitude().clone());
    let value = |of: &[BigInt], at: &BigInt, modulus: &BigInt| {
        of.iter().rev().fold(BigInt::ZERO, |sum, next| (sum * at + next).mod_floor(modulus))
    };
    let is_prime = |&n: &u32| (2..n).all(|divisor| !u32::is_multiple_of(n, divisor));
    let mut primes = (3..160).filter(is_prime).filter(|&prime| &leading % prime != BigInt::ZERO);
    let (prime, residues) = primes.find_map(|small| {
        let prime = BigInt::from(small);
        let short: Vec<BigInt> = whole.iter().map(|whole| whole.mod_floor(&prime)).collect();
        let all = (0..small).map(BigInt::from);
        let residues: Vec<BigInt> =
            all.filter(|x| value(&short, x, &prime) == BigInt::ZERO).collect();
        let simple = residues.iter().all(|x| value(&slopes, x, &prime) != BigInt::ZERO);
        simple.then_some((prime, residues))
    })?;

    // A root times the leading coefficient is a whole number, here from 0 to that coefficient.
    let mut roots = Vec::new();
    for mut residue in residues {
        let mut modulus = prime.clone();
        while modulus <= leading {
            modulus = &modulus * &modulus;
            let inverse = value(&slopes, &residue, &modulus).modinv(&modulus)?;
            residue = (&residue - value(&whole, &residue, &modulus) * inverse).mod_floor(&modulus);
        }
        let multiple = (residue * &leading).mod_floor(&modulus);
        if multiple <= leading {
            let root = Number::from(BigRational::new(multiple, leading.clone()));
            roots.extend(value_at(coefficients, &root).is_zero().then_some(root));
        }
    }
    Some(roots)
}

/// The polynomial divided by its greatest common divisor with its derivative.
fn without_repeated_roots(coefficients: &[Number], effort: &mut Effort) -> Option<Vec<Number>> {
    let (mut divisor, mut rest) = (coefficients.to_vec(), derivative(coefficients));
    while let Some(last) = rest.last() {
        let monic: Vec<Number> = rest.iter().map(|coefficient| coefficient / last).collect();
        rest = divide(&divisor, &monic, effort)?.1;
        divisor = monic;
    }
    Some(divide(coefficients, &divisor, effort)?.0)
}

pub(super) fn value_at(coefficients: &[Number], at: &Number) -> Number {
    coefficients.iter().rev().fold(Number::ZERO, |sum, next| &(&sum * at) + next)
}

pub(super) fn derivative(coefficients: &[Number]) -> Vec<Number> {
    coefficients.iter().zip(0..).skip(1).map(|(c, degree)| c * &Number::from(degree)).collect()
}

/// The quotient and the remainder.
pub(super) fn divide(
    dividend: &[Number],
    by: &[Number],
    effort: &mut Effort,
) -> Option<(Vec<Number>, Vec<Number>)> {
    let (mut quotient, mut rest) = (Vec::new(), dividend.to_vec());
    while rest.len() >= by.len() {
        let (factor, shift) = (rest.last()? / by.last()?, rest.len() - by.len());
        effort.spend(by.len() * (1 + factor.bits() / 16))?;
        rest[shift..].iter_mut().zip(by).for_each(|(rest, by)| *rest -= &(by * &factor));
        rest.pop();
        quotient.push(factor);
    }
    while rest.pop_if(|last| last.is_zero()).is_some() {}
    quotient.reverse();
    Some((quotient, rest))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Budget;

    #[test]
    fn finds_exactly_the_roots_that_were_multiplied_in() {
        let budget = Budget::standard();
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            // 2x² − 1 has no rational root.
            let mut product = vec![Number::from(-1), Number::ZERO, Number::from(2)];
            let mut expected = Vec::new();
            for _ in 0..rng.usize(..6) {
                let most = [3, 1_000_000][rng.usize(..2)];
                let root = Number::fraction(rng.i64(-1..=most), rng.i64(1..=most));
                product.insert(0, Number::ZERO);
                for at in 1..product.len() {
                    product[at - 1] = &product[at - 1] - &(&product[at] * &root);
                }
                expected.extend((Number::ZERO..=Number::ONE).contains(&root).then_some(root));
            }
            expected.sort();
            expected.dedup();
            let mut found = rational_roots(&product, &mut Effort::new(1 << 20, &budget)).unwrap();
            found.sort();
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}
