//! The limits, polled by every long computation.
//!
//! A run has one budget, and gives its methods *parts* with tighter limits on work. A part that runs
//! out of work stops alone, and the next method has its turn. A part that runs out of time marks the
//! whole run as [cut short](Budget::cut_short). So a complete report is one that the clock has not
//! touched, and is the same under any timeout.
//!
//! A stopped search still has something to show. It gets a short *grace* to draw conclusions from
//! its states, and [`Budget::keep`] has time of its own to write out their witnesses. On a large network
//! both end soon after the timeout, and no more methods are begun: see [`Budget::overdue`].

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use seqclear_model::{Number, System};

use super::{Stopped, is_large};
use crate::answer::{Limits, Monitor, StopReason};
use crate::tuning::Tuning;

/// How long a stopped search may go on drawing conclusions from the states that it has.
const GRACE: Duration = Duration::from_millis(750);
/// It then has half as long as it ran to write out what it found, within these bounds.
const KEEPING: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(10)];
/// The bytes that a partial report may take beyond its limit.
const GRACE_MEMORY: u64 = 24 << 20;
/// The report on a large network takes a second to write. So all grace ends this long after the
/// timeout or an interrupt.
pub(crate) const OVERTIME: Duration = Duration::from_millis(300);
/// Reading the resident size is a system call, so it is done this often at most.
pub(crate) const MEMORY_INTERVAL: Duration = Duration::from_millis(2);

pub(crate) struct Budget {
    pub(crate) limits: Limits,
    pub(crate) monitor: Monitor,
    pub(crate) tuning: Arc<Tuning>,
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
    /// How many more polls may be made, under each [`Self::polled`] budget that this is part of.
    polls: Vec<Arc<AtomicU64>>,
    /// The last of those, if it is not inherited.
    own_polls: Option<Arc<AtomicU64>>,
    reason: Mutex<Option<StopReason>>,
    /// Shared by a budget and its parts.
    cut_short: Arc<OnceLock<StopReason>>,
    whole: Arc<Whole>,
}

/// What all parts know of their run, even those that are apart.
struct Whole {
    start: Instant,
    timeout: Duration,
    /// When the interrupt was first seen.
    interrupted: OnceLock<Instant>,
    /// Whether it has governed a large network.
    is_large: AtomicBool,
}

fn nanoseconds(duration: Duration) -> u64 {
    duration.as_nanos().try_into().unwrap_or(u64::MAX)
}

impl Budget {
    pub(crate) fn new(limits: &Limits, monitor: &Monitor, tuning: &Arc<Tuning>) -> Arc<Self> {
        let (start, timeout) = (Instant::now(), limits.timeout);
        let whole = Whole { start, timeout, interrupted: OnceLock::new(), is_large: false.into() };
        Arc::new(Self::alone(limits.clone(), monitor, tuning, Arc::new(whole)))
    }

    /// One with the default limits and tuning.
    #[cfg(test)]
    pub(crate) fn standard() -> Arc<Self> {
        Self::new(&Limits::default(), &Monitor::default(), &Arc::default())
    }

    fn alone(limits: Limits, monitor: &Monitor, tuning: &Arc<Tuning>, whole: Arc<Whole>) -> Self {
        Self {
            deadline: nanoseconds(limits.timeout).into(),
            limits,
            monitor: monitor.clone(),
            tuning: Arc::clone(tuning),
            start: Instant::now(),
            next_memory_check: 0.into(),
            counted: 0.into(),
            in_grace: false.into(),
            kept: 0.into(),
            overshoot: OnceLock::new(),
            polls: Vec::new(),
            own_polls: None,
            reason: Mutex::new(None),
            cut_short: Arc::default(),
            whole,
        }
    }

    /// That of a stopped budget is stopped too, for the same reason.
    fn child(&self, max_states: u64, max_bits: usize, share: f64) -> Self {
        let reason = self.reason();
        let time = if reason.is_some() { Duration::ZERO } else { self.time_left() };
        let limits = Limits {
            max_states: max_states.min(self.limits.max_states),
            max_bits: max_bits.min(self.limits.max_bits),
            timeout: time.mul_f64(share),
            ..self.limits
        };
        let (polls, cut_short) = (self.polls.clone(), Arc::clone(&self.cut_short));
        let alone = Self::alone(limits, &self.monitor, &self.tuning, Arc::clone(&self.whole));
        Self { polls, reason: Mutex::new(reason), cut_short, ..alone }
    }

    /// A budget for one method, which has all the time that is left.
    pub(crate) fn part(&self, max_states: u64, max_bits: usize) -> Arc<Self> {
        Arc::new(self.child(max_states, max_bits, 1.0))
    }

    /// A part that stops with [`StopReason::Steps`] after this many polls. On one thread that
    /// measures the work of any method without the clock.
    pub(crate) fn polled(&self, polls: u64, max_bits: usize) -> Arc<Self> {
        let mut part = self.child(u64::MAX, max_bits, 1.0);
        part.polls.push(Arc::clone(part.own_polls.insert(Arc::new(polls.into()))));
        Arc::new(part)
    }

