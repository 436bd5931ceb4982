//! Narrows a node through the balance sheets, without losing any of its outcomes.
//!
//! In an outcome each bank's rate equals its target. So the rate lies between the bounds on the
//! target, a bank that is solvent all over the node survives, and one that is insolvent all over it
//! defaults. `docs/internals/outcome-bounds.md` says why each further rule is sound.

use super::books::At;
use super::clearing::{Descent, Worklist};
use super::node::{Claim, Freezing, Node};
use super::rules::Rules;
use crate::algebra::{Interval, Side};
use crate::answer::Goal;

/// Readers are looked at again if an interval has lost more than this share of its width.
const NOTABLE_SHARE: f64 = 0.02;
/// The same, as an amount.
const NOTABLE_AMOUNT: f64 = 1e-7;

/// A node has no outcome, or none that is good enough.
pub(crate) struct Empty;

/// Only outcomes that cost less than this are of interest.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cutoff {
    pub(crate) goal: Goal,
    pub(crate) cost: usize,
}

impl Cutoff {
    pub(crate) const NONE: Self = Self { goal: Goal::Fewest, cost: usize::MAX };
}

/// Applies the rules. It holds scratch space, and counts its work.
pub(crate) struct Propagator<'a> {
    pub(super) rules: &'a Rules<'a>,
    cutoff: Cutoff,
    worklist: Worklist,
    /// Fates that follow from the order, and are still to be entered.
    pub(super) implied: Vec<(usize, bool)>,
    /// [`NOTABLE_SHARE`] and [`NOTABLE_AMOUNT`], or finer ones.
    pub(super) thresholds: (f64, f64),
    /// Whether it applies the costly rules, by which defaults cannot cause each other.
    pub(super) seeks_causes: bool,
    pub(crate) work: u64,
}

