//! Local search for good orderings.
//!
//! An ordering is given by a ranking of moves, in which each bank has two: its default, and its
//! later announcements. The first move that is possible is always taken. A climber shifts one to
//! three moves, keeps the change unless the outcome is worse, and starts afresh when it is stuck.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use seqclear_model::Rng;

use super::sketch::{Move, Sketch};
use super::witness::{Proven, prove};
use crate::answer::{Goal, OutcomeKind, Progress};
use crate::bounds::fates::{Books, Hint};
use crate::support::{Budget, Stopped};
use crate::tuning::{FAILED_PROOFS, KICKS, SIDE_FINDS, STALE_ORDERINGS};

#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    /// With a hint for some of the fresh starts.
    Extreme(Goal, Option<&'a Hint>),
    Fates(&'a Hint),
}

/// What the witnesses so far show, so that only new things are proven.
#[derive(Clone)]
pub(crate) struct Known {
    /// Whether each bank was seen to survive, and to default.
    pub(crate) fates: Vec<[bool; 2]>,
    /// The fewest and the most defaults.
    pub(crate) counts: Option<[usize; 2]>,
    sets: FxHashSet<u64>,
    /// How many default sets are wanted. With none, nor are fates.
    wanted: usize,
    /// Whether a limit counts.
    takes_limits: bool,
}

fn fingerprint(defaults: &[usize]) -> u64 {
    FxBuildHasher.hash_one(defaults)
}

impl Known {
    pub(crate) fn new(banks: usize, wanted: usize, takes_limits: bool) -> Self {
        Self {
            fates: vec![[false; 2]; banks],
            counts: None,
            sets: <_>::default(),
            wanted,
            takes_limits,
        }
    }

    /// Whether this kind of outcome counts.
    pub(crate) fn takes(&self, proven: &Proven) -> bool {
        self.takes_limits || proven.kind == OutcomeKind::Endstate
    }

    pub(crate) fn see(&mut self, proven: &Proven) {
        assert!(self.takes(proven), "a limit must not cut off the search for an endstate");
        self.add(&Vec::from_iter(proven.defaults.iter().map(|bank| bank.index())));
    }

    /// Notes a default set, which is in order.
    fn add(&mut self, defaults: &[usize]) {
        let mut next = defaults.iter().peekable();
        for (bank, fates) in self.fates.iter_mut().enumerate() {
            fates[usize::from(next.next_if_eq(&&bank).is_some())] = true;
        }
        let [fewest, most] = self.counts.unwrap_or([defaults.len(); 2]);
        self.counts = Some([fewest.min(defaults.len()), most.max(defaults.len())]);
        self.sets.insert(fingerprint(defaults));
    }

    /// What the best witness costs: its defaults, or its survivors.
    pub(crate) fn cost(&self, goal: Goal) -> usize {
        self.counts.map_or(usize::MAX, |[fewest, most]| match goal {
            Goal::Fewest => fewest,
            Goal::Most => self.fates.len() - most,
        })
    }

    /// The counts, given bounds on the defaults and on the survivors that a witness may beat.
    pub(crate) fn progress(&self, costs: [usize; 2]) -> Progress {
        let [fewest, survivors] = Goal::BOTH.map(|it| costs[it as usize].min(self.cost(it)));
        Progress {
            proven: fewest..=self.fates.len().saturating_sub(survivors),
            seen: self.counts.map(|[fewest, most]| fewest..=most),
        }
    }

    fn is_beaten(&self, count: usize) -> bool {
        self.counts.is_none_or(|[fewest, most]| count < fewest || count > most)
    }

    /// Whether the sketch shows a new fate, or a default set for which there is room.
    fn lacks(&self, books: &Books, sketch: &Sketch, defaults: &[usize]) -> bool {
        let is_new = |&bank: &usize| !self.fates[bank][usize::from(sketch.is_default(bank))];
        self.wanted > 0
            && !self.sets.contains(&fingerprint(defaults))
            && (self.sets.len() < self.wanted || books.at_risk.iter().any(is_new))
    }
}

/// An ordering that awaits its proof.
struct Candidate {
    steps: Vec<usize>,
    settled: usize,
    defaults: Vec<usize>,
}

pub(crate) struct Climber<'a> {
    books: &'a Books,
    sketch: Sketch<'a>,
    rng: Rng,
    ranking: Vec<Move>,
    /// What the ranking's outcome costs, if it has been followed, with a tie-breaker.
    cost: Option<(usize, f64)>,
    /// The orderings since the last progress.
    stale: usize,
    /// The least cost at which it was stuck, and the latest such ranking.
    best: (usize, Vec<Move>),
    failures: FxHashMap<u64, u8>,
    /// The orderings tried so far.
    pub(crate) orderings: u64,
}