    /// A part that counts states without a limit. Threads that share one would reach it at different
    /// points, so its owner compares the count between rounds.
    pub(crate) fn only_counting(&self) -> Arc<Self> {
        let mut part = self.child(u64::MAX, usize::MAX, 1.0);
        part.limits.max_states = u64::MAX;
        Arc::new(part)
    }

    /// A part with this share of the time that is left, for one of several *answers*, so that a hard
    /// one leaves time for the others. Never use it to choose among methods.
    pub(crate) fn share(&self, share: f64) -> Arc<Self> {
        Arc::new(self.child(u64::MAX, usize::MAX, share))
    }

    /// A part for work whose result may be thrown away, and which therefore cannot cut the run
    /// short. Whoever uses the result has to ask this part whether it was.
    pub(crate) fn apart(&self) -> Arc<Self> {
        Arc::new(Self { cut_short: Arc::default(), ..self.child(u64::MAX, usize::MAX, 1.0) })
    }

    /// Whether a budget that is [`Self::polled`] has made them all.
    pub(crate) fn is_out_of_polls(&self) -> bool {
        self.own_polls.as_ref().is_some_and(|polls| polls.load(Relaxed) == 0)
    }

    /// Takes away a limit on polls of its own, once the work that they measured is done.
    pub(crate) fn lift_polls(&self) {
        self.own_polls.iter().for_each(|polls| polls.store(u64::MAX, Relaxed));
    }

    pub(crate) fn time_left(&self) -> Duration {
        Duration::from_nanos(self.deadline.load(Relaxed)).saturating_sub(self.start.elapsed())
    }

    /// The same system, giving up long computations when this budget runs out.
    pub(crate) fn govern(self: &Arc<Self>, system: &System) -> System {
        self.whole.is_large.fetch_or(is_large(system), Relaxed);
        let budget = Arc::clone(self);
        system
            .clone()
            .with_whole_targets(self.tuning.has_whole_targets)
            .with_interrupt(move || budget.poll().map_err(Stopped::interrupt_the_model).is_err())
    }

    pub(crate) fn poll(&self) -> Result<(), Stopped> {
        let now = nanoseconds(self.start.elapsed());
        if now >= self.deadline.load(Relaxed) || self.monitor.expires(self.in_grace.load(Relaxed)) {
            return Err(self.time_is_up());
        }
        for polls in &self.polls {
            let left = polls.load(Relaxed).checked_sub(1);
            polls.store(left.ok_or_else(|| self.stop(StopReason::Steps))?, Relaxed);
        }
        let is_interrupted = self.cut_short() == Some(StopReason::Interrupted);
        let has_grace = || self.in_grace.load(Relaxed) && !self.monitor.is_abandoned();
        if self.in_grace.load(Relaxed)
            && let Some((reason, _)) = self.lateness().filter(|&(_, late)| late > OVERTIME)
        {
            return Err(self.stop(reason));
        }
        if (is_interrupted || self.monitor.is_cancelled()) && !has_grace() {
            return Err(self.stop(StopReason::Interrupted));
        }
        if now >= self.next_memory_check.load(Relaxed) {
            self.next_memory_check.store(now + nanoseconds(MEMORY_INTERVAL), Relaxed);
            self.check_memory(0)?;
        }
        Ok(())
    }

    /// Why a run on a large network should have ended, and for how long.
    fn lateness(&self) -> Option<(StopReason, Duration)> {
        let Whole { start, timeout, interrupted, is_large } = &*self.whole;
        is_large.load(Relaxed).then_some(())?;
        let late = start.elapsed().checked_sub(*timeout).map(|late| (StopReason::Time, late));
        let since = || (StopReason::Interrupted, interrupted.get_or_init(Instant::now).elapsed());
        late.or_else(|| self.monitor.is_cancelled().then(since))
    }

    /// Stops if the network is large and the clock or the user has ended the run. A method asks this
    /// before it sets itself up, as that takes passes which do not poll. On a small network they cost
    /// nothing, and may add to the partial report.
    pub(crate) fn overdue(&self) -> Result<(), Stopped> {
        self.lateness().map_or(Ok(()), |(reason, _)| Err(self.stop(reason)))
    }

    #[cold]
    fn time_is_up(&self) -> Stopped {
        // Any other stop sets the deadline to 0.
        if self.deadline.load(Relaxed) > 0 {
            _ = self.cut_short.set(StopReason::Time);
        }
        self.stop(StopReason::Time)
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
        self.admit_bits(rate.bits())
    }

    pub(crate) fn admit_bits(&self, bits: usize) -> Result<(), Stopped> {
        self.monitor.see_rate(bits);
        if bits > self.limits.max_bits {
            return Err(self.stop(StopReason::NumberSize));
        }
        Ok(())
    }

