//! Closes in on the fewest and the most defaults from both sides, and visits no states.
//!
//! In a round, climbers look for a better witness, and clause learning raises the bound towards
//! it. Each leaf that it cannot rule out tells a climber what to look for. Every task reads what was
//! known when the round began, and their finds are merged in a fixed order, so threads change no
//! result. `outcome-bounds.md` and `witnesses.md` in `docs/internals` have the arguments.

use seqclear_model::Condition;

use super::{Ended, Method, Turn, after_the_searches};
use crate::answer::Goal;
use crate::bounds::fates::{Extreme, Node, Sought, Subject};
use crate::bounds::may_hold_before_the_end;
use crate::runs::{Aim, Annealer, Climber, Known, Proven, Sketch, Style};
use crate::solve::Evidence;
use crate::solve::evidence::Findings;
use crate::solve::job::{Inputs, Job};
use crate::solve::wants::{Fact, Want, Work};
use crate::support::Stopped;

/// Rounds double up to this work, so that results reach the user soon.
pub(super) const LONGEST_ROUND: Work = 200_000_000;
/// The climbers for each goal.
const CLIMBERS: u64 = 4;
/// A climber spends the work of evaluating every bank this often on a leaf, and on any other model.
const LEAF_WORK: u64 = 2000;
const MODEL_WORK: u64 = 200;
/// Clause learning gets this many times the climbers' work, and so many first rounds as a head start.
const LEARNING_SHARE: u64 = 3;
const FIRST_LEARNING: u64 = 16;
/// On rates of 0 and 1 it does the job of combining the parts, and is so much faster at it that only
/// one part in this of its work counts.
const LEARNING_ADVANTAGE: u64 = 8;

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
            Some(side) if side.is_spent(findings) => None,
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
                self.sides.push(Side::new(inputs, goal));
            }
        }
        // Only now is it known what a round costs.
        if self.sides.len() > begun {
            return Ok(());
        }
        job.budget.monitor.note("bounds and witnesses");
        let sides = Vec::from_iter(self.sides.iter_mut().filter(|side| is_wanted(side.goal)));
        self.work += sides.iter().map(|side| side.work()).max().unwrap_or(0);
        Side::round(sides, inputs, findings)
    }
}

/// The search for one extreme.
struct Side<'a> {
    goal: Goal,
    /// None until the first round.
    bound: Option<Extreme<'a>>,
    /// Where rates are 0 or 1 it goes first, as it is far faster than climbing.
    annealer: Option<Annealer<'a>>,
    climbers: Vec<Climber<'a>>,
    /// The best cost, and how many orderings had been tried when it was found.
    record: (usize, u64),
    work: u64,
    /// What the work of the bound may have come to. One check can pass that by far.
    allowed: u64,
    /// In orderings without a better witness.
    patience: u64,
}

impl<'a> Side<'a> {
    fn new(inputs: Inputs<'a>, goal: Goal) -> Self {
        let books = inputs.rules.books;
        Self {
            goal,
            bound: None,
            annealer: books.is_boolean().then(|| Annealer::new(books, goal, inputs.seed)),
            climbers: Vec::new(),
            record: (usize::MAX, 0),
            work: inputs.first_round(),
            allowed: FIRST_LEARNING * inputs.first_round(),
            patience: inputs.budget.tuning.climbing_patience,
        }
    }

    /// Whether more work can give neither a better bound nor a new hint.
    fn is_stuck(&self) -> bool {
        self.bound.as_ref().is_some_and(Extreme::is_done)
    }

    /// Whether clause learning is at work on rates of 0 and 1.
    fn is_learning(&self) -> bool {
        self.annealer.is_some() && !self.is_stuck()
    }

    /// Whether more rounds are unlikely to achieve anything.
    fn is_spent(&self, findings: &Findings) -> bool {
        findings.is_met(self.goal) || self.is_stuck() && self.is_stale(self.patience)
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
        findings: &mut Findings,
    ) -> Result<(), Stopped> {
        let open = sides.iter_mut().map(|side| &mut **side).filter(|it| !it.is_spent(findings));
        let results = inputs.threads.map(open.collect(), |side: &mut Self| {
            let mut found = Vec::new();
            (side.advance(inputs, findings, &mut found), found)
        });
        let (ends, found): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        found.into_iter().flatten().for_each(|proven| findings.witnesses.add(proven));
        for side in sides {
            let cost = findings.witnesses.known.cost(side.goal);
            if let Some(bound) = &mut side.bound {
                bound.cut_at(cost);
                findings.proof.raise(side.goal, bound.bound());
            }
            if cost < side.record.0 {
                side.record = (cost, side.orderings());
            }
        }
        ends.into_iter().collect()
    }

