//! The states any number of steps from a set, and a way to each of them.
//!
//! Breadth first, the sets on the way are far larger diagrams than the last. *Saturation* (Ciardo,
//! Lüttgen and Siminiceanu, 2001) avoids them. A relation that writes nothing above some bit can be
//! applied to each node of that bit by itself, in the [scope](super::scopes) of the bits above. So
//! each node is closed under all such relations, from the bottom up, before a step is taken above it.
//!
//! The paper saturates the new states, and then adds them to the old. Here they are added first, as
//! most of those that follow are among the old ones: that is fifteen times less work.
//!
//! Each node keeps the stages by which it grew. The first stage that has a state tells by which step
//! it came, so the way back takes no search.

use oxidd::LevelNo;
use oxidd_rules_bdd::simple::BDDOp;
use rustc_hash::FxHashMap;

use super::scopes::{Rest, Scope, Scopes};
use super::{Diagrams, Direction, Held, Node, Point, Set};
use crate::support::Stopped;

/// The units of work for closing a node, as it is kept in a table that misses the cache.
const CLOSING_WORK: u32 = 2;

/// A set with all that some relations lead to from it, or from.
pub(crate) struct Saturated<'a, 'id: 'a> {
    pub(crate) states: Set,
    seeds: Set,
    within: Set,
    saturation: Saturation<'a, 'id>,
}

struct Saturation<'a, 'id: 'a> {
    diagrams: &'a Diagrams<'a, 'id>,
    scopes: Scopes,
    way: Direction,
    /// By the arguments of [`Self::closed`]. oxidd's table forgets, and each of these would take
    /// many others with it.
    known: FxHashMap<[usize; 3], Growth<'a, 'id>>,
}

/// How one node was closed.
struct Growth<'a, 'id: 'a> {
    /// Held, so that their numbers stay theirs.
    _arguments: [Held<'a, 'id>; 2],
    /// The node, closed under the relations that write only below its bit.
    first: Held<'a, 'id>,
    stages: Box<[Stage<'a, 'id>]>,
}

struct Stage<'a, 'id: 'a> {
    /// The place of its relation among those that write the bit.
    writer: usize,
    /// The stage before, with its image under that relation.
    stepped: Held<'a, 'id>,
    /// That, closed below its bit.
    closed: Held<'a, 'id>,
}

impl<'id> Growth<'_, 'id> {
    /// The node after this many stages.
    fn after(&self, stages: usize) -> Node<'_, 'id> {
        self.stages[..stages].last().map_or(&self.first, |stage| &stage.closed).borrowed()
    }
}

impl<'a, 'id> Diagrams<'a, 'id> {
    /// The set and all that the relations lead to from it, or from, without leaving `within`.
    pub(crate) fn saturate<'r>(
        &'a self,
        set: &Set,
        relations: impl Iterator<Item = &'r Set>,
        way: Direction,
        within: &Set,
    ) -> Result<Saturated<'a, 'id>, Stopped> {
        let scopes = Scopes::new(relations, self)?;
        let mut saturation = Saturation { diagrams: self, scopes, way, known: <_>::default() };
        let seeds = self.and(set, within)?;
        let states =
            self.to_set(saturation.closed(self.root(&seeds), self.root(within), Scopes::TOP)?);
        Ok(Saturated { states, seeds, within: within.clone(), saturation })
    }
}

impl Saturated<'_, '_> {
    /// The places of the relations that lead from the first set to one of its states. If the
    /// direction was backward, they lead from that state to the first set.
    pub(crate) fn way(&self, end: &Point) -> Result<Vec<usize>, Stopped> {
        let Self { seeds, within, saturation, .. } = self;
        let [seeds, within] = [seeds, within].map(|set| saturation.diagrams.root(set));
        let mut way = Vec::new();
        saturation.retrace(seeds, within, Scopes::TOP, &mut end.clone(), &mut way)?;
        if saturation.way == Direction::Forward {
            way.reverse();
        }
        Ok(way)
    }
}

