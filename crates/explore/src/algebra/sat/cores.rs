//! Finds the least total weight of some literals that the solver's constraints allow: core-guided
//! MAXSAT, by the OLL method of Morgado, Dodaro and Marques-Silva.
//!
//! It assumes that all the literals are false. Each set of assumptions that cannot hold together,
//! a *core*, raises the bound by its least weight. That weight moves to the assumption that at most
//! one of them fails. The first model of all assumptions therefore meets the bound.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Lit, Sat, Solved};

/// The work of one try to leave an assumption out of a core, which allows a conflict or two.
const SHRINKING_WORK: u64 = 60_000;
/// A longer core is left as it is, since each try assumes all of it.
const LONGEST_SHRUNK: usize = 100;

/// More assumptions make a core easier to find. So some are held back for no more than this much
/// work, or one part in this of all so far.
const LEAST_PATIENCE: u64 = 20_000_000;
const PATIENCE_SHARE: u64 = 8;

/// Counts true literals in unary: a totalizer, built only as far as it is needed.
struct Counter {
    /// The n-th is true if more than n of the literals are.
    above: Vec<Lit>,
    literals: usize,
    halves: Option<Box<[Self; 2]>>,
}

/// The literal that says that a counter is above a count.
#[derive(Clone, Copy)]
struct Place {
    counter: usize,
    count: usize,
}

#[derive(Default)]
struct Charge {
    weight: usize,
    place: Option<Place>,
}

pub(crate) struct Cores {
    costly: IndexMap<Lit, Charge, FxBuildHasher>,
    counters: Vec<Counter>,
    /// Charges on counters that wait for the next model, so that the cores until then are disjoint.
    waiting: Vec<(Place, usize)>,
    /// Lighter literals are not assumed yet, so that heavy cores come first.
    stratum: usize,
    /// The solver's work when the assumptions last changed.
    last_move: u64,
    met: Option<Lit>,
    /// No model costs less.
    pub(crate) bound: usize,
}

impl Cores {
    /// A model costs the bound and the weights of its true literals.
    pub(crate) fn new(bound: usize, weights: impl IntoIterator<Item = (Lit, usize)>) -> Self {
        let mut costly = IndexMap::<Lit, Charge, FxBuildHasher>::default();
        for (literal, weight) in weights {
            costly.entry(literal).or_default().weight += weight;
        }
        let stratum = next_stratum(costly.values().map(|it| it.weight).max().unwrap_or(0));
        Self {
            costly,
            counters: Vec::new(),
            waiting: Vec::new(),
            stratum,
            last_move: 0,
            met: None,
            bound,
        }
    }

    /// Raises the bound until a model meets it, or the solver's work has reached `until`. `Refuted`
    /// says that no model costs less than `cutoff`. Those that do not are given up for good.
    pub(crate) fn solve(&mut self, sat: &mut Sat, until: u64, cutoff: usize) -> Solved {
        while self.bound < cutoff {
            if self.bound + 1 == cutoff {
                self.charge_the_counters(sat);
            }
            let assumptions = self.assumptions(sat, cutoff);
            let is_partial = !self.waiting.is_empty() || assumptions.len() < self.costly.len();
            let patience = self.last_move + LEAST_PATIENCE.max(sat.work() / PATIENCE_SHARE);
            match sat.solve(&assumptions, if is_partial { until.min(patience) } else { until }) {
                Solved::Refuted if !sat.core().is_empty() => self.relax(sat),
                Solved::Model if is_partial => self.assume_more(sat),
                Solved::Paused if is_partial && sat.work() >= patience => self.assume_more(sat),
                solved => return solved,
            }
            self.last_move = sat.work();
            if self.bound < cutoff && (sat.work() >= until || sat.is_stopped()) {
                return Solved::Paused;
            }
        }
        Solved::Refuted
    }

    /// After a model: a literal that is true wherever the cost is no more than the bound.
    pub(crate) fn is_met(&mut self, sat: &mut Sat) -> Lit {
        *self.met.get_or_insert_with(|| {
            let met = sat.consequence();
            sat.clause(self.costly.keys().copied().chain([met]));
            met
        })
    }

