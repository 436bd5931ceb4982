//! Narrow intervals around the irrational roots of a polynomial, by Sturm's theorem.

use seqclear_model::Number;

use super::Effort;
use super::roots::{derivative, divide, value_at};

/// How often the interval from 0 to 1 is halved around an irrational root.
const ROOT_HALVINGS: u32 = 48;

/// Intervals that each hold an irrational root from 0 to 1, and together all of them. The
/// coefficients start with the constant, and `rational` has all the other roots in that range.
pub(crate) fn irrational_roots(
    coefficients: &[Number],
    rational: &[Number],
    effort: &mut Effort,
) -> Option<Vec<[Number; 2]>> {
    // Without its rational roots it is zero at no end of an interval.
    let mut rest = coefficients.to_vec();
    for root in rational {
        while value_at(&rest, root).is_zero() {
            rest = divide(&rest, &[-root, Number::ONE], effort)?.0;
        }
    }
    let (mut next, mut chain) = (derivative(&rest), vec![rest]);
    while let Some(last) = next.last() {
        let scale = last.clone().max(-last);
        let scaled: Vec<Number> = next.iter().map(|coefficient| coefficient / &scale).collect();
        next = divide(chain.last()?, &scaled, effort)?.1.iter().map(|c| -c).collect();
        chain.push(scaled);
    }

    let work: usize = chain.iter().flatten().map(|c| 1 + c.bits() / 256).sum();
    let mut end = |at: Number| {
        effort.spend(work)?;
        let values = chain.iter().map(|link| value_at(link, &at)).filter(|value| !value.is_zero());
        let signs: Vec<bool> = values.map(|value| value.is_negative()).collect();
        Some((at, signs.windows(2).filter(|pair| pair[0] != pair[1]).count()))
    };
    let (mut roots, mut open) = (Vec::new(), vec![(end(Number::ZERO)?, end(Number::ONE)?, 0)]);
    while let Some((low, high, halvings)) = open.pop() {
        if low.1 == high.1 {
            continue;
        } else if halvings == ROOT_HALVINGS {
            roots.push([low.0, high.0]);
            continue;
        }
        let middle = end(&(&low.0 + &high.0) / &Number::from(2))?;
        open.extend([(middle.clone(), high, halvings + 1), (low, middle, halvings + 1)]);
    }
    Some(roots)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Budget;

    #[test]
    fn encloses_each_square_root_that_was_multiplied_in() {
        let budget = Budget::standard();
        // x² − 1/4 has the rational root 1/2, x² − 2 none in range, and x² + 1 none at all.
        let squares = [(1, 2), (1, 3), (1, 2), (1, 4), (1, 4), (2, 1), (-1, 1)];
        let mut product = vec![Number::ONE];
        for (numerator, denominator) in squares {
            product.splice(..0, [Number::ZERO, Number::ZERO]);
            for at in 2..product.len() {
                let term = &product[at] * &Number::fraction(numerator, denominator);
                product[at - 2] -= &term;
            }
        }
        let effort = &mut Effort::new(1 << 20, &budget);
        let roots = irrational_roots(&product, &[Number::fraction(1, 2)], effort).unwrap();
        assert_eq!(roots.len(), 2);
        for ([low, high], square) in roots.iter().zip([3, 2].map(|n| Number::fraction(1, n))) {
            assert!(low * low < square && square < high * high);
            assert!(high - low < Number::fraction(1, 1 << 40));
        }
    }
}
