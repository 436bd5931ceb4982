//! Solves each independent part of a network once, and multiplies.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use num_bigint::BigUint;
use petgraph::unionfind::UnionFind;
use seqclear_model::{BankId, Bounds, Interrupted, Model, Network, Number, System};

use super::case::fixed;
use super::nonlinear::Enclosure;
use super::propagate::rounds;
use super::solver::{Solutions, Solver};
use super::{Continuum, Equilibria, Equilibrium, Reach, Unsolved};
use crate::answer::StopReason;
use crate::bounds::convergence::formulas;
use crate::bounds::{cover, shrink};
use crate::spaces::symbolic::{self, Failure, Unsuitable};
use crate::support::{Budget, Stopped, at_risk, cheapest, size};
use crate::tuning::PART_SHARE;

/// Banks whose equilibria do not depend on those of the others.
#[derive(Default)]
struct SolvedPart {
    /// The network's id for each of the solver's banks.
    names: Vec<BankId>,
    /// By the solver's ids.
    members: Vec<BankId>,
    solutions: Solutions,
    /// The number of points that were only counted. None has fewer defaults than those above.
    unlisted: BigUint,
    /// Bounds on all points, if some may be unlisted.
    hull: Option<Bounds>,
    all_tried: bool,
}

/// Every equilibrium is one solution of each part.
struct Listing {
    /// They hold every equilibrium, and fix the rate of each bank outside the parts.
    bounds: Bounds,
    parts: Vec<SolvedPart>,
}

/// The equilibria, of which it is not yet known which are reachable.
pub(super) fn list(network: &Network, wanted: usize, budget: &Arc<Budget>) -> Equilibria {
    let mut found = Equilibria { cases: 1, ..Equilibria::default() };
    if let Ok(listing) = Listing::solve(network, wanted, budget, &mut found) {
        listing.count(&mut found);
        _ = budget.keep(|| listing.write(wanted, budget, &mut found));
    }
    found.stop_reason = found.stop_reason.or(budget.reason());
    found
}

/// Smallest first.
fn independent(system: &System, bounds: &Bounds) -> Result<Vec<Vec<BankId>>, Stopped> {
    let formulas = formulas(system, &system.initial_state(), bounds).ok_or(Interrupted)?;
    let mut tied = UnionFind::new(bounds.low.len());
    for (bank, formula) in &formulas {
        formula.inputs.iter().for_each(|input| _ = tied.union(bank.index(), input.index()));
    }
    let mut parts = BTreeMap::<usize, Vec<BankId>>::new();
    formulas.keys().for_each(|&bank| parts.entry(tied.find(bank.index())).or_default().push(bank));
    let mut parts: Vec<_> = parts.into_values().collect();
    parts.sort_by_key(Vec::len);
    Ok(parts)
}

impl Listing {
    fn solve(
        network: &Network,
        wanted: usize,
        budget: &Arc<Budget>,
        found: &mut Equilibria,
    ) -> Result<Self, Stopped> {
        let system = budget.govern(&System::new(network, Model::reversible()));
        let (state, banks) = (system.initial_state(), at_risk(&system));
        let mut bounds = Bounds::point(&state);
        banks.iter().for_each(|bank| bounds.low[bank.index()] = Number::ZERO);
        // From these bounds no interval can become empty.
        shrink(&system, &state, &mut bounds, None, &banks, rounds(size(&system), &budget.tuning))?;

        let mut parts = Vec::new();
        for banks in independent(&system, &bounds)? {
            let part = system.part(&state, &bounds.low, &banks);
            let own = budget.share(PART_SHARE);
            let solver =
                budget.overdue().and_then(|()| Solver::new(own.govern(&part.system), &own));
            let Ok(solver) = solver else {
                // It stands for all that are left, of which nothing is known.
                found.stop_reason = found.stop_reason.or(own.reason());
                parts.push(SolvedPart::default());
                break;
            };
            let members = solver.banks().collect();
            let mut part = SolvedPart { names: part.banks, members, ..<_>::default() };
            part.all_tried = part.solve_by_diagrams(&solver, wanted).is_ok()
                || part.solve_by_cases(&solver, &bounds, &mut found.cases).is_ok();
            if part.all_tried && part.solved() == 0 && part.solutions.unsolved.is_empty() {
                found.stop_reason = None;
                return Ok(Self { bounds, parts: vec![part] });
            }
            parts.push(part);
            found.stop_reason = found.stop_reason.or(own.reason());
            // Its share of the time is up, and not that of the others.
            budget.stop_with(own.reason().filter(|&reason| reason != StopReason::Time));
        }
        Ok(Self { bounds, parts })
    }

