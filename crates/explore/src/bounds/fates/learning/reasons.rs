//! Checks a model on intervals, and finds a short reason where they rule it out.
//!
//! The formula gives a bank in default one interval for all cases. Once the fates are known,
//! propagation narrows those intervals, and that may leave no outcome.

use crate::bounds::fates::node::{Claim, Node};
use crate::bounds::fates::propagate::{Empty, Propagator};

pub(super) enum Checked {
    /// A node that decides every claim, though perhaps the other way, and the claims that lead to it.
    Leaf(Node, Vec<Claim>),
    /// Some of the claims, which no outcome below the cutoff satisfies together.
    Empty(Vec<Claim>),
}

/// Assumes those that are given, and then each claim that is still open. The costly rules are seldom
/// needed, so they wait until the others have led to a leaf.
pub(super) fn check(
    propagator: &mut Propagator,
    root: &Node,
    given: &[Claim],
    claims: &[Claim],
) -> Checked {
    propagator.seeks_causes = false;
    let (leaf, way) = match walk(propagator, root, given, claims) {
        Checked::Leaf(leaf, way) => (leaf, way),
        empty => return empty,
    };
    propagator.seeks_causes = true;
    match propagator.assume(&leaf, &[]) {
        Ok(leaf) => Checked::Leaf(leaf, way),
        Err(Empty) => walk(propagator, root, given, claims),
    }
}

fn walk(propagator: &mut Propagator, root: &Node, given: &[Claim], claims: &[Claim]) -> Checked {
    let (mut way, mut rest) = (given.to_vec(), claims.iter());
    let mut next = propagator.assume(root, &way);
    while let Ok(node) = next {
        // One at a time would give a shorter way, but take a propagation for each.
        let (before, open) = (way.len(), rest.by_ref().filter(|&&claim| !node.decides(claim)));
        way.extend(open.take(1 + before / 4));
        if way.len() == before {
            return Checked::Leaf(node, way);
        }
        next = propagator.assume(&node, &way[before..]);
    }
    let until = propagator.work + propagator.rules.books.tuning.shortening_reasons;
    Checked::Empty(needed(propagator, root, &way, until))
}

/// Given claims that leave the node no outcome, those that are needed for that, as far as the work
/// allows. It prefers early ones. This is Junker's QuickXplain.
fn needed(propagator: &mut Propagator, node: &Node, claims: &[Claim], until: u64) -> Vec<Claim> {
    if claims.len() <= 1 || propagator.work > until {
        return claims.to_vec();
    }
    let mut needed_after = |assumed: &[Claim], claims: &[Claim]| match assumed {
        [] => needed(propagator, node, claims, until),
        _ => match propagator.assume(node, assumed) {
            Ok(narrower) => needed(propagator, &narrower, claims, until),
            Err(Empty) => Vec::new(),
        },
    };
    let (early, late) = claims.split_at(claims.len() / 2);
    let late = needed_after(early, late);
    [needed_after(&late, early), late].concat()
}
