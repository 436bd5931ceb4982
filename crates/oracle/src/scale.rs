//! How many cases a test tries, and how many of them it has to compare.

use std::env::{self, VarError};
use std::ops::Range;
use std::panic::Location;

/// The size of a usual run, which is what `SEQCLEAR_NETWORKS` counts in.
const USUAL: u64 = 200;

/// `SEQCLEAR_NETWORKS`, or 200. Panics if it is less, which would miss the tests' minimum counts.
pub fn networks() -> usize {
    let given = match env::var("SEQCLEAR_NETWORKS") {
        Err(VarError::NotPresent) => return USUAL as usize,
        given => given.ok().and_then(|count| count.parse().ok()),
    };
    let count = given.filter(|count| *count >= USUAL as usize);
    count.unwrap_or_else(|| panic!("SEQCLEAR_NETWORKS must be a number of at least {USUAL}"))
}

/// A count that is `usual` in a usual run, and grows in step with [`networks`].
pub fn scaled(usual: u64) -> u64 {
    usual * networks() as u64 / USUAL
}

/// The first [`scaled`] seeds.
pub fn seeds(usual: u64) -> Range<u64> {
    0..scaled(usual)
}

/// Counts the cases that a test compares, where it skips others. Panics when dropped with too few.
///
/// ```should_panic
/// let mut compared = seqclear_oracle::Compared::at_least(2);
/// for case in [Some(1), None] {
///     let Some(_) = compared.some(case) else { continue };
/// }
/// ```
#[derive(Debug)]
#[must_use]
pub struct Compared {
    count: usize,
    least: usize,
    place: &'static Location<'static>,
}

impl Compared {
    /// A count that has to reach `least`, which is above 0.
    #[track_caller]
    pub fn at_least(least: usize) -> Self {
        assert!(least > 0, "a minimum of 0 checks nothing");
        Self { count: 0, least, place: Location::caller() }
    }

    /// Counts a case if it was compared.
    pub fn count_if(&mut self, was_compared: bool) {
        self.count += usize::from(was_compared);
    }

    /// Counts a case if there is something to compare it with, and hands that on.
    pub fn some<T>(&mut self, truth: Option<T>) -> Option<T> {
        self.count_if(truth.is_some());
        truth
    }
}

impl Drop for Compared {
    fn drop(&mut self) {
        let Self { count, least, place } = *self;
        // A second panic would abort, and hide the first.
        if !std::thread::panicking() {
            assert!(count >= least, "{place}: only {count} cases were compared, not {least}");
        }
    }
}
