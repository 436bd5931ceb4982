//! Where a run of forced steps is cut into edges.
//!
//! A cut is chosen by the signature, a hash of who is in default, so that walks that meet end in
//! the same state. Each stored state costs a new context, which in a long chain is nearly all the
//! work. So, as in a skip list, an edge that starts at a cut goes on to a rarer one.

use rustc_hash::FxHashSet;

use super::walk::Walker;
use super::walk_state::WalkState;
use crate::support::Stopped;
use crate::tuning::Tuning;

/// An edge from a cut ends at one that is this many times as rare. This and the next are part of
/// the [graph](super::VERSION).
const STRIDE_GROWTH: u64 = 4;
/// Up to one state in this many.
const LONGEST_STRIDE: u64 = 1 << 15;
/// The steps of a walk between two polls of the budget.
const WALK_POLL_STEPS: usize = 64;

/// The end of one walk. It depends on nothing but the walk's steps.
pub(super) struct Course {
    /// A power of two. The walk ends at a signature that it divides.
    stride: u64,
    longest: usize,
    seen: FxHashSet<u64>,
}

const _: () = assert!((STRIDE_GROWTH * LONGEST_STRIDE).is_power_of_two());

impl Course {
    /// To the next cut.
    pub(super) fn short(start: &WalkState, tuning: &Tuning) -> Self {
        Self {
            stride: 1 << tuning.graph.stride_bits,
            longest: tuning.graph.longest_walk,
            seen: FxHashSet::from_iter([start.signature]),
        }
    }

    /// To a rarer cut than the start, if that is one.
    pub(super) fn growing(start: &WalkState, tuning: &Tuning) -> Self {
        // The greatest power of two in it. That is none where no bank is in default.
        let rarity = start.signature & start.signature.wrapping_neg();
        let mut course = Self::short(start, tuning);
        if rarity >= course.stride {
            course.stride = rarity.saturating_mul(STRIDE_GROWTH).min(LONGEST_STRIDE);
            course.seen.reserve(course.stride as usize);
        }
        course
    }

    /// Whether the walk ends with the step that it has just taken.
    #[inline]
    pub(super) fn ends(&mut self, walker: &Walker, now: &WalkState) -> Result<bool, Stopped> {
        if self.seen.len().is_multiple_of(WALK_POLL_STEPS) {
            walker.budget.poll()?;
        }
        Ok(now.oversized
            || now.signature & (self.stride - 1) == 0
            || !self.seen.insert(now.signature)
            || self.seen.len() > self.longest)
    }
}
