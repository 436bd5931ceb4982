//! The limits of `ulimit -v` and `ulimit -d`, under which an allocation can fail.
//!
//! A search stops well before that, with a report. Reading a huge file cannot, and Rust would abort.
//! So the allocator ends the program itself, with a message and the exit code of a failure.

#![expect(unsafe_code, reason = "stable Rust has no hook for a failed allocation, nor these calls")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::status::Status;

/// The lower of the limits on this process's virtual memory and on its data, if it has either.
pub(crate) fn address_space() -> Option<u64> {
    let soft = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`, which is all that the call writes.
        let is_read = unsafe { libc::getrlimit(resource, &raw mut limit) } == 0;
        let is_set = is_read && limit.rlim_cur != libc::RLIM_INFINITY;
        #[allow(clippy::unnecessary_cast, reason = "it has 32 bits on some systems")]
        is_set.then_some(limit.rlim_cur as u64)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(soft).min()
}

/// Call it before any thread starts.
pub(crate) fn prepare() {
    // oxidd would take 1 GiB for the stack of a thread that stays idle.
    // SAFETY: no other thread is reading the environment.
    unsafe { std::env::set_var("OXIDD_STACK_SIZE", "262144") };
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: it takes two integers, and no other thread is allocating.
        let set = |option, value| _ = unsafe { libc::mallopt(option, value) };
        if let Some(limit) = address_space() {
            // Each thread's arena takes 64 MiB of it, so a few would use up a small limit.
            set(libc::M_ARENA_MAX, (limit >> 30).clamp(1, 1024) as libc::c_int);
        } else {
            // An arena that grows page by page holds up the other threads for a quarter of a short search.
            set(libc::M_TOP_PAD, 4 << 20);
            // The large sets of a compact store then stay out of the heap, and leave no holes there.
            set(libc::M_MMAP_THRESHOLD, 512 << 10);
        }
    }
}

struct Exiting;

#[global_allocator]
static ALLOCATOR: Exiting = Exiting;

// SAFETY: each method passes its arguments on to the system's allocator, and returns its result.
unsafe impl GlobalAlloc for Exiting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

/// It allocates nothing and takes no lock, which this thread or another might hold.
#[cold]
fn give_up() -> ! {
    const MESSAGE: &str = "error: out of memory: the system gives this process no more. Try more \
        memory from ulimit, the batch system or the container, or a smaller input.\n";
    static IS_SAID: AtomicBool = AtomicBool::new(false);
    while IS_SAID.swap(true, Ordering::SeqCst) {
        // The thread that came first is about to end the process.
        std::hint::spin_loop();
    }
    // SAFETY: the pointer and the length are those of a static string.
    unsafe { libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len()) };
    signal_hook::low_level::exit(Status::Failed as i32)
}
