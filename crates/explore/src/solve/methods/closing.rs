//! Closes in on the fewest and the most defaults from both sides, and visits no states.
//!
//! In a round, climbers look for a better witness, and branching on fates raises the bound towards
//! it. Where a bound is stuck, its leaf tells a climber what to look for. Every task reads what was
//! known when the round began, and their finds are merged in a fixed order, so threads change no
//! result. `outcome-bounds.md` and `witnesses.md` in `docs/internals` have the arguments.

use seqclear_model::Condition;

use super::{Ended, Method, Turn, after_the_searches};
use crate::answer::Goal;
use crate::bounds::fates::{Branching, Clauses, Hint, Node, Subject};
use crate::bounds::may_hold_before_the_end;
use crate::runs::{Aim, Annealer, Climber, Known, Proven, Style};
use crate::solve::Evidence;
use crate::solve::evidence::Witnesses;
use crate::solve::job::{Inputs, Job};
use crate::solve::wants::{Fact, Want, Work};
use crate::support::Stopped;

/// Rounds double up to this work, so that results reach the user soon.
pub(super) const LONGEST_ROUND: Work = 200_000_000;
/// The climbers for each goal.
const CLIMBERS: u64 = 4;
/// A climber spends the work of evaluating every bank this often on a hint.
const HINT_WORK: u64 = 2000;
/// The work that a round of clause learning is given for each conflict.
const CONFLICT_WORK: Work = 10_000;
/// Clause learning does the job of combining the parts, and is so much faster at it that only one
/// part in this of its work counts.
const LEARNING_ADVANTAGE: u64 = 16;

pub(super) struct Closing<'a> {
    subject: Subject,
    /// One for each goal that has been asked for.
    sides: Vec<Side<'a>>,
    work: Work,
}

fn goals(fact: Fact) -> impl Iterator<Item = Goal> {
    let is_wanted = move |&goal: &Goal| !matches!(fact, Fact::Extreme(other) if other != goal);
    Goal::BOTH.into_iter().filter(is_wanted)
}

/// The outcomes whose bounds and witnesses say the most about a condition.
fn subject_of(condition: &Condition) -> Subject {
    if may_hold_before_the_end(condition) { Subject::AtRest } else { Subject::Endstates }
}

impl Closing<'_> {
    pub(super) fn new(subject: Subject) -> Self {
        Self { subject, sides: Vec::new(), work: 0 }
    }
}

impl<'a> Method<'a> for Closing<'a> {
    fn name(&self) -> &'static str {
        "bounds and witnesses"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let start = match (self.subject, want.fact) {
            (Subject::Endstates, Fact::Extreme(_)) => 4,
            (Subject::Endstates, Fact::Outlook) => job.small_search() + 3,
            (Subject::AtRest, Fact::Outcomes | Fact::AtRest) => 0,
            (subject, Fact::Holds(at)) if subject != subject_of(job.conditions[at]) => return None,
            (Subject::AtRest, Fact::Holds(_)) => after_the_searches(job)?,
            // They often show at once that nothing ends.
            (Subject::Endstates, Fact::Holds(_)) => {
                after_the_searches(job)?.min(job.small_search() + 3)
            }
            _ => return None,
        };
        let findings = evidence.findings(self.subject);
        if findings.is_complete() {
            return None;
        }
        let work = |goal| match self.sides.iter().find(|side| side.goal == goal) {
            None => Some(0),
            Some(side) if side.is_spent(&findings.witnesses.known) => None,
            Some(side) if side.is_learning() && evidence.factored.is_some() && want.is_needed() => {
                Some((self.work + side.work()) / LEARNING_ADVANTAGE)
            }
            Some(side) => Some(self.work + side.work()),
        };
        Some(start + goals(want.fact).filter_map(work).min()?)
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        job.check_the_count()?;
        let (inputs, findings) = (job.inputs(self.subject), evidence.findings_mut(self.subject));
        findings.begin(inputs.rules);
        let is_wanted = |goal| turn.wants.iter().any(|want| goals(want.fact).any(|it| it == goal));
        let begun = self.sides.len();
        for goal in Goal::BOTH.into_iter().filter(|&goal| is_wanted(goal)) {
            if self.sides.iter().all(|side| side.goal != goal) {
                self.sides.push(Side::new(inputs, goal, findings.root.clone(), job.is_stopped));
            }
        }
        // Only now is it known what a round costs.
        if self.sides.len() > begun {
            return Ok(());
        }
        job.budget.monitor.note("bounds and witnesses");
        let sides = Vec::from_iter(self.sides.iter_mut().filter(|side| is_wanted(side.goal)));
        self.work += sides.iter().map(|side| side.work()).max().unwrap_or(0);
        let ended = Side::round(sides, inputs, &mut findings.witnesses);
        for side in &self.sides {
            let cost = findings.witnesses.known.cost(side.goal);
            findings.proof.raise(side.goal, side.bound().min(cost));
        }
        ended
    }
}

/// The search for one extreme.
struct Side<'a> {
    goal: Goal,
    branching: Branching,
    /// Where rates are 0 or 1 these go first, as they are far faster than branching and climbing.
    clauses: Option<(Clauses<'a>, Annealer<'a>)>,
    climbers: Vec<Climber<'a>>,
    /// The best cost, and how many orderings had been tried when it was found.
    record: (usize, u64),
    work: u64,
    /// In orderings without a better witness.
    patience: u64,
}

impl<'a> Side<'a> {
    /// `root` is None if it is proven to be empty. `stop` says whether the budget has run out.
    fn new(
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
            work: inputs.first_round(),
            patience: inputs.budget.tuning.climbing_patience,
        }
    }

    /// No outcome costs less, other than a witness. `usize::MAX` if there is none.
    fn bound(&self) -> usize {
        self.branching.bound().max(self.clauses.as_ref().map_or(0, |(clauses, _)| clauses.bound()))
    }

    /// Whether clause learning is still at work.
    fn is_learning(&self) -> bool {
        self.clauses.as_ref().is_some_and(|(clauses, _)| !clauses.is_done())
    }

    /// Whether the best witness is proven to be the best, or there is none to find.
    fn is_closed(&self, known: &Known) -> bool {
        self.bound() >= known.cost(self.goal)
    }

    /// Whether more rounds are unlikely to achieve anything.
    fn is_spent(&self, known: &Known) -> bool {
        let is_stuck = self.branching.is_done() && !self.is_learning();
        self.is_closed(known) || is_stuck && self.is_stale(self.patience)
    }

    fn orderings(&self) -> u64 {
        self.climbers.iter().map(|climber| climber.orderings).sum()
    }

    /// Whether the best witness has stood for as many orderings as it took, and this many more.
    fn is_stale(&self, patience: u64) -> bool {
        self.orderings() > 2 * self.record.1 + patience
    }

    /// The work of the next round, which is also about that of all rounds so far, up to a limit.
    fn work(&self) -> u64 {
        self.work.clamp(1, LONGEST_ROUND)
    }

    /// Runs a round for each extreme that is still open.
    fn round(
        mut sides: Vec<&mut Self>,
        inputs: Inputs<'a>,
        witnesses: &mut Witnesses,
    ) -> Result<(), Stopped> {
        let known = &witnesses.known;
        let open =
            sides.iter_mut().map(|side| &mut **side).filter(|it| !it.is_spent(known)).collect();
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
        let is_slowed =
            self.is_learning() || self.is_stale(self.patience / 10) && !self.branching.is_done();
        let climb = work.div_ceil(if is_slowed { 2 * CLIMBERS } else { CLIMBERS });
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
