//! Sets of bit strings as binary decision diagrams. Knows nothing of banks.
//!
//! oxidd stores the nodes, remembers results and collects the garbage. Its own operations can take
//! minutes and cannot be interrupted. So the recursions are here, where they count their work and
//! poll the budget.
//!
//! Bit *i* of a state is level 2*i*. A *relation* also uses level 2*i* + 1, which says whether its
//! step flips that bit. It leaves a bit alone by not having that level.

mod flat;
mod image;
mod operations;
mod pool;
mod saturation;
mod scopes;

use std::cell::Cell;

use oxidd::bdd::BDDFunction;
use oxidd::{BooleanFunction, Function, Manager as _};
use oxidd_core::util::{EdgeDropGuard, Ref};

use crate::answer::StopReason;
use crate::support::{Budget, Stopped};
pub(super) use flat::Flat;
pub(super) use image::Direction;
pub(super) use pool::Pool;
pub(super) use saturation::Saturated;

/// A set of states, or a relation. Equal sets are the same node.
pub(crate) type Set = BDDFunction;

/// One state, by bit.
pub(crate) type Point = Vec<bool>;

type Manager<'id> = <Set as Function>::Manager<'id>;
type Node<'a, 'id> = Ref<'a, <Manager<'id> as oxidd::Manager>::Edge>;
type Held<'a, 'id> = EdgeDropGuard<'a, Manager<'id>>;

pub(crate) struct Diagrams<'a, 'id: 'a> {
    manager: &'a Manager<'id>,
    budget: &'a Budget,
    bits: usize,
    /// The most nodes, and what it means to need more.
    room: (usize, StopReason),
    /// The number of nodes at which the garbage is collected next.
    collect_at: Cell<usize>,
    until_poll: Cell<u64>,
    /// The work that is left after the next poll. A unit is one node that an operation expands.
    work: Cell<u64>,
}

impl Diagrams<'_, '_> {
    /// From now on this much work is left. Running out stops an operation with
    /// [`StopReason::Steps`], and leaves the budget and every set as they were.
    pub(super) fn allow(&self, work: u64) {
        self.work.set(work);
    }

    pub(super) fn work_left(&self) -> u64 {
        self.work.get()
    }

    pub(super) fn empty(&self) -> Set {
        Set::f(self.manager)
    }

    pub(super) fn full(&self) -> Set {
        Set::t(self.manager)
    }

    /// Every state, or none.
    pub(super) fn all_if(&self, is_all: bool) -> Set {
        if is_all { self.full() } else { self.empty() }
    }

    pub(super) fn is_empty(&self, set: &Set) -> bool {
        *set == self.empty()
    }

    #[inline(always)]
    fn count_work(&self) -> Result<(), Stopped> {
        match self.until_poll.get().checked_sub(1) {
            Some(left) => self.until_poll.set(left),
            None => self.poll()?,
        }
        Ok(())
    }

    #[cold]
    fn poll(&self) -> Result<(), Stopped> {
        self.budget.poll()?;
        let mut nodes = self.manager.num_inner_nodes();
        if nodes as u64 > self.budget.limits.max_states {
            return Err(self.budget.stop(StopReason::States));
        }
        if nodes > self.collect_at.get() {
            self.budget.monitor.note("collection of garbage");
            nodes -= self.manager.gc();
            if nodes > self.room.0 / 4 * 3 {
                return Err(Stopped { reason: self.room.1 });
            }
            self.collect_at.set(self.collect_at.get().max(3 * nodes).min(self.room.0));
        }
        // Counting the nodes goes through every level.
        let stretch = self.budget.tuning.work_per_poll.max(8 * self.bits as u64);
        let left = self.work.get().checked_sub(stretch);
        self.work.set(left.ok_or(Stopped { reason: StopReason::Steps })?);
        self.until_poll.set(stretch);
        Ok(())
    }
}
