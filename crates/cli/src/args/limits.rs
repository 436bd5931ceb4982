//! What a search may spend.

use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use bytesize::ByteSize;
use seqclear_explore::{Limits, Options};
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// A century: as good as no limit, and safe to add to the clock.
const LONGEST_TIMEOUT: f64 = 100.0 * 365.0 * 86_400.0;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitArgs {
    /// Search on this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Stop after visiting this many states
    #[arg(long, value_name = "N", value_parser = positive::<u64>)]
    #[arg(default_value_t = Limits::default().max_states)]
    max_states: u64,

    /// Stop at this much memory, such as 2GiB [default: half of RAM, and at most three quarters of
    /// a container's limit]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    max_memory: Option<u64>,

    /// Stop after searching for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    #[arg(default_value_t = Limits::default().timeout.as_secs_f64())]
    timeout: f64,

    #[command(flatten)]
    size: SizeArgs,
}

/// The limit on numbers, which also commands that do not search need.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct SizeArgs {
    /// Do not go past a rate whose denominator has more bits than this [default: 16384, past which
    /// rates are enclosed in intervals where that is possible]
    #[arg(long, value_name = "N", value_parser = positive::<usize>)]
    max_bits: Option<usize>,
}

impl SizeArgs {
    pub(crate) fn max_bits(&self) -> usize {
        self.max_bits.unwrap_or(Limits::default().max_bits)
    }

    /// Whether rates may be enclosed. Whoever sets the limit wants exact ones.
    pub(crate) fn encloses(&self) -> bool {
        self.max_bits.is_none()
    }
}

impl LimitArgs {
    /// Default options, with these threads and limits.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.threads = self.threads.map_or(0, usize::from);
        options.limits.max_states = self.max_states;
        options.limits.timeout = Duration::from_secs_f64(self.timeout);
        (options.limits.max_bits, options.enclose) = (self.size.max_bits(), self.size.encloses());
        if let Some(bytes) = self.max_memory.or_else(default_memory) {
            options.limits.max_memory = bytes;
        }
        options
    }

    /// As [`Self::options`], for one of the processes that share this machine and its defaults.
    pub(crate) fn options_among(&self, processes: usize) -> Options {
        let mut options = self.options();
        if self.max_memory.is_none() {
            options.limits.max_memory /= processes as u64;
        }
        if self.threads.is_none() && processes > 1 {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            options.threads = (cores / processes).max(1);
        }
        options
    }
}

/// Reads a whole number above zero.
pub(crate) fn positive<T: FromStr + Default + PartialOrd>(text: &str) -> Result<T> {
    let number = text.parse().ok().filter(|number| *number > T::default());
    number.ok_or_else(|| anyhow!("expected a whole number, at least 1 and below 2^64"))
}

/// Reads how many results to list.
pub(crate) fn list(text: &str) -> Result<usize> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().context("expected a number, or all") }
}

/// Reads a timeout.
pub(crate) fn seconds(text: &str) -> Result<f64> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    let seconds = seconds.ok_or_else(|| anyhow!("expected seconds above 0, such as 30 or 0.5"))?;
    Ok(seconds.min(LONGEST_TIMEOUT))
}

fn memory(text: &str) -> Result<u64> {
    let size: ByteSize = text.parse().map_err(|_| anyhow!("expected a size such as 2GiB"))?;
    ensure!(size >= ByteSize::mb(1), "expected at least 1MB; give a unit, as in 2GiB");
    Ok(size.as_u64())
}

/// None where the system does not tell how much memory it has.
fn default_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let ram = Some(system.total_memory()).filter(|&ram| ram > 0)?;
    // The process's own group may be tighter than the one at the root.
    let own = sysinfo::get_current_pid().ok().and_then(|pid| {
        let details = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, details);
        system.process(pid)?.cgroup_limits()
    });
    let container = own.or_else(|| system.cgroup_limits());
    Some(memory_share(ram, container.map(|limits| limits.total_memory)))
}

fn memory_share(ram: u64, container: Option<u64>) -> u64 {
    (ram / 2).min(container.unwrap_or(u64::MAX) / 4 * 3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_memory_respects_both_ram_and_container() {
        assert_eq!(memory_share(1600, None), 800);
        assert_eq!(memory_share(1600, Some(1600)), 800);
        assert_eq!(memory_share(1600, Some(400)), 300);
    }
}
