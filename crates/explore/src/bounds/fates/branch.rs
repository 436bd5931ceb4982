//! Best-first branch and bound over the banks' fates, with probing.
//!
//! The open nodes hold every outcome that beats the cutoff, so the least of their costs is a proven
//! bound at any time. To expand a node, both sides of each open claim are tried. If one is empty the
//! other holds. Otherwise the claim that tells most on both sides splits the node.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::node::{Claim, Hint, Node};
use super::propagate::{Cutoff, Empty, Propagator};
use super::rules::Rules;
use crate::answer::Goal;
use crate::support::{Budget, Stopped, Threads};

/// How many leaves are looked for once the bound is stuck, as hints for witnesses.
const HINT_LEAVES: usize = 32;

pub(crate) struct Branching {
    pub(crate) goal: Goal,
    /// By their bound, and then the newest first, which goes deep.
    open: BTreeMap<(usize, Reverse<u64>), Node>,
    created: u64,
    /// The least bound of a node that cannot be split, and how many have it.
    stuck: (usize, usize),
    cutoff: usize,
    /// Such nodes that nobody has taken yet. Each may or may not hold an outcome.
    pub(crate) leaves: Vec<Node>,
    pub(crate) work: u64,
}

pub(crate) enum Expanded {
    Leaf(Box<Node>),
    /// Two halves, and a bound on the cost in both.
    Split(Box<[Node; 2]>, usize),
}

impl Branching {
    pub(crate) fn new(goal: Goal, root: Option<Node>) -> Self {
        Self {
            goal,
            open: root.into_iter().map(|root| ((root.cost(goal), Reverse(0)), root)).collect(),
            created: 0,
            stuck: (usize::MAX, 0),
            cutoff: usize::MAX,
            leaves: Vec::new(),
            work: 0,
        }
    }

    /// No outcome costs less, unless it costs at least the cutoff. `usize::MAX` if there is none.
    pub(crate) fn bound(&self) -> usize {
        let open = self.open.first_key_value().map_or(usize::MAX, |(&(bound, _), _)| bound);
        open.min(self.stuck.0).min(self.cutoff)
    }

    /// Where a better witness is most likely to be, if branching has anything to say on that.
    pub(crate) fn hint(&self) -> Option<Hint> {
        self.open.values().next().filter(|_| self.created > 0).map(|node| node.hint(self.goal))
    }

    /// From now on, only outcomes that cost less than this are of interest.
    pub(crate) fn cut_at(&mut self, cost: usize) {
        self.cutoff = self.cutoff.min(cost);
        self.open.split_off(&(self.cutoff, Reverse(u64::MAX)));
    }

    /// Whether more work cannot give a better bound.
    pub(crate) fn is_stuck(&self) -> bool {
        self.open.first_key_value().is_none_or(|(&(bound, _), _)| bound >= self.stuck.0)
    }

    /// Whether more work can give neither a better bound nor a new hint.
    pub(crate) fn is_done(&self) -> bool {
        let (stuck, leaves) = self.stuck;
        self.open
            .first_key_value()
            .is_none_or(|(&(bound, _), _)| (bound, leaves) >= (stuck, HINT_LEAVES))
    }

    /// Expands nodes until it is done or has done about this much more work.
    pub(crate) fn advance(
        &mut self,
        rules: &Rules,
        work: u64,
        threads: &Threads,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (until, cutoff) =
            (self.work.saturating_add(work), Cutoff { goal: self.goal, cost: self.cutoff });
        while self.work < until && !self.is_done() && self.leaves.is_empty() {
            let least = self.open.first_key_value().map(|(&(bound, _), _)| bound);
            let batch = self
                .open
                .iter()
                .take_while(|(key, _)| Some(key.0) == least)
                .take(budget.tuning.node_batch);
            let expanded = threads.map(batch.collect(), |(&key, node)| {
                let mut propagator = Propagator::new(rules, cutoff);
                let expansion = expand(rules, &mut propagator, node.clone(), cutoff.goal, budget)?;
                Ok::<_, Stopped>((key, expansion, propagator.work))
            });
            for result in expanded {
                let (key, expansion, work) = result?;
                self.open.remove(&key);
                self.work += work;
                expansion.into_iter().for_each(|expansion| self.add(expansion, key.0));
            }
            budget.count_states(1)?;
        }
        Ok(())
    }

