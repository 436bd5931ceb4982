//! Whether the reachable states hold a loop, and whether they hold a fair one.
//!
//! A loop of either kind has to pass through certain states: one in which some bank rises, or for
//! each bank one in which it has had its turn. So drop every state that does not lie between two
//! such states, again and again (Emerson and Lei, 1986). If any are left, they lead to a strongly
//! connected component that has those states, and the witness goes round in that.

use rustc_hash::FxHashMap;
use seqclear_model::BankId;

use super::diagrams::{Direction, Point, Set};
use super::{Step, Symbolic};
use crate::runs::fairness::Lasso;
use crate::support::{Stopped, components};

/// The steps that a loop can have: a bank that moves in a loop rises in it.
pub(crate) struct Rising<'a, 'id> {
    space: &'a Symbolic<'a, 'id>,
    /// In the order of the banks.
    steps: Vec<&'a Step<'a>>,
}

impl<'id> Symbolic<'_, 'id> {
    /// None proves that there is no loop.
    pub(crate) fn rising(&self) -> Result<Option<Rising<'_, 'id>>, Stopped> {
        self.diagrams.allow(self.work);
        let mut steps = Vec::new();
        for step in &self.steps {
            if self.reachable.is_err() || self.is_reachable(&self.rises(step)?)? {
                steps.push(step);
            }
        }
        steps.sort_by_key(|step| step.bank);
        Ok((!cycles(&steps).is_empty()).then_some(Rising { space: self, steps }))
    }

    fn rises(&self, step: &Step) -> Result<Set, Stopped> {
        self.encoding.comparing(self.diagrams, step.rate, |rate, target| rate < target)
    }
}

/// The largest sets of the steps that read each other in a cycle. If the steps have a loop, one of
/// these has one by itself: the first set that moves in it needs none of the others.
fn cycles<'a>(steps: &[&'a Step<'a>]) -> Vec<Vec<&'a Step<'a>>> {
    let mut readers = FxHashMap::<usize, Vec<BankId>>::default();
    for step in steps {
        step.rate.table.reads().for_each(|slot| readers.entry(slot).or_default().push(step.bank));
    }
    let readers = |bank: BankId| readers.get(&bank.index()).into_iter().flatten().copied();
    let mut cycles = components(steps.iter().map(|step| step.bank).collect(), readers);
    cycles.retain(|banks| banks.len() > 1 || readers(banks[0]).any(|it| it == banks[0]));
    let step_of = |bank: BankId| steps[steps.partition_point(|step| step.bank < bank)];
    cycles.into_iter().map(|banks| banks.into_iter().map(step_of).collect()).collect()
}

/// The place of the step with the most ways through it, from one that it reads to one that reads it.
fn busiest(steps: &[&Step]) -> usize {
    let mut degrees = vec![[0; 2]; steps.len()];
    for (reader, step) in steps.iter().enumerate() {
        let reads = step.rate.inputs.iter();
        for read in
            reads.filter_map(|slot| steps.binary_search_by_key(slot, |it| it.rate.slot).ok())
        {
            degrees[reader][0] += 1;
            degrees[read][1] += 1;
        }
    }
    (0..steps.len()).max_by_key(|&at| degrees[at][0] * degrees[at][1]).unwrap_or(0)
}

impl Rising<'_, '_> {
    /// A bank that is in no loop is left out, which may break up its cycle.
    pub(crate) fn any_loop(&self) -> Result<Option<Lasso>, Stopped> {
        let (space, diagrams) = (self.space, self.space.diagrams);
        diagrams.allow(space.work);
        let mut open = cycles(&self.steps);
        while let Some(mut steps) = open.pop() {
            let at = busiest(&steps);
            let rise = diagrams.and(&steps[at].relation, &space.rises(steps[at])?)?;
            let (mut left, mut before) = (space.reachable()?.clone(), diagrams.empty());
            while left != before {
                let from =
                    diagrams.and(&left, &diagrams.image(&left, &rise, Direction::Backward)?)?;
                let to = diagrams.image(&from, &rise, Direction::Forward)?;
                (left, before) = (self.between(&to, &from, &steps, &left)?, left);
            }
            if !diagrams.is_empty(&left) {
                return self.lasso(left, &steps, false).map(Some);
            }
            steps.remove(at);
            open.extend(cycles(&steps));
        }
        Ok(None)
    }

