//! How much memory this process has.

use std::fs;

/// The bytes that count against [`Limits::max_memory`](crate::Limits::max_memory) now, or 0 where the
/// system does not tell.
pub fn resident_size() -> u64 {
    memory_stats::memory_stats().map_or(0, |used| used.physical_mem as u64)
}

/// The bytes that this process has mapped privately and writably. Where the system does not tell, all
/// that it has mapped.
pub fn data_size() -> usize {
    let told = || {
        // The program's name is in there too, and need not be UTF-8.
        let status = fs::read("/proc/self/status").ok()?;
        let status = String::from_utf8_lossy(&status);
        let kibibytes = status.split_once("\nVmData:")?.1.split_whitespace().next()?;
        Some(kibibytes.parse::<usize>().ok()? << 10)
    };
    told().or_else(|| Some(memory_stats::memory_stats()?.virtual_mem)).unwrap_or(0)
}