    fn add(&mut self, expansion: Expanded, inherited: usize) {
        match expansion {
            Expanded::Leaf(node) => {
                let cost = node.cost(self.goal);
                if cost < self.stuck.0 {
                    self.stuck = (cost, 0);
                }
                if cost == self.stuck.0 {
                    self.stuck.1 += 1;
                    self.leaves.push(*node);
                }
            }
            Expanded::Split(halves, bound) => {
                for node in *halves {
                    self.created += 1;
                    let bound = node.cost(self.goal).max(bound).max(inherited);
                    if bound < self.cutoff {
                        self.open.insert((bound, Reverse(self.created)), node);
                    }
                }
            }
        }
    }
}

/// None if the node is empty.
pub(crate) fn expand(
    rules: &Rules,
    propagator: &mut Propagator,
    mut node: Node,
    goal: Goal,
    budget: &Budget,
) -> Result<Option<Expanded>, Stopped> {
    let until = propagator.work + budget.tuning.probing_work;
    if propagator.deepen(&mut node).is_err() {
        return Ok(None);
    }
    let (mut bound, mut claims) = (0, by_importance(rules, &node));
    let mut scores = FxHashMap::clone(&node.scores);
    loop {
        let (mut best, decided, mut fruitless) = (None::<(f64, Claim)>, node.counts, 0);
        for &claim in &claims {
            let is_enough = propagator.work > until || fruitless >= budget.tuning.fruitless_claims;
            if node.decides(claim) || best.is_some() && is_enough {
                continue;
            }
            budget.poll()?;
            match [claim, claim.negated()].map(|claim| propagator.assume(&node, claim)) {
                [Err(Empty), Err(Empty)] => return Ok(None),
                [Ok(only), Err(Empty)] | [Err(Empty), Ok(only)] => (node, fruitless) = (only, 0),
                [Ok(a), Ok(b)] => {
                    bound = bound.max(a.cost(goal).min(b.cost(goal)));
                    let score = gain(&node, &a, goal) * gain(&node, &b, goal);
                    scores.insert(claim, score.to_bits());
                    fruitless += 1;
                    if best.is_none_or(|(best, _)| score > best) {
                        (best, fruitless) = (Some((score, claim)), 0);
                    }
                    if propagator.join(&mut node, [&a, &b]).is_err() {
                        return Ok(None);
                    }
                }
            }
        }
        claims.retain(|&claim| !node.decides(claim));
        if claims.is_empty() {
            return Ok(propagator.deepen(&mut node).ok().map(|()| Expanded::Leaf(Box::new(node))));
        }
        let is_settled = node.counts == decided || propagator.work > until;
        if let Some((_, claim)) = best.filter(|&(_, claim)| is_settled && !node.decides(claim)) {
            match [claim, claim.negated()].map(|claim| propagator.assume(&node, claim)) {
                [Err(Empty), Err(Empty)] => return Ok(None),
                [Ok(only), Err(Empty)] | [Err(Empty), Ok(only)] => node = only,
                [Ok(a), Ok(b)] => {
                    let mut halves = if a.cost(goal) < b.cost(goal) { [b, a] } else { [a, b] };
                    budget.monitor.note("split of a node");
                    let scores = Arc::new(scores);
                    halves.iter_mut().for_each(|half| half.scores = Arc::clone(&scores));
                    return Ok(Some(Expanded::Split(Box::new(halves), bound)));
                }
            }
        }
    }
}

/// The open claims: first those that were never tried, on banks that many others read, and then
/// those that told most when they were.
fn by_importance(rules: &Rules, node: &Node) -> Vec<Claim> {
    let mut claims = node.open_claims(rules.books);
    claims.sort_by_cached_key(|claim| {
        let readers = match *claim {
            Claim::Fate { bank, .. } => rules.books.sheets[bank].readers.len(),
            Claim::Before { .. } => 0,
        };
        Reverse((node.scores.get(claim).copied().unwrap_or(u64::MAX), readers))
    });
    claims
}

/// How much more a half knows than the whole.
fn gain(whole: &Node, half: &Node, goal: Goal) -> f64 {
    let decided = |node: &Node| (node.counts[0] + node.counts[1] + 2 * node.cost(goal)) as f64;
    let width = |node: &Node| node.banks.iter().map(|bank| bank.paid.width()).sum::<f64>();
    0.01 + decided(half) - decided(whole) + (width(whole) - width(half))
}
