//! The cheapest ways to take one item from each of several lists.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Budget, Stopped};

/// Up to `wanted` combinations, cheapest first, each with a position in every list. Each list holds
/// its items' costs, cheapest first.
pub(crate) fn cheapest(
    lists: &[Vec<u32>],
    wanted: usize,
    budget: &Budget,
) -> Result<impl Iterator<Item = Vec<usize>> + use<>, Stopped> {
    // For each list, the best combinations up to it: a cost, an earlier one, and a choice.
    let mut levels = vec![vec![(0, 0, 0)]];
    for costs in lists {
        let (earlier, mut level) = (&levels[levels.len() - 1], Vec::new());
        let entry = |before: usize, choice: usize| {
            let cost: u32 = earlier.get(before).map(|entry: &(u32, _, _)| entry.0)?;
            Some(Reverse((cost + costs.get(choice)?, before, choice)))
        };
        let mut heap = BinaryHeap::from_iter(entry(0, 0));
        while level.len() < wanted
            && let Some(Reverse(next @ (_, before, choice))) = heap.pop()
        {
            if level.len() % 1024 == 1023 {
                budget.poll()?;
            }
            level.push(next);
            heap.extend(entry(before, choice + 1));
            heap.extend(entry(before + 1, 0).filter(|_| choice == 0));
        }
        levels.push(level);
    }
    Ok((0..levels[levels.len() - 1].len().min(wanted)).map(move |mut at| {
        let mut choices = vec![0; levels.len() - 1];
        for (choice, level) in choices.iter_mut().zip(&levels[1..]).rev() {
            (_, at, *choice) = level[at];
        }
        choices
    }))
}