impl<'a, 'id> Saturation<'a, 'id> {
    /// The set, closed under the relations of the scope and those that begin below it.
    fn closed(
        &mut self,
        set: Node<'_, 'id>,
        within: Node<'_, 'id>,
        scope: usize,
    ) -> Result<Held<'a, 'id>, Stopped> {
        let diagrams = self.diagrams;
        if set == within {
            return Ok(diagrams.hold(set));
        }
        let key = [set.node_id(), within.node_id(), scope];
        if let Some(known) = self.known.get(&key) {
            return Ok(diagrams.hold(known.after(known.stages.len())));
        }
        (0..CLOSING_WORK).try_for_each(|_| diagrams.count_work())?;
        let first = self.closed_below(set, within, scope)?;
        let (mut now, mut stages) = (diagrams.hold(first.borrowed()), Vec::new());
        let writers = self.scopes.get(scope).writing.len();
        let (mut writer, mut idle) = (0, 0);
        while idle < writers {
            let step = diagrams.root(&self.scopes.get(scope).writing[writer].relation);
            let mut stepped =
                diagrams.with_image(now.borrowed(), now.borrowed(), step, self.way)?;
            if *stepped != *now {
                stepped = diagrams.apply(BDDOp::And, stepped.borrowed(), within)?;
            }
            idle += 1;
            if *stepped != *now {
                (now, idle) = (self.closed_below(stepped.borrowed(), within, scope)?, 0);
                stages.push(Stage { writer, stepped, closed: diagrams.hold(now.borrowed()) });
            }
            writer = (writer + 1) % writers;
        }
        if self.known.len() == self.known.capacity() {
            diagrams.budget.reserve(self.known.len() * 3 * size_of::<([usize; 3], Growth)>())?;
        }
        let _arguments = [set, within].map(|node| diagrams.hold(node));
        self.known.insert(key, Growth { _arguments, first, stages: stages.into() });
        Ok(now)
    }

    fn closed_below(
        &mut self,
        set: Node<'_, 'id>,
        within: Node<'_, 'id>,
        scope: usize,
    ) -> Result<Held<'a, 'id>, Stopped> {
        let (diagrams, level) = (self.diagrams, 2 * self.scopes.get(scope).bit as LevelNo);
        let (sets, withins) = (diagrams.branches(set, level), diagrams.branches(within, level));
        let mut closed = |side: usize| {
            if diagrams.is_false(sets[side]) {
                return Ok(diagrams.hold(sets[side]));
            }
            let below = self.scopes.below(scope, side, diagrams)?;
            self.closed(sets[side], withins[side], below)
        };
        diagrams.node(level, [closed(0)?, closed(1)?])
    }

    /// Takes a state that [`Self::closed`] gave for these arguments back into the set.
    fn retrace(
        &self,
        set: Node<'_, 'id>,
        within: Node<'_, 'id>,
        scope: usize,
        point: &mut Point,
        steps: &mut Vec<usize>,
    ) -> Result<(), Stopped> {
        let diagrams = self.diagrams;
        if diagrams.has(set, point) {
            return Ok(());
        }
        let Scope { bit, ref writing, below, .. } = *self.scopes.get(scope);
        let growth = &self.known[&[set.node_id(), within.node_id(), scope]];
        loop {
            diagrams.count_work()?;
            let first = (0..=growth.stages.len()).find(|&at| diagrams.has(growth.after(at), point));
            let before = first.expect("the last stage has it").checked_sub(1);
            let open = before.map_or(set, |at| growth.stages[at].stepped.borrowed());
            let side = usize::from(point[bit]);
            let [open, within] =
                [open, within].map(|node| diagrams.branches(node, 2 * bit as LevelNo)[side]);
            self.retrace(open, within, below[side].expect("it was closed"), point, steps)?;
            let Some(before) = before else { return Ok(()) };
            // The stage before is closed below this bit, so the state is still not in it.
            let Rest { place, relation } = &writing[growth.stages[before].writer];
            let sources = diagrams.to_set(diagrams.hold(growth.after(before)));
            let source = diagrams.neighbour(point, relation, self.way.opposite(), &sources)?;
            *point = source.expect("the step came from there");
            steps.push(*place);
        }
    }
}
