//! Equilibria as something to look for among the endstates.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use seqclear_model::{BankId, Bounds, Comparison, Condition, Number};

use super::{Constraint, Equilibrium, Reach, Relation, Unsolved};
use crate::answer::{Defaults, Endstate};
use crate::spaces::symbolic::Symbolic;
use crate::support::Stopped;

pub(super) struct Target {
    /// The banks that are left out have rate 1.
    ranges: BTreeMap<BankId, RangeInclusive<Number>>,
    /// In order.
    in_default: Vec<BankId>,
    constraints: Vec<Constraint>,
    /// The positions of the constraints that name each bank.
    naming: BTreeMap<BankId, Vec<usize>>,
    /// False if it also holds rates that are no equilibrium.
    pub(super) is_solved: bool,
    pub(super) reach: Reach,
}

impl Target {
    pub(super) fn point(defaults: &Defaults) -> Self {
        let ranges = defaults.iter().map(|(bank, rate)| (*bank, rate.clone()..=rate.clone()));
        let (in_default, constraints, naming, reach) = Default::default();
        Self { ranges: ranges.collect(), in_default, constraints, naming, is_solved: true, reach }
    }

    pub(super) fn solved(equilibrium: &Equilibrium) -> Self {
        let mut target = Self::point(&equilibrium.defaults);
        if let Some(continuum) = &equilibrium.continuum {
            target.ranges.extend(continuum.ranges.iter().cloned());
            target.constraints.clone_from(&continuum.constraints);
        }
        for (at, constraint) in target.constraints.iter().enumerate() {
            constraint.terms.iter().for_each(|t| target.naming.entry(t.0).or_default().push(at));
        }
        target
    }

    pub(super) fn unsolved(unsolved: &Unsolved) -> Self {
        let mut target = Self { is_solved: false, ..Self::point(&Vec::new()) };
        target.ranges.extend(unsolved.ranges.iter().cloned());
        target.in_default.clone_from(&unsolved.in_default);
        // Every rate that a bank announces is rational.
        target.reach.more = unsolved.irrational.then_some(false);
        target
    }

    /// The rates, if it allows no others.
    pub(super) fn only(&self) -> Option<Defaults> {
        let rate = |(&bank, range): (_, &RangeInclusive<Number>)| {
            (range.start() == range.end()).then(|| (bank, range.start().clone()))
        };
        self.ranges.iter().map(rate).collect()
    }

    /// Whether it is one equilibrium, whose reach is not known.
    pub(super) fn is_open_point(&self) -> bool {
        self.is_solved && self.reach.more.is_none() && self.only().is_some()
    }

    /// Finds the reach of such a point, with an ordering if that has at most `longest` steps.
    pub(super) fn decide(
        &mut self,
        space: &Symbolic,
        banks: &[BankId],
        longest: usize,
    ) -> Result<(), Stopped> {
        let has_its_rate = |bank: &BankId| {
            let rate = self.ranges.get(bank).map_or(Number::ONE, |range| range.start().clone());
            Condition::rate(*bank, Comparison::Equal, rate)
        };
        let rates = banks.iter().map(has_its_rate);
        let found = space.seek(&Condition::all(rates.chain([Condition::endstate()])))?;
        let defaults = self.only().expect("it is a point");
        let end = found.map(|it| Endstate::exact(defaults, (it.len() <= longest).then_some(it)));
        self.reach = Reach { endstates: Vec::from_iter(end), more: Some(false) };
        Ok(())
    }

    /// False only if it has no point within the bounds. It looks at these banks, and at the
    /// constraints that name them. For all the banks and bounds that are a point, it is exact.
    pub(super) fn admits(&self, bounds: &Bounds, banks: &[BankId]) -> bool {
        let fits = |bank: &BankId| {
            let (low, high) = (&bounds.low[bank.index()], &bounds.high[bank.index()]);
            let Some(range) = self.ranges.get(bank) else { return high.is_one() };
            low <= range.end()
                && range.start() <= high
                && !(low.is_one() && self.in_default.binary_search(bank).is_ok())
        };
        let mut named = banks.iter().filter_map(|bank| self.naming.get(bank)).flatten();
        banks.iter().all(fits) && named.all(|&at| may_hold(&self.constraints[at], bounds))
    }
}

fn may_hold(constraint: &Constraint, bounds: &Bounds) -> bool {
    let sum = |gains: &[Number], losses: &[Number]| {
        constraint.terms.iter().fold(Number::ZERO, |sum, (bank, weight)| {
            &sum + &(weight * &if weight.is_negative() { losses } else { gains }[bank.index()])
        })
    };
    let (least, constant) = (sum(&bounds.low, &bounds.high), &constraint.constant);
    match constraint.relation {
        Relation::Equal => least <= *constant && *constant <= sum(&bounds.high, &bounds.low),
        Relation::AtMost => least <= *constant,
        Relation::Below => least < *constant,
    }
}
