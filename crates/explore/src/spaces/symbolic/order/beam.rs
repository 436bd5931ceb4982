//! A first order of the slots.
//!
//! Cut the order anywhere. The nodes there must remember those slots above the cut that still matter
//! to one below, the *boundary*, and each can double their number. So this looks for an order with
//! small boundaries, which the field calls a low vertex separation. It is a beam search: it extends
//! the few best beginnings by one slot at a time.

use rustc_hash::FxHashSet;

use crate::engine::packed::hash;
use crate::support::{Budget, Stopped};

/// The search for an order keeps at most the square of the number of slots over this.
const BEAM_DIVISOR: u64 = 32;
/// By this factor the nodes at a cut are taken to grow with each unit of its width.
const WIDTH_GROWTH: f64 = 1.125;

#[derive(Clone)]
struct Beginning {
    order: Vec<usize>,
    is_placed: Vec<bool>,
    /// By slot, its neighbours that are not placed.
    open: Vec<u32>,
    /// The placed slots with such a neighbour, and the others with a placed one.
    boundaries: [u32; 2],
    /// An estimate of the nodes so far.
    size: f64,
    /// Of the placed slots, in any order.
    signature: u64,
}

impl Beginning {
    /// The two boundaries once the slot is placed.
    fn boundaries_with(&self, slot: usize, neighbours: &[Vec<usize>]) -> [u32; 2] {
        let is_untouched = |slot: usize| self.open[slot] as usize == neighbours[slot].len();
        let [mut above, mut below] = self.boundaries;
        above += u32::from(self.open[slot] > 0);
        below -= u32::from(!is_untouched(slot));
        for &other in &neighbours[slot] {
            above -= u32::from(self.is_placed[other] && self.open[other] == 1);
            below += u32::from(!self.is_placed[other] && is_untouched(other));
        }
        [above, below]
    }
}

/// Takes about this many steps, and returns how many.
pub(super) fn order(
    reads: &[Vec<usize>],
    steps: u64,
    budget: &Budget,
) -> Result<(Vec<usize>, u64), Stopped> {
    let (slots, mut neighbours) = (reads.len(), reads.to_vec());
    for (reader, read) in reads.iter().enumerate() {
        read.iter().for_each(|&slot| neighbours[slot].push(reader));
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    let sweep = slots * neighbours.iter().map(|list| 1 + list.len()).sum::<usize>();
    let beam = (steps / sweep.max(1) as u64).min(slots.pow(2) as u64 / BEAM_DIVISOR).max(1);
    Ok((search(&neighbours, beam as usize, budget)?, beam * sweep as u64))
}

fn search(neighbours: &[Vec<usize>], beam: usize, budget: &Budget) -> Result<Vec<usize>, Stopped> {
    let slots = neighbours.len();
    let mut best = vec![Beginning {
        order: Vec::new(),
        is_placed: vec![false; slots],
        open: neighbours.iter().map(|list| list.len() as u32).collect(),
        boundaries: [0; 2],
        size: 0.0,
        signature: 0,
    }];
    for _ in 0..slots {
        budget.poll()?;
        let mut offers = Vec::new();
        for (number, beginning) in best.iter().enumerate() {
            for slot in (0..slots).filter(|&slot| !beginning.is_placed[slot]) {
                let boundaries = beginning.boundaries_with(slot, neighbours);
                offers.push((width(boundaries), number, slot, boundaries));
            }
        }
        // Several are the same slots in another order.
        if offers.len() > 8 * beam {
            offers.select_nth_unstable(8 * beam);
            offers.truncate(8 * beam);
        }
        offers.sort_unstable();
        let mut seen = FxHashSet::default();
        let signature = |number: usize, slot: usize| best[number].signature ^ hash(&[slot as u64]);
        offers.retain(|&(_, number, slot, _)| seen.insert(signature(number, slot)));
        let extend = |(width, number, slot, boundaries): (u32, usize, usize, [u32; 2])| {
            let signature = signature(number, slot);
            let mut next = Beginning { boundaries, signature, ..best[number].clone() };
            next.order.push(slot);
            next.is_placed[slot] = true;
            neighbours[slot].iter().for_each(|&other| next.open[other] -= 1);
            next.size += (0..width).fold(1.0, |nodes, _| nodes * WIDTH_GROWTH);
            next
        };
        best = offers.into_iter().take(beam).map(extend).collect();
        best.sort_by(|one, other| one.size.total_cmp(&other.size));
    }
    Ok(best.swap_remove(0).order)
}

/// The nodes at a cut can remember what lies above it or what is needed below, so the smaller boundary
/// counts most. The larger shows where the smaller is heading.
fn width([above, below]: [u32; 2]) -> u32 {
    3 * above.min(below) + above.max(below)
}
