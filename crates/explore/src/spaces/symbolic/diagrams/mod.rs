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

use std::cell::Cell;
use std::thread;

use oxidd::bdd::BDDFunction;
use oxidd::{BooleanFunction, Function, Manager as _, ManagerRef};
use oxidd_core::util::{EdgeDropGuard, Ref};

use crate::answer::StopReason;
use crate::support::{Budget, Stopped};
use crate::tuning::{CACHED_RESULTS, FIRST_COLLECTION, WORK_PER_POLL};
pub(super) use flat::Flat;
pub(super) use image::Direction;

/// A set of states, or a relation. Equal sets are the same node.
pub(crate) type Set = BDDFunction;

/// One state, by bit.
pub(crate) type Point = Vec<bool>;

type Manager<'id> = <Set as Function>::Manager<'id>;
type Node<'a, 'id> = Ref<'a, <Manager<'id> as oxidd::Manager>::Edge>;
type Held<'a, 'id> = EdgeDropGuard<'a, Manager<'id>>;

/// The address space that oxidd takes for the stack of a thread, which stays idle here.
const IDLE_STACK: usize = 1 << 30;
/// A node with its place in oxidd's tables, and a remembered result.
const NODE_BYTES: usize = 24;
const RESULT_BYTES: usize = 20;
/// oxidd hands out room for 65,536 nodes at a time.
const FEWEST_NODES: u64 = 1 << 20;
/// The recursions go down the levels, with a few frames for each.
const STACK_PER_BIT: usize = 4096;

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

/// Calls `job` with diagrams of this many bits, on a thread whose stack is deep enough. None if the
/// system refuses the threads or the address space, at which oxidd would panic.
pub(super) fn with<T: Send>(
    bits: usize,
    work: u64,
    budget: &Budget,
    job: impl FnOnce(&Diagrams) -> T + Send,
) -> Option<T> {
    let memory = budget.limits.max_memory.min(budget.limits.max_address_space / 2);
    let by_memory = (memory / NODE_BYTES as u64).clamp(FEWEST_NODES, 1 << 31);
    let nodes = by_memory.min(work.saturating_mul(2).max(FEWEST_NODES)) as usize;
    let lack = if nodes as u64 == by_memory { StopReason::Memory } else { StopReason::Steps };
    let results = (work / CACHED_RESULTS.0).min(memory / 8 / RESULT_BYTES as u64);
    let results = results.min(256 << bits.min(32)).clamp(1024, CACHED_RESULTS.1) as usize;
    let needs = [IDLE_STACK, nodes * NODE_BYTES];
    let is_granted =
        |bytes| thread::Builder::new().stack_size(bytes).spawn(|| ()).ok()?.join().ok();
    let run = || {
        budget.has_address_space(needs.iter().sum()).then_some(())?;
        needs.into_iter().try_for_each(is_granted)?;
        let manager = oxidd::bdd::new_manager(nodes, results, 1);
        manager.with_manager_exclusive(|manager| manager.add_vars(2 * bits as u32));
        Some(manager.with_manager_shared(|manager| {
            // Near its capacity oxidd collects in the background, and the work would vary.
            let room = (nodes / 4 * 3, lack);
            let (collect_at, until_poll) = (FIRST_COLLECTION.min(room.0).into(), 0.into());
            job(&Diagrams {
                manager,
                budget,
                bits,
                room,
                collect_at,
                until_poll,
                work: work.into(),
            })
        }))
    };
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size((2 << 20) + bits * STACK_PER_BIT);
        let joined = thread.spawn_scoped(scope, run).ok()?.join();
        joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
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
            nodes -= self.manager.gc();
            if nodes > self.room.0 / 4 * 3 {
                return Err(Stopped { reason: self.room.1 });
            }
            self.collect_at.set(self.collect_at.get().max(3 * nodes).min(self.room.0));
        }
        // Counting the nodes goes through every level.
        let stretch = WORK_PER_POLL.max(8 * self.bits as u64);
        let left = self.work.get().checked_sub(stretch);
        self.work.set(left.ok_or(Stopped { reason: StopReason::Steps })?);
        self.until_poll.set(stretch);
        Ok(())
    }
}
