//! The states one step from a set.

use oxidd_rules_bdd::simple::{BDDOp, BDDTerminal};

use super::operations::LEAF;
use super::{Diagrams, Held, Node, Point, Set};
use crate::support::Stopped;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub(super) fn opposite(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

impl<'a, 'id> Diagrams<'a, 'id> {
    /// The relation must lead from each state to at most one.
    pub(crate) fn image(&self, set: &Set, relation: &Set, way: Direction) -> Result<Set, Stopped> {
        let none = self.leaf(BDDTerminal::False);
        Ok(self.to_set(self.with_image(
            none.borrowed(),
            self.root(set),
            self.root(relation),
            way,
        )?))
    }

    /// A member of the set that is one step from the point.
    pub(crate) fn neighbour(
        &self,
        point: &[bool],
        relation: &Set,
        way: Direction,
        set: &Set,
    ) -> Result<Option<Point>, Stopped> {
        let all = self.and(&self.image(&self.only(point)?, relation, way)?, set)?;
        Ok(self.nearest(&all, point)?.map(|(_, neighbour)| neighbour))
    }

    /// The union of `known` and the image of the set. In one pass that makes no node for the image
    /// itself, and skips what is known already.
    pub(super) fn with_image(
        &self,
        known: Node<'_, 'id>,
        set: Node<'_, 'id>,
        relation: Node<'_, 'id>,
        way: Direction,
    ) -> Result<Held<'a, 'id>, Stopped> {
        let is_full = self.level(known) == LEAF && !self.is_false(known);
        if is_full || self.is_false(relation) || self.is_false(set) {
            return Ok(self.hold(known));
        } else if self.level(relation) == LEAF {
            return self.apply(BDDOp::Or, known, set);
        }
        // oxidd's table of results has a fixed list of operators. These are otherwise unused.
        let operator = if way == Direction::Forward { BDDOp::ExistsAnd } else { BDDOp::ForallAnd };
        self.remembered(operator, &[known, set, relation], || {
            let level = self.level(known).min(self.level(set)).min(self.level(relation)) & !1;
            let [knowns, sets, relations] =
                [known, set, relation].map(|it| self.branches(it, level));
            let kept = |side: usize| {
                let keeping = self.branches(relations[side], level + 1)[0];
                self.with_image(knowns[side], sets[side], keeping, way)
            };
            let mut images = [kept(0)?, kept(1)?];
            for before in (0..2).filter(|&before| self.level(relations[before]) == level + 1) {
                let from = if way == Direction::Forward { before } else { 1 - before };
                let flipping = self.branches(relations[before], level + 1)[1];
                images[1 - from] =
                    self.with_image(images[1 - from].borrowed(), sets[from], flipping, way)?;
            }
            self.node(level, images)
        })
    }
}