    fn count(&self, found: &mut Equilibria) {
        let product = |count: fn(&SolvedPart) -> usize| -> BigUint {
            self.parts.iter().map(|part| &part.unlisted + count(part)).product()
        };
        found.all_tried = self.parts.iter().all(|part| part.all_tried);
        found.untried = (!found.all_tried).then(|| within(self.hull(), &[]));
        found.points = product(|part| part.solutions.points.len());
        found.continua = product(SolvedPart::solved) - &found.points;
        found.unsolved_count = self.parts.iter().map(|part| part.solutions.unsolved.len()).sum();
    }

    /// Goes on from what is already written.
    fn write(&self, wanted: usize, budget: &Budget, found: &mut Equilibria) -> Result<(), Stopped> {
        if found.unsolved_count > 0 {
            let hull = self.hull();
            let unsolved = self.parts.iter().flat_map(|part| {
                part.solutions.unsolved.iter().map(move |enclosure| (part, enclosure))
            });
            for (part, enclosure) in unsolved.take(wanted).skip(found.unsolved.len()) {
                budget.poll()?;
                found.unsolved.push(part.unsolved(enclosure, hull.clone()));
            }
        }

        let ranked: Vec<Vec<(u32, usize)>> = self.parts.iter().map(SolvedPart::ranked).collect();
        let costs = ranked.iter().map(|part| part.iter().map(|solution| solution.0).collect());
        let combinations = cheapest(&Vec::from_iter(costs), wanted, budget)?;
        let mut described = BTreeMap::new();
        for choices in combinations.skip(found.listed.len()) {
            budget.poll()?;
            let outside = (0..self.bounds.low.len()).map(BankId::new);
            let mut whole = point(outside.filter_map(|b| Some((b, fixed(&self.bounds, b)?))));
            for (number, choice) in choices.into_iter().enumerate() {
                let share = match described.entry((number, choice)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        new.insert(self.parts[number].describe(ranked[number][choice].1, budget)?)
                    }
                };
                join(&mut whole, share.clone());
            }
            whole.defaults.sort();
            whole.continuum.iter_mut().for_each(|all| all.ranges.sort_by_key(|range| range.0));
            found.listed.push(whole);
        }
        Ok(())
    }

    /// The bounds, drawn in to what the parts were found to hold.
    fn hull(&self) -> Bounds {
        let mut whole = self.bounds.clone();
        for part in self.parts.iter().filter(|part| part.all_tried) {
            let Solutions { points, continua, unsolved } = &part.solutions;
            let mut hull = part.hull.clone();
            points.iter().for_each(|rates| cover(&mut hull, rates, rates));
            let boxes = continua.iter().map(|solved| &solved.case.bounds);
            let boxes = boxes.chain(unsolved.iter().map(|enclosure| &enclosure.bounds));
            boxes.for_each(|bounds| cover(&mut hull, &bounds.low, &bounds.high));
            hull.iter().for_each(|hull| part.copy(hull, &mut whole));
        }
        whole
    }
}

fn point<'a>(rates: impl Iterator<Item = (BankId, &'a Number)>) -> Equilibrium {
    let defaults = rates.filter(|(_, rate)| !rate.is_one()).map(|(b, rate)| (b, rate.clone()));
    Equilibrium { defaults: defaults.collect(), continuum: None, reach: Reach::default() }
}

/// `taken` has banks, in order, that are in default whatever their bounds.
fn within(bounds: Bounds, taken: &[BankId]) -> Unsolved {
    let ends = (0..).map(BankId::new).zip(bounds.low.into_iter().zip(bounds.high));
    let at_risk = ends.filter(|(_, (low, _))| !low.is_one());
    let ranges = Vec::from_iter(at_risk.map(|(bank, (low, high))| (bank, low..=high)));
    let sure = ranges.iter().filter(|(b, to)| !to.end().is_one() || taken.binary_search(b).is_ok());
    let in_default = sure.map(|(bank, _)| *bank).collect();
    Unsolved { in_default, ranges, irrational: false, reach: Reach::default() }
}

