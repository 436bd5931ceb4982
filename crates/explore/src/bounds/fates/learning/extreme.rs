//! A bound on the fewest defaults, or on the fewest survivors: the *cost*.
//!
//! Cores raise the bound until a model meets it. If the check rules that out, they go on. If it leads
//! to a leaf, that may be an outcome, and so the bound can rise no further.

use std::cmp::Reverse;

use super::{Learner, Sought};
use crate::algebra::{Cores, Lit, Solved};
use crate::answer::Goal;
use crate::bounds::fates::node::{Claim, Freezing, Hint};
use crate::bounds::fates::propagate::{Cutoff, Propagator};

/// How many leaves of the least cost are looked for, as hints for witnesses. Under the monotone model
/// the same fates come in many orders, of which few can be followed.
const HINT_LEAVES: usize = 32;
const ORDERED_LEAVES: usize = 256;
/// The search for leaders may evaluate every bank this often, and ends after this many banks in a
/// row that lead none.
const LEADER_WORK: u64 = 1000;
const FRUITLESS_LEADERS: usize = 8;

pub(crate) struct Extreme<'a> {
    learner: Learner<'a>,
    goal: Goal,
    cores: Cores,
    /// Whether the solver has nothing left below the limit.
    is_refuted: bool,
    /// The leaves so far, and the bound at which they were found, which it can never pass.
    leaves: Vec<Hint>,
    stuck: usize,
    /// That of a witness.
    cutoff: usize,
}

impl<'a> Extreme<'a> {
    pub(crate) fn new(mut learner: Learner<'a>, goal: Goal) -> Self {
        let cores = Cores::new(learner.root.cost(goal), charges(&mut learner, goal));
        let (leaves, stuck, cutoff) = (Vec::new(), usize::MAX, usize::MAX);
        Self { learner, goal, cores, is_refuted: false, leaves, stuck, cutoff }
    }

    pub(crate) fn work(&self) -> u64 {
        self.learner.work()
    }

    /// No outcome costs less, unless it costs at least the cutoff. `usize::MAX` if there is none.
    pub(crate) fn bound(&self) -> usize {
        let open = if self.is_refuted { usize::MAX } else { self.cores.bound };
        open.min(self.stuck).min(self.cutoff)
    }

    /// One of the leaves so far, if there are any.
    pub(crate) fn leaf(&self, number: usize) -> Option<&Hint> {
        self.leaves.get(number % self.leaves.len().max(1))
    }

    /// From now on, only outcomes that cost less than this are of interest.
    pub(crate) fn cut_at(&mut self, cost: usize) {
        self.cutoff = self.cutoff.min(cost);
    }

    /// From this cost on, a leaf can neither lower the bound nor be a useful hint. It never rises.
    fn limit(&self) -> usize {
        let is_ordered = self.learner.rules.freezing == Freezing::Monotone;
        let most = if is_ordered { ORDERED_LEAVES } else { HINT_LEAVES };
        self.cutoff.min(self.stuck.saturating_add(usize::from(self.leaves.len() < most)))
    }

    /// Whether more work cannot give a better bound.
    pub(crate) fn is_stuck(&self) -> bool {
        self.bound() == self.stuck.min(self.cutoff)
    }

    /// Whether more work can give neither a better bound nor a new hint.
    pub(crate) fn is_done(&self) -> bool {
        self.is_refuted || self.cores.bound >= self.limit()
    }

    /// Works until it is done, has checked a model, or its work has reached `until`.
    pub(crate) fn advance(&mut self, until: u64) -> Sought {
        let (limit, learner) = (self.limit(), &mut self.learner);
        match self.cores.solve(&mut learner.sat, until.saturating_sub(learner.checking), limit) {
            Solved::Refuted => {
                self.is_refuted = true;
                return Sought::Refuted;
            }
            Solved::Paused => return Sought::Paused,
            Solved::Model => {}
        }
        let cutoff = Cutoff { goal: self.goal, cost: self.cores.bound + 1 };
        let is_met = self.cores.is_met(&mut learner.sat);
        let sought = learner.check(&[], Some((cutoff, is_met)));
        if let Sought::Leaf(leaf) = &sought {
            self.stuck = self.cores.bound;
            self.leaves.push(leaf.clone());
        }
        sought
    }
}

/// Literals whose weights add up to the cost beyond the root's.
///
/// Say a dealer's default makes ten clients default. Then it weighs 11, and each client weighs 1 only
/// where it defaults without the dealer. One core then counts them all.
fn charges(learner: &mut Learner, goal: Goal) -> Vec<(Lit, usize)> {
    let (sheets, mut open) = (&learner.rules.books.sheets, learner.rules.books.at_risk.clone());
    open.retain(|&bank| learner.root.banks[bank].defaults.is_none());
    open.sort_by_key(|&bank| Reverse(sheets[bank].readers.len()));
    let leaders = leaders(learner, goal, &open);
    let Learner { sat, formula, .. } = learner;
    let costly = |bank| formula.literal(Claim::Fate { bank, defaults: goal == Goal::Fewest });
    let mut weights = vec![1; leaders.len()];
    leaders.iter().flatten().for_each(|&leader| weights[leader] += 1);
    // Banks that read the same one are counted side by side, which makes for shorter proofs.
    open.sort_by_key(|&bank| (sheets[bank].bought.iter().map(|it| it.reference).min(), bank));
    let charge = |bank: usize| match leaders[bank] {
        Some(leader) => {
            sat.clause([!costly(leader), costly(bank)]);
            (sat.both(costly(bank), !costly(leader)), 1)
        }
        None => (costly(bank), weights[bank]),
    };
    open.into_iter().map(charge).collect()
}

/// For some banks, a far more widely read one whose costly fate forces theirs. No leader has one.
/// `open` has the banks whose fates the root leaves open, the most widely read first.
fn leaders(learner: &mut Learner, goal: Goal, open: &[usize]) -> Vec<Option<usize>> {
    let Learner { rules, root, sat, formula, checking, .. } = learner;
    let (sheets, defaults) = (&rules.books.sheets, goal == Goal::Fewest);
    let mut propagator = Propagator::new(rules, Cutoff::NONE);
    let most_work = LEADER_WORK * rules.books.work();
    let (mut leaders, mut fruitless) = (vec![None; sheets.len()], 0);
    for &bank in open {
        let (readers, claim) = (&sheets[bank].readers, Claim::Fate { bank, defaults });
        let may_follow = |reader: usize| {
            root.banks[reader].defaults.is_none()
                && 2 * sheets[reader].readers.len() <= readers.len()
        };
        if propagator.work > most_work || fruitless == FRUITLESS_LEADERS {
            break;
        } else if leaders[bank].is_some() || !readers.iter().any(|&reader| may_follow(reader)) {
            continue;
        }
        let Ok(node) = propagator.assume(root, &[claim]) else {
            sat.clause([!formula.literal(claim)]);
            continue;
        };
        fruitless += 1;
        for &reader in readers.iter().filter(|&&reader| may_follow(reader)) {
            if node.banks[reader].defaults == Some(defaults) {
                leaders[reader].get_or_insert(bank);
                fruitless = 0;
            }
        }
    }
    *checking += propagator.work;
    leaders
}
