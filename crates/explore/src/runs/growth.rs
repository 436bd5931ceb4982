//! Grows a box of intervals until a map keeps to it.
//!
//! To add the image again and again would take as long as the rates take to converge. But the gains
//! soon shrink by a steady factor, which tells where they lead. So the box jumps a little past that.

use crate::algebra::Interval;
use crate::bounds::fates::in_range;

/// How often the box around a limit is grown before its proof is given up.
const BOX_GROWTHS: usize = 60;
/// An end of it that has moved goes this much further, past any rounding error.
const BOX_MARGIN: f64 = 1e-13;
/// Before the speed of convergence is known, it jumps ahead by this share of its first gains.
const FIRST_BOX_JUMP: f64 = 0.125;
/// No jump is more than this many times the last gains.
const LONGEST_BOX_JUMP: f64 = 1e9;

/// `widen` adds the map's image to each interval, or gives None to give up. The result is a box that
/// holds `start`, and that the last call of `widen` left as it was.
pub(super) fn closed_box(
    start: Vec<Interval>,
    mut widen: impl FnMut(&mut [Interval]) -> Option<()>,
) -> Option<Vec<Interval>> {
    let (mut ends, mut last_gain, mut jump) = (start, 0.0, FIRST_BOX_JUMP);
    for phase in 0..BOX_GROWTHS / 2 {
        // Under a negative slope the two ends gain in turn, so a phase has two rounds.
        let first = ends.clone();
        for _ in 0..2 {
            let before = ends.clone();
            widen(&mut ends)?;
            if ends == before {
                return Some(ends);
            }
            extrapolate(&mut ends, &before, 0.0);
        }
        let gain: f64 = ends.iter().zip(&first).map(|(new, old)| new.width() - old.width()).sum();
        if phase % 3 == 0 {
            if phase > 0 {
                let rest = if gain < last_gain { gain / (last_gain - gain) } else { 2.0 * jump };
                jump = (1.0 + 1.5 * rest).min(LONGEST_BOX_JUMP);
            }
            extrapolate(&mut ends, &first, jump);
        }
        last_gain = gain;
    }
    None
}

/// Takes each end that has moved this many times as far again, and past any rounding error.
fn extrapolate(ends: &mut [Interval], earlier: &[Interval], times: f64) {
    for (new, old) in ends.iter_mut().zip(earlier) {
        // A tiny rate may be one of a huge debt.
        let margin = BOX_MARGIN.min(new.high / 1024.0);
        let further = |moved: f64| if moved > 0.0 { moved * times + margin } else { 0.0 };
        let (low, high) = (further(old.low - new.low), further(new.high - old.high));
        *new = in_range(Interval::new((new.low - low).max(0.0), (new.high + high).min(1.0)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The box around 0.6 for the map that has this slope and the fixed point 1/2.
    fn around(slope: f64) -> Option<Interval> {
        let half = Interval::point(0.5);
        let widen = |ends: &mut [Interval]| {
            ends[0] = ends[0].hull(half + Interval::point(slope) * (ends[0] - half));
            Interval::new(0.2, 0.8).holds(ends[0]).then_some(())
        };
        closed_box(vec![Interval::point(0.6)], widen).map(|ends| ends[0])
    }

    #[test]
    fn a_slow_contraction_has_a_box_and_an_expansion_none() {
        for slope in [0.1, 0.9, 0.99999, -0.5, -0.9999] {
            assert!(around(slope).unwrap().holds(Interval::new(0.5, 0.6)), "{slope}");
        }
        assert_eq!([around(1.01), around(-1.01)], [None; 2]);
    }
}
