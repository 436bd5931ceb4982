//! The states that are stored but not yet expanded.

use std::collections::VecDeque;

use crate::answer::Search;
use crate::engine::packed::StateId;

/// States that follow each other in one shard.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct Span {
    pub(crate) first: StateId,
    pub(crate) len: u32,
}

impl Span {
    pub(super) fn single(first: StateId) -> Self {
        Self { first, len: 1 }
    }
}

/// Removes up to `count` states from the front of `from`, and returns how many there were.
pub(super) fn take(from: &mut VecDeque<Span>, count: usize, into: &mut impl Extend<Span>) -> usize {
    let mut taken = 0;
    while taken < count
        && let Some(span) = from.pop_front()
    {
        let len = (span.len as usize).min(count - taken);
        into.extend([Span { first: span.first, len: len as u32 }]);
        if len < span.len as usize {
            from.push_front(Span { first: span.first.later(len), len: span.len - len as u32 });
        }
        taken += len;
    }
    taken
}

pub(super) struct Frontier {
    order: Search,
    /// The rest of this level or, depth first, everything with the newest in front.
    current: VecDeque<Span>,
    next_level: VecDeque<Span>,
}

impl Frontier {
    pub(super) fn new(order: Search, root: StateId) -> Self {
        Self { order, current: [Span::single(root)].into(), next_level: VecDeque::new() }
    }

    /// Takes the states of the next round, which never spans two levels.
    /// `expanded` is a lower bound on the number of states expanded so far.
    pub(super) fn take(
        &mut self,
        most: usize,
        expanded: usize,
        into: &mut VecDeque<Span>,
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

    pub(super) fn spans(&self) -> [Vec<Span>; 2] {
        [&self.current, &self.next_level].map(|spans| spans.iter().copied().collect())
    }

    pub(super) fn restore(&mut self, spans: [Vec<Span>; 2]) {
        [self.current, self.next_level] = spans.map(VecDeque::from);
    }

    pub(super) fn add_successors(&mut self, spans: &[Span]) {
        match self.order {
            Search::Bfs => self.next_level.extend(spans),
            Search::Dfs => self.put_back(spans),
        }
    }

    pub(super) fn put_back(&mut self, spans: &[Span]) {
        spans.iter().rev().for_each(|&span| self.current.push_front(span));
    }
}
