//! How much memory the system lets this process have, and what happens when that runs out.

#[cfg(unix)]
mod allocator;
#[cfg(unix)]
mod unix;

use std::alloc::Layout;
use std::cell::Cell;
use std::panic;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

#[cfg(unix)]
pub(crate) use self::unix::ulimits;

#[cfg(not(unix))]
pub(crate) fn ulimits() -> Ulimits {
    Ulimits { address_space: None, data: None }
}

static UNWINDS: AtomicBool = AtomicBool::new(false);
static FAILURES: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// Whether an allocation has failed on this thread, and no unwinding has begun since.
    static IS_REFUSED: Cell<bool> = const { Cell::new(false) };
}

/// For a process that is the program. Call it before any thread starts.
pub(crate) fn prepare() {
    UNWINDS.store(false, SeqCst);
    #[cfg(unix)]
    unix::prepare();
}

/// For a process that is someone else's. Call it before each call starts its first thread.
pub fn prepare_call() {
    #[cfg(unix)]
    allocator::restock();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(room) = ulimits().room(Held::now()) {
        unix::limit_arenas(room);
    }
}

/// From now on a failed allocation does not end the process. The result has to be made Rust's hook
/// for those. It unwinds the work, which frees what that held.
pub fn unwind() -> fn(Layout) {
    #[cfg(unix)]
    allocator::restock();
    UNWINDS.store(true, SeqCst);
    // Some libraries panic where they should call that hook. To report it would take memory.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| _ = (!IS_REFUSED.take()).then(|| report(info))));
    |_| {
        FAILURES.fetch_add(1, SeqCst);
        IS_REFUSED.set(false);
        panic::resume_unwind(Box::new(()))
    }
}

/// A count that rises with each failed allocation, on any thread.
pub fn failures() -> u64 {
    FAILURES.load(SeqCst)
}

/// Whether `ulimit` leaves the process fewer bytes than this.
pub fn lacks(bytes: usize) -> bool {
    ulimits().room(Held::now()).is_some_and(|room| room < bytes as u64)
}

/// The limits of `ulimit -v` and `ulimit -d`.
#[derive(Clone, Copy)]
pub(crate) struct Ulimits {
    pub(crate) address_space: Option<u64>,
    pub(crate) data: Option<u64>,
}

impl Ulimits {
    /// What the tighter one leaves.
    pub(crate) fn room(self, held: Held) -> Option<u64> {
        let left = |limit: Option<u64>, held| Some(limit?.saturating_sub(held));
        let both = [left(self.address_space, held.address_space), left(self.data, held.data)];
        both.into_iter().flatten().min()
    }
}

/// The machine's memory, and a container's limit if it has a lower one.
#[derive(Clone, Copy)]
pub(crate) struct Ram {
    total: u64,
    container: Option<u64>,
}

/// The memory that a process has before a command starts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Held {
    pub(crate) resident: u64,
    pub(crate) address_space: u64,
    /// Known only under a limit on it.
    pub(crate) data: u64,
}

impl Held {
    pub(crate) fn now() -> Self {
        memory_stats::memory_stats().map_or_else(Self::default, |used| Self {
            resident: used.physical_mem as u64,
            address_space: used.virtual_mem as u64,
            data: ulimits().data.map_or(0, |_| seqclear_explore::data_size() as u64),
        })
    }

    /// The limit on resident memory under which a command may add only one of so many parts.
    pub(crate) fn divide(self, limit: u64, parts: u64) -> u64 {
        self.resident + (limit - self.resident) / parts
    }
}

/// What a run may use of a limit that would kill it. The rest is for its partial report.
pub(crate) fn usable(limit: u64) -> u64 {
    limit / 4 * 3
}

impl Ram {
    /// None where the system does not tell how much memory it has.
    pub(crate) fn get() -> Option<Self> {
        // Reading it takes longer than a small search.
        static RAM: OnceLock<Option<Ram>> = OnceLock::new();
        *RAM.get_or_init(Self::read)
    }

    fn read() -> Option<Self> {
        let mut system = System::new().ok()?;
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let total = Some(system.total_memory()).filter(|&ram| ram > 0)?;
        // The process's own group may be tighter than the one at the root.
        let own = sysinfo::get_current_pid().ok().and_then(|pid| {
            let details = ProcessRefreshKind::nothing().without_tasks();
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, details);
            system.process(pid)?.cgroup_limits()
        });
        let container = own.or_else(|| system.cgroup_limits());
        Some(Self { total, container: container.map(|limits| limits.total_memory) })
    }

    /// What is left beside this many bytes.
    pub(crate) fn beside(self, held: u64) -> Self {
        let left = |all: u64| all.saturating_sub(held);
        Self { total: left(self.total), container: self.container.map(left) }
    }

    /// What a run uses unless it is told otherwise.
    pub(crate) fn share(self) -> u64 {
        (self.total / 2).min(usable(self.container.unwrap_or(u64::MAX)))
    }

    /// Whether a container decides that share.
    pub(crate) fn is_capped(self) -> bool {
        self.share() < self.total / 2
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_memory_respects_both_ram_and_container() {
        for (container, share) in [(None, 800), (Some(1600), 800), (Some(400), 300)] {
            let ram = Ram { total: 1600, container };
            assert_eq!((ram.share(), ram.is_capped()), (share, share < 800));
        }
    }

    #[test]
    fn a_large_process_gets_a_share_of_what_is_left() {
        for (container, share) in [(None, 200), (Some(1400), 150), (Some(400), 0)] {
            assert_eq!(Ram { total: 1600, container }.beside(1200).share(), share);
        }
    }
}
