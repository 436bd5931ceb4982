//! The limits of `ulimit -v` and `ulimit -d`, and the settings of the allocator that suit them.

#![expect(unsafe_code, reason = "the standard library lacks these calls")]

use super::Ulimits;

pub(crate) fn ulimits() -> Ulimits {
    let soft = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`, which is all that the call writes.
        let is_read = unsafe { libc::getrlimit(resource, &raw mut limit) } == 0;
        let is_set = is_read && limit.rlim_cur != libc::RLIM_INFINITY;
        #[allow(clippy::unnecessary_cast, reason = "it has 32 bits on some systems")]
        is_set.then_some(limit.rlim_cur as u64)
    };
    Ulimits { address_space: soft(libc::RLIMIT_AS), data: soft(libc::RLIMIT_DATA) }
}

/// Call it before any thread starts.
pub(super) fn prepare() {
    // oxidd would take 1 GiB for the stack of a thread that stays idle.
    // SAFETY: no other thread is reading the environment.
    unsafe { std::env::set_var("OXIDD_STACK_SIZE", "262144") };
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(room) = ulimits().room(super::Held::default()) {
        limit_arenas(room);
    } else {
        // An arena that grows page by page holds up the other threads for a quarter of a short search.
        set(libc::M_TOP_PAD, 4 << 20);
        // The large sets of a compact store then stay out of the heap, and leave no holes there.
        set(libc::M_MMAP_THRESHOLD, 512 << 10);
    }
}

/// Each thread's arena takes 64 MiB of address space, so a few would use up a small limit. What one
/// has used also counts as data for good.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn limit_arenas(room: u64) {
    set(libc::M_ARENA_MAX, (room >> 30).clamp(1, 1024) as libc::c_int);
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn set(option: libc::c_int, value: libc::c_int) {
    // SAFETY: it takes two integers, and stores one under the allocator's lock.
    unsafe { libc::mallopt(option, value) };
}
