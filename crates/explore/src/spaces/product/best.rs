//! The combinations of outcomes with the fewest or the most defaults.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::branch::{Brancher, Cheapest};
use super::part::SearchedPart;
use super::tail::SharedTail;
use crate::answer::Goal;
use crate::support::{Budget, Stopped, cheapest};

/// The most combinations of tied parts that a stopped search lists without ranking them.
const MOST_UNRANKED: usize = 1000;

/// Parts that no factor ties to any other part, with their factors.
type Cluster = (Vec<usize>, Vec<usize>);

pub(super) struct BestCombinations {
    clusters: Vec<Cluster>,
    /// One for each cluster, unless the search was stopped before it had any combination.
    cheapest: Vec<Cheapest>,
    goal: Goal,
    /// The number of banks in the parts and the shared tail.
    size: u32,
    /// An error means that the combinations may not be the best that there are.
    pub(super) proven: Result<(), Stopped>,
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

impl BestCombinations {
    /// Looks for the `wanted` best combinations, until the budget runs out.
    pub(super) fn new<'a>(
        parts: &'a [SearchedPart],
        tail: &mut SharedTail<'a>,
        goal: Goal,
        wanted: usize,
        budget: &Budget,
    ) -> Self {
        let clusters = clusters(parts.len(), tail);
        let sizes = parts.iter().map(|part| part.members().count());
        let size = sizes.chain(tail.factors.iter().map(|f| f.banks.len())).sum::<usize>() as u32;
        let mut brancher = Brancher::new(parts, tail, goal, budget);
        let mut cheapest = Vec::<Cheapest>::new();
        let begun = clusters.iter().try_for_each(|(parts, factors)| {
            brancher.begin(parts, factors, 1).map(|first| cheapest.push(first))
        });
        let proven = begun.and_then(|()| {
            clusters.iter().zip(&mut cheapest).try_for_each(|((parts, factors), known)| {
                brancher.improve((parts, factors), wanted, known)
            })
        });
        // With no time to find the best, any combinations are better than none.
        let fill = || {
            let mut brancher = Brancher::new(parts, tail, goal, budget);
            for (at, (parts, factors)) in clusters.iter().enumerate() {
                let any = brancher.begin(parts, factors, wanted.min(MOST_UNRANKED))?;
                let Some(known) = cheapest.get_mut(at) else {
                    cheapest.push(any);
                    continue;
                };
                known.choices.extend(any.choices);
                known.choices.sort();
                known.choices.dedup();
            }
            Ok(())
        };
        if proven.is_err() {
            _ = budget.keep(fill);
        }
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
    ) -> Result<impl Iterator<Item = Vec<u32>> + use<'_>, Stopped> {
        let costs = |known: &Cheapest| known.choices.iter().map(|choice| choice.0).collect();
        let costs: Vec<Vec<u32>> = self.cheapest.iter().map(costs).collect();
        let wanted = if self.cheapest.len() == self.clusters.len() { wanted } else { 0 };
        let parts = self.clusters.iter().map(|(parts, _)| parts.len()).sum();
        Ok(cheapest(&costs, wanted, budget)?.map(move |choices| {
            let mut outcomes = vec![0; parts];
            for (number, choice) in choices.into_iter().enumerate() {
                let (parts, chosen) = (&self.clusters[number].0, &self.cheapest[number].choices);
                parts.iter().zip(&chosen[choice].1).for_each(|(&part, &end)| outcomes[part] = end);
            }
            outcomes
        }))
    }
}
