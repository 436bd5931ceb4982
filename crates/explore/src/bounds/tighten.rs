//! Tightening intervals of exact rates, for every method that has some.
//!
//! Say u's rate is known to lie from 0 to 1, and wherever the others stand its target is at most
//! 1/2. In an equilibrium the rate is the target, so its interval can be drawn in to end at 1/2. That
//! may lower the targets of its creditors in turn.

use seqclear_model::{BankId, Bounds, Number, State, System};

use crate::algebra::Side;
use crate::support::Stopped;

/// Keeps the ends of intervals short: one with more `bits` becomes a multiple of 1 over `steps`.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) bits: usize,
    pub(crate) steps: i64,
}

/// Fine enough for intervals that close in on a limit.
const GRID: Grid = Grid { bits: 50, steps: 1_000_000_000_000_000 };

impl Side {
    #[inline]
    pub(crate) fn of(self, bounds: &Bounds, bank: BankId) -> &Number {
        match self {
            Self::Low => &bounds.low[bank.index()],
            Self::High => &bounds.high[bank.index()],
        }
    }

    #[inline]
    pub(crate) fn set(self, bounds: &mut Bounds, bank: BankId, rate: Number) {
        match self {
            Self::Low => bounds.low[bank.index()] = rate,
            Self::High => bounds.high[bank.index()] = rate,
        }
    }

    /// Whether `rate` lies strictly beyond `end` on this side.
    #[inline]
    pub(crate) fn beyond(self, rate: &Number, end: &Number) -> bool {
        match self {
            Self::Low => rate < end,
            Self::High => rate > end,
        }
    }

    /// This side's bounds on the banks' targets.
    #[inline]
    pub(crate) fn targets(
        self,
        system: &System,
        state: &State,
        bounds: &Bounds,
        banks: &[BankId],
    ) -> Result<Vec<Number>, Stopped> {
        Ok(match self {
            Self::Low => system.lowest_targets(state, bounds, banks)?,
            Self::High => system.highest_targets(state, bounds, banks)?,
        })
    }

    /// The rate or, if it is long, the nearest point of the grid on this side of it.
    pub(crate) fn outward(self, rate: Number, grid: Grid) -> Number {
        match self {
            _ if rate.bits() <= grid.bits => rate,
            Self::Low => rate.round_down(&Number::fraction(1, grid.steps)),
            Self::High => rate.round_up(&Number::fraction(1, grid.steps)),
        }
    }

    /// Moves this end of the bank's interval to `end`, if that is inward. Returns whether it was.
    #[inline]
    pub(crate) fn draw_in(self, bounds: &mut Bounds, bank: BankId, end: Number) -> bool {
        let is_inward = self.beyond(self.of(bounds, bank), &end);
        if is_inward {
            self.set(bounds, bank, end);
        }
        is_inward
    }
}

/// Draws these banks' intervals in to the bounds on their targets, for some rounds. No endstate
/// within them is lost. If they began as an envelope, every fair ordering comes to stay within
/// them. Returns false if one becomes empty.
///
/// Under freezing `references` must be the envelope: a swap may have frozen at an earlier rate.
pub(crate) fn shrink(
    system: &System,
    state: &State,
    bounds: &mut Bounds,
    references: Option<&Bounds>,
    banks: &[BankId],
    rounds: usize,
) -> Result<bool, Stopped> {
    for _ in 0..rounds {
        let targets = system.target_bounds(state, bounds, references.unwrap_or(bounds), banks)?;
        let mut changed = false;
        for (side, targets) in Side::BOTH.into_iter().zip(targets) {
            for (&bank, target) in banks.iter().zip(targets) {
                changed |= side.draw_in(bounds, bank, side.outward(target, GRID));
            }
        }
        if banks.iter().any(|bank| bounds.low[bank.index()] > bounds.high[bank.index()]) {
            return Ok(false);
        }
        if !changed {
            break;
        }
    }
    Ok(true)
}

/// Widens the hull, or starts it, so that it holds these intervals.
pub(crate) fn cover(hull: &mut Option<Bounds>, low: &[Number], high: &[Number]) {
    let hull = hull.get_or_insert_with(|| Bounds { low: low.to_vec(), high: high.to_vec() });
    hull.low.iter_mut().zip(low).for_each(|(old, new)| *old = new.min(old).clone());
    hull.high.iter_mut().zip(high).for_each(|(old, new)| *old = new.max(old).clone());
}

/// Whether each bank's rate lies in its interval.
pub(crate) fn holds(bounds: &Bounds, rates: &[Number]) -> bool {
    let mut ends = bounds.low.iter().zip(&bounds.high).zip(rates);
    ends.all(|((low, high), rate)| low <= rate && rate <= high)
}
