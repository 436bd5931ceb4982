//! The combinations of outcomes with the fewest or the most defaults.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use petgraph::unionfind::UnionFind;

use super::branch::{Brancher, Cheapest};
use super::outcomes::Outcomes;
use super::tail::SharedTail;
use crate::Goal;
use crate::budget::{Budget, Stopped};

/// Parts that no factor ties to any other part, with their factors.
type Cluster = (Vec<usize>, Vec<usize>);

pub(super) struct Ranking {
    clusters: Vec<Cluster>,
    /// One for each cluster, unless the search was stopped before it had any combination.
    cheapest: Vec<Cheapest>,
    goal: Goal,
    /// The number of banks in the parts and the shared tail.
    size: u32,
    /// Whether the combinations are the best that there are.
    pub(super) proven: bool,
}

fn clusters(parts: usize, tail: &SharedTail) -> Vec<Cluster> {
    // The extra node gathers the factors that depend on no part.
    let mut tied = UnionFind::new(parts + 1);
    for factor in &tail.factors {
        factor.scope.windows(2).for_each(|pair| _ = tied.union(pair[0], pair[1]));
    }
    let mut clusters = BTreeMap::<usize, Cluster>::new();
    (0..parts).for_each(|part| clusters.entry(tied.find(part)).or_default().0.push(part));
    for (number, factor) in tail.factors.iter().enumerate() {
        let part = factor.scope.first().copied().unwrap_or(parts);
        clusters.entry(tied.find(part)).or_default().1.push(number);
    }
    clusters.into_values().collect()
}

impl Ranking {
    /// Looks for the `wanted` best combinations, until the budget runs out.
    pub(super) fn new<'a>(
        parts: &'a [Outcomes],
        tail: &mut SharedTail<'a>,
        goal: Goal,
        wanted: usize,
        budget: &Budget,
    ) -> Self {
        let clusters = clusters(parts.len(), tail);
        let sizes = parts.iter().map(|part| part.members().count());
        let size = sizes.chain(tail.factors.iter().map(|f| f.banks.len())).sum::<usize>() as u32;
        let mut brancher = Brancher::new(parts, tail, goal, budget);
        let begun = clusters.iter().map(|(parts, factors)| brancher.begin(parts, factors));
        let mut cheapest: Vec<Cheapest> = begun.map_while(Result::ok).collect();
        let proven = cheapest.len() == clusters.len()
            && clusters.iter().zip(&mut cheapest).all(|((parts, factors), known)| {
                brancher.improve((parts, factors), wanted, known).is_ok()
            });
        Self { clusters, cheapest, goal, size, proven }
    }

    /// The proven limit on the defaults in the parts and the shared tail.
    pub(super) fn bound(&self) -> usize {
        self.goal.cost(self.cheapest.iter().map(|known| known.bound).sum(), self.size) as usize
    }

    /// Up to `wanted` combinations, the best first, each with an outcome for every part.
    pub(super) fn combinations(
        &self,
        wanted: usize,
        budget: &Budget,
    ) -> Result<impl Iterator<Item = Vec<u32>>, Stopped> {
        // For each cluster, the best combinations up to it: a cost, an earlier one, and a choice.
        let mut levels = vec![vec![(0, 0, 0)]];
        for known in &self.cheapest {
            let (earlier, mut level) = (&levels[levels.len() - 1], Vec::new());
            let entry = |before: usize, choice: usize| {
                let cost: u32 = earlier.get(before).map(|entry: &(u32, _, _)| entry.0)?;
                Some(Reverse((cost + known.choices.get(choice)?.0, before, choice)))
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
        let whole = self.cheapest.len() == self.clusters.len();
        let count = if whole { levels[levels.len() - 1].len().min(wanted) } else { 0 };
        let parts = self.clusters.iter().map(|(parts, _)| parts.len()).sum();
        Ok((0..count).map(move |mut at| {
            let mut outcomes = vec![0; parts];
            for (number, (parts, _)) in self.clusters.iter().enumerate().rev() {
                let (_, before, choice) = levels[number + 1][at];
                let chosen = &self.cheapest[number].choices[choice].1;
                parts.iter().zip(chosen).for_each(|(&part, &outcome)| outcomes[part] = outcome);
                at = before;
            }
            outcomes
        }))
    }
}
