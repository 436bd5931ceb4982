//! Intervals that hold every rate in every state that can follow a given one.

use seqclear_model::{BankId, Bounds, Change, Number, State, System};

use crate::algebra::Side;
use crate::support::{Stopped, at_risk};
use crate::tuning::{
    ENVELOPE_BITS, ENVELOPE_GRID, EXACT_WIDENINGS, OVERSHOOTS, SHRINKING_BITS, SHRINKING_GRID,
};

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

    /// The nearest multiple of `step` on this side.
    pub(crate) fn round(self, rate: &Number, step: &Number) -> Number {
        match self {
            Self::Low => rate.round_down(step),
            Self::High => rate.round_up(step),
        }
    }

    fn shorten(self, rate: Number) -> Number {
        if rate.bits() > ENVELOPE_BITS {
            self.round(&rate, &Number::fraction(1, ENVELOPE_GRID))
        } else {
            rate
        }
    }

    fn widen(self, rate: &Number, target: Number, moves: u8) -> Number {
        match moves.saturating_sub(EXACT_WIDENINGS) {
            0 => self.shorten(target),
            over @ 1..=OVERSHOOTS => {
                let extra = &(&target - rate) * &Number::fraction(1 << (2 * over), 16);
                self.shorten((&target + &extra).clamp(Number::ZERO, Number::ONE))
            }
            _ => self.extreme(),
        }
    }

    fn extreme(self) -> Number {
        match self {
            Self::Low => Number::ZERO,
            Self::High => Number::ONE,
        }
    }
}

/// Holds the state, and the bounds on every target over itself.
pub(crate) fn envelope(system: &System, state: &State) -> Result<Bounds, Stopped> {
    let mut bounds = Bounds::point(state);
    let mut moves = vec![[0_u8; 2]; state.rates().len()];
    let mut listed = vec![false; moves.len()];
    let (mut wave, mut open, mut changed) = (at_risk(system), Vec::new(), Vec::new());
    while !wave.is_empty() {
        for side in Side::BOTH {
            open.clear();
            open.extend(wave.iter().filter(|&&bank| *side.of(&bounds, bank) != side.extreme()));
            for (&bank, target) in open.iter().zip(side.targets(system, state, &bounds, &open)?) {
                if side.beyond(&target, side.of(&bounds, bank)) {
                    let moves = &mut moves[bank.index()][side as usize];
                    *moves += 1;
                    let end = side.widen(state.rate(bank), target, *moves);
                    side.set(&mut bounds, bank, end);
                    changed.push(bank);
                }
            }
        }
        if !system.model().properties().clears {
            wave.clear();
            let readers = changed.iter().flat_map(|&b| system.readers(state, b, Change::Any, None));
            wave.extend(readers.filter(|r| !std::mem::replace(&mut listed[r.index()], true)));
            wave.iter().for_each(|bank| listed[bank.index()] = false);
        } else if changed.is_empty() {
            wave.clear();
        }
        changed.clear();
    }
    if moves.as_flattened().iter().any(|&moves| moves > EXACT_WIDENINGS) {
        narrow(system, state, &mut bounds)?;
    }
    Ok(bounds)
}

/// Takes back some of what widening gave away. Each round leaves an envelope.
fn narrow(system: &System, state: &State, bounds: &mut Bounds) -> Result<(), Stopped> {
    let mut moving = at_risk(system);
    for _ in 0..EXACT_WIDENINGS {
        moving.retain(|&bank| !bounds.is_point(bank));
        let mut changed = false;
        for side in Side::BOTH {
            for (&bank, target) in moving.iter().zip(side.targets(system, state, bounds, &moving)?)
            {
                let rate = state.rate(bank);
                let end =
                    if side.beyond(&target, rate) { side.shorten(target) } else { rate.clone() };
                if side.beyond(side.of(bounds, bank), &end) {
                    side.set(bounds, bank, end);
                    changed = true;
                }
            }
        }
        if !changed {
            break;
        }
    }
    Ok(())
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
    let step = Number::fraction(1, SHRINKING_GRID);
    for _ in 0..rounds {
        let targets = system.target_bounds(state, bounds, references.unwrap_or(bounds), banks)?;
        let mut changed = false;
        for (side, targets) in Side::BOTH.into_iter().zip(targets) {
            for (&bank, target) in banks.iter().zip(targets) {
                let end = if target.bits() > SHRINKING_BITS {
                    side.round(&target, &step)
                } else {
                    target
                };
                if side.beyond(side.of(bounds, bank), &end) {
                    side.set(bounds, bank, end);
                    changed = true;
                }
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

/// Intervals that hold every endstate that can follow the state, from its envelope.
pub(crate) fn enclose(
    system: &System,
    state: &State,
    envelope: &Bounds,
    enclosure: &mut Bounds,
    rounds: usize,
) -> Result<(), Stopped> {
    let mut moving = at_risk(system);
    moving.retain(|&bank| !enclosure.is_point(bank));
    let references = system.model().freezes().then_some(envelope);
    shrink(system, state, enclosure, references, &moving, rounds).map(drop)
}
