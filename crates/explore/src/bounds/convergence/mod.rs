//! Proofs that no endstate can follow a state, where infinitely many states can.
//!
//! Rates are rational, so an endstate is a rational equilibrium. Those are found by algebra, and
//! then shown to be out of reach. `docs/internals/proofs.md` has the arguments.

mod attainable;
mod candidates;
mod cascade;
mod formula;
mod limit;

use std::collections::BTreeSet;
use std::sync::OnceLock;

use seqclear_model::{BankId, Bounds, State, System};

use crate::algebra::Effort;
use crate::bounds::{envelope, holds};
use crate::support::Budget;
pub(crate) use attainable::Attainable;
use candidates::{Rates, candidates};
pub(crate) use formula::{Formulas, few_formulas, formulas};
pub(crate) use limit::limit;

/// Whatever it cannot prove, also for lack of time, it denies.
pub(crate) struct Prover<'a> {
    system: System,
    budget: &'a Budget,
    from_start: OnceLock<Option<Vec<Rates>>>,
}

impl<'a> Prover<'a> {
    /// None under a model whose states are always finite.
    pub(crate) fn new(system: &System, budget: &'a Budget) -> Option<Self> {
        let finite = system.model().is_monotone() || system.model().precision().is_some();
        (!finite).then(|| Self { system: system.clone(), budget, from_start: OnceLock::new() })
    }

    /// The rates of every endstate, and maybe of some equilibria that are out of reach.
    pub(crate) fn possible_endstates(&self) -> Option<&[Rates]> {
        let from_start = || {
            let state = self.system.initial_state();
            let envelope = envelope(&self.system, &state, &self.budget.tuning).ok()?;
            self.within_reach(&state, &envelope, None, 1)
        };
        self.from_start.get_or_init(from_start).as_deref()
    }

    /// Whether no endstate can follow this reachable state.
    pub(crate) fn is_endless(&self, state: &State, envelope: &Bounds) -> bool {
        let left = self.within_reach(state, envelope, self.possible_endstates(), 100);
        left.is_some_and(|left| left.is_empty())
    }

    /// These banks, or a few more, if from this state they go on for ever while the others wait.
    pub(crate) fn endless_among(&self, state: &State, banks: &[BankId]) -> Option<Vec<BankId>> {
        let system = &self.system;
        let (mut chosen, mut open) = (BTreeSet::from_iter(banks.iter().copied()), banks.to_vec());
        // Under the smart rules a debtor's tentative rate moves whether it waits or not.
        while let Some(bank) = open.pop().filter(|_| system.model().properties().clears) {
            open.extend(
                system.debtors(bank).filter(|&d| system.can_default(d) && chosen.insert(d)),
            );
        }
        let chosen = Vec::from_iter(chosen);
        let alone = system.part(state, state.rates(), &chosen).system;
        let (prover, start) = (Self::new(&alone, self.budget)?, alone.initial_state());
        let envelope = envelope(&alone, &start, &self.budget.tuning).ok()?;
        let left = prover.within_reach(&start, &envelope, None, 10)?;
        left.is_empty().then_some(chosen)
    }

    /// The equilibria that may follow the state: out of `known`, if those are all that can. The
    /// effort is that of a proof from the initial state, over `divisor`.
    fn within_reach(
        &self,
        state: &State,
        envelope: &Bounds,
        known: Option<&[Rates]>,
        divisor: usize,
    ) -> Option<Vec<Rates>> {
        let (system, tuning) = (&self.system, &self.budget.tuning);
        if !tuning.graph.has_convergence_proofs {
            return None;
        }
        if tuning.graph.has_cascade_proofs && cascade::falls_for_ever(system, state, envelope) {
            self.budget.monitor.note("proof by a cascade");
            return Some(Vec::new());
        }
        let formulas = few_formulas(system, state, envelope, tuning)?;
        let mut left = match known {
            Some(known) => known.to_vec(),
            None => candidates(
                system,
                state,
                envelope,
                &formulas,
                tuning.graph.candidate_rounds,
                &mut Effort::new(tuning.graph.proof_effort / divisor, self.budget),
            )?,
        };
        left.retain(|rates| holds(envelope, rates));
        if !left.is_empty()
            && let Some(attainable) = Attainable::new(system, state, envelope, &formulas, tuning)
        {
            left.retain(|rates| !attainable.excludes(rates));
            if left.is_empty() {
                self.budget.monitor.note("proof by unattainable rates");
            }
        }
        Some(left)
    }
}
