//! Intersection, union, difference and projection, by Bryant's recursion on two diagrams at once.

use oxidd::{Function, InnerNode, LevelNo, Manager as _};
use oxidd_core::util::EdgeDropGuard;
use oxidd_core::{ApplyCache, HasApplyCache, LevelView};
use oxidd_rules_bdd::simple::{BDDOp, BDDTerminal};

use super::{Diagrams, Held, Manager, Node, Set};
use crate::support::Stopped;

/// The level of the two leaves.
pub(super) const LEAF: LevelNo = LevelNo::MAX;

impl<'a, 'id> Diagrams<'a, 'id> {
    pub(crate) fn and(&self, one: &Set, other: &Set) -> Result<Set, Stopped> {
        Ok(self.to_set(self.apply(BDDOp::And, self.root(one), self.root(other))?))
    }

    pub(crate) fn or(&self, one: &Set, other: &Set) -> Result<Set, Stopped> {
        Ok(self.to_set(self.apply(BDDOp::Or, self.root(one), self.root(other))?))
    }

    pub(crate) fn minus(&self, one: &Set, other: &Set) -> Result<Set, Stopped> {
        Ok(self.to_set(self.apply(BDDOp::ImpStrict, self.root(other), self.root(one))?))
    }

    /// The states that have these values at these bits, which must be in order.
    pub(crate) fn having(
        &self,
        bits: impl DoubleEndedIterator<Item = (usize, bool)>,
    ) -> Result<Set, Stopped> {
        self.cube(bits.map(|(bit, value)| (2 * bit, value)))
    }

    /// The relation that flips each of these bits or not.
    pub(crate) fn flipping(
        &self,
        bits: impl DoubleEndedIterator<Item = (usize, bool)>,
    ) -> Result<Set, Stopped> {
        self.cube(bits.map(|(bit, flips)| (2 * bit + 1, flips)))
    }

    pub(crate) fn only(&self, point: &[bool]) -> Result<Set, Stopped> {
        self.having(point.iter().copied().enumerate())
    }

    pub(crate) fn contains(&self, set: &Set, point: &[bool]) -> bool {
        self.has(self.root(set), point)
    }

