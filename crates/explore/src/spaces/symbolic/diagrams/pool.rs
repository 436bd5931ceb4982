//! The room for the nodes, which oxidd sets aside once and cannot enlarge.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, Once, TryLockError};
use std::{env, panic, thread};

use oxidd::bdd::BDDManagerRef;
use oxidd::{Manager, ManagerRef};

use super::Diagrams;
use crate::answer::StopReason;
use crate::support::{Budget, MEMORY_INTERVAL};

/// With a hundred slots or more, one result is remembered for each so much work.
const WORK_PER_RESULT: u64 = 14;

/// Under a limit on address space there is one pool at a time, so that the threads of a sweep do not
/// decide which scenario has room.
static ONLY_POOL: Mutex<()> = Mutex::new(());

/// A node with its place in oxidd's tables, and a remembered result.
const NODE_BYTES: u64 = 24;
const RESULT_BYTES: u64 = 20;
/// oxidd hands out room for 65,536 nodes at a time, and numbers them in 32 bits.
const NODES: [u64; 2] = [1 << 20, 1 << 31];
/// The recursions go down the levels, with a few frames for each bit of each slot.
const STACK_PER_SLOT: usize = 32 << 10;

pub(crate) struct Pool<'a> {
    manager: BDDManagerRef,
    budget: &'a Budget,
    room: (usize, StopReason),
}

impl Pool<'_> {
    /// Calls `job` with room for this much work, on a thread whose stack is deep enough. None if the
    /// system refuses the threads or the address space.
    pub(crate) fn with<T: Send>(
        slots: usize,
        work: u64,
        budget: &Budget,
        job: impl FnOnce(&Pool) -> T + Send,
    ) -> Option<T> {
        let memory = budget.limits.max_memory.min(budget.limits.max_mapped() / 4);
        let by_memory = (memory / NODE_BYTES).clamp(NODES[0], NODES[1]);
        let nodes = by_memory.min(work.saturating_mul(2).max(NODES[0]));
        let lack = if nodes == by_memory { StopReason::Memory } else { StopReason::Steps };
        // Clearing this table is most of a small search, so it shrinks with the network.
        let results =
            (work / WORK_PER_RESULT / 100_u64.pow(2)).saturating_mul(slots.min(100).pow(2) as u64);
        let results =
            results.min(memory / 8 / RESULT_BYTES).clamp(1024, budget.tuning.most_results);
        let needed = idle_stack().saturating_add(nodes * NODE_BYTES);
        (needed <= budget.limits.max_mapped() / 2).then_some(())?;
        let _only = (budget.limits.max_mapped() < u64::MAX).then(|| wait_for_the_others(budget));
        let run = || {
            // Without the address space oxidd would abort, so a thread with such a stack tries it.
            thread::Builder::new()
                .stack_size(needed.try_into().ok()?)
                .spawn(|| ())
                .ok()?
                .join()
                .ok()?;
            let manager = new_manager(nodes as usize, results as usize)?;
            // Near its capacity oxidd collects in the background, and the work would vary.
            Some(job(&Pool { manager, budget, room: (nodes as usize / 4 * 3, lack) }))
        };
        thread::scope(|scope| {
            let thread = thread::Builder::new().stack_size((2 << 20) + slots * STACK_PER_SLOT);
            let joined = thread.spawn_scoped(scope, run).ok()?.join();
            joined.unwrap_or_else(|panic| panic::resume_unwind(panic))
        })
    }

    /// Calls `job` with diagrams of this many bits, and with this much work left.
    pub(crate) fn diagrams<T>(
        &self,
        bits: usize,
        work: u64,
        job: impl FnOnce(&Diagrams) -> T,
    ) -> T {
        let Self { budget, room, .. } = *self;
        self.manager.with_manager_exclusive(|manager| {
            manager.add_vars((2 * bits as u32).saturating_sub(manager.num_vars()))
        });
        self.manager.with_manager_shared(|manager| {
            let (collect_at, until_poll) =
                (budget.tuning.first_collection.min(room.0).into(), 0.into());
            job(&Diagrams {
                manager,
                budget,
                bits,
                room,
                collect_at,
                until_poll,
                work: work.into(),
            })
        })
    }
}

/// oxidd starts a worker and a collector of garbage, and panics if the system refuses either. No
/// trial can rule that out, as any other thread or process may take the last place first. So the
/// panic is caught, and its message left out.
fn new_manager(nodes: usize, results: usize) -> Option<BDDManagerRef> {
    thread_local!(static IS_STARTING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| _ = (!IS_STARTING.get()).then(|| report(info))));
    });
    IS_STARTING.set(true);
    let manager = panic::catch_unwind(|| oxidd::bdd::new_manager(nodes, results, 1));
    IS_STARTING.set(false);
    manager.ok()
}

/// The address space that oxidd takes for the stack of a thread, which stays idle here.
fn idle_stack() -> u64 {
    env::var("OXIDD_STACK_SIZE").ok().and_then(|bytes| bytes.parse().ok()).unwrap_or(1 << 30)
}

/// None after a stop, which ends the job at its first poll.
fn wait_for_the_others(budget: &Budget) -> Option<MutexGuard<'static, ()>> {
    loop {
        match ONLY_POOL.try_lock() {
            Err(TryLockError::WouldBlock)
                if budget.time_left().is_zero() || budget.monitor.is_cancelled() =>
            {
                return None;
            }
            Err(TryLockError::WouldBlock) => thread::sleep(MEMORY_INTERVAL),
            Err(TryLockError::Poisoned(guard)) => return Some(guard.into_inner()),
            Ok(guard) => return Some(guard),
        }
    }
}
