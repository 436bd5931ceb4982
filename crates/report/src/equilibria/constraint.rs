//! A linear constraint as one would write it by hand.

use seqclear_explore::equilibria::Constraint;
use seqclear_model::{BankId, Network, Number};

use crate::text::names::name;

/// Each term goes to the side on which it is positive, and a constant that is alone goes right.
pub(super) fn written(
    network: &Network,
    constraint: &Constraint,
    number: fn(&Number) -> String,
) -> String {
    let Constraint { terms, relation, constant, .. } = constraint;
    let term = |bank: BankId, weight: &Number| match weight.is_one() {
        true => name(network, bank).into_owned(),
        false => format!("{} * {}", number(weight), name(network, bank)),
    };
    let (mut left, mut right) = (Vec::new(), Vec::new());
    for (bank, weight) in terms {
        match weight.is_negative() {
            true => right.push(term(*bank, &-weight)),
            false => left.push(term(*bank, weight)),
        }
    }
    if left.is_empty() {
        let reversed = relation.to_string().replace('<', ">");
        return format!("{} {reversed} {}", right.join(" + "), number(&-constant));
    }
    if constant.is_negative() && !right.is_empty() {
        left.push(number(&-constant));
    } else if !constant.is_zero() || right.is_empty() {
        right.push(number(constant));
    }
    format!("{} {relation} {}", left.join(" + "), right.join(" + "))
}
