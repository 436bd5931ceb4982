//! Fair orderings that need not come to rest. A bank counts as in default if it is so late in one.

use seqclear_model::Rng;

use super::{Account, Move, SKETCH_COARSE, SKETCH_FINE, Sketch};
use crate::support::{Budget, Stopped};

/// A random ordering is cut off after this many steps. Its second half shows who defaults.
const RANDOM_STEPS: usize = 2000;
/// In a large network, after this many for each bank at risk.
const RANDOM_STEPS_EACH: usize = 60;
/// At about so many of its late states, what is unpaid is added up for the average.
const UNPAID_LOOKS: u32 = 64;

/// The banks that may be updatable, each at most once.
#[derive(Clone)]
pub(super) struct Urn {
    banks: Vec<usize>,
    holds: Vec<bool>,
}

impl Urn {
    pub(super) fn add(&mut self, banks: &[usize]) {
        let new = banks.iter().filter(|&&bank| !std::mem::replace(&mut self.holds[bank], true));
        self.banks.extend(new);
    }

    fn draw(&mut self, rng: &mut Rng) -> Option<usize> {
        let at = (!self.banks.is_empty()).then(|| rng.u32(..self.banks.len() as u32))?;
        let bank = self.banks.swap_remove(at as usize);
        self.holds[bank] = false;
        Some(bank)
    }
}

impl Sketch<'_> {
    /// Gives each step to any updatable bank, with equal chances. Returns whether the rates converged
    /// or, when it was cut off, were about to, and what was unpaid in the end or late on average.
    pub(crate) fn at_random(
        &mut self,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<(bool, f64), Stopped> {
        self.begin();
        let (books, holds) = (self.books, vec![false; self.accounts.len()]);
        self.urn.insert(Urn { banks: Vec::new(), holds }).add(&books.at_risk);
        let half = RANDOM_STEPS.max(RANDOM_STEPS_EACH * books.at_risk.len()) / 2;
        // The largest move in each quarter of the run.
        let (mut moves, mut unpaid) = ([0.0_f64; 4], Vec::new());
        while self.ordering.len() < 2 * half || books.always_ends() {
            let Some(bank) = self.urn.as_mut().and_then(|urn| urn.draw(rng)) else {
                return Ok((self.end(true), self.unpaid()));
            };
            let (steps, moved) = (self.ordering.len(), self.turn(bank, budget)?);
            if let Some(largest) = moves.get_mut(2 * steps / half) {
                *largest = largest.max(moved);
            }
            if moved > 0.0 && self.ordering.len() == half {
                self.start_counting();
            } else if moved > 0.0 && steps > half && rng.u32(..half as u32) < UNPAID_LOOKS {
                unpaid.push(self.unpaid());
            }
        }
        let converges = self.end(self.settled <= half && moves[3] < 0.99 * moves[2]);
        if converges {
            unpaid.clear();
        }
        unpaid.push(self.unpaid());
        Ok((converges, unpaid.iter().sum::<f64>() / unpaid.len() as f64))
    }

    fn unpaid(&self) -> f64 {
        let unpaid = |(bank, it): (usize, &Account)| {
            let uncovered = if it.rate == 0.0 { -self.payable(bank) } else { 0.0 };
            it.liabilities * (1.0 - it.rate) + uncovered.max(0.0)
        };
        let banks = self.accounts.iter().enumerate().map(unpaid);
        banks.zip(&self.books.scales).map(|(unpaid, scale)| unpaid * scale.high).sum()
    }

    /// After these steps, gives the banks their turns until the rates are back where they were.
    /// Returns whether they converged.
    pub(crate) fn by_turns(
        &mut self,
        steps: &[usize],
        turns: &[usize],
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        self.begin();
        for &bank in steps {
            self.turn(bank, budget)?;
        }
        let (mut kept, mut round_ends) = (Vec::new(), vec![self.ordering.len()]);
        let (mut largest, mut earlier, mut counted_from) = (0.0_f64, 0.0, 0);
        for round in 0..self.books.tuning.sketch_rounds.next_power_of_two() {
            if round == 0 || round.is_power_of_two() {
                kept = self.accounts.iter().map(|account| account.rate).collect();
                (earlier, largest, counted_from) = (largest, 0.0, self.ordering.len());
                self.start_counting();
            }
            for &bank in turns {
                largest = largest.max(self.turn(bank, budget)?);
            }
            if round_ends.last() == Some(&self.ordering.len()) {
                return Ok(self.end(true));
            }
            round_ends.push(self.ordering.len());
            let is_back =
                |&bank: &usize| (self.accounts[bank].rate - kept[bank]).abs() < SKETCH_FINE;
            if largest > SKETCH_COARSE && self.books.at_risk.iter().all(is_back) {
                earlier = largest;
                break;
            }
        }
        if self.settled <= counted_from && largest < 0.99 * earlier {
            return Ok(self.end(true));
        }
        // The loop begins with the first round in which only its own banks default and recover.
        let others = self.accounts.iter().map(|it| it.changed_at).filter(|&at| at <= counted_from);
        let last = others.max().unwrap_or(0);
        self.settled = round_ends[round_ends.partition_point(|&end| end < last)];
        Ok(self.end(false))
    }

    /// Lets the bank announce if it is updatable. Returns how far its rate moved.
    fn turn(&mut self, bank: usize, budget: &Budget) -> Result<f64, Stopped> {
        let old = self.accounts[bank].rate;
        self.work += 10;
        if self.is_due(Move { bank: bank as u32, is_later: old < 1.0 }, SKETCH_FINE) {
            self.take(bank, budget)?;
        }
        Ok((self.accounts[bank].rate - old).abs())
    }

    /// From here on, the banks in default count.
    fn start_counting(&mut self) {
        self.accounts.iter_mut().for_each(|account| account.was_down = account.rate < 1.0);
    }

    pub(super) fn end(&mut self, converges: bool) -> bool {
        self.urn = None;
        if converges {
            self.start_counting();
        }
        converges
    }
}
