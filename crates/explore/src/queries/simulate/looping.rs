//! Ends a simulation that runs on and on, with turns by which the banks can go on for ever.

use seqclear_model::{Rng, Run, State, System};

use crate::answer::Witness;
use crate::bounds::fates::Books;
use crate::runs::{EnclosedRun, Repetition};
use crate::support::{Budget, Stopped, at_risk};
use crate::tuning::Tuning;

/// While the rates are exact, the work that may go into looking for each step of the simulation.
const RESTLESS_WORK: u64 = 20;
/// How many orders of turns are tried at a time once they are not.
const SIMULATED_CYCLES: usize = 8;

/// Says when to look for such turns. An ordering first has ample time to end by itself.
pub(super) struct Lookout {
    /// The step of the first look, and of the next.
    pub(super) first: u64,
    pub(super) next: u64,
    work: u64,
}

impl Lookout {
    pub(super) fn new(system: &System, tuning: &Tuning) -> Self {
        let first =
            tuning.restless_steps.max(tuning.restless_steps_each * at_risk(system).len() as u64);
        Self { first, next: first, work: 0 }
    }

    /// From an exact state, which may well be on its way to an endstate. So only a true loop counts.
    pub(super) fn look(
        &mut self,
        system: &System,
        state: &State,
        budget: &Budget,
    ) -> Result<Option<Witness>, Stopped> {
        let steps = self.next;
        self.next = steps.saturating_mul(2);
        if !system.network().has_swaps() || self.work > steps.saturating_mul(RESTLESS_WORK) {
            return Ok(None);
        }
        budget.monitor.note("look for turns in a simulation");
        let (books, run) =
            (Books::new(system, &budget.tuning), Run::from_state(system, state.clone())?);
        let mut turns = Vec::from_iter(at_risk(system).iter().map(|bank| bank.index()));
        Rng::with_seed(steps).shuffle(&mut turns);
        let repetition = Repetition::after(&books, &run, &turns, &mut self.work, budget)?;
        Ok(witness(repetition).filter(is_restless))
    }

    /// From an enclosed state. The order of the latest announcements comes first, as it is the most
    /// like the scheduler's own.
    pub(super) fn look_enclosed(
        &mut self,
        run: &EnclosedRun,
        budget: &Budget,
    ) -> Result<Option<Witness>, Stopped> {
        let (mut turns, rng) = (run.by_last_announcement(), &mut Rng::with_seed(self.next));
        self.next = self.next.saturating_mul(2);
        let mut converging = None;
        for _ in 0..SIMULATED_CYCLES {
            match witness(Repetition::after_enclosed(run, &turns, &mut self.work, budget)?) {
                Some(found) if is_restless(&found) => return Ok(Some(found)),
                found => converging = converging.or(found),
            }
            rng.shuffle(&mut turns);
        }
        Ok(converging)
    }
}

fn witness(repetition: Option<Repetition>) -> Option<Witness> {
    Some(repetition?.witness(Vec::new())?.witness(0)).filter(|it| it.cycle.is_some())
}

fn is_restless(witness: &Witness) -> bool {
    witness.cycle.as_ref().is_some_and(|cycle| cycle.settles == Some(false))
}
