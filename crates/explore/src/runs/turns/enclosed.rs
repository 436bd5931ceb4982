//! Turns on intervals, until they come to a box of states that some rounds map into itself.
//!
//! Each bank's solvency is decided in each of its turns, all over the box. So the same defaults and
//! recoveries come round for ever, even if no state does.

use super::Repetition;
use super::stride::{Slopes, stride, valued};
use crate::algebra::Interval;
use crate::bounds::fates::Hull;
use crate::runs::enclosed::EnclosedRun;
use crate::runs::growth::closed_box;
use crate::support::{Budget, Stopped};

/// A box is sought once the rates are back within this of where they were.
const NEAR_RETURN: f64 = 1e-6;
/// Where plain intervals fail, the numbers of rounds whose slopes are taken together.
const SLOPE_STRIDES: [usize; 3] = [1, 4, 12];

type Watch<'w, 'a> = &'w mut dyn FnMut(&EnclosedRun<'a>, usize);

/// Tries plain intervals, and then the slopes of ever more rounds at once.
pub(super) fn repeat(
    start: &EnclosedRun,
    turns: &[usize],
    work: &mut u64,
    budget: &Budget,
) -> Result<Option<Repetition>, Stopped> {
    let mut start = start.clone();
    start.refresh();
    let has_slopes = budget.tuning.has_slopes && !start.books.clears() && !is_too_wide(&start);
    let strides = SLOPE_STRIDES.iter().filter(|_| has_slopes);
    let mut pace = Pace { turns, rounds: 1, has_slopes: false, budget, work: 0 };
    let mut repetition = pace.prove(&start);
    for &rounds in strides {
        if repetition.is_none() {
            budget.monitor.note("turns with slopes");
            pace = Pace { rounds, has_slopes: true, ..pace };
            repetition = pace.prove(&start);
        }
    }
    *work += pace.work;
    budget.poll().map(|()| repetition)
}

/// Whether the square matrix of the slopes alone is more than all the work of a proof.
fn is_too_wide(run: &EnclosedRun) -> bool {
    (run.moving_defaults().len() as u64).pow(2) > run.books.tuning.turn_proof_work
}

/// One way of following the turns. Each of its functions gives None if it finds no proof.
struct Pace<'p> {
    turns: &'p [usize],
    /// The rounds of a stride, after which only a box is kept.
    rounds: usize,
    has_slopes: bool,
    budget: &'p Budget,
    work: u64,
}

impl Pace<'_> {
    /// Takes some strides. Returns whether a swap came nearer to freezing.
    fn advance<'a>(
        &mut self,
        run: &mut EnclosedRun<'a>,
        strides: usize,
        watch: Watch<'_, 'a>,
    ) -> Option<bool> {
        let mut freezes = false;
        for _ in 0..strides {
            self.budget.poll().ok()?;
            let (before, mut slopes) =
                (run.work, self.has_slopes.then(|| Slopes::new(run, self.turns)));
            let ended = stride(run, self.turns, self.rounds, slopes.as_mut(), watch);
            self.work += run.work - before;
            freezes |= ended?;
        }
        Some(freezes)
    }

    fn prove(&mut self, start: &EnclosedRun) -> Option<Repetition> {
        let (lead, closed, period) = self.find_box(start)?;
        let banks = 0..start.rates.len();
        let mut stirs = Vec::from_iter(banks.map(|bank| start.is_updatable(bank)));
        let mut watch = |run: &EnclosedRun, bank| note_stirs(run, bank, &mut stirs);
        self.advance(&mut start.clone(), lead, &mut watch)?;
        self.advance(&mut closed.clone(), period, &mut watch)?;

        let mut late = self.narrowed(closed.clone(), period)?;
        let mut tally = Tally::new(&late, period * self.rounds * self.turns.len());
        self.advance(&mut late.clone(), period, &mut |run, bank| tally.see(run, bank))?;
        let settles = match tally.moves() {
            true => Some(false),
            false => self.converges(&closed, &mut late, period).then_some(true),
        };
        let figures = Some(tally.figures(&late));
        Some(Repetition { turns: self.turns.to_vec(), fates: tally.fates, stirs, settles, figures })
    }

    /// The strides that lead into a box, that box, and the strides that map it into itself. It
    /// compares each state with one kept copy, which is renewed at every power of two.
    fn find_box<'a>(&mut self, start: &EnclosedRun<'a>) -> Option<(usize, EnclosedRun<'a>, usize)> {
        let (mut run, mut kept, mut kept_at) = (start.clone(), start.clone(), 0);
        let (mut has_tried, mut is_calm) = (false, true);
        for taken in 1..=self.budget.tuning.turn_rounds / self.rounds {
            if self.work > self.budget.tuning.turn_proof_work {
                break;
            }
            let mut watch = |run: &EnclosedRun, bank: usize| {
                is_calm &= run.rate(bank).is_default == kept.rate(bank).is_default;
            };
            self.advance(&mut run, 1, &mut watch)?;
            let is_slow = taken.is_power_of_two()
                && is_calm
                && taken * self.rounds >= self.budget.tuning.slow_rounds;
            let is_back = !has_tried && is_near(&run, &kept);
            has_tried |= is_back;
            let period = if is_back { taken - kept_at } else { 1 };
            if let Some(closed) = (is_back || is_slow).then(|| self.close(&run, period)).flatten() {
                return Some((taken, closed, period));
            }
            if taken.is_power_of_two() {
                (kept, kept_at, has_tried, is_calm) = (run.clone(), taken, false, true);
            }
        }
        None
    }

    /// What these strides make of a box, if they leave the same banks in default and freeze nothing.
    fn image(&mut self, from: &EnclosedRun, strides: usize) -> Option<Vec<Interval>> {
        let mut run = from.clone();
        let freezes = self.advance(&mut run, strides, &mut |_, _| {})?;
        (!freezes && run.defaults() == from.defaults()).then(|| run.intervals())
    }

    fn close<'a>(&mut self, run: &EnclosedRun<'a>, period: usize) -> Option<EnclosedRun<'a>> {
        let mut closed = run.clone();
        closed_box(run.intervals(), |ends| {
            (self.work <= self.budget.tuning.turn_proof_work).then(|| closed.set_all(ends))?;
            let image = self.image(&closed, period)?;
            ends.iter_mut().zip(image).for_each(|(own, image)| *own = own.hull(image));
            Some(())
        })?;
        Some(closed)
    }

    /// A box that the turns come to stay within, as small as floats and the work allow.
    fn narrowed<'a>(&mut self, mut run: EnclosedRun<'a>, period: usize) -> Option<EnclosedRun<'a>> {
        let width = |ends: &[Interval]| ends.iter().map(|it| it.width()).sum::<f64>();
        for _ in 0..self.budget.tuning.box_narrowings {
            let (old, image) = (run.intervals(), self.image(&run, period)?);
            let new = Vec::from_iter(old.iter().zip(image).map(|(own, image)| own.meet(image)));
            run.set_all(&new);
            if width(&old) - width(&new) < 1e-13
                || self.work > 2 * self.budget.tuning.turn_proof_work
            {
                break;
            }
        }
        Some(run)
    }

    /// Whether the rates converge, given that no bank defaults or recovers in the box.
    fn converges(&mut self, closed: &EnclosedRun, late: &mut EnclosedRun, period: usize) -> bool {
        if late.limit().is_some() {
            return true;
        }
        let mut banks = self.turns.to_vec();
        banks.sort_unstable();
        banks.dedup();
        if closed.books.clears() || banks.len() < self.turns.len() || is_too_wide(closed) {
            return false;
        }
        // A contraction has one fixed point in the box. A single round takes that to another, and
        // so to itself if it stays in the box. With one turn each, no bank then moves at all.
        let (mut next, unwatched) = (late.clone(), &mut |_: &EnclosedRun, _| {});
        let is_inside = |next: &EnclosedRun| {
            closed.intervals().into_iter().zip(next.intervals()).all(|(own, it)| own.holds(it))
        };
        let rounds = period * self.rounds;
        let (mut run, mut slopes) = (closed.clone(), Slopes::new(closed, self.turns));
        (rounds == 1
            || stride(&mut next, self.turns, 1, None, unwatched).is_some() && is_inside(&next))
            && stride(&mut run, self.turns, rounds, Some(&mut slopes), unwatched).is_some()
            && slopes.contract()
    }
}

