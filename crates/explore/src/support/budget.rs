//! The limits on time and memory, polled by every long computation.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use seqclear_model::{Interrupted, Number, System};

use crate::answer::{Limits, Monitor, StopReason};

/// Reading the resident size is a system call, so it is done this often at most.
const MEMORY_INTERVAL: Duration = Duration::from_millis(2);

/// How long a stopped search may go on drawing conclusions from the states that it has.
const GRACE: Duration = Duration::from_millis(750);
/// It then has half as long as it ran to write out what it found, within these bounds.
const KEEPING: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(10)];
const GRACE_MEMORY: u64 = 24 << 20;

/// A computation gave up. [`Budget::reason`] says why.
pub(crate) type Stopped = Interrupted;

pub(crate) struct Budget {
    pub(crate) limits: Limits,
    pub(crate) monitor: Monitor,
    start: Instant,
    /// In nanoseconds after `start`, like the next field.
    deadline: AtomicU64,
    next_memory_check: AtomicU64,
    counted: AtomicU64,
    in_grace: AtomicBool,
    /// The nanoseconds that [`Self::keep`] has used since the stop.
    kept: AtomicU64,
    /// How far the memory was past its limit when that began.
    overshoot: OnceLock<u64>,
    /// How many more polls this budget and its parts may make together, if that is limited.
    polls: Option<Arc<AtomicU64>>,
    reason: Mutex<Option<StopReason>>,
}

fn nanoseconds(duration: Duration) -> u64 {
    duration.as_nanos().try_into().unwrap_or(u64::MAX)
}

impl Budget {
    pub(crate) fn new(limits: &Limits, monitor: &Monitor) -> Arc<Self> {
        Self::with_polls(limits, monitor, None)
    }

    fn with_polls(limits: &Limits, monitor: &Monitor, polls: Option<Arc<AtomicU64>>) -> Arc<Self> {
        Arc::new(Self {
            polls,
            limits: limits.clone(),
            monitor: monitor.clone(),
            start: Instant::now(),
            deadline: nanoseconds(limits.timeout).into(),
            next_memory_check: 0.into(),
            counted: 0.into(),
            in_grace: false.into(),
            kept: 0.into(),
            overshoot: OnceLock::new(),
            reason: Mutex::new(None),
        })
    }

    /// A budget for one attempt among several, with this share of the time that is left. Its
    /// running out does not stop this one.
    pub(crate) fn part(&self, max_states: u64, max_bits: usize, share: f64) -> Arc<Self> {
        let limits = Limits {
            max_states: max_states.min(self.limits.max_states),
            max_bits: max_bits.min(self.limits.max_bits),
            timeout: if self.in_grace.load(Relaxed) {
                Duration::ZERO
            } else {
                self.time_left().mul_f64(share)
            },
            ..self.limits
        };
        Self::with_polls(&limits, &self.monitor, self.polls.clone())
    }

    /// A part that stops with [`StopReason::Steps`] after this many polls. On one thread that
    /// measures the work of any method without the clock.
    pub(crate) fn polled(&self, polls: u64, max_bits: usize) -> Arc<Self> {
        let limits = &self.part(u64::MAX, max_bits, 1.0).limits;
        Self::with_polls(limits, &self.monitor, Some(Arc::new(polls.into())))
    }

    /// Whether a budget that is [`Self::polled`] has made them all.
    pub(crate) fn is_out_of_polls(&self) -> bool {
        self.polls.as_ref().is_some_and(|polls| polls.load(Relaxed) == 0)
    }

    pub(crate) fn time_left(&self) -> Duration {
        Duration::from_nanos(self.deadline.load(Relaxed)).saturating_sub(self.start.elapsed())
    }

    /// The same system, giving up long computations when this budget runs out.
    pub(crate) fn govern(self: &Arc<Self>, system: &System) -> System {
        let budget = Arc::clone(self);
        system.clone().with_interrupt(move || budget.poll().is_err())
    }

    pub(crate) fn poll(&self) -> Result<(), Stopped> {
        let now = nanoseconds(self.start.elapsed());
        if now >= self.deadline.load(Relaxed) || self.monitor.expires(self.in_grace.load(Relaxed)) {
            return Err(self.stop(StopReason::Time));
        }
        if let Some(polls) = &self.polls {
            let left = polls.load(Relaxed).checked_sub(1);
            polls.store(left.ok_or_else(|| self.stop(StopReason::Steps))?, Relaxed);
        }
        if self.monitor.is_cancelled() && !self.in_grace.load(Relaxed) {
            return Err(self.stop(StopReason::Interrupted));
        }
        if now >= self.next_memory_check.load(Relaxed) {
            self.next_memory_check.store(now + nanoseconds(MEMORY_INTERVAL), Relaxed);
            self.check_memory(0)?;
        }
        Ok(())
    }