    pub(super) fn has<'n>(&'n self, mut node: Node<'n, 'id>, point: &[bool]) -> bool {
        while self.level(node) != LEAF {
            let level = self.level(node);
            node = self.branches(node, level)[usize::from(point[level as usize / 2])];
        }
        !self.is_false(node)
    }

    /// The states that differ from one of the set only at these bits, which must be in order.
    pub(crate) fn ignoring(&self, set: &Set, bits: &[usize]) -> Result<Set, Stopped> {
        let cube = self.having(bits.iter().map(|&bit| (bit, true)))?;
        Ok(self.to_set(self.exists(self.root(set), self.root(&cube))?))
    }

    /// The states of the set with these bits cleared, which must be in order.
    pub(crate) fn clearing(&self, set: &Set, bits: &[usize]) -> Result<Set, Stopped> {
        self.and(&self.ignoring(set, bits)?, &self.having(bits.iter().map(|&bit| (bit, false)))?)
    }

    fn cube(&self, levels: impl DoubleEndedIterator<Item = (usize, bool)>) -> Result<Set, Stopped> {
        let mut below = self.leaf(BDDTerminal::True);
        for (level, value) in levels.rev() {
            self.count_work()?;
            let none = self.leaf(BDDTerminal::False);
            below =
                self.node(level as LevelNo, if value { [none, below] } else { [below, none] })?;
        }
        Ok(self.to_set(below))
    }

    /// `ImpStrict` is the second without the first.
    pub(super) fn apply(
        &self,
        operator: BDDOp,
        first: Node<'_, 'id>,
        second: Node<'_, 'id>,
    ) -> Result<Held<'a, 'id>, Stopped> {
        let is_swapped = operator != BDDOp::ImpStrict && first > second;
        let (f, g) = if is_swapped { (second, first) } else { (first, second) };
        let (f_level, g_level) = (self.level(f), self.level(g));
        if f == g || f_level == LEAF || g_level == LEAF {
            let is_true = |node, level| level == LEAF && !self.is_false(node);
            let (f_is_true, g_is_true) = (is_true(f, f_level), is_true(g, g_level));
            match operator {
                BDDOp::And if g_is_true || self.is_false(f) => return Ok(self.hold(f)),
                BDDOp::Or if f_is_true || self.is_false(g) => return Ok(self.hold(f)),
                BDDOp::ImpStrict if f == g || f_is_true => return Ok(self.leaf(BDDTerminal::False)),
                BDDOp::ImpStrict if g_is_true && f_level != LEAF => {}
                _ => return Ok(self.hold(g)),
            }
        }
        self.remembered(operator, &[f, g], || {
            let level = f_level.min(g_level);
            let (f, g) = (self.branches(f, level), self.branches(g, level));
            self.node(level, [self.apply(operator, f[0], g[0])?, self.apply(operator, f[1], g[1])?])
        })
    }

    fn exists(&self, set: Node<'_, 'id>, cube: Node<'_, 'id>) -> Result<Held<'a, 'id>, Stopped> {
        let (level, ignored) = (self.level(set), self.level(cube));
        if level == LEAF || ignored == LEAF {
            return Ok(self.hold(set));
        } else if ignored < level {
            return self.exists(set, self.branches(cube, ignored)[1]);
        }
        self.remembered(BDDOp::Exists, &[set, cube], || {
            let [clear, set] = self.branches(set, level);
            let both = [self.exists(clear, cube)?, self.exists(set, cube)?];
            match ignored == level {
                true => self.apply(BDDOp::Or, both[0].borrowed(), both[1].borrowed()),
                false => self.node(level, both),
            }
        })
    }

    /// Looks the result up, or else works it out as one unit of work.
    #[inline(always)]
    pub(super) fn remembered(
        &self,
        operator: BDDOp,
        nodes: &[Node<'_, 'id>],
        work_out: impl FnOnce() -> Result<Held<'a, 'id>, Stopped>,
    ) -> Result<Held<'a, 'id>, Stopped> {
        let (manager, key) = (self.manager, (nodes, &[][..]));
        if let Some(([known], [])) = manager.apply_cache().get_extended(manager, operator, key) {
            return Ok(EdgeDropGuard::new(manager, known));
        }
        self.count_work()?;
        let result = work_out()?;
        manager.apply_cache().add_extended(manager, operator, key, (&[result.borrowed()], &[]));
        Ok(result)
    }

    /// The node with these branches for a clear and a set bit.
    #[inline(always)]
    pub(super) fn node(
        &self,
        level: LevelNo,
        [clear, set]: [Held<'a, 'id>; 2],
    ) -> Result<Held<'a, 'id>, Stopped> {
        if *clear == *set {
            return Ok(clear);
        }
        let children = [set.into_edge(), clear.into_edge()];
        let node = <Manager<'id> as oxidd::Manager>::InnerNode::new(level, children);
        let edge = self.manager.level(level).get_or_insert(node);
        Ok(EdgeDropGuard::new(self.manager, edge.map_err(|_| Stopped { reason: self.room.1 })?))
    }

    /// What follows a clear and a set bit at this level, which is not below the node's.
    #[inline(always)]
    pub(super) fn branches<'n>(
        &'n self,
        node: Node<'n, 'id>,
        level: LevelNo,
    ) -> [Node<'n, 'id>; 2] {
        match self.manager.get_node(node) {
            oxidd::Node::Inner(inner) if self.level(node) == level => {
                [inner.child(1), inner.child(0)]
            }
            _ => [node; 2],
        }
    }

    #[inline(always)]
    pub(super) fn level(&self, node: Node<'_, 'id>) -> LevelNo {
        self.manager.get_node(node).level()
    }

    #[inline(always)]
    pub(super) fn is_false(&self, node: Node<'_, 'id>) -> bool {
        self.manager.get_node(node).is_terminal(&BDDTerminal::False)
    }

    #[inline(always)]
    pub(super) fn leaf(&self, value: BDDTerminal) -> Held<'a, 'id> {
        let edge = self.manager.get_terminal(value).expect("the leaves always exist");
        EdgeDropGuard::new(self.manager, edge)
    }

    #[inline(always)]
    pub(super) fn hold(&self, node: Node<'_, 'id>) -> Held<'a, 'id> {
        EdgeDropGuard::new(self.manager, self.manager.clone_edge(node))
    }

    pub(super) fn root<'s>(&self, set: &'s Set) -> Node<'s, 'id> {
        set.as_edge(self.manager)
    }

    pub(super) fn to_set(&self, held: Held<'a, 'id>) -> Set {
        Set::from_edge(self.manager, held.into_edge())
    }
}
