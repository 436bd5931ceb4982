//! Networks without swaps, or in which no swap matters, which need no search.
//!
//! Rates only fall and never pass the greatest clearing vector, so that is the only possible
//! endstate and no state repeats.

use std::ops::RangeInclusive;
use std::sync::Arc;

use seqclear_model::{BankId, Bounds, Number, Swap, System};

use super::{BoundsAndSamples, Evidence};
use crate::answer::{
    BankOutlook, DefaultRates, Defaults, EnclosedDefaults, Endstate, Exploration, Limits, Options,
    OutcomeKind, StopReason,
};
use crate::bounds::envelope;
use crate::bounds::fates::Books;
use crate::runs::{Proven, prove, sample};
use crate::support::{Budget, Stopped, clearing, components, ending, logged, size};
use crate::tuning::{MOST_SOLVED, QUICK_SOLVE_DEFAULTS};

/// Whether no swap can change a rate.
pub(crate) fn applies(system: &System) -> bool {
    !system.network().has_swaps()
        || envelope(system, &system.initial_state(), &Default::default())
            .is_ok_and(|it| no_swap_matters(system, &it))
}

/// The first look at a network that needs a search, or None if this module [`applies`]. The look has
/// the envelope that decides it.
pub(crate) fn look_if_swaps_matter(
    system: &System,
    first_look: impl FnOnce() -> BoundsAndSamples,
) -> Option<BoundsAndSamples> {
    if !system.network().has_swaps() {
        return None;
    }
    let first_look = first_look();
    match &first_look.bounds {
        Some([envelope, _]) if no_swap_matters(system, envelope) => None,
        _ => Some(first_look),
    }
}

/// Whether each swap has a reference that never defaults, or two such parties.
fn no_swap_matters(system: &System, envelope: &Bounds) -> bool {
    let safe = |bank: BankId| envelope.low[bank.index()].is_one();
    let is_idle = |swap: &Swap| {
        swap.amount.is_zero() || safe(swap.reference) || safe(swap.debtor) && safe(swap.creditor)
    };
    system.model().expected_swaps().is_none() && system.network().swaps().iter().all(is_idle)
}

/// Where no swap matters, no rate passes the greatest clearing vector. That is a tighter end than the
/// envelope has, which jumps ahead on a cycle. Does nothing to the envelope of a later state.
pub(super) fn raise_to_the_clearing(
    system: &System,
    envelope: &mut Bounds,
    budget: &Arc<Budget>,
) -> Result<(), Stopped> {
    let (network, start) = (system.network(), system.initial_state());
    let has_begun = start.defaults().next().is_some()
        || (0..network.swaps().len()).any(|swap| start.frozen(swap).is_some());
    if has_begun || system.model().precision().is_some() || !no_swap_matters(system, envelope) {
        return Ok(());
    }
    let options = Options { max_ordering: 0, enclose: true, ..Options::default() };
    let Clearing { exact, enclosure, .. } = Clearing::new(system, &options, budget)?;
    let lower_ends = || enclosure.into_iter().flatten().map(|(b, rate)| (b, rate.into_inner().0));
    let mut floor = vec![Number::ONE; envelope.low.len()];
    for (bank, rate) in exact.unwrap_or_else(|| lower_ends().collect()) {
        floor[bank.index()] = rate;
    }
    envelope.low = floor;
    Ok(())
}

pub(crate) fn explore(system: &System, options: &Options, budget: &Arc<Budget>) -> Evidence {
    let (fair_loop, loop_count) = (Some(false), Some(0));
    let blank = Exploration { reduced: true, states: 1, fair_loop, loop_count, ..<_>::default() };
    let mut evidence = Evidence::new(system, blank);
    let run = || {
        if system.model().precision().is_none() {
            Clearing::new(system, options, budget)?.add_to(system, options, budget, &mut evidence);
            return Ok(());
        }
        // Rounding keeps the rates falling, but only through finitely many values.
        let sampled = sample(system, 0, usize::MAX, options.max_ordering, budget)?;
        add_only(
            sampled.ok_or_else(|| budget.stop(StopReason::NumberSize))?,
            options,
            &mut evidence,
        );
        Ok(())
    };
    let reason = |ended: &Result<(), Stopped>| ended.err().map(|it| it.reason).or(budget.reason());
    let ended = logged("clearing", "as no swap matters", run, |ended| ending(reason(ended)));
    evidence.found.stop_reason = reason(&ended);
    evidence
}

/// The greatest clearing vector. Who defaults in it is found on intervals, long before its rates.
struct Clearing {
    exact: Option<Defaults>,
    enclosure: Option<EnclosedDefaults>,
    /// The most banks in default that all owe each other, directly or not.
    largest_cycle: usize,
    /// An ordering that ends there, if one came with the proof.
    ordering: Option<Vec<BankId>>,
}