    pub(crate) fn fair_loop(&self) -> Result<Option<Lasso>, Stopped> {
        let (space, diagrams) = (self.space, self.space.diagrams);
        diagrams.allow(space.work);
        let mut left =
            diagrams.minus(space.reachable()?, &space.stable_among(space.reachable()?)?)?;
        let mut before = diagrams.empty();
        while left != before {
            before = left.clone();
            for step in &space.steps {
                let turns = self.turns(step, &left)?;
                left = self.between(&turns, &turns, &self.steps, &left)?;
            }
        }
        (!diagrams.is_empty(&left)).then(|| self.lasso(left, &self.steps, true)).transpose()
    }

    /// Those of the states in which the bank has its turn. It is not updatable there, as after
    /// its step. One that reads itself may always be, so its step counts too.
    fn turns(&self, step: &Step, states: &Set) -> Result<Set, Stopped> {
        let (diagrams, mut waits) = (self.space.diagrams, step.updatable.clone());
        let reads_itself = step.rate.table.reads().any(|slot| slot == step.rate.slot);
        if reads_itself && self.steps.iter().any(|rising| rising.bank == step.bank) {
            waits = diagrams
                .minus(&waits, &diagrams.image(states, &step.relation, Direction::Backward)?)?;
        }
        diagrams.minus(states, &waits)
    }

    /// The states on a way from the first set to the second, which lie `within` the last.
    fn between(&self, from: &Set, to: &Set, steps: &[&Step], within: &Set) -> Result<Set, Stopped> {
        let after = self.closure(from, steps, Direction::Forward, within)?;
        self.closure(&self.space.diagrams.and(to, &after)?, steps, Direction::Backward, &after)
    }

    fn closure(
        &self,
        states: &Set,
        steps: &[&Step],
        way: Direction,
        within: &Set,
    ) -> Result<Set, Stopped> {
        self.space.diagrams.saturate(states, steps.iter().map(|step| &step.relation), way, within)
    }

    /// A strongly connected component of the states, from which the steps lead to no other.
    fn last_component(&self, mut states: Set, steps: &[&Step]) -> Result<Set, Stopped> {
        let (space, diagrams) = (self.space, self.space.diagrams);
        loop {
            // A few rounds of turns pass most of the other components, at almost no cost.
            let mut point = self.nearest(&states, &space.start)?;
            for &step in steps.iter().cycle().take(4 * steps.len()) {
                let taken = space.step_into(&point, std::iter::once(step), &states)?;
                point = taken.map_or(point, |(_, next)| next);
            }
            let one = diagrams.only(&point)?;
            let after = self.closure(&one, steps, Direction::Forward, &states)?;
            let back = self.closure(&one, steps, Direction::Backward, &after)?;
            if back == after {
                return Ok(after);
            }
            states = diagrams.minus(&after, &back)?;
        }
    }

    fn lasso(&self, states: Set, steps: &[&Step], is_fair: bool) -> Result<Lasso, Stopped> {
        let (space, component) = (self.space, &self.last_component(states, steps)?);
        let entry = self.nearest(component, &space.start)?;
        let first = space.step_into(&entry, steps.iter().copied(), component)?;
        let (mut cycle, mut at) =
            first.map(|(bank, next)| (vec![bank], next)).expect("it has a loop");
        for step in space.steps.iter().filter(|_| is_fair) {
            if space.diagrams.contains(&step.updatable, &entry) && !cycle.contains(&step.bank) {
                let turn = self.nearest(&self.turns(step, component)?, &at)?;
                cycle.extend(space.ordering(&at, &turn, component)?);
                let taken = space.step_into(&turn, std::iter::once(step), component)?;
                cycle.extend(taken.as_ref().map(|&(bank, _)| bank));
                at = taken.map_or(turn, |(_, next)| next);
            }
        }
        cycle.extend(space.ordering(&at, &entry, component)?);
        Ok(Lasso { prefix: space.ordering_to(&entry)?, cycle })
    }

    fn nearest(&self, states: &Set, to: &Point) -> Result<Point, Stopped> {
        Ok(self.space.diagrams.nearest(states, to)?.expect("it is not empty").1)
    }
}
