//! A set of outcomes: those in which some banks have given fates, and defaults a given order.

use super::books::{Books, Sheet, Swap};
use super::precedence::Precedence;
use super::rules::Rules;
use crate::algebra::Interval;
use crate::answer::Goal;

/// A statement about an outcome. Banks are given by index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// The bank is in default in the end, or is not.
    Fate { bank: usize, defaults: bool },
    /// Under the monotone model: `first` defaults while `second` has not, or it does not.
    Before { first: usize, second: usize, holds: bool },
}

impl Claim {
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Fate { bank, defaults } => Self::Fate { bank, defaults: !defaults },
            Self::Before { first, second, holds } => Self::Before { first, second, holds: !holds },
        }
    }
}

/// Fates to aim for, from a bound that could not rule them out.
#[derive(Clone)]
pub(crate) struct Hint {
    /// Whether each bank is to default.
    pub(crate) defaults: Vec<bool>,
    /// For each bank, a lower number for an earlier default.
    pub(crate) ranks: Vec<usize>,
}

/// What is known of one bank in every outcome of a node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Standing {
    /// Whether it is in default, if that is known.
    pub(crate) defaults: Option<bool>,
    /// Whether it is solvent all over the node, so that its sheet can tell no more.
    pub(crate) is_secure: bool,
    /// The rate at which it pays.
    pub(crate) paid: Interval,
    /// If it defaults, its rate is at most this. Under the monotone model so is its first one.
    pub(crate) ceiling: f64,
}

impl Standing {
    /// Its announced rate.
    #[inline]
    pub(crate) fn rate(&self) -> Interval {
        match self.defaults {
            Some(false) => Interval::ONE,
            Some(true) => Interval::new(self.paid.low, self.paid.high.min(self.ceiling)),
            None => self.paid,
        }
    }
}

/// What is known of the rate at which a swap is valued in the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Freezing {
    /// It is its reference's final rate.
    Never,
    /// It may be any rate that its reference ever has.
    Anywhere,
    /// Rates only fall, so it is 1 or lies between the reference's first and last announcement.
    Monotone,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) banks: Vec<Standing>,
    pub(crate) order: Precedence,
    /// How many banks are known to survive, and to default.
    pub(crate) counts: [usize; 2],
}

impl Node {
    /// Every outcome.
    pub(super) fn new(rules: &Rules) -> Self {
        let Rules { books, freezing, comes_to_rest, .. } = *rules;
        let standing = |(&floor, sheet): (&f64, &Sheet)| Standing {
            defaults: (floor == 1.0).then_some(false),
            is_secure: floor == 1.0,
            paid: Interval::new(floor, 1.0),
            ceiling: if comes_to_rest { sheet.cap } else { 1.0 },
        };
        let is_ordered = |&bank: &usize| {
            let sheet = &books.sheets[bank];
            let has_swaps = [&sheet.bought, &sheet.sold, &sheet.swaps_on].map(|it| !it.is_empty());
            freezing == Freezing::Monotone && has_swaps.contains(&true)
        };
        let ordered = books
            .at_risk
            .iter()
            .copied()
            .filter(is_ordered)
            .take(books.tuning.ordered_banks)
            .collect();
        Self {
            banks: books.floor.iter().zip(&books.sheets).map(standing).collect(),
            order: Precedence::new(books.floor.len(), ordered),
            counts: [books.floor.len() - books.at_risk.len(), 0],
        }
    }

    /// Widens it to hold the outcomes of the other too. Neither may know of an order.
    pub(crate) fn span(mut self, other: &Self) -> Self {
        for (own, other) in self.banks.iter_mut().zip(&other.banks) {
            if let Some(fate) = own.defaults.take_if(|&mut fate| other.defaults != Some(fate)) {
                self.counts[usize::from(fate)] -= 1;
            }
            own.is_secure &= other.is_secure;
            (own.paid, own.ceiling) = (own.paid.hull(other.paid), own.ceiling.max(other.ceiling));
        }
        self
    }

    /// A lower bound on what the goal minimises: the defaults, or the survivors.
    #[inline]
    pub(crate) fn cost(&self, goal: Goal) -> usize {
        self.counts[usize::from(goal == Goal::Fewest)]
    }

    #[inline]
    pub(super) fn survives(&self, bank: usize) -> bool {
        self.banks[bank].defaults == Some(false)
    }

    /// Whether the swap surely ends up worth nothing, under the monotone model.
    #[inline]
    pub(super) fn is_void(&self, swap: &Swap) -> bool {
        self.survives(swap.reference)
            || self.order.holds(swap.seller, swap.reference)
            || self.order.holds(swap.buyer, swap.reference)
    }

    /// Whether the party surely cannot freeze the swap before its reference defaults.
    #[inline]
    pub(super) fn waits(&self, party: usize, swap: &Swap) -> bool {
        self.survives(party) || self.order.holds(swap.reference, party)
    }

    /// The rate of its reference at which the swap is valued in the end.
    #[inline]
    pub(crate) fn reference(&self, books: &Books, freezing: Freezing, swap: &Swap) -> Interval {
        let reference = &self.banks[swap.reference];
        match freezing {
            Freezing::Anywhere if books.is_at_risk(swap.seller) || books.is_at_risk(swap.buyer) => {
                Interval::new(books.floor[swap.reference], 1.0)
            }
            Freezing::Never | Freezing::Anywhere => reference.rate(),
            Freezing::Monotone if self.is_void(swap) => Interval::ONE,
            Freezing::Monotone if self.survives(swap.seller) && self.survives(swap.buyer) => {
                reference.paid
            }
            Freezing::Monotone => {
                let pays = reference.defaults == Some(true)
                    && self.waits(swap.seller, swap)
                    && self.waits(swap.buyer, swap);
                Interval::new(reference.paid.low, if pays { reference.ceiling } else { 1.0 })
            }
        }
    }

    /// Whether the claim or its negation is known.
    pub(crate) fn decides(&self, claim: Claim) -> bool {
        match claim {
            Claim::Fate { bank, .. } => self.banks[bank].defaults.is_some(),
            Claim::Before { first, second, .. } => {
                self.survives(first)
                    || self.survives(second)
                    || self.order.holds(first, second)
                    || self.order.holds(second, first)
            }
        }
    }
}
