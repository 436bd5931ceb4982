//! Whether the reachable states hold a loop, and whether they hold a fair one.
//!
//! A loop of either kind has to pass through certain states: one in which some bank rises, or for
//! each bank one in which it has had its turn. So drop every state that does not follow such a
//! state, again and again (Emerson and Lei, 1986). If any are left, they come from a strongly
//! connected component that has those states, and the witness goes round in that.

use rustc_hash::FxHashMap;
use seqclear_model::BankId;

use super::diagrams::{Direction, Point, Saturated, Set};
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
        for step in self.steps.iter().filter(|step| !self.system.is_final(step.bank)) {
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

/// States that all lead to each other, with the ways out from one of them and back to it.
struct Component<'a, 'id> {
    entry: Point,
    out: Saturated<'a, 'id>,
    back: Saturated<'a, 'id>,
}

impl<'a, 'id> Rising<'a, 'id> {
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

    /// It takes at most this much work, and no more than any question.
    pub(crate) fn fair_loop(&self, work: u64) -> Result<Option<Lasso>, Stopped> {
        let (space, diagrams) = (self.space, self.space.diagrams);
        diagrams.allow(work.min(space.work));
        let (mut left, mut before) = (space.reachable()?.clone(), diagrams.empty());
        while left != before {
            before = left.clone();
            // From the last bank up, the sets stay many times smaller.
            for step in space.steps.iter().rev() {
                let turns = self.turns(step, &left)?;
                left = self.closure(&turns, &self.steps, Direction::Forward, &left)?.states;
            }
        }
        let left = diagrams.minus(&left, &space.stable_among(&left)?)?;
        (!diagrams.is_empty(&left)).then(|| self.lasso(left, &self.steps, true)).transpose()
    }

    /// Those of the states in which the bank has had its turn. It is not updatable there, as after
    /// its step. One that reads itself may always be, so its step from one of them counts too.
    fn turns(&self, step: &Step, states: &Set) -> Result<Set, Stopped> {
        let (diagrams, mut waits) = (self.space.diagrams, step.updatable.clone());
        let reads_itself = step.rate.table.reads().any(|slot| slot == step.rate.slot);
        if reads_itself && self.steps.iter().any(|rising| rising.bank == step.bank) {
            let after = diagrams.image(states, &step.relation, Direction::Forward)?;
            waits = diagrams.minus(&waits, &after)?;
        }
        diagrams.minus(states, &waits)
    }

    /// The states on a way from the first set to the second, which lie `within` the last.
    fn between(&self, from: &Set, to: &Set, steps: &[&Step], within: &Set) -> Result<Set, Stopped> {
        let after = self.closure(from, steps, Direction::Forward, within)?.states;
        Ok(self.closure(to, steps, Direction::Backward, &after)?.states)
    }

    fn closure(
        &self,
        states: &Set,
        steps: &[&Step],
        way: Direction,
        within: &Set,
    ) -> Result<Saturated<'a, 'id>, Stopped> {
        self.space.diagrams.saturate(states, steps.iter().map(|step| &step.relation), way, within)
    }

    /// A strongly connected component of the states, to which the steps lead from no other.
    fn first_component(
        &self,
        mut states: Set,
        steps: &[&Step],
    ) -> Result<Component<'a, 'id>, Stopped> {
        let (space, diagrams) = (self.space, self.space.diagrams);
        loop {
            // A few rounds of steps back pass most of the other components, at almost no cost.
            let mut entry = self.nearest(&states, &space.start)?;
            for step in steps.iter().cycle().take(4 * steps.len()) {
                let before =
                    diagrams.neighbour(&entry, &step.relation, Direction::Backward, &states)?;
                entry = before.unwrap_or(entry);
            }
            let one = diagrams.only(&entry)?;
            let back = self.closure(&one, steps, Direction::Backward, &states)?;
            let out = self.closure(&one, steps, Direction::Forward, &back.states)?;
            if out.states == back.states {
                return Ok(Component { entry, out, back });
            }
            states = diagrams.minus(&back.states, &out.states)?;
        }
    }

    /// A fair one makes a round trip for each bank that has had no turn on the others.
    fn lasso(&self, states: Set, steps: &[&Step], is_fair: bool) -> Result<Lasso, Stopped> {
        let (space, diagrams) = (self.space, self.space.diagrams);
        let Component { entry, out, back } = self.first_component(states, steps)?;
        let banks = |way: Vec<usize>| Vec::from_iter(way.into_iter().map(|at| steps[at].bank));
        let taking = |step: &Step| -> Result<_, Stopped> {
            let sources = diagrams.image(&out.states, &step.relation, Direction::Backward)?;
            let sources = diagrams.and(&sources, &out.states)?;
            let Some((_, from)) = diagrams.nearest(&sources, &entry)? else { return Ok(None) };
            let to = diagrams.neighbour(&from, &step.relation, Direction::Forward, &out.states)?;
            let home = back.way(&to.expect("it is a source"))?;
            Ok(Some([banks(out.way(&from)?), vec![step.bank], banks(home)].concat()))
        };
        let first = steps.iter().map(|step| taking(step)).find_map(Result::transpose);
        let mut cycle = first.expect("the component has a loop")?;
        for step in space.steps.iter().filter(|_| is_fair) {
            if !diagrams.contains(&step.updatable, &entry) || cycle.contains(&step.bank) {
                continue;
            }
            match diagrams.nearest(&diagrams.minus(&out.states, &step.updatable)?, &entry)? {
                Some((_, turn)) => {
                    cycle.extend(banks([out.way(&turn)?, back.way(&turn)?].concat()))
                }
                None => cycle.extend(taking(step)?.expect("it has a turn in the component")),
            }
        }
        Ok(Lasso { prefix: space.ordering_to(&entry)?, cycle })
    }

    fn nearest(&self, states: &Set, to: &Point) -> Result<Point, Stopped> {
        Ok(self.space.diagrams.nearest(states, to)?.expect("it is not empty").1)
    }
}