impl Clearing {
    /// It has exact rates or an enclosure.
    fn new(system: &System, options: &Options, budget: &Arc<Budget>) -> Result<Self, Stopped> {
        budget.overdue()?;
        let smart = budget.govern(&clearing(system.network()));
        let solve = |smart: &System| smart.updatable(&smart.initial_state());
        let exactly = |exact: Defaults| {
            let largest_cycle = largest_cycle(system, &exact);
            Self { exact: Some(exact), enclosure: None, largest_cycle, ordering: None }
        };
        let is_costly = |defaults: usize, cycle| options.enclose && defaults * cycle > MOST_SOLVED;
        // Where few banks default and no ordering is wanted, the exact solve is faster by itself.
        // Its result is the one below.
        let quick = smart.clone().with_most_insolvent(QUICK_SOLVE_DEFAULTS * size(system).isqrt());
        if let Some(Ok(exact)) = (options.max_ordering == 0).then(|| solve(&quick)) {
            let (defaults, found) = (exact.len(), exactly(exact));
            if !is_costly(defaults, found.largest_cycle) {
                return Ok(found);
            }
        }
        budget.overdue()?;
        let proven = prove(&Books::new(system, &budget.tuning), &[], 0, &mut 0, budget)?;
        if proven.is_none() {
            budget.overdue()?;
        }
        let width = Number::fraction(1, 1_000_000_000);
        let is_narrow = |(_, rate): &(BankId, RangeInclusive<Number>)| {
            !rate.end().is_one() && rate.end() - rate.start() < width
        };
        let found = match proven.as_ref().map(Proven::rates).filter(|it| it.iter().all(is_narrow)) {
            Some(rates) => {
                let largest_cycle = largest_cycle(system, &rates);
                let exact = (!is_costly(rates.len(), largest_cycle)).then(|| solve(&smart).ok());
                Self {
                    exact: exact.flatten(),
                    enclosure: Some(rates),
                    largest_cycle,
                    ordering: None,
                }
            }
            None => exactly(solve(&smart)?),
        };
        let ends = proven.filter(|proven| proven.kind == OutcomeKind::Endstate);
        Ok(Self { ordering: ends.and_then(|it| it.ordering), ..found })
    }

    fn add_to(self, system: &System, options: &Options, budget: &Budget, evidence: &mut Evidence) {
        let Self { exact, enclosure, largest_cycle, ordering } = self;
        let enclosure = enclosure.filter(|_| exact.is_none());
        // On a cycle each bank is paid a little too much by the one before, and so stays too high.
        let feeds_back = largest_cycle > 1
            && (exact.as_ref().is_some_and(|it| keeps_a_cycle(system, it))
                || enclosure.as_ref().is_some_and(|it| keeps_a_cycle(system, it)));
        if !system.model().properties().clears && feeds_back {
            (evidence.found.limit, evidence.found.enclosure) = (exact, enclosure);
            return evidence.prove_no_endstate();
        }
        let mut endstate = match exact {
            Some(defaults) => Endstate::exact(defaults, None),
            None => Endstate::enclosed(enclosure.expect("it has either"), None),
        };
        // Each default takes a step, and finding the steps exactly can cost far more than the solve.
        if endstate.defaults.len() <= options.max_ordering {
            let ordering = ordering.or_else(|| any_ordering(system, budget));
            let found = &mut evidence.found;
            found.transitions = ordering.as_ref().map_or(0, |ordering| ordering.len() as u64);
            found.states += found.transitions;
            endstate.ordering = ordering.filter(|steps| steps.len() <= options.max_ordering);
        }
        add_only(endstate, options, evidence);
    }
}

/// For defaults that have a cycle: whether one is left among those that pass their losses on.
fn keeps_a_cycle<T>(system: &System, defaults: &[(BankId, T)]) -> bool {
    let passing = defaults.iter().filter(|(bank, _)| system.payout(*bank).passes_losses_on());
    let passing = Vec::from_iter(passing.map(|(bank, rate)| (*bank, rate)));
    passing.len() == defaults.len() || largest_cycle(system, &passing) > 1
}

fn largest_cycle<T>(system: &System, defaults: &[(BankId, T)]) -> usize {
    let start = system.initial_state();
    let debtors = |bank| {
        let claims = system.terms(&start, bank).incoming.into_iter();
        claims.filter(|claim| claim.reference.is_none()).filter_map(|claim| claim.debtor)
    };
    let components = components(defaults.iter().map(|&(bank, _)| bank).collect(), debtors);
    components.iter().map(Vec::len).max().unwrap_or(0)
}

/// The only endstate is known, so no rate on the way there is too long.
fn any_ordering(system: &System, budget: &Budget) -> Option<Vec<BankId>> {
    budget.overdue().ok()?;
    let limits = Limits { max_bits: usize::MAX, timeout: budget.time_left(), ..budget.limits };
    let own = Budget::new(&limits, &budget.monitor, &budget.tuning);
    let sampled = sample(system, 0, usize::MAX, usize::MAX, &own);
    own.reason().inspect(|&reason| _ = budget.stop(reason));
    sampled.ok()??.ordering
}

/// Every ordering ends there.
fn add_only(endstate: Endstate, options: &Options, evidence: &mut Evidence) {
    evidence.is_finite = true;
    let outlook = evidence.outlook();
    outlook.see(&endstate);
    outlook.banks.iter_mut().for_each(BankOutlook::close);
    if let DefaultRates::Enclosed(rates) = &endstate.defaults {
        rates.iter().for_each(|(bank, rate)| outlook.bank(*bank).prove(rate.start(), rate.end()));
    }
    outlook.count();
    if endstate.defaults.is_enclosed() && !options.enclose {
        (outlook.fewest.best, outlook.most.best) = (None, None);
        return;
    }
    let found = &mut evidence.found;
    (found.endstate_count, found.endstates_found) = (Some(1_u32.into()), 1_u32.into());
    found.endstates = std::iter::once(endstate.clone()).take(options.list).collect();
    (found.fewest, found.most) = (Some(endstate.clone()), Some(endstate));
}
