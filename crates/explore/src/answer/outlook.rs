//! What is known of the endstates even if they cannot all be listed. What is proven for all of
//! them is kept apart from what was seen in some.

use std::ops::RangeInclusive;

use seqclear_model::{BankId, Bounds, Number, System};

use super::{Endstate, Goal, Rate};

/// What becomes of a bank, over all endstates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// It is in default in every endstate.
    Defaults,
    /// It is in default in none.
    Survives,
    /// Endstates of both kinds were found.
    DependsOnOrder,
    /// None of the above is proven.
    Undecided,
}

/// One bank's rate in the endstates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BankOutlook {
    /// Holds its rate in every endstate.
    pub proven: RangeInclusive<Number>,
    /// Its lowest and highest rate in the endstates that were looked at, if any. Where this equals
    /// `proven`, both are exact. An [enclosed](Rate::Enclosed) rate can only widen this range,
    /// as far as it surely reaches.
    pub seen: Option<RangeInclusive<Number>>,
}

impl BankOutlook {
    /// Whether the bank defaults.
    pub fn fate(&self) -> Fate {
        match &self.seen {
            _ if self.proven.start().is_one() => Fate::Survives,
            _ if !self.proven.end().is_one() => Fate::Defaults,
            Some(seen) if !seen.start().is_one() && seen.end().is_one() => Fate::DependsOnOrder,
            _ => Fate::Undecided,
        }
    }

    pub(crate) fn see(&mut self, rate: &Number) {
        match &self.seen {
            Some(seen) if seen.contains(rate) => {}
            Some(seen) => {
                self.seen = Some(seen.start().min(rate).clone()..=seen.end().max(rate).clone())
            }
            None => self.seen = Some(rate.clone()..=rate.clone()),
        }
    }

    /// Notes a rate that lies somewhere in this range.
    fn see_within(&mut self, range: &RangeInclusive<Number>) {
        let (low, high) = (range.start(), range.end());
        match &self.seen {
            Some(seen) if high < seen.start() => self.see(high),
            Some(seen) if low > seen.end() => self.see(low),
            _ if low == high => self.see(low),
            _ => {}
        }
    }

    pub(crate) fn prove(&mut self, low: &Number, high: &Number) {
        self.proven = self.proven.start().max(low).clone()..=self.proven.end().min(high).clone();
    }

    /// Records that every rate has been seen.
    pub(crate) fn close(&mut self) {
        if let Some(seen) = &self.seen {
            self.proven.clone_from(seen);
        }
    }
}

/// The fewest or the most defaults lie between `bound` and the count of `best`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Extreme {
    /// No endstate has fewer defaults, or more.
    pub bound: usize,
    /// The best endstate that was found.
    pub best: Option<Endstate>,
}

impl Extreme {
    /// The best endstate, if it meets the bound.
    pub fn proven(&self) -> Option<&Endstate> {
        self.best.as_ref().filter(|best| best.defaults.len() == self.bound)
    }
}

/// Bounds on the endstates. They do not say that there is one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outlook {
    /// By [`BankId::index`].
    pub banks: Vec<BankOutlook>,
    /// The fewest defaults.
    pub fewest: Extreme,
    /// The most defaults.
    pub most: Extreme,
}

impl Outlook {
    /// Knows only which banks cannot default.
    pub(crate) fn new(system: &System) -> Self {
        let bank = |bank| {
            let low = if system.can_default(bank) { Number::ZERO } else { Number::ONE };
            BankOutlook { proven: low..=Number::ONE, seen: None }
        };
        let banks: Vec<BankOutlook> = system.network().bank_ids().map(bank).collect();
        let extreme = |bound| Extreme { bound, best: None };
        Self { fewest: extreme(0), most: extreme(banks.len()), banks }
    }

    pub(crate) fn bank(&mut self, bank: BankId) -> &mut BankOutlook {
        &mut self.banks[bank.index()]
    }

    pub(crate) fn extreme(&mut self, goal: Goal) -> &mut Extreme {
        match goal {
            Goal::Fewest => &mut self.fewest,
            Goal::Most => &mut self.most,
        }
    }

    pub(crate) fn prove(&mut self, bounds: &Bounds) {
        let ends = bounds.low.iter().zip(&bounds.high);
        self.banks.iter_mut().zip(ends).for_each(|(bank, (low, high))| bank.prove(low, high));
    }

    pub(crate) fn prove_count(&mut self, goal: Goal, bound: usize) {
        let known = &mut self.extreme(goal).bound;
        *known = if goal == Goal::Fewest { bound.max(*known) } else { bound.min(*known) };
    }

    /// The best endstates that were found, the fewest defaults first.
    pub(crate) fn best(&self) -> impl Iterator<Item = &Endstate> {
        self.fewest.best.iter().chain(&self.most.best)
    }

    /// Adds the bounds, the rates seen and the best endstates of another outlook on the same endstates.
    pub(crate) fn add(&mut self, other: &Self) {
        for (bank, other) in self.banks.iter_mut().zip(&other.banks) {
            bank.prove(other.proven.start(), other.proven.end());
            other.seen.iter().flat_map(|it| [it.start(), it.end()]).for_each(|rate| bank.see(rate));
        }
        self.prove_count(Goal::Fewest, other.fewest.bound);
        self.prove_count(Goal::Most, other.most.bound);
        // An enclosed rate counts only beside one that was seen, so each has a second turn.
        other.best().chain(other.best()).for_each(|endstate| self.see(endstate));
        self.count();
    }

    /// Brings the bounds on the counts into line with those on the banks.
    pub(crate) fn count(&mut self) {
        let count = |fate| self.banks.iter().filter(|bank| bank.fate() == fate).count();
        let (fewest, most) = (count(Fate::Defaults), self.banks.len() - count(Fate::Survives));
        self.prove_count(Goal::Fewest, fewest);
        self.prove_count(Goal::Most, most);
    }

    pub(crate) fn see(&mut self, endstate: &Endstate) {
        let mut defaults = endstate.defaults.iter().peekable();
        for (at, bank) in self.banks.iter_mut().enumerate() {
            match defaults.next_if(|(bank, _)| bank.index() == at) {
                None => bank.see(&Number::ONE),
                Some((_, Rate::Exact(rate))) => bank.see(rate),
                Some((_, Rate::Enclosed(range))) => bank.see_within(range),
            }
        }
        for goal in [Goal::Fewest, Goal::Most] {
            let cost = |end: &Endstate| goal.cost(end.defaults.len() as u32, u32::MAX);
            let best = &mut self.extreme(goal).best;
            if best.as_ref().is_none_or(|best| cost(endstate) < cost(best)) {
                *best = Some(endstate.clone());
            }
        }
    }
}