    fn advance(
        &mut self,
        inputs: Inputs<'a>,
        findings: &Findings,
        found: &mut Vec<Proven>,
    ) -> Result<(), Stopped> {
        inputs.budget.overdue()?;
        let (goal, work, known) = (self.goal, self.work(), &mut findings.witnesses.known.clone());
        self.work = self.work.saturating_mul(2);
        let mut learning = LEARNING_SHARE * work;
        if self.is_learning()
            && let Some(annealer) = &mut self.annealer
        {
            if let Some(hint) = annealer.run(4 * work, known.cost(goal)) {
                follow(Aim::Fates(&hint), inputs, work, LEAF_WORK, known, found)?;
            }
            // Pausing loses some of what was learnt, so these rounds keep growing.
            learning = self.work.saturating_mul(2);
        }
        self.allowed = self.allowed.saturating_add(learning);
        if let Some(root) = &findings.root {
            self.learn(inputs, root, known, found)?;
        }
        // In a large market one ordering of a climber takes far longer than the first rounds.
        let is_early = work < Sketch::choosing_work(inputs.rules.books) && !self.is_stuck();
        match is_early || self.bound.as_ref().is_some_and(|it| it.bound() >= known.cost(goal)) {
            true => Ok(()),
            false => self.climb(inputs, work, known, found),
        }
    }

    fn climb(
        &mut self,
        inputs: Inputs<'a>,
        work: u64,
        known: &mut Known,
        found: &mut Vec<Proven>,
    ) -> Result<(), Stopped> {
        let goal = self.goal;
        if self.climbers.is_empty() {
            let seed =
                |at| inputs.seed.wrapping_mul(2 * CLIMBERS).wrapping_add(2 * at + goal as u64);
            self.climbers.extend(
                (0..CLIMBERS)
                    .map(|at| Climber::new(inputs.rules.books, Style::Priorities, seed(at))),
            );
        }
        let is_slowed = self.is_learning() || self.is_stale(self.patience / 10) && !self.is_stuck();
        let work = work.div_ceil(if is_slowed { 2 * CLIMBERS } else { CLIMBERS });
        let results = inputs.threads.map(self.climbers.iter_mut().collect(), |climber| {
            let hint = self.bound.as_ref().and_then(|it| it.leaf(climber.orderings as usize));
            let aim = Aim::Extreme(goal, hint);
            let mut found = Vec::new();
            (climber.climb(aim, work, &[known], &mut found, inputs.budget), found)
        });
        let (ends, climbed): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        found.extend(climbed.into_iter().flatten());
        found.iter().for_each(|proven| known.see(proven));
        ends.into_iter().collect()
    }

    /// Raises the bound as far as its work allows, and looks for a witness near each model.
    fn learn(
        &mut self,
        inputs: Inputs<'a>,
        root: &Node,
        known: &mut Known,
        found: &mut Vec<Proven>,
    ) -> Result<(), Stopped> {
        let goal = self.goal;
        let bound = self.bound.get_or_insert_with(|| Extreme::new(inputs.learner(root), goal));
        bound.cut_at(known.cost(goal));
        while !bound.is_done() && bound.work() < self.allowed {
            inputs.budget.count_states(1)?;
            let sought = bound.advance(self.allowed);
            let (aim, effort) = match &sought {
                Sought::Leaf(leaf) => (Aim::Fates(leaf), LEAF_WORK),
                Sought::Near(model) => (Aim::Extreme(goal, Some(model)), MODEL_WORK),
                Sought::Refuted | Sought::Paused => continue,
            };
            let spent = follow(aim, inputs, bound.work(), effort, known, found)?;
            self.allowed = self.allowed.saturating_sub(spent);
            bound.cut_at(known.cost(goal));
        }
        Ok(())
    }
}

/// Climbs from the aim's hint, with the work of evaluating every bank this often. Returns the work done.
pub(super) fn follow(
    aim: Aim,
    inputs: Inputs,
    salt: u64,
    effort: u64,
    known: &mut Known,
    found: &mut Vec<Proven>,
) -> Result<u64, Stopped> {
    let (books, before) = (inputs.rules.books, found.len());
    let mut climber = Climber::new(books, Style::Priorities, inputs.seed ^ salt);
    climber.restart(aim.hint());
    climber.climb(aim, effort * books.work(), &[known], found, inputs.budget)?;
    found[before..].iter().for_each(|proven| known.see(proven));
    Ok(climber.work())
}