fn is_near(run: &EnclosedRun, other: &EnclosedRun) -> bool {
    run.books.at_risk.iter().map(|&bank| (run.rate(bank), other.rate(bank))).all(|(a, b)| {
        let distance = (a.interval.middle() - b.interval.middle()).abs();
        a.is_default == b.is_default && distance <= NEAR_RETURN
    })
}

/// Notes who may be updatable after this bank's turn.
fn note_stirs(run: &EnclosedRun, bank: usize, stirs: &mut [Option<bool>]) {
    let books = run.books;
    for &reader in if books.clears() { &books.at_risk } else { &books.sheets[bank].readers } {
        if stirs[reader] == Some(false) && !run.is_still[reader] {
            let is_solvent = || run.target(reader).map(|target| !target.is_default);
            stirs[reader] = (!run.rate(reader).is_default).then(is_solvent).flatten().map(|it| !it);
        }
    }
}

/// The states of one period.
struct Tally {
    fates: Vec<[bool; 2]>,
    /// What all the intervals of each bank's rate have in common.
    common: Vec<Interval>,
    figures: Option<Hull>,
    /// Holds the states that the figures still lack. A large network has those of many at once.
    pending: Vec<Interval>,
    batch: usize,
    seen: usize,
}

impl Tally {
    fn new(run: &EnclosedRun, turns: usize) -> Self {
        let fates = run.rates.iter().map(|rate| [!rate.is_default, rate.is_default]).collect();
        let batch =
            1 + (turns as u64 * run.books.work() / run.books.tuning.loop_figures_work) as usize;
        let (common, pending) = (run.intervals(), run.intervals());
        Self { fates, common, figures: None, pending, batch, seen: 0 }
    }

    fn see(&mut self, run: &EnclosedRun, bank: usize) {
        let rate = run.rate(bank);
        self.fates[bank][usize::from(rate.is_default)] = true;
        self.common[bank] = self.common[bank].meet(rate.interval);
        self.seen += 1;
        if self.seen.is_multiple_of(self.batch) {
            self.figures = Some(self.figures(run));
            self.pending = run.intervals();
        }
        self.pending[bank] = self.pending[bank].hull(rate.interval);
    }

    /// Whether some rate is proven to go up and down.
    fn moves(&self) -> bool {
        self.fates.contains(&[true; 2]) || self.common.iter().any(|it| it.is_empty())
    }

    fn figures(&self, run: &EnclosedRun) -> Hull {
        let rates = &self.pending;
        let pending = run.books.figures(|bank| rates[bank], |swap| valued(run, rates, swap));
        self.figures.iter().fold(pending, Hull::with)
    }
}
