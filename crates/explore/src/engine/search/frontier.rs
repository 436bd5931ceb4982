//! The states that are stored but not yet expanded.

use std::collections::VecDeque;

use crate::answer::Search;
use crate::engine::packed::StateId;

/// States that follow each other in one shard.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct IdRange {
    pub(crate) first: StateId,
    pub(crate) len: u32,
}

impl IdRange {
    pub(super) fn single(first: StateId) -> Self {
        Self { first, len: 1 }
    }
}

/// Removes up to `count` states from the front of `from`, and returns how many there were.
pub(super) fn take(
    from: &mut VecDeque<IdRange>,
    count: usize,
    into: &mut impl Extend<IdRange>,
) -> usize {
    let mut taken = 0;
    while taken < count
        && let Some(range) = from.pop_front()
    {
        let len = (range.len as usize).min(count - taken);
        into.extend([IdRange { first: range.first, len: len as u32 }]);
        if len < range.len as usize {
            from.push_front(IdRange { first: range.first.later(len), len: range.len - len as u32 });
        }
        taken += len;
    }
    taken
}

/// One range for each shard, in their order. A shard's `later` states follow its `earlier` ones.
pub(super) fn join(mut earlier: Vec<IdRange>, later: Vec<IdRange>) -> Vec<IdRange> {
    earlier.extend(later);
    earlier.sort_by_key(|range| range.first.split());
    earlier.dedup_by(|next, range| {
        let follows = range.first.later(range.len as usize) == next.first;
        range.len += if follows { next.len } else { 0 };
        follows
    });
    earlier
}

pub(crate) struct Frontier {
    order: Search,
    /// The rest of this level or, depth first, everything with the newest in front.
    current: VecDeque<IdRange>,
    next_level: VecDeque<IdRange>,
}

impl Frontier {
    pub(super) fn new(order: Search, root: StateId) -> Self {
        Self { order, current: [IdRange::single(root)].into(), next_level: VecDeque::new() }
    }

    /// Takes the states of the next round, which never spans two levels.
    /// `expanded` is a lower bound on the number of states expanded so far.
    pub(super) fn take(
        &mut self,
        most: usize,
        expanded: usize,
        into: &mut VecDeque<IdRange>,
    ) -> usize {
        if self.current.is_empty() {
            std::mem::swap(&mut self.current, &mut self.next_level);
        }
        let count = match self.order {
            Search::Bfs => most,
            // One state at a time at first, to reach an endstate soon; later enough for threads.
            Search::Dfs => (expanded / 32).clamp(1, most.min(16_384)),
        };
        take(&mut self.current, count, into)
    }

    pub(crate) fn ranges(&self) -> [Vec<IdRange>; 2] {
        [&self.current, &self.next_level].map(|ranges| ranges.iter().copied().collect())
    }

    pub(crate) fn restore(&mut self, ranges: [Vec<IdRange>; 2]) {
        [self.current, self.next_level] = ranges.map(VecDeque::from);
    }

    pub(super) fn add_successors(&mut self, ranges: &[IdRange]) {
        match self.order {
            Search::Bfs => self.next_level.extend(ranges),
            Search::Dfs => self.put_back(ranges),
        }
    }

    pub(super) fn put_back(&mut self, ranges: &[IdRange]) {
        ranges.iter().rev().for_each(|&range| self.current.push_front(range));
    }
}
