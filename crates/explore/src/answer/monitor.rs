//! Watching and cancelling a search from another thread.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

/// How far the bounds and the witnesses of a running search have closed in on each other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Progress {
    /// Every outcome has this many defaults. For [`explore`](crate::explore) and
    /// [`optimize`](crate::optimize), every endstate.
    pub proven: RangeInclusive<usize>,
    /// The fewest and the most defaults in the outcomes that were found, if any.
    pub seen: Option<RangeInclusive<usize>>,
}

/// A handle on a running search, for another thread. Clones refer to the same search.
#[derive(Debug, Clone, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    abandoned: Arc<AtomicBool>,
    states: Arc<AtomicU64>,
    longest_rate: Arc<AtomicUsize>,
    progress: Arc<Mutex<Option<Progress>>>,
    fuse: Option<Arc<Fuse>>,
    notes: Option<Arc<Mutex<BTreeMap<&'static str, u64>>>>,
}

/// Stands in for the clock in tests.
#[derive(Debug)]
struct Fuse {
    polls: AtomicI64,
    has_grace: bool,
}

impl Monitor {
    /// Asks the search to stop and report what it has found.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// As [`Self::cancel`], but nobody will read the report, so no time goes into it.
    #[doc(hidden)]
    pub fn abandon(&self) {
        self.abandoned.store(true, Ordering::Relaxed);
        self.cancel();
    }

    pub(crate) fn is_abandoned(&self) -> bool {
        self.abandoned.load(Ordering::Relaxed)
    }

    /// Makes it as good as new, for another search: not cancelled, and with nothing counted. Without
    /// this a request to stop holds for the next search too, and the counts add up.
    pub fn reset(&self) {
        self.cancelled.store(false, Ordering::Relaxed);
        self.abandoned.store(false, Ordering::Relaxed);
        self.states.store(0, Ordering::Relaxed);
        self.longest_rate.store(0, Ordering::Relaxed);
        *self.progress.lock().expect("never poisoned") = None;
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// The number of states visited so far, by all the methods that were tried. It never falls
    /// during a search.
    pub fn states(&self) -> u64 {
        self.states.load(Ordering::Relaxed)
    }

    /// The most bits in the denominator of a rate that the search has come to.
    pub fn longest_rate(&self) -> usize {
        self.longest_rate.load(Ordering::Relaxed)
    }

    /// One for which time runs out after this many polls of the limits. Without grace, none is left
    /// even for the partial report.
    #[doc(hidden)]
    pub fn expiring(polls: u32, has_grace: bool) -> Self {
        let fuse = Fuse { polls: i64::from(polls).into(), has_grace };
        Self { fuse: Some(Arc::new(fuse)), ..Self::default() }
    }

    /// Whether the time of [`Self::expiring`] has run out.
    #[doc(hidden)]
    pub fn has_expired(&self) -> bool {
        self.fuse.as_ref().is_some_and(|fuse| fuse.polls.load(Ordering::Relaxed) < 0)
    }

    /// One that counts which methods ran, for [`Self::notes`].
    #[doc(hidden)]
    pub fn noting() -> Self {
        Self { notes: Some(Arc::default()), ..Self::default() }
    }

    /// How often each method or hand-over ran, if this one is [`Self::noting`].
    #[doc(hidden)]
    pub fn notes(&self) -> BTreeMap<&'static str, u64> {
        let copy =
            |notes: &Arc<Mutex<BTreeMap<_, _>>>| notes.lock().expect("never poisoned").clone();
        self.notes.as_ref().map(copy).unwrap_or_default()
    }

    /// Records that a method or a hand-over ran. Give the name as a literal: the test of random
    /// tunings finds it in the source, and fails unless it occurs.
    pub(crate) fn note(&self, name: &'static str) {
        if let Some(notes) = &self.notes {
            *notes.lock().expect("never poisoned").entry(name).or_default() += 1;
        }
    }

    /// Counts a poll, and tells whether it is too late.
    pub(crate) fn expires(&self, in_grace: bool) -> bool {
        self.fuse.as_ref().is_some_and(|fuse| {
            fuse.polls.fetch_sub(1, Ordering::Relaxed) <= 0 && !(in_grace && fuse.has_grace)
        })
    }

    pub(crate) fn see_rate(&self, bits: usize) {
        if bits > self.longest_rate() {
            self.longest_rate.fetch_max(bits, Ordering::Relaxed);
        }
    }

    /// What is known so far of the number of defaults, once anything is.
    pub fn progress(&self) -> Option<Progress> {
        self.progress.lock().expect("never poisoned").clone()
    }

    pub(crate) fn set_progress(&self, progress: Progress) {
        *self.progress.lock().expect("never poisoned") = Some(progress);
    }

    pub(crate) fn set_states(&self, states: u64) {
        self.states.fetch_max(states, Ordering::Relaxed);
    }

    pub(crate) fn add_states(&self, states: u64) {
        self.states.fetch_add(states, Ordering::Relaxed);
    }

    /// One that is cancelled with this one, but has its own count.
    pub(crate) fn child(&self) -> Self {
        let Self { cancelled, abandoned, fuse, notes, .. } = self.clone();
        Self { cancelled, abandoned, fuse, notes, ..Self::default() }
    }
}
