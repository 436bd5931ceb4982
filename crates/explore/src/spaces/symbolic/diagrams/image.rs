//! The states one step from a set, and those any number of steps from it.
//!
//! Breadth first, the sets on the way are far larger diagrams than the last. *Saturation* (Ciardo,
//! Lüttgen and Siminiceanu, 2001) avoids them. A relation that reads nothing above some bit can be
//! applied to each node of that bit by itself. So each node is closed under all such relations, from
//! the bottom up, before a step is taken above it.
//!
//! The paper saturates the new states, and then adds them to the old. Here they are added first, as
//! most of those that follow are among the old ones: that is fifteen times less work.

use oxidd::LevelNo;
use oxidd_rules_bdd::simple::BDDOp;
use rustc_hash::FxHashMap;

use super::operations::LEAF;
use super::{Diagrams, Held, Node, Set};
use crate::support::Stopped;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// oxidd's table of results has a fixed list of operators. This one is otherwise unused.
const IMAGE: BDDOp = BDDOp::ExistsAnd;

struct Saturation<'a, 'id: 'a> {
    diagrams: &'a Diagrams<'a, 'id>,
    /// By bit, the relations that begin there.
    relations: &'a [Vec<Node<'a, 'id>>],
    way: Direction,
    /// By the arguments of [`Self::closed`], which it holds so that their numbers stay theirs. oxidd's
    /// table forgets, and each of these would take many others with it.
    known: FxHashMap<[usize; 3], [Held<'a, 'id>; 3]>,
}

impl<'a, 'id> Diagrams<'a, 'id> {
    /// The relation must lead from each state to at most one.
    pub(crate) fn image(&self, set: &Set, relation: &Set, way: Direction) -> Result<Set, Stopped> {
        Ok(self.to_set(self.image_of(self.root(set), self.root(relation), way)?))
    }

    /// The set and all that the relations lead to from it, or from, without leaving `within`.
    pub(crate) fn saturate<'r>(
        &self,
        set: &Set,
        relations: impl Iterator<Item = &'r Set>,
        way: Direction,
        within: &Set,
    ) -> Result<Set, Stopped> {
        let mut by_bit = vec![Vec::new(); self.bits];
        for relation in relations.map(|relation| self.root(relation)) {
            by_bit
                .get_mut(self.level(relation) as usize / 2)
                .into_iter()
                .for_each(|list| list.push(relation));
        }
        let mut saturation =
            Saturation { diagrams: self, relations: &by_bit, way, known: FxHashMap::default() };
        let closed = saturation.closed(self.root(set), self.root(within), 0)?;
        Ok(self.to_set(self.hold(closed.borrowed())))
    }

    fn image_of(
        &self,
        set: Node<'_, 'id>,
        relation: Node<'_, 'id>,
        way: Direction,
    ) -> Result<Held<'a, 'id>, Stopped> {
        if self.is_false(relation) {
            return Ok(self.hold(relation));
        } else if self.is_false(set) || self.level(relation) == LEAF {
            return Ok(self.hold(set));
        }
        self.remembered(IMAGE, &[set, relation], &[way as u32], || {
            let level = self.level(set).min(self.level(relation)) & !1;
            let (sets, relations) = (self.branches(set, level), self.branches(relation, level));
            let kept = |side: usize| {
                self.image_of(sets[side], self.branches(relations[side], level + 1)[0], way)
            };
            let mut images = [kept(0)?, kept(1)?];
            for before in (0..2).filter(|&before| self.level(relations[before]) == level + 1) {
                let from = if way == Direction::Forward { before } else { 1 - before };
                let flipped =
                    self.image_of(sets[from], self.branches(relations[before], level + 1)[1], way)?;
                images[1 - from] =
                    self.apply(BDDOp::Or, images[1 - from].borrowed(), flipped.borrowed())?;
            }
            self.node(level, images)
        })
    }
}

impl<'a, 'id> Saturation<'a, 'id> {
    /// The set, closed under the relations that begin at this bit or below.
    fn closed(
        &mut self,
        set: Node<'_, 'id>,
        within: Node<'_, 'id>,
        mut bit: usize,
    ) -> Result<Held<'a, 'id>, Stopped> {
        let diagrams = self.diagrams;
        if diagrams.is_false(set) || set == within {
            return Ok(diagrams.hold(set));
        }
        let top = diagrams.level(set).min(diagrams.level(within)) as usize / 2;
        while bit < top && self.relations[bit].is_empty() {
            bit += 1;
        }
        let key = [set.node_id(), within.node_id(), bit];
        if let Some([.., known]) = self.known.get(&key) {
            return Ok(diagrams.hold(known.borrowed()));
        }
        diagrams.count_work()?;
        let (mut now, here) = (self.closed_below(set, within, bit)?, &self.relations[bit]);
        let (mut turns, mut idle) = (here.iter().cycle(), 0);
        while idle < here.len() {
            let new = diagrams.image_of(
                now.borrowed(),
                *turns.next().expect("there are some"),
                self.way,
            )?;
            let new = diagrams.apply(BDDOp::And, new.borrowed(), within)?;
            let more = diagrams.apply(BDDOp::Or, now.borrowed(), new.borrowed())?;
            idle += 1;
            if *more != *now {
                (now, idle) = (self.closed_below(more.borrowed(), within, bit)?, 0);
            }
        }
        if self.known.len() == self.known.capacity() {
            diagrams.budget.reserve(self.known.len() * 3 * size_of::<([usize; 3], [Held; 3])>())?;
        }
        self.known.insert(key, [set, within, now.borrowed()].map(|node| diagrams.hold(node)));
        Ok(now)
    }

    fn closed_below(
        &mut self,
        set: Node<'_, 'id>,
        within: Node<'_, 'id>,
        bit: usize,
    ) -> Result<Held<'a, 'id>, Stopped> {
        let (diagrams, level) = (self.diagrams, 2 * bit as LevelNo);
        let (sets, withins) = (diagrams.branches(set, level), diagrams.branches(within, level));
        let mut closed = |side: usize| self.closed(sets[side], withins[side], bit + 1);
        diagrams.node(level, [closed(0)?, closed(1)?])
    }
}
