//! Which rules of propagation hold, given the model and the outcomes that a bound is to cover.

use std::cmp::Ordering;

use super::books::{At, Books, Corner, Swap};
use super::contraction::Contraction;
use super::figures::Hull;
use super::netting::Netting;
use super::node::{Freezing, Node};
use crate::algebra::Interval;

/// Which outcomes a bound speaks of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Endstates,
    /// Endstates and limits.
    AtRest,
    /// Those of every fair ordering. An interval holds all that a rate keeps coming back to.
    LongRun,
}

/// The rules that hold for one system and subject.
pub(crate) struct Rules<'a> {
    pub(crate) books: &'a Books,
    pub(crate) freezing: Freezing,
    /// Whether each rate has one value in an outcome. If not, a bank that defaults may also be back
    /// at 1 again and again.
    pub(super) comes_to_rest: bool,
    /// Whether an outcome may be a limit, which rates approach from outside the node.
    pub(super) has_limits: bool,
    /// Whether a bank pays at its announced rate in an outcome. In a limit under a clearing rule,
    /// its tentative rate need not converge.
    pub(super) pays_as_announced: bool,
    /// Whether a bank's debts and the swaps on it can be netted, as they read the same rate.
    pub(super) nets: bool,
    pub(super) netting: Netting,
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
        let comes_to_rest = subject != Subject::LongRun || books.always_converges();
        let pays_as_announced = !books.clears() || comes_to_rest && !has_limits;
        let nets = books.tuning.has_netting && pays_as_announced && !rounds;
        Self {
            books,
            freezing,
            comes_to_rest,
            has_limits,
            pays_as_announced,
            nets,
            netting: Netting::new(books, nets),
        }
    }

    /// Whether every fair ordering converges, given the root. Each comes to stay near that node.
    pub(crate) fn converges(&self, root: &Node) -> bool {
        let mut defaults = self.books.at_risk.clone();
        defaults.retain(|&bank| root.banks[bank].defaults == Some(true));
        self.has_limits
            && root.counts.iter().sum::<usize>() == root.banks.len()
            && Contraction::prove(self.books, &defaults, &self.at(root), |_| false).is_some()
    }

    /// The figures over a node.
    pub(crate) fn figures(&self, node: &Node) -> Hull {
        let reference = |swap: &_| node.reference(self.books, self.freezing, swap);
        self.books.figures(|bank| node.banks[bank].rate(), reference)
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
    pub(super) fn is_solvent(&self, bank: usize, low: &Corner) -> bool {
        match low.solvency {
            Ordering::Equal if self.has_limits => {
                self.books.payout(bank).is_costless() && self.pays_as_announced && !low.owes_nothing
            }
            solvency => solvency.is_ge(),
        }
    }
}
