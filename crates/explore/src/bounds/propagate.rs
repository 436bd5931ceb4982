//! Narrows a node through the balance sheets, without losing any of its outcomes.
//!
//! In an outcome each bank's rate equals its target. So the rate lies between the bounds on the
//! target, a bank that is solvent all over the node survives, and one that is insolvent all over it
//! defaults. `docs/outcome-bounds.md` says why each further rule is sound.

use std::cmp::Ordering;

use super::books::{At, Books, Corner, Swap};
use super::clearing::{Descent, Worklist};
use super::contraction::Contraction;
use super::knife_edge::KnifeEdges;
use super::node::{Claim, Freezing, Node};
use crate::Goal;
use crate::algebra::{Interval, Side};

/// Readers are looked at again if an interval has lost more than this share of its width.
const NOTABLE: f64 = 0.02;
/// The same, as an amount.
const TOLERANCE: f64 = 1e-7;

/// Which outcomes a bound speaks of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Endstates,
    /// Endstates and limits.
    All,
    /// The same without knife edges.
    Stable,
}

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

/// The rules that hold for one system and subject.
pub(crate) struct Rules<'a> {
    pub(crate) books: &'a Books,
    pub(crate) freezing: Freezing,
    /// Whether an outcome may be a limit, which rates approach from outside the node.
    has_limits: bool,
    /// Whether a bank pays at its announced rate in an outcome. In a limit under a clearing rule,
    /// its tentative rate need not converge.
    pays_as_announced: bool,
    knife_edges: KnifeEdges,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(books: &'a Books, subject: Subject) -> Self {
        let model = books.system.model();
        let rounds = model.precision().is_some();
        let freezing = match model.freezes() {
            false => Freezing::Never,
            true if model.is_monotone() && !rounds => Freezing::Monotone,
            true => Freezing::Anywhere,
        };
        let has_limits = subject != Subject::Endstates && !books.always_ends() && !rounds;
        let may_prune = subject == Subject::Stable && has_limits && freezing == Freezing::Never;
        Self {
            books,
            freezing,
            has_limits,
            pays_as_announced: !(has_limits && books.clears()),
            knife_edges: KnifeEdges::new(books, may_prune && !books.clears()),
        }
    }

    /// Whether the bounds may leave out some outcomes.
    pub(crate) fn leaves_out_knife_edges(&self) -> bool {
        self.knife_edges.may_exist()
    }

    /// Whether every fair ordering converges, given the root. Each comes to stay near that node.
    pub(crate) fn converges(&self, root: &Node) -> bool {
        let mut defaults = self.books.at_risk.clone();
        defaults.retain(|&bank| root.banks[bank].defaults == Some(true));
        self.has_limits
            && root.counts.iter().sum::<usize>() == root.banks.len()
            && Contraction::prove(self.books, &defaults, &self.at(root), |_| false).is_some()
    }

    /// The final rates of a node, as balance sheets read them.
    #[inline]
    pub(crate) fn at(
        &self,
        node: &Node,
    ) -> At<impl Fn(usize) -> Interval, impl Fn(&Swap) -> Interval> {
        let (books, freezing) = (self.books, self.freezing);
        At(
            |bank: usize| node.banks[bank].paid,
            move |swap: &Swap| node.reference(books, freezing, swap),
        )
    }

    /// Whether a bank with this low corner has rate 1. On the way to a limit it may fall just short
    /// of a tie for ever, and then its target must not jump there.
    #[inline]
    fn is_solvent(&self, low: &Corner) -> bool {
        match low.solvency {
            Ordering::Equal if self.has_limits => {
                self.books.costless && self.pays_as_announced && !low.owes_nothing
            }
            solvency => solvency.is_ge(),
        }
    }
}

/// Applies the rules. It holds scratch space, and counts its work.
pub(crate) struct Propagator<'a> {
    rules: &'a Rules<'a>,
    cutoff: Cutoff,
    worklist: Worklist,
    /// Fates that follow from the order, and are still to be entered.
    implied: Vec<(usize, bool)>,
    /// [`NOTABLE`] and [`TOLERANCE`], or finer ones.
    thresholds: (f64, f64),
    pub(crate) work: u64,
}