impl<'a> Climber<'a> {
    pub(crate) fn new(books: &'a Books, seed: u64) -> Self {
        let mut climber = Self {
            books,
            sketch: Sketch::new(books),
            rng: Rng::with_seed(seed),
            ranking: Sketch::moves(books),
            cost: None,
            stale: 0,
            best: (usize::MAX, Sketch::moves(books)),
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
                let misses = |&&bank: &&usize| hint.defaults[bank] != self.sketch.is_default(bank);
                (self.books.at_risk.iter().filter(misses).count(), 0.0)
            }
        }
    }

    /// Climbs for about this much work, and adds the witnesses that show something new to `found`.
    pub(crate) fn climb(
        &mut self,
        aim: Aim,
        work: u64,
        known: &Known,
        found: &mut Vec<Proven>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (until, mut known) = (self.work() + work, known.clone());
        // The fewest and the most defaults, and then the other finds.
        let mut candidates: Vec<Option<Candidate>> = vec![None, None];
        while self.work() < until {
            budget.count_states(1)?;
            let previous = self.ranking.clone();
            if self.cost.is_some() {
                self.shift_some();
            }
            let converges = self.sketch.by_priority(&self.ranking, budget)?;
            let cost = self.judge(aim, converges, &mut known, &mut candidates);
            let old = self.cost.unwrap_or((usize::MAX, 0.0));
            self.stale = if cost.0 < old.0 { 0 } else { self.stale + 1 };
            // Mostly the tie-breaker leads across a plateau, but it must not be a trap.
            if cost.0 < old.0 || cost.0 == old.0 && (cost.1 <= old.1 || self.below(4) == 0) {
                self.cost = Some(cost);
            } else {
                self.ranking = previous;
            }
            match aim {
                Aim::Fates(_) if cost.0 == 0 => break,
                Aim::Extreme(_, hint) if self.stale > STALE_ORDERINGS + 2 * self.ranking.len() => {
                    self.move_on(hint);
                }
                _ => {}
            }
        }
        for candidate in candidates.into_iter().flatten() {
            let Candidate { steps, settled, defaults } = candidate;
            let proven = prove(self.books, &steps, settled, &mut self.sketch.work, budget)?;
            let proven = proven.filter(|it| known.takes(it));
            if proven.as_ref().is_none_or(|it| it.defaults.len() != defaults.len()) {
                let failures = self.failures.entry(fingerprint(&defaults)).or_default();
                (*failures, self.cost) = (failures.saturating_add(1), None);
            }
            found.extend(proven);
        }
        Ok(())
    }

    /// What the sketch costs. It becomes a candidate if it shows something new.
    fn judge(
        &mut self,
        aim: Aim,
        converges: bool,
        known: &mut Known,
        candidates: &mut Vec<Option<Candidate>>,
    ) -> (usize, f64) {
        self.orderings += 1;
        let mut defaults = self.books.at_risk.clone();
        defaults.retain(|&bank| self.sketch.is_default(bank));
        if !converges
            || self.failures.get(&fingerprint(&defaults)).is_some_and(|&n| n >= FAILED_PROOFS)
        {
            return (usize::MAX, 0.0);
        }
        let cost = self.cost_of(aim, &defaults);
        let place = if known.is_beaten(defaults.len()) {
            usize::from(defaults.len() > known.cost(Goal::Fewest))
        } else if candidates.len() < 2 + SIDE_FINDS
            && known.lacks(self.books, &self.sketch, &defaults)
        {
            candidates.push(None);
            candidates.len() - 1
        } else {
            return cost;
        };
        // The first ordering is both the best and the worst, and must outlive either.
        if place == 0 && candidates[1].is_none() && known.counts.is_some_and(|[a, b]| a == b) {
            candidates.swap(0, 1);
        }
        known.add(&defaults);
        let (steps, settled) = (self.sketch.ordering.clone(), self.sketch.settled);
        candidates[place] = Some(Candidate { steps, settled, defaults });
        cost
    }
}
