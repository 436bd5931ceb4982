//! Networks without swaps, or in which no swap matters, which need no search.
//!
//! Rates only fall and never pass the greatest clearing vector, so that is the only outcome and no
//! state repeats.

use std::sync::Arc;

use seqclear_model::{BankId, Bounds, Number, Swap, System};

use super::{Ended, Method, Turn};
use crate::answer::{
    BankOutlook, DefaultRates, EnclosedDefaults, Endstate, Exploration, Limits, OutcomeKind,
    StopReason,
};
use crate::bounds::ending::{Ending, ending, largest_cycle};
use crate::bounds::envelope;
use crate::bounds::fates::enclose_clearing;
use crate::runs::{Proven, prove, sample};
use crate::solve::Evidence;
use crate::solve::evidence::Searched;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::support::{Budget, Stopped, clearing, size, state_at};

/// The rates on a larger cycle of defaults are long fractions.
const SHORT_CYCLE: usize = 8;

/// Whether the order can change neither the endstate nor whether an ordering ends.
pub(crate) fn order_is_irrelevant(system: &System, budget: &Arc<Budget>) -> bool {
    let (network, start) = (system.network(), system.initial_state());
    let envelope = || envelope(system, &start, &budget.tuning);
    if network.has_swaps() && !envelope().is_ok_and(|it| are_swaps_idle(system, &it)) {
        return false;
    }
    let smart = || budget.govern(&clearing(network));
    let needs_fairness = |rates| ending(system, &DefaultRates::Exact(rates)) == Ending::IfFair;
    network.banks().iter().all(|bank| bank.senior_liabilities.is_zero())
        || smart().updatable(&start).is_ok_and(|rates| !needs_fairness(rates))
}

/// Whether each swap has a reference that never defaults, or two such parties.
fn are_swaps_idle(system: &System, envelope: &Bounds) -> bool {
    let safe = |bank: BankId| envelope.low[bank.index()].is_one();
    let is_idle = |swap: &Swap| {
        swap.amount.is_zero() || safe(swap.reference) || safe(swap.debtor) && safe(swap.creditor)
    };
    system.model().expected_swaps().is_none() && system.network().swaps().iter().all(is_idle)
}

#[derive(Default)]
pub(super) struct Debts {
    is_done: bool,
}

impl<'a> Method<'a> for Debts {
    fn name(&self) -> &'static str {
        "clearing"
    }

    fn due(&self, job: &Job<'a>, want: Want, _: &Evidence) -> Option<Work> {
        match want.fact {
            _ if self.is_done => None,
            // The full search goes first, as its witnesses are the shortest.
            Fact::Holds(_) if job.is_small() => Some(job.small_search()),
            Fact::Holds(_) => Some(job.tiny_search() + 1),
            Fact::States | Fact::Outlook | Fact::Observed | Fact::OtherOutcomes => None,
            _ => Some(if job.is_symbolic() { 3 } else { 0 }),
        }
    }

    fn advance(&mut self, job: &Job<'a>, turn: &Turn, evidence: &mut Evidence) -> Ended {
        self.is_done = true;
        let system = &job.system;
        let needs_rates = !job.options.enclose
            || turn.wants.iter().any(|want| {
                want.is_needed()
                    && matches!(want.fact, Fact::Endstates | Fact::Extreme(_) | Fact::Holds(_))
            });
        // Floats tell at little cost that some swap matters.
        let may_apply = || needs_rates || job.is_small() || !job.books().has_swaps();
        if system.network().has_swaps() && !(may_apply() && are_swaps_idle(system, job.envelope()?))
        {
            return Ok(());
        }
        job.budget.monitor.note("clearing");
        let budget = &job.budget.part(u64::MAX, usize::MAX);
        let clearing = match system.model().precision() {
            Some(_) => Clearing::rounded(job, budget)?,
            None if needs_rates => Clearing::new(job, true, budget)?,
            None => match Clearing::without_ordering(job, turn) {
                Some(clearing) => clearing,
                None => Clearing::new(job, job.is_small(), budget)?,
            },
        };
        clearing.add_to(job, turn, budget, evidence);
        budget.reason().map_or(Ok(()), |reason| Err(Stopped { reason }))
    }
}

/// The greatest clearing vector. Who defaults in it is found on intervals, long before its rates.
struct Clearing {
    rates: DefaultRates,
    /// One that came with the proof.
    witness: Option<Proven>,
}

