//! Closes in on the fewest and the most defaults from both sides, in rounds of fixed work.
//!
//! In a round, climbers look for a better witness, and branching raises the bound towards it. Where
//! a bound is stuck, its leaf tells a climber what to look for. Every task reads what was known when
//! the round began, and their finds are merged in a fixed order, so threads change no result.

use super::witnesses::Witnesses;
use crate::answer::Goal;
use crate::bounds::fates::{Branching, Clauses, Hint, Node, Rules};
use crate::runs::{Aim, Annealer, Climber, Known, Proven, Style};
use crate::support::{Budget, Stopped, Threads};
use crate::tuning::{
    CLIMBERS, CLIMBING_PATIENCE, CONFLICT_WORK, FIRST_ROUND, HINT_WORK, LONGEST_ROUND, SLOWDOWN,
};

/// What every task needs.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub(crate) rules: &'a Rules<'a>,
    pub(crate) seed: u64,
    pub(crate) threads: &'a Threads,
    pub(crate) budget: &'a Budget,
}

/// The search for one extreme.
pub(crate) struct Closing<'a> {
    pub(crate) goal: Goal,
    branching: Branching,
    /// Where rates are 0 or 1 these go first, as they are far faster than branching and climbing.
    clauses: Option<(Clauses<'a>, Annealer<'a>)>,
    climbers: Vec<Climber<'a>>,
    /// The best cost, and how many orderings had been tried when it was found.
    record: (usize, u64),
    work: u64,
}

impl<'a> Closing<'a> {
    /// `root` is None if it is proven to be empty. `stop` says whether the budget has run out.
    pub(crate) fn new(
        inputs: Inputs<'a>,
        goal: Goal,
        root: Option<Node>,
        stop: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        Self {
            goal,
            branching: Branching::new(goal, root),
            clauses: Clauses::new(inputs.rules, goal, stop)
                .map(|clauses| (clauses, Annealer::new(inputs.rules.books, goal, inputs.seed))),
            climbers: Vec::new(),
            record: (usize::MAX, 0),
            work: FIRST_ROUND * inputs.rules.books.work(),
        }
    }

    /// No outcome costs less, other than a witness. `usize::MAX` if there is none.
    pub(crate) fn bound(&self) -> usize {
        self.branching.bound().max(self.clauses.as_ref().map_or(0, |(clauses, _)| clauses.bound()))
    }

    /// Whether clause learning is still at work.
    pub(crate) fn is_learning(&self) -> bool {
        self.clauses.as_ref().is_some_and(|(clauses, _)| !clauses.is_done())
    }

    /// Whether the best witness is proven to be the best, or there is none to find.
    pub(crate) fn is_closed(&self, known: &Known) -> bool {
        self.bound() >= known.cost(self.goal)
    }

    /// Whether more rounds are unlikely to achieve anything.
    pub(crate) fn is_spent(&self, known: &Known) -> bool {
        let is_stuck = self.branching.is_done() && !self.is_learning();
        self.is_closed(known) || is_stuck && self.is_stale(CLIMBING_PATIENCE)
    }

    fn orderings(&self) -> u64 {
        self.climbers.iter().map(|climber| climber.orderings).sum()
    }

    /// Whether the best witness has stood for as many orderings as it took, and this many more.
    fn is_stale(&self, patience: u64) -> bool {
        self.orderings() > 2 * self.record.1 + patience
    }

    /// The work of the next round, which is also about that of all rounds so far, up to a limit.
    pub(crate) fn work(&self) -> u64 {
        self.work.clamp(1, LONGEST_ROUND)
    }

    /// Runs a round for each extreme that is still open.
    pub(crate) fn round(
        sides: &mut [Self],
        inputs: Inputs<'a>,
        witnesses: &mut Witnesses,
    ) -> Result<(), Stopped> {
        let known = &witnesses.known;
        let open = sides.iter_mut().filter(|side| !side.is_spent(known)).collect();
        let results = inputs.threads.map(open, |side: &mut Self| {
            let mut found = Vec::new();
            (side.advance(inputs, known.clone(), &mut found), found)
        });
        let (ends, found): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        found.into_iter().flatten().for_each(|proven| witnesses.add(proven));
        for side in sides {
            let cost = witnesses.known.cost(side.goal);
            side.branching.cut_at(cost);
            if cost < side.record.0 {
                side.record = (cost, side.orderings());
            }
        }
        ends.into_iter().collect()
    }