impl<'a> Propagator<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>, cutoff: Cutoff) -> Self {
        let worklist = Worklist::new(rules.books.sheets.len());
        let thresholds = (NOTABLE, TOLERANCE);
        Self { rules, cutoff, worklist, implied: Vec::new(), thresholds, work: 0 }
    }

    /// Every outcome.
    pub(crate) fn root(rules: &'a Rules<'a>) -> Result<Node, Empty> {
        Self::polished(rules, Node::new(rules.books, rules.freezing))
    }

    /// The node, narrowed about as far as floats allow.
    pub(crate) fn polished(rules: &'a Rules<'a>, mut node: Node) -> Result<Node, Empty> {
        let mut propagator = Self::new(rules, Cutoff::NONE);
        propagator.thresholds = (NOTABLE / 20.0, Descent::FINE);
        rules.books.at_risk.iter().for_each(|&bank| propagator.worklist.push(bank));
        propagator.settle(&mut node).map(|()| node)
    }

    /// The outcomes of the node in which the claim holds.
    pub(crate) fn assume(&mut self, node: &Node, claim: Claim) -> Result<Node, Empty> {
        let mut node = node.clone();
        self.work += 100 + 2 * node.banks.len() as u64;
        self.worklist.clear();
        self.implied.clear();
        match claim {
            Claim::Fate { bank, defaults } => self.implied.push((bank, defaults)),
            Claim::Before { first, second, holds: true } => {
                self.implied.push((first, true));
                self.order(&mut node, first, second);
            }
            Claim::Before { first, second, holds: false } => self.order(&mut node, second, first),
        }
        self.settle(&mut node).map(|()| node)
    }

    /// Narrows the node to what its two halves have in common.
    pub(crate) fn join(&mut self, node: &mut Node, [a, b]: [&Node; 2]) -> Result<(), Empty> {
        self.worklist.clear();
        self.implied.clear();
        for &bank in &self.rules.books.at_risk {
            let (own, a, b) = (&mut node.banks[bank], &a.banks[bank], &b.banks[bank]);
            own.paid = own.paid.meet(a.paid.hull(b.paid));
            if let Some(fate) =
                a.defaults.filter(|_| a.defaults == b.defaults && own.defaults.is_none())
            {
                self.implied.push((bank, fate));
            }
        }
        if self.implied.is_empty() { Ok(()) } else { self.settle(node) }
    }

    fn settle(&mut self, node: &mut Node) -> Result<(), Empty> {
        loop {
            loop {
                while let Some((bank, defaults)) = self.implied.pop() {
                    self.decide(node, bank, defaults)?;
                }
                let Some(bank) = self.worklist.pop() else { break };
                if !node.banks[bank].is_secure {
                    self.revise(node, bank)?;
                }
            }
            if !self.spend_the_cutoff(node)? && !self.raise_to_greatest(node)? {
                break;
            }
        }
        let is_knife_edge = self.rules.knife_edges.holds_only_those(self.rules.books, node);
        if is_knife_edge { Err(Empty) } else { Ok(()) }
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
    fn order(&mut self, node: &mut Node, first: usize, second: usize) {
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
        if rules.is_solvent(&low) {
            node.banks[bank].is_secure = true;
            self.implied.push((bank, false));
            return self.narrow(node, bank, Interval::ONE, old.ceiling);
        }
        let high = books.corner(bank, Side::High, &rules.at(node));
        let is_insolvent = high.solvency.is_lt();
        if is_insolvent {
            self.implied.push((bank, true));
        }
        let is_capped = is_insolvent || old.defaults == Some(true) && rules.pays_as_announced;
        let paid = Interval::new(low.recovery, if is_capped { high.recovery } else { 1.0 });
        let ceiling = match rules.freezing {
            Freezing::Monotone if node.order.tracks(bank) && old.defaults == Some(true) => {
                self.first_announcement(node, bank)
            }
            Freezing::Monotone => 1.0,
            _ => high.recovery,
        };
        self.narrow(node, bank, paid, ceiling)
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

    fn narrow(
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

    /// Under a clearing rule banks pay all that they can, so defaults cannot cause each other:
    /// rates are at least the *greatest* fixed point of their lower bounds. Returns whether that
    /// decided a fate.
    fn raise_to_greatest(&mut self, node: &mut Node) -> Result<bool, Empty> {
        let (rules, books) = (self.rules, self.rules.books);
        if !books.clears() {
            return Ok(false);
        }
        let mut moving = books.at_risk.clone();
        moving.retain(|&bank| node.banks[bank].paid.low < 1.0);
        let mut lows = vec![1.0; node.banks.len()];
        let descent = Descent::new(books, self.thresholds.1 * 100.0);
        self.work += 2 * descent.run(&mut lows, &moving, |bank, lows| {
            lowest_payment(rules, node, bank, lows).max(node.banks[bank].paid.low)
        });
        for bank in moving {
            self.narrow(node, bank, Interval::new(lows[bank], 1.0), 1.0)?;
            if lows[bank] == 1.0 {
                self.implied.push((bank, false));
            }
        }
        Ok(!self.implied.is_empty())
    }
}

/// A lower bound on what a bank pays under a clearing rule, if the others pay at least `lows`.
fn lowest_payment(rules: &Rules, node: &Node, bank: usize, lows: &[f64]) -> f64 {
    let is_monotone = rules.freezing == Freezing::Monotone;
    let At(_, final_rate) = rules.at(node);
    let reference = |swap: &Swap| {
        let Interval { low, high } = final_rate(swap);
        // Where rates only fall, a swap cannot pay for a default that it has yet to cause.
        Interval::new(if is_monotone { low.max(lows[swap.reference]) } else { low }, high)
    };
    let paid = |debtor: usize| Interval::new(lows[debtor], 1.0);
    let low = rules.books.corner(bank, Side::Low, &At(paid, &reference));
    if rules.is_solvent(&low) {
        return 1.0;
    }
    // A bank must be insolvent when it defaults, and those that default later still pay then.
    if lows[bank] == 1.0 && node.order.has_successors(bank) {
        let then =
            |debtor| if node.order.holds(bank, debtor) { Interval::ONE } else { paid(debtor) };
        if rules.is_solvent(&rules.books.corner(bank, Side::Low, &At(then, &reference))) {
            return 1.0;
        }
    }
    low.recovery
}
