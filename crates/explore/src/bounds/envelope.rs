//! Intervals that hold every rate in every state that can follow a given one: its *envelope*.
//!
//! Each interval starts as the bank's rate, and grows until it holds every target over all of them.
//! No step can then leave them. An end that keeps moving jumps ahead, so that this stops.

use seqclear_model::{Bounds, Change, Number, State, System};

use super::tighten::{Grid, shrink};
use crate::algebra::Side;
use crate::support::{Stopped, at_risk, size};
use crate::tuning::Tuning;

/// An end that has overshot its target this often goes straight to 0 or 1.
const OVERSHOOTS: u8 = 5;
/// For a large network, the product of the rounds of [`enclose`] with its size.
const ENCLOSING_WORK: usize = 2_000_000;

fn grid(tuning: &Tuning) -> Grid {
    Grid { bits: tuning.graph.envelope_bits, steps: 1 << 20 }
}

impl Side {
    /// Where an end goes on its `moves`-th move from `rate`, to hold this target.
    fn widen(self, rate: &Number, target: Number, moves: u8, tuning: &Tuning) -> Number {
        match moves.saturating_sub(tuning.graph.exact_widenings) {
            0 => self.outward(target, grid(tuning)),
            over @ 1..=OVERSHOOTS => {
                let extra = &(&target - rate) * &Number::fraction(1 << (2 * over), 16);
                self.outward((&target + &extra).clamp(Number::ZERO, Number::ONE), grid(tuning))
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
pub(crate) fn envelope(system: &System, state: &State, tuning: &Tuning) -> Result<Bounds, Stopped> {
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
                    let end = side.widen(state.rate(bank), target, *moves, tuning);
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
    if moves.as_flattened().iter().any(|&moves| moves > tuning.graph.exact_widenings) {
        narrow(system, state, &mut bounds, tuning)?;
    }
    debug_assert!(super::holds(&bounds, state.rates()));
    Ok(bounds)
}

/// Takes back some of what widening gave away. Unlike [`shrink`] it keeps the state within the
/// intervals, so each round leaves an envelope.
fn narrow(
    system: &System,
    state: &State,
    bounds: &mut Bounds,
    tuning: &Tuning,
) -> Result<(), Stopped> {
    let mut moving = at_risk(system);
    for _ in 0..tuning.graph.exact_widenings {
        moving.retain(|&bank| !bounds.is_point(bank));
        let mut changed = false;
        for side in Side::BOTH {
            for (&bank, target) in moving.iter().zip(side.targets(system, state, bounds, &moving)?)
            {
                let rate = state.rate(bank);
                let end = if side.beyond(&target, rate) {
                    side.outward(target, grid(tuning))
                } else {
                    rate.clone()
                };
                changed |= side.draw_in(bounds, bank, end);
            }
        }
        if !changed {
            break;
        }
    }
    Ok(())
}

/// The rounds of [`enclose`] that are worth taking once for a whole network.
pub(crate) fn enclosing_rounds(system: &System, tuning: &Tuning) -> usize {
    (ENCLOSING_WORK / size(system)).max(20).min(tuning.enclosing_rounds)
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
