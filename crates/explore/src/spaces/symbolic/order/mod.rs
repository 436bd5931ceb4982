//! The order of the slots in a diagram, which decides whether it has thousands of nodes or billions.
//!
//! A [`beam`] search finds one in which few slots above any cut matter to those below. That suits
//! the reachable states. But the sets on the way to them are often far larger, and for those it
//! matters who reads whom, so [`sifting`] improves on it.

mod beam;
mod sifting;

use crate::support::{Budget, Stopped};

/// Each search takes as many steps as the attempt has units of work, up to this many.
const MOST_STEPS: u64 = 200_000_000;
/// So many steps are a unit of work.
const ORDER_STEPS: u64 = 50;

/// Orders the slots, given for each the others that it reads. It takes a small share of the work,
/// and returns how much.
pub(super) fn order(
    reads: &[Vec<usize>],
    work: u64,
    budget: &Budget,
) -> Result<(Vec<usize>, u64), Stopped> {
    let steps = work.min(MOST_STEPS);
    let (mut order, searched) = beam::order(reads, steps, budget)?;
    let sifted = sifting::improve(&mut order, reads, steps, budget)?;
    Ok((order, (searched + sifted) / ORDER_STEPS))
}
