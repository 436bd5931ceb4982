//! Local search for good orderings.
//!
//! An ordering is given by a ranking of moves, in which each bank has two: its default, and its
//! later announcements. A climber shifts one to three moves, keeps the change unless the outcome is
//! worse, and starts afresh when it is stuck.

use rustc_hash::FxHashMap;
use seqclear_model::Rng;

use super::finds::{Candidate, Finds};
use super::known::{Known, fingerprint};
use super::sketch::{Move, Sketch};
use super::witness::Proven;
use crate::answer::Goal;
use crate::bounds::fates::{Books, Hint};
use crate::support::{Budget, Stopped};

/// How many shifts lead away from the best ranking for a fresh start.
const KICKS: usize = 4;
/// A default set whose proof has failed this often is taken for no outcome.
const FAILED_PROOFS: u8 = 2;

#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    /// With a hint for some of the fresh starts.
    Extreme(Goal, Option<&'a Hint>),
    Fates(&'a Hint),
    /// Any outcome, from a fresh ranking each time.
    Any,
}

impl<'a> Aim<'a> {
    pub(crate) fn hint(self) -> Option<&'a Hint> {
        match self {
            Self::Extreme(_, hint) => hint,
            Self::Fates(hint) => Some(hint),
            Self::Any => None,
        }
    }
}

/// How a ranking makes an ordering.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// The first move that is possible is always taken.
    Priorities,
    /// The banks take turns for ever, in the order of their defaults' moves.
    OneTurn,
    /// The same with a turn for each move.
    TwoTurns,
}

pub(crate) struct Climber<'a> {
    books: &'a Books,
    style: Style,
    sketch: Sketch<'a>,
    rng: Rng,
    ranking: Vec<Move>,
    /// What the ranking's outcome costs, if it has been followed, with a tie-breaker.
    cost: Option<(usize, f64)>,
    /// The orderings since the last progress.
    stale: usize,
    /// The least cost at which it was stuck, and the latest such ranking.
    best: (usize, Vec<Move>),
    failures: FxHashMap<(u64, bool), u8>,
    /// The orderings tried so far.
    pub(crate) orderings: u64,
}

impl<'a> Climber<'a> {
    pub(crate) fn new(books: &'a Books, style: Style, seed: u64) -> Self {
        let mut moves = Sketch::moves(books);
        moves.retain(|it| !it.is_later || style != Style::OneTurn);
        let mut climber = Self {
            books,
            style,
            sketch: Sketch::new(books),
            rng: Rng::with_seed(seed),
            ranking: moves.clone(),
            cost: None,
            stale: 0,
            best: (usize::MAX, moves),
            failures: FxHashMap::default(),
            orderings: 0,
        };
        climber.restart(None);
        climber
    }

    /// The work done so far.
    pub(crate) fn work(&self) -> u64 {
        self.sketch.work
    }

    fn below(&mut self, end: usize) -> usize {
        self.rng.u32(..end as u32) as usize
    }

    /// Takes a random ranking, or one that tends to the hint.
    pub(crate) fn restart(&mut self, hint: Option<&Hint>) {
        // The later announcements go before the defaults, among them, or after them.
        let (later_moves, rng) = (self.below(3), &mut self.rng);
        self.ranking.sort_by_cached_key(|it| {
            let bank = it.bank as usize;
            let group = match hint {
                _ if it.is_later => later_moves,
                Some(hint) if !hint.defaults[bank] => 3,
                _ => 1,
            };
            (group, hint.map_or(0, |hint| hint.ranks[bank]), rng.u32(..))
        });
        (self.cost, self.stale) = (None, 0);
    }

    /// Leaves a ranking that is stuck, for one near the best so far, a hinted one, or any.
    fn move_on(&mut self, hint: Option<&Hint>) {
        if let Some((cost, _)) = self.cost.filter(|&(cost, _)| cost <= self.best.0) {
            self.best = (cost, self.ranking.clone());
        }
        match self.below(4) {
            0 => self.restart(hint),
            1 => self.restart(None),
            _ => {
                self.ranking.clone_from(&self.best.1);
                (0..KICKS).for_each(|_| self.shift_some());
                (self.cost, self.stale) = (None, 0);
            }
        }
    }