impl<'a> Propagator<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>, cutoff: Cutoff) -> Self {
        let worklist = Worklist::new(rules.books.sheets.len());
        let thresholds = (NOTABLE_SHARE, NOTABLE_AMOUNT);
        Self {
            rules,
            cutoff,
            worklist,
            implied: Vec::new(),
            thresholds,
            seeks_causes: true,
            work: 0,
        }
    }

    /// Every outcome.
    pub(crate) fn root(rules: &'a Rules<'a>) -> Result<Node, Empty> {
        Self::polished(rules, Node::new(rules))
    }

    /// The node, narrowed about as far as floats allow.
    pub(crate) fn polished(rules: &'a Rules<'a>, mut node: Node) -> Result<Node, Empty> {
        let mut propagator = Self::new(rules, Cutoff::NONE);
        propagator.thresholds = (NOTABLE_SHARE / 20.0, Descent::FINE);
        if rules.books.is_stopped() {
            return Ok(node);
        }
        let banks = rules.books.in_turn(&rules.books.at_risk);
        banks.iter().for_each(|&bank| propagator.worklist.push(bank));
        propagator.settle(&mut node).map(|()| node)
    }

    /// The outcomes of the node in which the claims hold.
    pub(crate) fn assume(&mut self, node: &Node, claims: &[Claim]) -> Result<Node, Empty> {
        let mut node = node.clone();
        self.work += 100 + 2 * node.banks.len() as u64;
        self.worklist.clear();
        self.implied.clear();
        for &claim in claims {
            match claim {
                Claim::Fate { bank, defaults } => self.implied.push((bank, defaults)),
                Claim::Before { first, second, holds: true } => {
                    self.implied.push((first, true));
                    self.order(&mut node, first, second);
                }
                Claim::Before { first, second, holds: false } => {
                    self.order(&mut node, second, first)
                }
            }
        }
        self.settle(&mut node).map(|()| node)
    }

    fn settle(&mut self, node: &mut Node) -> Result<(), Empty> {
        loop {
            loop {
                while let Some((bank, defaults)) = self.implied.pop() {
                    self.decide(node, bank, defaults)?;
                }
                let Some(bank) = self.worklist.pop() else { break };
                if self.worklist.is_stopped(self.rules.books) {
                    return Ok(());
                } else if !node.banks[bank].is_secure {
                    self.revise(node, bank)?;
                }
            }
            let has_learnt = self.spend_the_cutoff(node)?
                || self.seeks_causes
                    && (self.raise_to_greatest(node)? || self.find_successors(node));
            if !has_learnt {
                return Ok(());
            }
        }
    }

    /// Where one more bank on the wrong side would be too many, puts the rest on the right side.
    fn spend_the_cutoff(&mut self, node: &Node) -> Result<bool, Empty> {
        let Cutoff { goal, cost } = self.cutoff;
        if cost.checked_sub(node.cost(goal) + 1).ok_or(Empty)? == 0 {
            let banks = self.rules.books.at_risk.iter();
            let open = banks.filter(|&&bank| node.banks[bank].defaults.is_none());
            self.implied.extend(open.map(|&bank| (bank, goal == Goal::Most)));
        }
        Ok(!self.implied.is_empty())
    }

    fn decide(&mut self, node: &mut Node, bank: usize, defaults: bool) -> Result<(), Empty> {
        let standing = &mut node.banks[bank];
        if let Some(known) = standing.defaults.replace(defaults) {
            return if known == defaults { Ok(()) } else { Err(Empty) };
        }
        if !defaults && self.rules.pays_as_announced {
            standing.paid = standing.paid.meet(Interval::ONE);
        }
        node.counts[usize::from(defaults)] += 1;
        if standing.paid.is_empty() || node.cost(self.cutoff.goal) >= self.cutoff.cost {
            return Err(Empty);
        }
        self.worklist.push(bank);
        self.wake_readers(bank);
        if node.order.tracks(bank) {
            let sheet = &self.rules.books.sheets[bank];
            sheet.bought.iter().for_each(|swap| self.worklist.push(swap.seller));
            let follows = |&&other: &&usize| match defaults {
                true => node.order.holds(other, bank),
                false => node.order.holds(bank, other),
            };
            let others = node.order.banks().iter().filter(follows);
            self.implied.extend(others.map(|&other| (other, defaults)));
            self.work += 2 * node.order.banks().len() as u64;
        }
        Ok(())
    }

    /// Notes that `first` defaults no later than `second`.
    pub(super) fn order(&mut self, node: &mut Node, first: usize, second: usize) {
        let Node { banks, order, .. } = node;
        self.work += 4 * order.banks().len() as u64;
        order.add(first, second, |first, second| {
            // No two banks default at the same time, so those on a cycle survive.
            if first == second || banks[first].defaults == Some(false) {
                self.implied.push((second, false));
            }
            if banks[second].defaults == Some(true) {
                self.implied.push((first, true));
            }
            for (reference, party) in [(first, second), (second, first)] {
                self.worklist.push(party);
                let swaps = self.rules.books.sheets[reference].swaps_on.iter();
                for swap in swaps.filter(|swap| swap.seller == party || swap.buyer == party) {
                    self.worklist.push(swap.seller);
                    self.worklist.push(swap.buyer);
                }
            }
            self.work += 20;
        });
    }

    #[inline]
    fn wake_readers(&mut self, bank: usize) {
        let readers = &self.rules.books.sheets[bank].readers;
        readers.iter().for_each(|&reader| self.worklist.push(reader));
        self.work += readers.len() as u64;
    }

    fn revise(&mut self, node: &mut Node, bank: usize) -> Result<(), Empty> {
        let (rules, old) = (self.rules, node.banks[bank]);
        let books = rules.books;
        self.work += 2 * books.sheets[bank].work();
        let low = books.corner(bank, Side::Low, &rules.at(node));
        if rules.is_solvent(bank, &low) {
            return self.secure(node, bank);
        }
        let high = books.corner(bank, Side::High, &rules.at(node));
        let mut is_insolvent = high.solvency.is_lt();
        if !is_insolvent && rules.freezing == Freezing::Never {
            self.work += 2 * books.sheets[bank].work();
            match rules.netting.is_insolvent(node, bank) {
                Some(false) => return self.secure(node, bank),
                netted => is_insolvent = netted.is_some(),
            }
        } else if !is_insolvent
            && rules.freezing == Freezing::Monotone
            && old.defaults != Some(true)
        {
            self.work += books.sheets[bank].work();
            is_insolvent = rules.netting.cannot_survive(node, bank);
        }
        if is_insolvent {
            self.implied.push((bank, true));
        }
        let stays_down = old.defaults == Some(true) && (rules.comes_to_rest || old.paid.high < 1.0);
        let is_capped = is_insolvent || stays_down && rules.pays_as_announced;
        let paid = Interval::new(low.recovery, if is_capped { high.recovery } else { 1.0 });
        let ceiling = match rules.freezing {
            Freezing::Monotone if node.order.tracks(bank) && old.defaults == Some(true) => {
                self.first_announcement(node, bank)
            }
            Freezing::Monotone => 1.0,
            _ if is_insolvent || rules.comes_to_rest => high.recovery,
            _ => 1.0,
        };
        self.narrow(node, bank, paid, ceiling)
    }

    /// Notes that the bank is solvent all over the node.
    fn secure(&mut self, node: &mut Node, bank: usize) -> Result<(), Empty> {
        node.banks[bank].is_secure = true;
        self.implied.push((bank, false));
        self.narrow(node, bank, Interval::ONE, 1.0)
    }

    /// Under the monotone model, an upper bound on the first rate that a bank announces. Only the
    /// debtors that surely defaulted before it are known to pay less than in full.
    fn first_announcement(&mut self, node: &Node, bank: usize) -> f64 {
        let At(_, reference) = self.rules.at(node);
        let paid = |debtor: usize| match node.order.holds(debtor, bank) {
            true => Interval::new(0.0, node.banks[debtor].ceiling),
            false => Interval::ONE,
        };
        self.work += 2 * self.rules.books.sheets[bank].work();
        self.rules.books.corner(bank, Side::High, &At(paid, reference)).recovery
    }

    pub(super) fn narrow(
        &mut self,
        node: &mut Node,
        bank: usize,
        paid: Interval,
        ceiling: f64,
    ) -> Result<(), Empty> {
        let standing = &mut node.banks[bank];
        let old = *standing;
        (standing.paid, standing.ceiling) = (old.paid.meet(paid), old.ceiling.min(ceiling));
        if standing.paid.is_empty() || standing.rate().is_empty() {
            return Err(Empty);
        }
        let (share, amount) = self.thresholds;
        let mut gain = old.paid.width() - standing.paid.width();
        if standing.defaults == Some(true) && standing.ceiling != standing.paid.high {
            gain = gain.max(old.ceiling - standing.ceiling);
        }
        if gain > amount + share * standing.paid.width() {
            self.wake_readers(bank);
        }
        Ok(())
    }
}
