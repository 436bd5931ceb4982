//! How many cases a test tries, and how many of them it has to compare.

use std::env::{self, VarError};
use std::ops::Range;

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