    /// Asks before a large allocation, which would otherwise overshoot the limit between polls.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Stopped> {
        if bytes < 1 << 20 { Ok(()) } else { self.check_memory(bytes) }
    }

    /// Counts nodes or orderings as states, and stops at the limit on those.
    pub(crate) fn count_states(&self, states: u64) -> Result<(), Stopped> {
        self.monitor.add_states(states);
        if self.counted.fetch_add(states, Relaxed) + states > self.limits.max_states {
            return Err(self.stop(StopReason::States));
        }
        self.poll()
    }

    /// Stops at a rate whose fraction is too long.
    pub(crate) fn admit(&self, rate: &Number) -> Result<(), Stopped> {
        self.monitor.see_rate(rate.bits());
        if rate.bits() > self.limits.max_bits {
            return Err(self.stop(StopReason::NumberSize));
        }
        Ok(())
    }

    /// How far the process would be past a limit on memory with this much more.
    fn excess(&self, extra: usize) -> u64 {
        let Some(used) = memory_stats::memory_stats() else { return 0 };
        let past = |used: usize, most| (used.saturating_add(extra) as u64).saturating_sub(most);
        let Limits { max_memory, max_address_space, .. } = self.limits;
        past(used.physical_mem, max_memory).max(past(used.virtual_mem, max_address_space))
    }

    fn check_memory(&self, extra: usize) -> Result<(), Stopped> {
        // A stopped search may take a little more, to write its partial report.
        let leeway = GRACE_MEMORY + self.overshoot.get().unwrap_or(&0);
        if self.excess(extra) > if self.in_grace.load(Relaxed) { leeway } else { 0 } {
            return Err(self.stop(StopReason::Memory));
        }
        Ok(())
    }

    /// Makes every poll fail from now on. The first reason given is the one reported.
    pub(crate) fn stop(&self, reason: StopReason) -> Stopped {
        self.reason.lock().expect("never poisoned").get_or_insert(reason);
        if !self.in_grace.load(Relaxed) {
            self.deadline.store(0, Relaxed);
        }
        Interrupted
    }

    /// Stops for good, with no grace, as nobody wants the result.
    pub(crate) fn abandon(&self) {
        self.in_grace.store(true, Relaxed);
        self.kept.store(nanoseconds(KEEPING[1]), Relaxed);
        self.deadline.store(0, Relaxed);
    }

    /// The number of nodes and orderings that were counted.
    pub(crate) fn counted(&self) -> u64 {
        self.counted.load(Relaxed)
    }

    pub(crate) fn reason(&self) -> Option<StopReason> {
        *self.reason.lock().expect("never poisoned")
    }

    /// Runs `write`, which turns something that was found into its witness, so that no stop loses
    /// it. After a stop that has time of its own, which proofs cannot use up. If the stop comes
    /// during `write`, it is called again.
    pub(crate) fn keep<T>(
        &self,
        mut write: impl FnMut() -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        if self.reason().is_none() {
            let written = write();
            if written.is_ok() || self.reason().is_none() {
                return written;
            }
        }
        self.overshoot.get_or_init(|| self.excess(0));
        let began = self.start.elapsed();
        let allowed = nanoseconds((began / 2).clamp(KEEPING[0], KEEPING[1]));
        let until = nanoseconds(began) + allowed.saturating_sub(self.kept.load(Relaxed));
        let (in_grace, deadline) =
            (self.in_grace.swap(true, Relaxed), self.deadline.swap(until, Relaxed));
        let written = write();
        self.kept.fetch_add(nanoseconds(self.start.elapsed() - began), Relaxed);
        self.deadline.store(deadline, Relaxed);
        self.in_grace.store(in_grace, Relaxed);
        written
    }

    /// After a stop, allows a short time for conclusions. Only the first call has an effect.
    pub(crate) fn begin_grace(&self) {
        if self.reason().is_some() && !self.in_grace.swap(true, Relaxed) {
            self.deadline.store(nanoseconds(self.start.elapsed() + GRACE), Relaxed);
        }
    }
}
