//! Improves an order by moving one slot at a time to its best place, or to one nearly as good.
//!
//! The nodes at a cut remember the slots above it that are read below. Saturation also pays for each
//! step that crosses the cut: one that writes below it makes more scopes, and one that writes above
//! it has all below closed again. The weights were fitted to random threshold networks.

use seqclear_model::Rng;

use crate::support::{Budget, Stopped};

/// What a slot adds to the width of a cut: if it lies above and is read below,
const READ_BELOW: i32 = 5;
/// if it lies above and reads below,
const READS_BELOW: i32 = 2;
/// and if it lies below and reads above.
const READS_ABOVE: i32 = 4;
/// By this factor the work at a cut is taken to grow with each unit of its width.
const WIDTH_GROWTH: f64 = 1.035;
/// A place may at first cost this share more than the best. That falls to nothing.
const SLACK: f64 = 0.2;
/// The cost is a rough estimate. So an order is left as it is unless it falls by this factor,
const LEAST_GAIN: f64 = 1.1;
/// within about so many moves of each slot to its very best place.
const TRIAL_SWEEPS: u64 = 3;
/// Each slot moves at most this often, and no more often than there are slots.
const SWEEPS: usize = 64;

struct Cuts<'a> {
    reads: &'a [Vec<usize>],
    /// By width. Products are the same on every platform, which powers are not.
    costs: Vec<f64>,
}

/// Takes at most this many steps, and returns how many.
pub(super) fn improve(
    order: &mut Vec<usize>,
    reads: &[Vec<usize>],
    steps: u64,
    budget: &Budget,
) -> Result<u64, Stopped> {
    let (cuts, slots, rng) = (Cuts::new(reads), order.len(), &mut Rng::with_seed(0));
    let move_steps = 2 * reads.iter().map(|read| 4 + read.len() as u64).sum::<u64>();
    let sweep_steps = (move_steps * slots as u64).max(1);
    let sweeps = (steps / sweep_steps).min(SWEEPS.min(slots) as u64);
    let first = cuts.costs(order).iter().sum::<f64>();
    let (mut now, mut best, mut least) = (order.clone(), order.clone(), first);
    for sweep in 0..sweeps {
        let is_a_trial = sweep < TRIAL_SWEEPS;
        let left = if is_a_trial { 0 } else { sweeps - 1 - sweep };
        let slack = 1.0 + SLACK * left as f64 / sweeps as f64;
        for slot in 0..slots {
            budget.poll()?;
            now.retain(|&other| other != slot);
            let totals = cuts.totals_by_place(slot, &now);
            let bar = slack * totals.iter().copied().fold(f64::INFINITY, f64::min);
            let places = Vec::from_iter((0..slots).filter(|&place| totals[place] <= bar));
            let place = places[rng.usize(..places.len())];
            now.insert(place, slot);
            if totals[place] < least {
                least = totals[place];
                best.clone_from(&now);
            }
        }
        if least * LEAST_GAIN < first {
            order.clone_from(&best);
        } else if !is_a_trial {
            return Ok((1 + sweep) * sweep_steps);
        }
    }
    Ok(sweeps * sweep_steps)
}

impl<'a> Cuts<'a> {
    fn new(reads: &'a [Vec<usize>]) -> Self {
        let widest = reads.len() * (READ_BELOW + READS_BELOW + READS_ABOVE) as usize;
        let costs = std::iter::successors(Some(1.0), |cost| Some(cost * WIDTH_GROWTH));
        Self { reads, costs: costs.take(widest + 1).collect() }
    }

    /// Those of the cuts below each place.
    fn costs(&self, order: &[usize]) -> Vec<f64> {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &slot)| places[slot] = place);
        let (mut changes, mut last_reader) = (vec![0; order.len()], places.clone());
        let mut span = |top: usize, bottom: usize, weight: i32| {
            changes[top] += weight;
            changes[bottom] -= weight;
        };
        for (&place, reads) in places.iter().zip(self.reads) {
            let (mut top, mut bottom) = (place, place);
            for &read in reads {
                (top, bottom) = (top.min(places[read]), bottom.max(places[read]));
                last_reader[read] = last_reader[read].max(place);
            }
            span(top, place, READS_ABOVE);
            span(place, bottom, READS_BELOW);
        }
        places.iter().zip(last_reader).for_each(|(&place, last)| span(place, last, READ_BELOW));
        let mut width = 0;
        let cost = |change: &i32| {
            width += change;
            self.costs[width as usize]
        };
        changes.iter().map(cost).collect()
    }

    /// The cost of the whole order, for each place of the slot among the others. A cut's width
    /// depends only on which slots are above it, so two orders have every cut that can occur.
    fn totals_by_place(&self, slot: usize, others: &[usize]) -> Vec<f64> {
        let mut totals = self.costs(&[&[slot], others].concat());
        for place in (0..others.len()).rev() {
            totals[place] += totals[place + 1];
        }
        let mut above = 0.0;
        for (total, cost) in totals.iter_mut().zip(self.costs(&[others, &[slot]].concat())) {
            *total += above;
            above += cost;
        }
        totals
    }
}
