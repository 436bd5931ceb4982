//! Bounds by clause learning over the balance sheets.
//!
//! With default costs a bank pays in full, or at a rate in a narrow interval. So a balance sheet is
//! nearly a limit on a weighted sum of fates, and a SAT solver can search those. Intervals then check
//! each of its models, and where they rule one out, the reason becomes a clause.

mod extreme;
mod formula;
mod order;
mod reasons;

use super::claims::Claims;
use super::node::{Claim, Hint, Node};
use super::propagate::{Cutoff, Propagator};
use super::rules::Rules;
use crate::algebra::{Lit, Sat, Solved};
pub(crate) use extreme::Extreme;
use formula::Formula;
use reasons::Checked;

/// Writing a balance sheet down takes as long as evaluating it this often.
const WRITING_WORK: u64 = 100;
/// The work of reading a claim off a model.
const CLAIM_WORK: u64 = 100;

/// What a search has come to.
pub(crate) enum Sought {
    /// Fates that nothing here rules out. No ordering need lead to them.
    Leaf(Hint),
    /// Those of a model that the check has ruled out. An outcome may still be near.
    Near(Hint),
    Refuted,
    Paused,
}

/// Every outcome of its root satisfies its constraints, unless it is given up for its cost.
pub(crate) struct Learner<'a> {
    rules: &'a Rules<'a>,
    root: Node,
    sat: Sat<'a>,
    formula: Formula,
    claims: Claims,
    /// The work outside the solver.
    checking: u64,
}

impl<'a> Learner<'a> {
    /// `stop` says whether the budget has run out.
    pub(crate) fn new(
        rules: &'a Rules<'a>,
        root: &Node,
        stop: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        let (books, mut sat) = (rules.books, Sat::new(stop));
        let (formula, mut claims) = (Formula::new(rules, root, &mut sat), Claims::new(books, root));
        claims.retain(|claim| match claim {
            Claim::Fate { .. } => true,
            Claim::Before { first, second, .. } => formula.order.get(first, second).is_some(),
        });
        let checking = WRITING_WORK * books.work();
        Self { rules, root: root.clone(), sat, formula, claims, checking }
    }

    pub(crate) fn work(&self) -> u64 {
        self.sat.work() + self.checking
    }

    /// The claims that it can be asked about, without their negations. Those that matter most are first.
    pub(crate) fn claims(&self) -> Vec<Claim> {
        self.claims.in_order()
    }

    /// Looks for a leaf in which the claims hold, for about this much work.
    pub(crate) fn seek(&mut self, claims: &[Claim], work: u64) -> Sought {
        let assumptions = Vec::from_iter(claims.iter().map(|&claim| self.formula.literal(claim)));
        let until = self.work().saturating_add(work);
        loop {
            let sought = match self.sat.solve(&assumptions, until - self.checking) {
                Solved::Refuted => return Sought::Refuted,
                Solved::Paused => return Sought::Paused,
                Solved::Model => self.check(claims, None),
            };
            if matches!(sought, Sought::Leaf(_)) || self.work() >= until || self.sat.is_stopped() {
                return sought;
            }
        }
    }

    /// Follows the model on intervals, from the claims that were given. That ends in a leaf with its
    /// fates or similar ones, or else the model is forbidden.
    ///
    /// With a cutoff comes a literal that stands for a cost below it. The model is then forbidden after a
    /// leaf too, so the caller has to answer for the outcomes that this gives up.
    fn check(&mut self, given: &[Claim], below: Option<(Cutoff, Lit)>) -> Sought {
        let mut claims = self.claims();
        self.checking += self.rules.books.work() + CLAIM_WORK * claims.len() as u64;
        let Self { formula, sat, .. } = self;
        let Some(ranks) = formula.order.ranks_or_forbid(sat) else { return Sought::Paused };
        for claim in claims.iter_mut().filter(|claim| !sat.value(formula.literal(**claim))) {
            *claim = claim.negated();
        }
        let cutoff = below.map_or(Cutoff::NONE, |(cutoff, _)| cutoff);
        let mut propagator = Propagator::new(self.rules, cutoff);
        let checked = reasons::check(&mut propagator, &self.root, given, &claims);
        self.checking += propagator.work;
        let negated = |claim: Claim| !formula.literal(claim);
        match checked {
            Checked::Leaf(leaf, way) => {
                let defaults =
                    Vec::from_iter(leaf.banks.iter().map(|it| it.defaults == Some(true)));
                if below.is_some() {
                    sat.clause(way.into_iter().map(negated));
                }
                Sought::Leaf(Hint { defaults, ranks })
            }
            Checked::Empty(reason) => {
                let defaults = formula.defaults.iter().map(|&it| sat.value(it)).collect();
                self.claims.bump(&reason);
                sat.clause(reason.into_iter().map(negated).chain(below.map(|(_, it)| !it)));
                Sought::Near(Hint { defaults, ranks })
            }
        }
    }
}
