//! Branch and bound over the outcomes of parts that the shared tail ties together.
//!
//! A factor counts by its interval bound while two of its parts are open. With one left, its exact
//! cost joins each outcome of that part. So a clause acts as it does in unit propagation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::part::SearchedPart;
use super::tail::SharedTail;
use crate::answer::Goal;
use crate::support::{Budget, Stopped};

/// A cost, and an outcome for each part of a cluster. The cost counts defaults or, for
/// [`Goal::Most`], survivors.
pub(super) type Choice = (u32, Vec<u32>);

/// What is known of a cluster's cheapest choices.
pub(super) struct Cheapest {
    /// Cheapest first, and not empty.
    pub(super) choices: Vec<Choice>,
    /// No choice costs less.
    pub(super) bound: u32,
}

struct Frame {
    part: usize,
    /// The outcomes still to try, each with a bound on the total, the cheapest last.
    untried: Vec<(u32, u32)>,
    trail: usize,
}

pub(super) struct Brancher<'a, 'b> {
    parts: &'a [SearchedPart],
    tail: &'b mut SharedTail<'a>,
    goal: Goal,
    budget: &'b Budget,
    factors_of: Vec<Vec<usize>>,
    chosen: Vec<Option<u32>>,
    /// What has to be undone on the way back: the total so far, each factor's three cells, and
    /// from `costs[part]` on the cost of each of a part's outcomes.
    cells: Vec<u32>,
    costs: Vec<usize>,
    trail: Vec<(usize, u32)>,
}

const TOTAL: usize = 0;

/// The cells of a factor: its open parts, its share of the total, and what it may cost beyond.
fn cells_of(factor: usize) -> [usize; 3] {
    [3 * factor + 1, 3 * factor + 2, 3 * factor + 3]
}

impl<'a, 'b> Brancher<'a, 'b> {
    pub(super) fn new(
        parts: &'a [SearchedPart],
        tail: &'b mut SharedTail<'a>,
        goal: Goal,
        budget: &'b Budget,
    ) -> Self {
        let (mut cells, mut costs) = (vec![0; 1 + 3 * tail.factors.len()], Vec::new());
        for part in parts {
            costs.push(cells.len());
            let size = part.members().count() as u32;
            cells.extend(part.ends.iter().map(|&(_, defaults)| goal.cost(defaults, size)));
        }
        let mut factors_of = vec![Vec::new(); parts.len()];
        for (number, factor) in tail.factors.iter().enumerate() {
            factor.scope.iter().for_each(|&part| factors_of[part].push(number));
            cells[cells_of(number)[0]] = factor.scope.len() as u32;
        }
        let chosen = vec![None; parts.len()];
        Self { parts, tail, goal, budget, factors_of, chosen, cells, costs, trail: Vec::new() }
    }

    /// Counts a cluster's factors in, and finds up to `wanted` choices greedily.
    pub(super) fn begin(
        &mut self,
        cluster: &[usize],
        factors: &[usize],
        wanted: usize,
    ) -> Result<Cheapest, Stopped> {
        self.enter(factors)?;
        let bound = self.bound(cluster);
        let mut choices = Vec::new();
        self.descend(cluster, u32::MAX, |choice| {
            choices.push(choice);
            (choices.len() < wanted).then_some(u32::MAX)
        })?;
        choices.sort();
        self.undo(0);
        Ok(Cheapest { choices, bound })
    }

    /// Finds the `wanted` cheapest choices, in passes with a growing limit on the cost. If it is
    /// stopped, `known` is still right, and the brancher must not be used further.
    pub(super) fn improve(
        &mut self,
        (cluster, factors): (&[usize], &[usize]),
        wanted: usize,
        known: &mut Cheapest,
    ) -> Result<(), Stopped> {
        self.enter(factors)?;
        let (mut least, mut step, mut found) = (known.bound, 1_u32, Vec::<Choice>::new());
        while found.len() < wanted {
            if wanted == 1 && known.choices[0].0 == least {
                break;
            }
            let (limit, room) = (least.saturating_add(step - 1), wanted - found.len());
            let mut heap = BinaryHeap::<Choice>::new();
            let cut = self.descend(cluster, limit, |choice| {
                heap.extend((choice.0 >= least).then_some(choice));
                if heap.len() > room {
                    heap.pop();
                }
                match heap.peek().filter(|_| heap.len() == room) {
                    Some(worst) => (worst.0 > least).then(|| worst.0 - 1),
                    None => Some(limit),
                }
            });
            found.extend(heap.into_sorted_vec());
            if found.first().is_some_and(|best| best.0 <= known.choices[0].0) {
                known.choices.clone_from(&found);
            }
            let cut = cut?;
            (least, step) = (limit.saturating_add(1), step + step.div_ceil(2));
            known.bound = found.first().map_or(least, |best| best.0);
            if !cut {
                break;
            }
        }
        self.undo(0);
        Ok(())
    }

    fn enter(&mut self, factors: &[usize]) -> Result<(), Stopped> {
        factors.iter().try_for_each(|&factor| self.count(factor))
    }