    /// How far the process would be past a limit on memory with this much more.
    fn excess(&self, extra: usize) -> u64 {
        let Some(used) = memory_stats::memory_stats() else { return 0 };
        let past = |used: usize, most| (used.saturating_add(extra) as u64).saturating_sub(most);
        let Limits { max_memory, max_address_space, max_data, .. } = self.limits;
        let data = if max_data < u64::MAX { super::data_size() } else { 0 };
        past(used.physical_mem, max_memory)
            .max(past(used.virtual_mem, max_address_space))
            .max(past(data, max_data))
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
        let reason = *self.reason.lock().expect("never poisoned").get_or_insert(reason);
        if reason.cuts_short() {
            _ = self.cut_short.set(reason);
        }
        if !self.in_grace.load(Relaxed) {
            self.deadline.store(0, Relaxed);
        }
        Stopped { reason }
    }

    /// Passes on the stop of a part, if it is one that every other part would meet too.
    pub(crate) fn stop_with(&self, part: Option<StopReason>) {
        if let Some(reason) = part.filter(|reason| reason.ends_every_method()) {
            self.stop(reason);
            self.begin_grace();
        }
    }

    /// The number of nodes and orderings that were counted.
    pub(crate) fn counted(&self) -> u64 {
        self.counted.load(Relaxed)
    }

    pub(crate) fn reason(&self) -> Option<StopReason> {
        *self.reason.lock().expect("never poisoned")
    }

    /// Whether the clock or the user has stopped this budget, its whole or any part. What was found
    /// may then differ from run to run, and must not be reported as complete.
    pub(crate) fn cut_short(&self) -> Option<StopReason> {
        self.cut_short.get().copied()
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

    /// After a stop, allows a short time for conclusions. Only the first call has an effect. Under a
    /// limit on polls they have those that are left instead.
    pub(crate) fn begin_grace(&self) {
        self.allow_conclusions(!self.polls.is_empty());
    }

    /// The same for conclusions that may go into a complete report. After a limit on work they have
    /// all the time that is left, as a short grace would let the clock decide what they are.
    pub(crate) fn begin_long_grace(&self) {
        self.allow_conclusions(true);
    }

    fn allow_conclusions(&self, is_long: bool) {
        let Some(reason) = self.reason() else { return };
        if is_long && !reason.ends_every_method() && self.cut_short().is_none() {
            self.deadline.store(nanoseconds(self.limits.timeout), Relaxed);
        } else if !self.in_grace.swap(true, Relaxed) {
            self.deadline.store(nanoseconds(self.start.elapsed() + GRACE), Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole() -> Arc<Budget> {
        Budget::standard()
    }

    #[test]
    fn a_part_that_runs_out_of_work_stops_alone() {
        let (whole, steps) = (whole(), Err(Stopped { reason: StopReason::Steps }));
        let outer = whole.polled(3, 64);
        let inner = outer.polled(2, 64);
        assert_eq!([inner.poll(), inner.poll(), inner.poll()], [Ok(()), Ok(()), steps]);
        assert_eq!([inner.poll(), outer.poll(), whole.poll()], [steps, steps, Ok(())]);
        assert_eq!((inner.part(1, 1).poll(), whole.cut_short()), (steps, None));
    }

    #[test]
    fn a_part_that_runs_out_of_time_cuts_the_run_short_unless_it_is_apart() {
        let whole = whole();
        assert!(whole.apart().share(0.0).poll().is_err() && whole.cut_short().is_none());
        assert!(whole.part(9, 9).share(0.0).poll().is_err() && whole.poll().is_ok());
        assert_eq!(whole.cut_short(), Some(StopReason::Time));
    }

    #[test]
    fn an_abandoned_monitor_ends_the_grace() {
        let budget = whole();
        budget.monitor.cancel();
        assert!(budget.poll().is_err() && budget.keep(|| budget.poll()).is_ok());
        budget.monitor.abandon();
        assert!(budget.keep(|| budget.poll()).is_err());
    }

    #[test]
    fn on_a_large_network_all_grace_ends_soon_after_the_timeout() {
        for (gadgets, is_large) in [(1, false), (10_000, true)] {
            let mut budget = Budget::standard();
            let whole = Arc::get_mut(&mut Arc::get_mut(&mut budget).unwrap().whole).unwrap();
            (whole.start, whole.timeout) = (whole.start - 2 * OVERTIME, Duration::ZERO);
            let network = seqclear_gadgets::branching(gadgets).unwrap();
            budget.govern(&System::new(&network, Default::default()));
            let part = budget.apart();
            assert_eq!(part.overdue().is_err(), is_large);
            part.stop(StopReason::Time);
            assert_eq!(part.keep(|| part.poll()).is_err(), is_large);
        }
    }

    #[test]
    fn a_stop_inside_the_model_keeps_its_reason() {
        let system = System::new(&seqclear_gadgets::branching(1).unwrap(), Default::default());
        for reason in [StopReason::Memory, StopReason::States] {
            let budget = whole();
            budget.stop(reason);
            assert_eq!(
                budget.govern(&system).poll().map_err(Stopped::from),
                Err(Stopped { reason })
            );
        }
    }
}
