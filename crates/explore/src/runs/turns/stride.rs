//! Some rounds of turns, on a box of states.
//!
//! Intervals forget that two errors have one cause, and so may widen where the errors cancel. The
//! mean value theorem keeps track of that: each rate is within its slopes, times the half-widths of
//! the box, of what the box's centre leads to.

use rustc_hash::FxHashSet;

use crate::algebra::Interval;
use crate::bounds::fates::{Rates, Swap, has_weights, in_range};
use crate::runs::enclosed::{EnclosedRun, Rate};

/// How the rates depend on those that take turns and are in default at the start of a stride.
pub(super) struct Slopes<'a> {
    /// What the centre of the box leads to.
    centre: EnclosedRun<'a>,
    /// Those banks, each with its interval less the centre.
    offsets: Vec<(usize, Interval)>,
    /// For each bank, the slopes of its rate on those. Empty if they are all 0.
    rows: Vec<Vec<Interval>>,
}

impl<'a> Slopes<'a> {
    /// Only for the plain rule, whose targets read the announced rates alone.
    pub(super) fn new(run: &EnclosedRun<'a>, turns: &[usize]) -> Self {
        let (mut defaults, mut centre) = (run.moving_defaults(), run.clone());
        let turns = FxHashSet::from_iter(turns);
        defaults.retain(|bank| turns.contains(bank));
        let (mut offsets, mut rows) = (Vec::new(), vec![Vec::new(); run.rates.len()]);
        for (column, &bank) in defaults.iter().enumerate() {
            let rate = run.rate(bank).interval;
            let middle = in_range(Interval::point(rate.middle())).meet(rate);
            centre.set(bank, middle);
            offsets.push((bank, rate - middle));
            rows[bank] = vec![Interval::ZERO; defaults.len()];
            rows[bank][column] = Interval::ONE;
        }
        Self { centre, offsets, rows }
    }

    /// Notes the turn that the run is about to give this bank, and narrows its target.
    fn turn(&mut self, run: &mut EnclosedRun, bank: usize, target: Rate) -> Option<Rate> {
        let middle = self.centre.target(bank).filter(|it| it.is_default == target.is_default)?;
        self.centre.announce(bank, middle);
        if !target.is_default {
            self.rows[bank].clear();
            return Some(target);
        }
        let mut row = vec![Interval::ZERO; self.offsets.len()];
        let is_frozen = |swap: &Swap| run.frozen[swap.id].is_some();
        let is_bounded = run.books.slopes(bank, target.interval, run, is_frozen, |slope| {
            row.iter_mut()
                .zip(&self.rows[slope.of])
                .for_each(|(sum, &of)| *sum += slope.value * of);
        });
        run.work += 4 * row.len() as u64 * run.books.sheets[bank].work();
        // Slopes this steep tell nothing, and their products would overflow.
        if !is_bounded || row.iter().any(|slope| slope.magnitude() > 1e100) {
            return None;
        }
        let shares = row.iter().zip(&self.offsets).map(|(&slope, &(_, offset))| slope * offset);
        let around = shares.fold(middle.interval, |sum, share| sum + share);
        self.rows[bank] = row;
        Some(Rate { interval: in_range(target.interval.meet(around)), ..target })
    }

    /// Whether the stride is a contraction, if it maps the box into itself.
    pub(super) fn contract(&self) -> bool {
        let rows = Vec::from_iter(0..self.offsets.len());
        let row = |row: usize| self.rows[self.offsets[row].0].iter().map(|it| it.magnitude());
        has_weights(self.centre.books, &rows, &mut vec![1.0; rows.len()], |at| row(at).enumerate())
    }
}

/// Gives the banks their turns for some rounds, and shows `watch` the run after each turn that may
/// have changed it. Returns whether a swap came nearer to freezing, or None if it is open whether
/// a bank is solvent in its turn.
pub(super) fn stride<'a>(
    run: &mut EnclosedRun<'a>,
    turns: &[usize],
    rounds: usize,
    mut slopes: Option<&mut Slopes<'a>>,
    watch: &mut dyn FnMut(&EnclosedRun<'a>, usize),
) -> Option<bool> {
    let mut freezes = false;
    for &bank in turns.iter().cycle().take(rounds * turns.len()) {
        (slopes.is_none() && !run.books.clears() || !run.books.is_stopped()).then_some(())?;
        let (was_default, mut target) = (run.rate(bank).is_default, run.target(bank)?);
        run.work += 2 * run.books.sheets[bank].work();
        if !was_default && !target.is_default || run.is_still[bank] {
            continue;
        }
        // A frozen value depends on the start too, and the slopes do not follow that.
        freezes |= !was_default && run.has_swaps_to_freeze(bank);
        if let Some(slopes) = slopes.as_mut().filter(|_| !freezes) {
            target = slopes.turn(run, bank, target)?;
        }
        run.announce(bank, target);
        watch(run, bank);
    }
    Some(freezes)
}

/// The intervals at which a run's swaps are valued, where the rates are `rates`.
pub(super) fn valued(run: &EnclosedRun, rates: &[Interval], swap: &Swap) -> Interval {
    if run.frozen[swap.id].is_some() { run.reference(swap) } else { rates[swap.reference] }
}
