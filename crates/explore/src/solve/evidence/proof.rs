//! What is proven of all outcomes of one subject, and what follows from that.

use std::ops::RangeInclusive;

use seqclear_model::{Number, System};

use crate::algebra::Interval;
use crate::answer::{Fate, Goal, Losses};
use crate::bounds::fates::{Hull, Node};
use crate::runs::Known;

#[derive(Clone)]
pub(in crate::solve) struct Proof {
    /// The least number of defaults, and of survivors. `usize::MAX` if there is no outcome.
    costs: [usize; 2],
    /// Whether each bank defaults, where that is the same in all.
    pub(in crate::solve) fates: Vec<Option<bool>>,
    pub(in crate::solve) hull: Option<Hull>,
    /// Exact ranges of the rates, from a search of the states.
    pub(in crate::solve) rates: Option<Vec<RangeInclusive<Number>>>,
    /// Whether that search has left nothing to find.
    pub(in crate::solve) is_exact: bool,
}

impl Proof {
    pub(in crate::solve) fn new(system: &System) -> Self {
        let banks = system.network().bank_ids();
        let fates = banks.map(|bank| (!system.can_default(bank)).then_some(false)).collect();
        Self { costs: [0; 2], fates, hull: None, rates: None, is_exact: false }
    }

    /// Given that the witnesses show both extremes and every fate.
    pub(in crate::solve) fn exactly(known: &Known) -> Self {
        let fate = |&[survives, defaults]: &[bool; 2]| (survives != defaults).then_some(defaults);
        let (costs, fates) = (Goal::BOTH.map(|it| known.cost(it)), known.fates.iter().map(fate));
        Self { costs, fates: fates.collect(), hull: None, rates: None, is_exact: true }
    }

    pub(in crate::solve) fn cost(&self, goal: Goal) -> usize {
        self.costs[goal as usize]
    }

    /// Whether there is no such outcome.
    pub(in crate::solve) fn is_empty(&self) -> bool {
        self.costs.contains(&usize::MAX)
    }

    pub(in crate::solve) fn raise(&mut self, goal: Goal, cost: usize) {
        self.costs[goal as usize] = self.cost(goal).max(cost);
    }

    /// Adds the fates of a node that holds all outcomes. None stands for an empty one.
    pub(in crate::solve) fn add(&mut self, node: Option<&Node>) {
        match node {
            Some(node) => self.decide(node.banks.iter().map(|standing| standing.defaults)),
            None => self.costs = [usize::MAX; 2],
        }
    }

    /// Adds figures that hold all outcomes. None says that there is none.
    pub(in crate::solve) fn narrow(&mut self, hull: Option<Hull>) {
        match hull {
            Some(hull) => {
                self.hull = Some(match self.hull.take() {
                    Some(own) if own.has_states() => own.within(&hull),
                    own => own.iter().fold(hull, Hull::within),
                });
            }
            None => self.costs = [usize::MAX; 2],
        }
    }

    /// Adds what is proven of these outcomes and more.
    pub(in crate::solve) fn include(&mut self, wider: &Self) {
        Goal::BOTH.into_iter().for_each(|goal| self.raise(goal, wider.cost(goal)));
        self.decide(wider.fates.iter().copied());
        wider.hull.iter().for_each(|hull| self.narrow(Some(hull.clone())));
    }

    fn decide(&mut self, fates: impl Iterator<Item = Option<bool>>) {
        for (own, fate) in self.fates.iter_mut().zip(fates) {
            if own.zip(fate).is_some_and(|(own, fate)| own != fate) {
                self.costs = [usize::MAX; 2];
            }
            *own = own.or(fate);
        }
    }

    /// A rate's range decides a fate, fates bound the counts, and the counts may leave no choice.
    pub(in crate::solve) fn conclude(&mut self) {
        let rates = Vec::from_iter(self.hull.iter().flat_map(|it| &it.banks).map(|it| it.rate));
        self.decide(
            rates.iter().map(|it| (it.high < 1.0 || it.low == 1.0).then_some(it.low < 1.0)),
        );
        let count = |fate| self.fates.iter().filter(|&&it| it == Some(fate)).count();
        let (defaults, survivors, banks) = (count(true), count(false), self.fates.len());
        self.raise(Goal::Fewest, defaults);
        self.raise(Goal::Most, survivors);
        let [fewest, fewest_survivors] = self.costs;
        if fewest.saturating_add(fewest_survivors) > banks || rates.iter().any(|it| it.is_empty()) {
            self.costs = [usize::MAX; 2];
        } else if fewest + survivors == banks || defaults + fewest_survivors == banks {
            self.fates.iter_mut().for_each(|it| _ = it.get_or_insert(fewest + survivors == banks));
        }
        for (figures, fate) in self.hull.iter_mut().flat_map(|it| &mut it.banks).zip(&self.fates) {
            if *fate == Some(false) {
                (figures.rate, figures.unpaid) = (Interval::ONE, Interval::ZERO);
            }
        }
    }

    pub(in crate::solve) fn fate(&self, bank: usize, known: &Known) -> Fate {
        match (self.fates[bank], known.fates[bank]) {
            (Some(true), _) => Fate::Defaults,
            (Some(false), _) => Fate::Survives,
            (None, [true, true]) => Fate::DependsOnOrder,
            (None, _) => Fate::Undecided,
        }
    }

    pub(in crate::solve) fn losses(&self) -> Option<Losses> {
        let mut losses = self.hull.as_ref()?.losses();
        for (bank, rate) in losses.banks.iter_mut().zip(self.rates.iter().flatten()) {
            bank.rate.clone_from(rate);
        }
        Some(losses)
    }

    /// No outcome has a lower rate for this bank.
    pub(in crate::solve) fn lowest_rate(&self, bank: usize) -> Option<Number> {
        Some(match &self.rates {
            Some(rates) => rates[bank].start().clone(),
            None => self.hull.as_ref()?.banks[bank].rate.decimals().start().clone(),
        })
    }

    /// Whether an outcome may have just these defaults, which are in order.
    pub(in crate::solve) fn allows(&self, defaults: &[usize]) -> bool {
        let fits = |(bank, fate): (usize, &Option<bool>)| {
            fate.is_none_or(|fate| fate == defaults.binary_search(&bank).is_ok())
        };
        defaults.len() >= self.cost(Goal::Fewest)
            && self.fates.len() - defaults.len() >= self.cost(Goal::Most)
            && self.fates.iter().enumerate().all(fits)
    }
}
