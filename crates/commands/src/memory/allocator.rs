//! What happens when an allocation fails, as it can under `ulimit -v` and `ulimit -d`.
//!
//! A search stops well before that, with a report. Reading a huge file cannot, and Rust would abort.
//! So the allocator ends the program itself, with a message and the exit code of a failure. In a
//! process that is someone else's it lets the work [unwind](super::unwind) instead.

#![expect(unsafe_code, reason = "stable Rust has no hook for a failed allocation")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};
use std::{ptr, thread};

use super::{FAILURES, IS_REFUSED, UNWINDS};
use crate::status::Status;

/// To begin unwinding, a thread needs a small block, just when there may be none.
static SPARES: [AtomicPtr<u8>; 256] = [const { AtomicPtr::new(ptr::null_mut()) }; _];
const SPARE: Layout = Layout::new::<[u128; 16]>();

/// Replaces the spare blocks that are used up.
pub(super) fn restock() {
    for spare in SPARES.iter().filter(|spare| spare.load(SeqCst).is_null()) {
        // SAFETY: the size is not zero. What another thread has put there is null or such a block.
        unsafe { libc::free(spare.swap(System.alloc_zeroed(SPARE), SeqCst).cast()) };
    }
}

struct Guarded;

#[global_allocator]
static ALLOCATOR: Guarded = Guarded;

// SAFETY: each method passes its arguments on to the system's allocator, and returns its result or
// a zeroed spare that fits. That is from `malloc` too, which frees a block without knowing its size.
unsafe impl GlobalAlloc for Guarded {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, Some(layout))
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, Some(layout))
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) }, None)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// `fresh` is what was asked for, unless that was to resize a block.
#[inline]
fn granted(block: *mut u8, fresh: Option<Layout>) -> *mut u8 {
    if block.is_null() { refused(fresh) } else { block }
}

#[cold]
fn refused(fresh: Option<Layout>) -> *mut u8 {
    if !UNWINDS.load(SeqCst) {
        give_up()
    }
    FAILURES.fetch_add(1, SeqCst);
    if !thread::panicking() {
        IS_REFUSED.set(true);
        return ptr::null_mut();
    }
    // A thread cannot unwind twice.
    let fits = fresh.is_some_and(|it| it.size() <= SPARE.size() && it.align() <= SPARE.align());
    let mut spares = SPARES.iter().filter(|_| fits).map(|it| it.swap(ptr::null_mut(), SeqCst));
    spares.find(|block| !block.is_null()).unwrap_or_else(|| give_up())
}

/// It allocates nothing and takes no lock, which this thread or another might hold.
#[cold]
fn give_up() -> ! {
    const MESSAGE: &str = "error: out of memory: the system gives this process no more. Try more \
        memory from ulimit, the batch system or the container, or a smaller input.\n";
    static IS_SAID: AtomicBool = AtomicBool::new(false);
    while IS_SAID.swap(true, SeqCst) {
        // The thread that came first is about to end the process.
        std::hint::spin_loop();
    }
    // SAFETY: the pointer and the length are those of a static string.
    unsafe { libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len()) };
    signal_hook::low_level::exit(Status::Failed as i32)
}
