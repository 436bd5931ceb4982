//! What a bank's timing can do for it.

use std::cmp::Ordering;

use seqclear_model::{Assets, BankId, Number, State, System};

use crate::answer::{StopReason, Timing, Verdict};

/// Where a bank stands at the end of an ordering.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outcome {
    /// Its recovery rate.
    pub rate: Number,
    /// What it keeps after paying.
    pub equity: Assets,
    /// An ordering that ends so, under the timing in question. None if it is longer than
    /// [`Options::max_ordering`](crate::Options::max_ordering), or if a limit cut it short.
    pub ordering: Option<Vec<BankId>>,
    /// Whether it is proven to be the best, or the worst. Otherwise it is that of those found.
    pub proven: bool,
}

impl Outcome {
    pub(super) fn at(system: &System, state: &State, bank: BankId) -> Self {
        let equity = system.balance_sheet(state, bank).equity();
        Self { rate: state.rate(bank).clone(), equity, ordering: None, proven: false }
    }

    /// Ranks two outcomes of one bank: by rate, and then by equity. Greater is better.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.rate.cmp(&other.rate).then_with(|| match (&self.equity, &other.equity) {
            (Assets::Finite(one), Assets::Finite(other)) => one.cmp(other),
            (one, other) => (*one == Assets::Infinite).cmp(&(*other == Assets::Infinite)),
        })
    }
}

/// How the orderings end in which a bank keeps to one timing.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Prospect {
    /// The best outcome that was found. None without a `stop_reason` proves that no ordering ends.
    pub best: Option<Outcome>,
    /// The worst outcome that was found.
    pub worst: Option<Outcome>,
    /// Whether one of the orderings is infinite, if that is known.
    pub may_never_end: Option<bool>,
    /// What left any of the above unproven.
    pub stop_reason: Option<StopReason>,
}

impl Prospect {
    /// Whether the process ends under this timing.
    pub fn stabilizes(&self) -> Verdict {
        let none_ends = self.may_never_end == Some(true) && self.stop_reason.is_none();
        let some_ends = self.best.as_ref().map(|_| true).or(none_ends.then_some(false));
        Verdict::of(some_ends, self.may_never_end)
    }

    pub(super) fn never() -> Self {
        Self { may_never_end: Some(true), ..Self::default() }
    }

    /// The best and the worst, each with how an outcome compares that would replace it.
    pub(super) fn extremes(&mut self) -> [(&mut Option<Outcome>, Ordering); 2] {
        [(&mut self.best, Ordering::Greater), (&mut self.worst, Ordering::Less)]
    }

    pub(super) fn outcomes(&mut self) -> impl Iterator<Item = &mut Outcome> {
        self.best.iter_mut().chain(&mut self.worst)
    }

    pub(super) fn see(&mut self, outcome: &Outcome) {
        for (known, beyond) in self.extremes() {
            if known.as_ref().is_none_or(|known| outcome.compare(known) == beyond) {
                *known = Some(Outcome { proven: false, ..outcome.clone() });
            }
        }
    }

    /// Takes note that no outcome lies beyond these, for the best and for the worst.
    pub(super) fn bound(&mut self, bounds: [Option<&Outcome>; 2]) {
        for ((known, _), bound) in self.extremes().into_iter().zip(bounds) {
            if let (Some(known), Some(bound)) = (known, bound) {
                known.proven |= known.compare(bound).is_eq();
            }
        }
    }

    /// Whether there are a best and a worst outcome, and nothing is left to prove.
    pub(super) fn is_proven(&self) -> bool {
        let proven = |outcome: &Option<Outcome>| outcome.as_ref().is_some_and(|one| one.proven);
        proven(&self.best) && proven(&self.worst) && self.may_never_end.is_some()
    }
}

/// What a bank can make sure of by its own timing, whatever order the others take.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Guarantee {
    /// The bank can make the process end, with this outcome or a better one. None without a
    /// `stop_reason` proves that the others can keep the process going for ever.
    pub outcome: Option<Outcome>,
    /// The simplest timing that is known to secure the outcome.
    pub timing: Timing,
    /// What left it unproven that the bank can secure no more.
    pub stop_reason: Option<StopReason>,
}

/// The answer of [`strategy`](crate::strategy).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Strategy {
    /// The bank in question.
    pub bank: BankId,
    /// Over all orderings.
    pub any: Prospect,
    /// If it announces as soon as it can.
    pub early: Prospect,
    /// If it waits until no other bank can move.
    pub late: Prospect,
    /// If it chooses its moments, and the others the rest of the order.
    pub guaranteed: Guarantee,
    /// The first limit that left an answer unproven or without its ordering.
    pub stop_reason: Option<StopReason>,
    /// The number of states visited, in all the searches together.
    pub states: u64,
}

impl Strategy {
    /// Whether all four answers are proven.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }

    pub(super) fn new(bank: BankId, prospects: [Prospect; 3], guaranteed: Guarantee) -> Self {
        let [any, early, late] = prospects;
        Self { bank, any, early, late, guaranteed, stop_reason: None, states: 0 }
    }

    /// The same for every timing: that no ordering ends, or with a reason that nothing is known.
    pub(super) fn without_outcomes(bank: BankId, stop_reason: Option<StopReason>) -> Self {
        let may_never_end = stop_reason.is_none().then_some(true);
        let prospect = Prospect { may_never_end, stop_reason, ..Prospect::default() };
        let guaranteed = Guarantee { stop_reason, ..Guarantee::default() };
        Self::new(bank, [prospect.clone(), prospect.clone(), prospect], guaranteed)
    }

    pub(super) fn prospects(&mut self) -> [(Timing, &mut Prospect); 3] {
        let Self { any, early, late, .. } = self;
        [(Timing::Any, any), (Timing::Early, early), (Timing::Late, late)]
    }
}