    /// The heaviest first. Where a literal would reach the cutoff, a clause is several times faster.
    fn assumptions(&mut self, sat: &mut Sat, cutoff: usize) -> Vec<Lit> {
        self.costly.retain(|&literal, charge| {
            if self.bound + charge.weight >= cutoff {
                sat.clause([!literal]);
            }
            sat.known(literal) != Some(false)
        });
        let mut assumed =
            Vec::from_iter(self.costly.iter().filter(|it| it.1.weight >= self.stratum));
        assumed.sort_by_key(|(_, charge)| Reverse(charge.weight));
        assumed.into_iter().map(|(&literal, _)| !literal).collect()
    }

    fn assume_more(&mut self, sat: &mut Sat) {
        match self.waiting.is_empty() {
            true => self.stratum = next_stratum(self.stratum),
            false => self.charge_the_counters(sat),
        }
    }

    fn charge_the_counters(&mut self, sat: &mut Sat) {
        for (place, weight) in self.waiting.drain(..) {
            let counter = &mut self.counters[place.counter];
            counter.extend(place.count + 1, sat);
            if let Some(&literal) = counter.above.get(place.count) {
                let charge = self.costly.entry(literal).or_default();
                *charge = Charge { weight: charge.weight + weight, place: Some(place) };
            }
        }
    }

    fn relax(&mut self, sat: &mut Sat) {
        let mut core = sat.core().to_vec();
        core.sort_by_key(|literal| self.costly[literal].weight);
        shrink(&mut core, sat);
        let weight = self.costly[&core[0]].weight;
        (self.bound, self.met) = (self.bound + weight, None);
        core.sort_unstable();
        sat.clause(core.iter().copied());
        for literal in &core {
            let charge = &mut self.costly[literal];
            charge.weight -= weight;
            self.waiting
                .extend(charge.place.map(|it| (Place { count: it.count + 1, ..it }, weight)));
        }
        self.costly.retain(|_, charge| charge.weight > 0);
        self.waiting.push((Place { counter: self.counters.len(), count: 1 }, weight));
        self.counters.push(Counter::of(&core));
    }
}

fn next_stratum(weight: usize) -> usize {
    weight * 4 / 5
}

/// Leaves out each literal, in order, without which the core is soon refuted too.
fn shrink(core: &mut Vec<Lit>, sat: &mut Sat) {
    let mut at = 0;
    while at < core.len() && (2..=LONGEST_SHRUNK).contains(&core.len()) && !sat.is_stopped() {
        let others = core.iter().rev().filter(|&&literal| literal != core[at]);
        let assumptions = Vec::from_iter(others.map(|&literal| !literal));
        match sat.solve(&assumptions, sat.work() + SHRINKING_WORK) {
            Solved::Refuted if sat.core().is_empty() => return,
            Solved::Refuted => core.retain(|literal| sat.core().contains(literal)),
            _ => at += 1,
        }
    }
}

impl Counter {
    fn of(literals: &[Lit]) -> Self {
        if let [only] = literals {
            return Self { above: vec![*only], literals: 1, halves: None };
        }
        let halves = <[_; 2]>::from(literals.split_at(literals.len() / 2)).map(Self::of);
        Self { above: Vec::new(), literals: literals.len(), halves: Some(Box::new(halves)) }
    }

    /// Makes it count up to `most`.
    fn extend(&mut self, most: usize, sat: &mut Sat) {
        let Some([left, right]) = self.halves.as_deref_mut() else { return };
        left.extend(most, sat);
        right.extend(most, sat);
        for sum in self.above.len() + 1..=most.min(self.literals) {
            let reached = sat.choice();
            self.above.push(reached);
            for part in sum.saturating_sub(right.above.len())..=sum.min(left.above.len()) {
                let parts = [(&left.above, part), (&right.above, sum - part)].into_iter();
                let short = parts.filter_map(|(above, count)| Some(!above[count.checked_sub(1)?]));
                sat.clause(short.chain([reached]));
            }
        }
    }
}