impl Clearing {
    fn new(job: &Job, wants_rates: bool, budget: &Arc<Budget>) -> Result<Self, Stopped> {
        let (system, tuning) = (&job.system, job.tuning());
        budget.overdue()?;
        let smart = budget.govern(&clearing(system.network()));
        let solve = |smart: &System| smart.updatable(&smart.initial_state());
        let is_costly = |defaults: usize, cycle: usize| {
            job.options.enclose && defaults * cycle > tuning.most_solved
        };
        // Where few banks default and no ordering is wanted, the exact solve is faster by itself.
        // Its result is the one below.
        let quick = smart.clone().with_most_insolvent(2 * size(system).isqrt());
        if let Some(Ok(exact)) = (job.options.max_ordering == 0).then(|| solve(&quick)) {
            let cycle = largest_cycle(system, exact.iter().map(|it| it.0));
            if !is_costly(exact.len(), cycle) {
                let rates = DefaultRates::Exact(exact);
                return Ok(Self { rates, witness: None });
            }
        }
        budget.overdue()?;
        let witness = prove(job.books(), &[], 0, &mut 0, budget)?;
        let Some(enclosure) =
            witness.as_ref().map(Proven::rates).filter(|it| is_narrow(system, it))
        else {
            budget.overdue()?;
            let exact = solve(&smart)?;
            return Ok(Self { rates: DefaultRates::Exact(exact), witness });
        };
        let cycle = largest_cycle(system, enclosure.iter().map(|it| it.0));
        let exact = (wants_rates && !is_costly(enclosure.len(), cycle)).then(|| solve(&smart).ok());
        if exact.is_none() {
            budget.monitor.note("clearing on intervals");
        }
        let rates = exact.flatten().map_or(DefaultRates::Enclosed(enclosure), DefaultRates::Exact);
        Ok(Self { rates, witness })
    }

    /// Where figures are wanted and no ordering, bounds from both sides need to follow none. A
    /// small network is left to the exact solve, as long as that may give figures short enough to read.
    fn without_ordering(job: &Job, turn: &Turn) -> Option<Self> {
        let is_enough = job.options.max_ordering == 0 && turn.is_for(Fact::Figures);
        if !is_enough || job.system.network().has_swaps() || job.budget.overdue().is_err() {
            return None;
        }
        let figures = enclose_clearing(job.pattern, &job.system)?;
        let is_down = |bank: &BankId| figures.banks[bank.index()].rate.high < 1.0;
        let defaults = Vec::from_iter(job.system.network().bank_ids().filter(is_down));
        if job.is_small() && largest_cycle(&job.system, defaults.iter().copied()) <= SHORT_CYCLE {
            return None;
        }
        let witness = Proven {
            kind: OutcomeKind::Endstate,
            ordering: defaults.is_empty().then(Vec::new),
            defaults,
            cycle: None,
            figures: Some(figures),
        };
        let enclosure = Some(witness.rates()).filter(|it| is_narrow(&job.system, it))?;
        job.budget.monitor.note("clearing from both sides");
        let rates = match enclosure.is_empty() {
            true => DefaultRates::Exact(Vec::new()),
            false => DefaultRates::Enclosed(enclosure),
        };
        Some(Self { rates, witness: Some(witness) })
    }

    /// Rounding keeps the rates falling, but only through finitely many values.
    fn rounded(job: &Job, budget: &Arc<Budget>) -> Result<Self, Stopped> {
        let longest = job.options.max_ordering;
        let sampled = sample(&budget.govern(&job.system), 0, usize::MAX, longest, budget)?;
        let Endstate { defaults, ordering } =
            sampled.ok_or(Stopped { reason: StopReason::NumberSize })?;
        let state = state_at(&job.system, defaults.exact().expect("a sample is exact"));
        let witness = Some(Proven::exactly(None, &state, ordering));
        Ok(Self { rates: defaults, witness })
    }

