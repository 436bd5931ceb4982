//! What a search may spend.

use std::str::FromStr;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use bytesize::ByteSize;
use seqclear_explore::{Limits, Options};
use seqclear_report::Setup;

use crate::host::Host;
use crate::memory::{self, Held, Ram};

/// A century: as good as no limit, and safe to add to the clock.
const LONGEST_TIMEOUT: f64 = 100.0 * 365.0 * 86_400.0;
/// What a table or a page may still take once the time is up, unless there are more banks than this.
/// Merely to write theirs takes that long.
const LAST_WORDS: (Duration, usize) = (Duration::from_secs(1), 10_000);
/// Under `ulimit`, there is a thread for each this much that it leaves: stacks count too.
const SPACE_PER_THREAD: u64 = 32 << 20;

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

    #[command(flatten)]
    memory: MemoryArgs,

    /// Stop after searching for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    #[arg(default_value_t = Limits::default().timeout.as_secs_f64())]
    timeout: f64,

    #[command(flatten)]
    size: SizeArgs,
}

keywords!(LimitArgs: threads, max_states, memory, timeout, size);

/// The limit on memory, which every command that reads a network has.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct MemoryArgs {
    /// Stop at this much memory, such as 2GiB [default: half of RAM, and at most three quarters of
    /// a limit from a container or ulimit]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

keywords!(MemoryArgs: max_memory);

impl MemoryArgs {
    /// Default limits, but for those on memory. These apply to what the command adds to its host.
    pub(crate) fn limits(&self, host: &Host) -> Limits {
        let (mut limits, Held { resident, address_space, data }) = (Limits::default(), host.held);
        let added = self.max_memory.or_else(|| Some(Ram::get()?.beside(resident).share()));
        limits.max_memory = resident.saturating_add(added.unwrap_or(limits.max_memory));
        let share = |limit: Option<u64>, held| {
            limit.map_or(u64::MAX, |all| held + memory::usable(all.saturating_sub(held)))
        };
        let ulimits = memory::ulimits();
        limits.max_address_space = share(ulimits.address_space, address_space);
        limits.max_data = share(ulimits.data, data);
        limits
    }

    /// What a report has to know to give advice, if a run under these limits was stopped.
    pub(crate) fn setup(&self, limits: &Limits) -> Setup {
        let mut setup = Setup::default();
        setup.is_memory_capped = limits.max_mapped() <= limits.max_memory
            || self.max_memory.is_none() && Ram::get().is_some_and(Ram::is_capped);
        setup
    }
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

keywords!(SizeArgs: max_bits);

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
    pub(crate) fn options(&self, host: &Host) -> Options {
        let mut options = Options::default();
        options.limits = self.memory.limits(host);
        options.threads = self.threads.map_or(0, usize::from);
        if let Some(free) = memory::ulimits().room(host.held) {
            let wanted = self.threads.map_or_else(cores, usize::from);
            options.threads = wanted.min((free / SPACE_PER_THREAD).max(1) as usize);
        }
        options.limits.max_states = self.max_states;
        options.limits.timeout = Duration::from_secs_f64(self.timeout);
        (options.limits.max_bits, options.enclose) = (self.size.max_bits(), self.size.encloses());
        options
    }

    /// What a report has to know to give advice, once a search with these options is over.
    pub(crate) fn setup(&self, options: &Options) -> Setup {
        let mut setup = self.memory.setup(&options.limits);
        (setup.search, setup.longest_rate) = (options.search, options.monitor.longest_rate());
        setup
    }

    /// As [`Self::options`], for one of the processes that share this machine and its defaults.
    pub(crate) fn options_among(&self, processes: usize, host: &Host) -> Options {
        let mut options = self.options(host);
        if self.memory.max_memory.is_none() {
            options.limits.max_memory =
                host.held.divide(options.limits.max_memory, processes as u64);
        }
        if self.threads.is_none() && processes > 1 {
            let most = if options.threads == 0 { usize::MAX } else { options.threads };
            options.threads = (cores() / processes).clamp(1, most);
        }
        options
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// A timeout that may not have been given.
pub(crate) fn timeout(seconds: Option<f64>) -> Duration {
    Duration::from_secs_f64(seconds.unwrap_or(LONGEST_TIMEOUT))
}

/// The time for a table or a page of this many banks, after a search that began then.
pub(crate) fn time_left(banks: usize, options: &Options, began: Instant) -> Duration {
    let (timeout, (least, most_banks)) = (options.limits.timeout, LAST_WORDS);
    let least = if banks > most_banks { Duration::ZERO } else { least };
    let left = timeout.saturating_sub(began.elapsed());
    if options.monitor.is_cancelled() { least } else { left.max(least) }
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

fn size(text: &str) -> Result<u64> {
    let size: ByteSize = text.parse().map_err(|_| anyhow!("expected a size such as 2GiB"))?;
    ensure!(size >= ByteSize::mb(1), "expected at least 1MB; give a unit, as in 2GiB");
    Ok(size.as_u64())
}