    fn shift_some(&mut self) {
        let moves = self.ranking.len();
        for _ in 0..if moves > 1 { 1 + self.below(3) } else { 0 } {
            // Of a few moves, that of the bank with most contracts is likeliest to matter.
            let drawn = Vec::from_iter((0..1 + self.below(4)).map(|_| self.below(moves)));
            let size = |&at: &usize| self.books.sheets[self.ranking[at].bank as usize].work();
            let from = drawn.into_iter().max_by_key(size).expect("one was drawn");
            let to = match self.below(4) {
                0 => 0,
                1 => moves - 1,
                _ => self.below(moves),
            };
            let shifted = self.ranking.remove(from);
            self.ranking.insert(to, shifted);
        }
    }

    fn cost_of(&self, aim: Aim, defaults: &[usize]) -> (usize, f64) {
        match aim {
            Aim::Extreme(Goal::Fewest, _) => (defaults.len(), -self.sketch.recovery()),
            Aim::Extreme(Goal::Most, _) => {
                (self.books.sheets.len() - defaults.len(), self.sketch.recovery())
            }
            Aim::Fates(hint) => {
                let hinted = self.books.at_risk.iter().filter(|&&bank| hint.defaults[bank]).count();
                let hits = defaults.iter().filter(|&&bank| hint.defaults[bank]).count();
                (hinted + defaults.len() - 2 * hits, 0.0)
            }
            Aim::Any => (0, 0.0),
        }
    }

    /// Climbs for about this much work, and adds the witnesses that show something new to `found`.
    /// `known` has those that come to rest. Others count only if there is a second, which has all.
    pub(crate) fn climb(
        &mut self,
        aim: Aim,
        work: u64,
        known: &[&Known],
        found: &mut Vec<Proven>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let until = self.work() + work;
        let mut finds = Vec::from_iter(known.iter().map(|&known| Finds::new(known.clone())));
        while self.work() < until {
            budget.count_states(1)?;
            let previous = self.ranking.clone();
            if self.cost.is_some() {
                self.shift_some();
            }
            let cost = self.follow(aim, &mut finds, budget)?;
            let old = self.cost.unwrap_or((usize::MAX, 0.0));
            self.stale = if cost.0 < old.0 { 0 } else { self.stale + 1 };
            // Mostly the tie-breaker leads across a plateau, but it must not be a trap.
            if cost.0 < old.0 || cost.0 == old.0 && (cost.1 <= old.1 || self.below(4) == 0) {
                self.cost = Some(cost);
            } else {
                self.ranking = previous;
            }
            match aim {
                Aim::Any => self.restart(None),
                Aim::Fates(_) if cost.0 == 0 => break,
                Aim::Extreme(_, hint)
                    if self.stale > budget.tuning.stale_orderings + 2 * self.ranking.len() =>
                {
                    self.move_on(hint);
                }
                _ => {}
            }
        }
        for candidate in finds.into_iter().flat_map(Finds::candidates) {
            let proven = candidate.prove(self.books, &mut self.sketch.work, budget)?;
            let proven = proven.filter(|it| known.iter().any(|known| known.takes(it)));
            if !proven.as_ref().is_some_and(|it| candidate.is_shown_by(it)) {
                let failures = self.failures.entry(candidate.key()).or_default();
                (*failures, self.cost) = (failures.saturating_add(1), None);
            }
            found.extend(proven);
        }
        Ok(())
    }

    /// What the ranking's outcome costs. It becomes a candidate if it shows something new.
    fn follow(
        &mut self,
        aim: Aim,
        finds: &mut [Finds],
        budget: &Budget,
    ) -> Result<(usize, f64), Stopped> {
        let mut turns = Vec::new();
        let converges = if self.style == Style::Priorities {
            self.sketch.by_priority(&self.ranking, budget)?
        } else {
            turns.extend(self.ranking.iter().map(|it| it.bank as usize));
            self.sketch.by_turns(&[], &turns, budget)?
        };
        self.orderings += 1;
        let defaults = self.sketch.defaults();
        let failures = self.failures.get(&(fingerprint(&defaults), converges));
        let finds = finds.get_mut(usize::from(!converges));
        let Some(finds) = finds.filter(|_| failures.is_none_or(|&n| n < FAILED_PROOFS)) else {
            return Ok((usize::MAX, 0.0));
        };
        finds.offer(&defaults, || Candidate::new(&self.sketch, turns, converges));
        Ok(self.cost_of(aim, &defaults))
    }
}