    /// Calls `found` with each choice within the limit, for a new limit or None to end. Returns
    /// whether any choice was left out.
    fn descend(
        &mut self,
        cluster: &[usize],
        mut limit: u32,
        mut found: impl FnMut(Choice) -> Option<u32>,
    ) -> Result<bool, Stopped> {
        let (mut frames, mut cut, mut over) = (Vec::<Frame>::new(), false, false);
        loop {
            self.budget.poll()?;
            if frames.len() < cluster.len() {
                frames.push(self.branch(cluster, limit));
            } else {
                let outcomes = cluster.iter().filter_map(|&part| self.chosen[part]).collect();
                let next = found((self.cells[TOTAL], outcomes));
                (limit, over) = (next.unwrap_or(0), next.is_none());
            }
            loop {
                let Some(frame) = frames.last_mut() else { return Ok(cut) };
                self.undo(frame.trail);
                self.chosen[frame.part] = None;
                match frame.untried.pop() {
                    Some((bound, outcome)) if bound <= limit && !over => {
                        self.choose(frame.part, outcome)?;
                        break;
                    }
                    left => cut |= left.is_some(),
                }
                frames.pop();
            }
        }
    }

    fn costs(&self, part: usize) -> &[u32] {
        &self.cells[self.costs[part]..][..self.parts[part].ends.len()]
    }

    fn least(&self, part: usize) -> u32 {
        self.costs(part).iter().copied().min().unwrap_or(0)
    }

    fn open(&self, cluster: &[usize]) -> impl Iterator<Item = usize> {
        cluster.iter().copied().filter(|&part| self.chosen[part].is_none())
    }

    fn bound(&self, cluster: &[usize]) -> u32 {
        self.cells[TOTAL] + self.open(cluster).map(|part| self.least(part)).sum::<u32>()
    }

    /// Takes the part with the fewest outcomes left, and then the one with the most at stake.
    fn branch(&self, cluster: &[usize], limit: u32) -> Frame {
        let bound = self.bound(cluster);
        let slack = limit.saturating_sub(bound);
        let urgency = |&part: &usize| {
            let least = self.least(part);
            let viable = self.costs(part).iter().filter(|&&cost| cost - least <= slack).count();
            let stake = |&factor: &usize| match cells_of(factor).map(|cell| self.cells[cell]) {
                [2, _, doubt] => 3 * u64::from(doubt),
                [_, _, doubt] => u64::from(doubt),
            };
            let spread = self.costs(part).iter().max().map_or(0, |most| most - least);
            let stakes = self.factors_of[part].iter().filter(|_| viable > 1).map(stake);
            (viable, Reverse(stakes.sum::<u64>() + 6 * u64::from(spread)))
        };
        let mut open = self.open(cluster);
        let part = if bound > limit { open.next() } else { open.min_by_key(urgency) };
        let part = part.expect("a part is open");
        let others = bound - self.least(part);
        let mut untried: Vec<_> = self.costs(part).iter().map(|c| others + c).zip(0..).collect();
        untried.sort_unstable_by(|a, b| b.cmp(a));
        Frame { part, untried, trail: self.trail.len() }
    }

    fn choose(&mut self, part: usize, outcome: u32) -> Result<(), Stopped> {
        self.chosen[part] = Some(outcome);
        self.set(TOTAL, self.cells[TOTAL] + self.costs(part)[outcome as usize]);
        for at in 0..self.factors_of[part].len() {
            let factor = self.factors_of[part][at];
            let [open, _, doubt] = cells_of(factor);
            // Without doubt the factor is counted in full already.
            if self.cells[doubt] > 0 {
                self.set(open, self.cells[open] - 1);
                self.count(factor)?;
            }
        }
        Ok(())
    }

    /// Brings the factor's share up to date.
    fn count(&mut self, factor: usize) -> Result<(), Stopped> {
        let [open, share, doubt] = cells_of(factor);
        let [least, most] = self.cost(factor)?;
        self.set(TOTAL, self.cells[TOTAL] + least - self.cells[share]);
        self.set(share, least);
        self.set(doubt, most - least);
        if self.cells[open] == 1 && most > least {
            let mut scope = self.tail.factors[factor].scope.iter().copied();
            let last = scope.find(|&part| self.chosen[part].is_none()).expect("one is open");
            for outcome in 0..self.parts[last].ends.len() {
                self.chosen[last] = Some(outcome as u32);
                let (cell, [cost, _]) = (self.costs[last] + outcome, self.cost(factor)?);
                self.set(cell, self.cells[cell] + cost - least);
            }
            self.chosen[last] = None;
            self.set(doubt, 0);
        }
        Ok(())
    }

    fn cost(&mut self, factor: usize) -> Result<[u32; 2], Stopped> {
        let size = self.tail.factors[factor].banks.len() as u32;
        let [a, b] = self.tail.defaults(factor, &self.chosen)?.map(|d| self.goal.cost(d, size));
        Ok([a.min(b), a.max(b)])
    }

    fn set(&mut self, cell: usize, value: u32) {
        let old = std::mem::replace(&mut self.cells[cell], value);
        if old != value {
            self.trail.push((cell, old));
        }
    }

    fn undo(&mut self, length: usize) {
        for (cell, old) in self.trail.drain(length..).rev() {
            self.cells[cell] = old;
        }
    }
}
