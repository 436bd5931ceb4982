//! Bounds on the greatest fixed point of a rising map, such as a clearing vector.
//!
//! Iterating down from above gives upper bounds at every step. A lower bound is any vector that the
//! map does not lower (Tarski's theorem), and iterating down reaches one if each step overshoots.

use std::collections::VecDeque;

use super::books::Books;
use crate::support::BANKS_PER_POLL;

/// Each move of a lower bound on a rate overshoots this much more than its last, so that it ends.
const OVERSHOOT_GROWTH: f64 = 1.02;
/// Its first moves are exact, which is all that a network without cycles needs.
const EXACT_MOVES: usize = 2;
/// The most times that an upper bound is lowered.
const MOST_MOVES: usize = 2000;

/// The powers of [`OVERSHOOT_GROWTH`], up to over 10¹⁷. Those of `powi` differ between platforms.
static GROWTHS: [f64; MOST_MOVES + 1] = {
    let (mut powers, mut at) = ([1.0; MOST_MOVES + 1], 0);
    while at < MOST_MOVES {
        powers[at + 1] = powers[at] * OVERSHOOT_GROWTH;
        at += 1;
    }
    powers
};

/// Banks that wait to be looked at, each at most once, in the order in which they came.
pub(crate) struct Worklist {
    queue: VecDeque<usize>,
    waiting: Vec<bool>,
    looks: usize,
}

impl Worklist {
    pub(crate) fn new(banks: usize) -> Self {
        Self { queue: VecDeque::new(), waiting: vec![false; banks], looks: 0 }
    }

    /// Lets these banks wait. The others pass for waiting, so that they never come in.
    fn start_with_only(&mut self, banks: &[usize]) {
        self.waiting.fill(true);
        banks.iter().for_each(|&bank| self.waiting[bank] = false);
        banks.iter().for_each(|&bank| self.push(bank));
    }

    #[inline]
    pub(crate) fn push(&mut self, bank: usize) {
        if !self.waiting[bank] {
            self.waiting[bank] = true;
            self.queue.push_back(bank);
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&bank| self.waiting[bank] = false)
    }

    /// Counts a look at a bank, and now and then asks [`Books::is_stopped`].
    #[inline]
    pub(super) fn is_stopped(&mut self, books: &Books) -> bool {
        self.looks += 1;
        self.looks.is_multiple_of(BANKS_PER_POLL) && books.is_stopped()
    }

    pub(crate) fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}

/// Iterates some banks' rates down.
pub(crate) struct Descent<'a> {
    books: &'a Books,
    tolerance: f64,
}

impl<'a> Descent<'a> {
    /// A tolerance near the precision of floats.
    pub(crate) const FINE: f64 = 1e-15;

    pub(crate) fn new(books: &'a Books, tolerance: f64) -> Self {
        Self { books, tolerance }
    }

    /// Lowers the rates of `banks` until none is above its `target`, which may read only what the
    /// bank's sheet names. Returns the work done.
    pub(crate) fn run(
        &self,
        rates: &mut [f64],
        banks: &[usize],
        target: impl Fn(usize, &[f64]) -> f64,
    ) -> u64 {
        let ended = self.iterate(rates, banks, target, |_, target, moves| {
            let growth = GROWTHS[moves.min(MOST_MOVES)];
            let over = if moves < EXACT_MOVES { 0.0 } else { self.tolerance * growth };
            let rate = target - over;
            (if rate < over.min(Self::FINE) { 0.0 } else { rate }, true)
        });
        // Rates that are still falling are no lower bounds.
        ended.unwrap_or_else(|| {
            banks.iter().for_each(|&bank| rates[bank] = 0.0);
            0
        })
    }

    /// Lowers them towards their targets and never past, until the moves are within the tolerance.
    pub(crate) fn approach(
        &self,
        rates: &mut [f64],
        banks: &[usize],
        target: impl Fn(usize, &[f64]) -> f64,
    ) -> u64 {
        self.iterate(rates, banks, target, |rate, target, moves| {
            (target, rate - target > self.tolerance && moves < MOST_MOVES)
        })
        .unwrap_or(0)
    }

    /// `lower` gives a bank's next rate, and whether its readers have to be looked at again.
    /// Returns the work done, or None after a stop.
    fn iterate(
        &self,
        rates: &mut [f64],
        banks: &[usize],
        target: impl Fn(usize, &[f64]) -> f64,
        lower: impl Fn(f64, f64, usize) -> (f64, bool),
    ) -> Option<u64> {
        (!self.books.is_stopped()).then_some(())?;
        let sheets = &self.books.sheets;
        let (mut worklist, mut work) = (Worklist::new(sheets.len()), sheets.len() as u64);
        let mut moves = vec![0; sheets.len()];
        worklist.start_with_only(&self.books.in_turn(banks));
        while let Some(bank) = worklist.pop() {
            (!worklist.is_stopped(self.books)).then_some(())?;
            work += sheets[bank].work();
            let target = target(bank, rates);
            if target < rates[bank] {
                let (rate, matters) = lower(rates[bank], target, moves[bank]);
                (rates[bank], moves[bank]) = (rate, moves[bank] + 1);
                if matters {
                    sheets[bank].readers.iter().for_each(|&reader| worklist.push(reader));
                    work += sheets[bank].readers.len() as u64;
                }
            }
        }
        Some(work)
    }
}