    fn add_to(mut self, job: &Job, turn: &Turn, budget: &Budget, evidence: &mut Evidence) {
        let (fair_loop, loop_count) = (Some(false), Some(0));
        let blank =
            Exploration { reduced: true, states: 1, fair_loop, loop_count, ..<_>::default() };
        let mut searched = Searched::new(&job.system, blank);
        let ending = ending(&job.system, &self.rates);
        let (kind, ordering) = if ending != Ending::Never {
            searched.is_finite = ending == Ending::Always;
            (OutcomeKind::Endstate, self.add_endstate(job, budget, &mut searched))
        } else {
            self.add_limit(&mut searched);
            // Any fair ordering converges to it.
            if let Some(witness) = self.witness.as_mut().filter(|it| it.ordering.is_none()) {
                (witness.kind, witness.ordering) = (OutcomeKind::Limit, Some(Vec::new()));
            }
            (OutcomeKind::Limit, Some(Vec::new()))
        };
        evidence.add_complete(searched);
        evidence.has_one_outcome = true;
        if turn.wants.iter().all(|want| want.fact.is_of_endstates()) {
            return;
        }
        let exact = self.rates.exact().map(|exact| {
            let books = turn.is_for(Fact::Figures).then(|| job.books());
            Proven { kind, ..Proven::exactly(books, &state_at(&job.system, exact), ordering) }
        });
        let witness = match (self.witness, exact) {
            (Some(witness), Some(exact)) => Proven { figures: exact.figures, ..witness },
            (witness, exact) => witness.or(exact).expect("an enclosure has a witness"),
        };
        evidence.add_only_outcome(job, witness, &self.rates);
    }

    /// Returns an ordering that ends there, unless that is too long.
    fn add_endstate(
        &mut self,
        job: &Job,
        budget: &Budget,
        searched: &mut Searched,
    ) -> Option<Vec<BankId>> {
        let longest = job.options.max_ordering;
        let ends = |proven: &Proven| proven.kind == OutcomeKind::Endstate;
        let mut ordering = match &self.witness {
            // Each default takes a step, and finding the steps exactly can cost far more than the solve.
            _ if self.rates.len() > longest => None,
            Some(proven) if ends(proven) => proven.ordering.clone(),
            _ => any_ordering(&job.system, budget),
        };
        searched.found.transitions = ordering.as_ref().map_or(0, |steps| steps.len() as u64);
        searched.found.states += searched.found.transitions;
        ordering.take_if(|steps| steps.len() > longest);
        self.witness.take_if(|proven| !ends(proven) && self.rates.exact().is_some());
        add_only(
            job,
            Endstate { defaults: self.rates.clone(), ordering: ordering.clone() },
            searched,
        );
        ordering
    }

    fn add_limit(&self, searched: &mut Searched) {
        match &self.rates {
            DefaultRates::Exact(exact) => searched.found.limit = Some(exact.clone()),
            DefaultRates::Enclosed(rates) => searched.found.enclosure = Some(rates.clone()),
        }
        searched.prove_no_endstate();
    }
}

/// Whether the intervals tell who defaults, and all that a report shows of the rates.
fn is_narrow(system: &System, rates: &EnclosedDefaults) -> bool {
    let width = Number::fraction(1, 1_000_000_000);
    rates.iter().all(|(bank, rate)| {
        // The ending turns on whether senior creditors leave anything.
        let straddles_zero = rate.start().is_zero() && !rate.end().is_zero();
        !rate.end().is_one()
            && rate.end() - rate.start() < width
            && (!straddles_zero || system.payout(*bank).senior().is_zero())
    })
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

/// Every ordering that ends does so there.
fn add_only(job: &Job, endstate: Endstate, searched: &mut Searched) {
    let outlook = searched.outlook();
    outlook.see(&endstate);
    outlook.banks.iter_mut().for_each(BankOutlook::close);
    if let DefaultRates::Enclosed(rates) = &endstate.defaults {
        rates.iter().for_each(|(bank, rate)| outlook.bank(*bank).prove(rate.start(), rate.end()));
    }
    outlook.count();
    let may_be_shown = job.options.enclose || !endstate.defaults.is_enclosed();
    if !may_be_shown {
        (outlook.fewest.best, outlook.most.best) = (None, None);
    }
    let found = &mut searched.found;
    (found.endstate_count, found.endstates_found) = (Some(1_u32.into()), 1_u32.into());
    if may_be_shown {
        found.endstates = std::iter::once(endstate.clone()).take(job.options.list).collect();
        (found.fewest, found.most) = (Some(endstate.clone()), Some(endstate));
        searched.is_listed = true;
    }
}