fn join(whole: &mut Equilibrium, share: Equilibrium) {
    whole.defaults.extend(share.defaults);
    match (&mut whole.continuum, share.continuum) {
        (Some(all), Some(Continuum { dimension, ranges, constraints })) => {
            all.dimension += dimension;
            all.ranges.extend(ranges);
            all.constraints.extend(constraints);
        }
        (all, share) => *all = all.take().or(share),
    }
}

impl SolvedPart {
    /// It needs banks with few rates. A small part is not worth setting up.
    fn solve_by_diagrams(&mut self, solver: &Solver, wanted: usize) -> Result<(), Failure> {
        let tuning = &solver.budget.tuning;
        if !tuning.has_symbolic_search || self.members.len() < tuning.diagram_banks {
            return Err(Unsuitable::Size.into());
        }
        let all = symbolic::apart(solver.budget, |own| {
            let system = &own.govern(&solver.system);
            let all = symbolic::equilibria(system, wanted.max(1), tuning.symbolic_nodes, own)?;
            solver.budget.stop_with(own.reason());
            Ok::<_, Failure>(all)
        })?;
        solver.budget.monitor.note("equilibria by diagrams");
        (self.unlisted, self.hull) = (all.count - all.first.len(), all.hull);
        self.solutions.points.extend(all.first);
        Ok(())
    }

    /// `whole` has bounds on the network's equilibria.
    fn solve_by_cases(
        &mut self,
        solver: &Solver,
        whole: &Bounds,
        cases: &mut u64,
    ) -> Result<(), Stopped> {
        let mut start = solver.unit.clone();
        for bank in &self.members {
            let (from, to) = (self.names[bank.index()].index(), bank.index());
            (start.low[to], start.high[to]) = (whole.low[from].clone(), whole.high[from].clone());
        }
        solver.solve(start, &mut self.solutions, cases)
    }

    /// The number of its solutions, among which the points come first.
    fn solved(&self) -> usize {
        self.solutions.points.len() + self.solutions.continua.len()
    }

    /// The rates at a solution, or inside it.
    fn rates(&self, solution: usize) -> &[Number] {
        let Solutions { points, continua, .. } = &self.solutions;
        points.get_index(solution).unwrap_or_else(|| &continua[solution - points.len()].inner)
    }

    /// Each solution after its number of defaults, fewest first.
    fn ranked(&self) -> Vec<(u32, usize)> {
        let defaults = |rates: &[Number]| {
            self.members.iter().filter(|bank| !rates[bank.index()].is_one()).count() as u32
        };
        let mut all = Vec::from_iter((0..self.solved()).map(|at| (defaults(self.rates(at)), at)));
        all.sort_unstable();
        all
    }

    fn describe(&self, solution: usize, budget: &Budget) -> Result<Equilibrium, Stopped> {
        let Solutions { points, continua, .. } = &self.solutions;
        let solved = solution.checked_sub(points.len()).map(|at| &continua[at]);
        let is_fixed = |bank: &&BankId| solved.is_none_or(|p| p.case.bounds.is_point(**bank));
        let rate = |bank: &BankId| (self.names[bank.index()], &self.rates(solution)[bank.index()]);
        let continuum = solved.map(|solved| solved.describe(&self.names, budget)).transpose()?;
        Ok(Equilibrium { continuum, ..point(self.members.iter().filter(is_fixed).map(rate)) })
    }

    fn unsolved(&self, enclosure: &Enclosure, mut whole: Bounds) -> Unsolved {
        self.copy(&enclosure.bounds, &mut whole);
        let taken = Vec::from_iter(enclosure.defaults.iter().map(|bank| self.names[bank.index()]));
        Unsolved { irrational: enclosure.irrational, ..within(whole, &taken) }
    }

    fn copy(&self, own: &Bounds, whole: &mut Bounds) {
        for bank in &self.members {
            let (from, to) = (bank.index(), self.names[bank.index()].index());
            (whole.low[to], whole.high[to]) = (own.low[from].clone(), own.high[from].clone());
        }
    }
}