    fn advance(
        &mut self,
        inputs: Inputs<'a>,
        mut known: Known,
        found: &mut Vec<Proven>,
    ) -> Result<(), Stopped> {
        inputs.budget.overdue()?;
        let (goal, work) = (self.goal, self.work());
        self.work = self.work.saturating_mul(2);
        if let Some((clauses, annealer)) = self.clauses.as_mut().filter(|it| !it.0.is_done()) {
            let hint = annealer.run(4 * work, known.cost(goal));
            hint.map_or(Ok(0), |hint| follow(&hint, inputs, work, &mut known, found))?;
            // Pausing loses some of what was learnt, so these rounds keep growing.
            let hint = clauses.advance(1 + self.work / CONFLICT_WORK, known.cost(goal));
            inputs.budget.count_states(1)?;
            hint.map_or(Ok(0), |hint| follow(&hint, inputs, 0, &mut known, found))?;
            if self.is_closed(&known) {
                return Ok(());
            }
        }
        if self.climbers.is_empty() {
            let seed =
                |at| inputs.seed.wrapping_mul(2 * CLIMBERS).wrapping_add(2 * at + goal as u64);
            self.climbers.extend(
                (0..CLIMBERS)
                    .map(|at| Climber::new(inputs.rules.books, Style::Priorities, seed(at))),
            );
        }
        let hint = self.branching.hint();
        let is_slowed = self.is_learning()
            || self.is_stale(CLIMBING_PATIENCE / 10) && !self.branching.is_done();
        let climb = work.div_ceil(if is_slowed { SLOWDOWN * CLIMBERS } else { CLIMBERS });
        let results = inputs.threads.map(self.climbers.iter_mut().collect(), |climber| {
            let (aim, mut found) = (Aim::Extreme(goal, hint.as_ref()), Vec::new());
            (climber.climb(aim, climb, &[&known], &mut found, inputs.budget), found)
        });
        let (ends, climbed): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        found.extend(climbed.into_iter().flatten());
        ends.into_iter().collect::<Result<(), _>>()?;
        found.iter().for_each(|proven| known.see(proven));
        let work = if self.is_learning() { 0 } else { work };
        branch(&mut self.branching, inputs, work, &mut known, found, |known| known.cost(goal))
    }
}

/// Branches for about this much work, and looks for a witness in each leaf. `cutoff` gives the cost
/// from which outcomes are of no interest.
pub(super) fn branch(
    branching: &mut Branching,
    inputs: Inputs,
    work: u64,
    known: &mut Known,
    found: &mut Vec<Proven>,
    cutoff: impl Fn(&Known) -> usize,
) -> Result<(), Stopped> {
    let Inputs { rules, threads, budget, .. } = inputs;
    let until = branching.work + work;
    loop {
        branching.cut_at(cutoff(known));
        if branching.is_done() || branching.work >= until {
            return Ok(());
        }
        branching.advance(rules, until - branching.work, threads, budget)?;
        for leaf in std::mem::take(&mut branching.leaves) {
            let hint = leaf.hint(branching.goal);
            branching.work += follow(&hint, inputs, branching.work, known, found)?;
        }
    }
}

/// Looks for a witness with the hinted fates. Returns the work done.
fn follow(
    hint: &Hint,
    inputs: Inputs,
    salt: u64,
    known: &mut Known,
    found: &mut Vec<Proven>,
) -> Result<u64, Stopped> {
    let (books, before) = (inputs.rules.books, found.len());
    let mut climber = Climber::new(books, Style::Priorities, inputs.seed ^ salt);
    climber.restart(Some(hint));
    climber.climb(Aim::Fates(hint), HINT_WORK * books.work(), &[known], found, inputs.budget)?;
    found[before..].iter().for_each(|proven| known.see(proven));
    Ok(climber.work())
}
