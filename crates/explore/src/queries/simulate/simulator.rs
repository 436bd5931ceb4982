//! The loop that takes the steps, counts them and keeps to the limits.

use std::ops::ControlFlow;

use seqclear_model::{BankId, Model, Network, Run, State, System};

use super::agenda::Agenda;
use super::engine::Engine;
use super::looping::Lookout;
use super::repeat::Landmark;
use super::rounded::Rounded;
use super::{Announcement, Repeat, Scheduler, Simulation, SimulationOptions};
use crate::answer::{
    DefaultRates, EnclosedDefaults, EnclosedState, Limits, Rate, StopReason, Witness, defaults_of,
};
use crate::bounds::fates::Books;
use crate::runs::{EnclosedRun, enclosed_in_haste};
use crate::support::{Budget, Stopped};

type Observer<'a> = dyn FnMut(Announcement) -> ControlFlow<()> + 'a;

pub(super) enum End {
    Stabilized,
    Repeats(Repeat),
    Converges(EnclosedDefaults),
    Loops(Witness),
}

pub(super) struct Simulator<'a> {
    system: &'a System,
    pub(super) options: &'a SimulationOptions,
    pub(super) budget: &'a Budget,
    pub(super) observe: &'a mut Observer<'a>,
    /// Kept apart from the engine's, which is of no use after an interrupted step.
    state: State,
    pub(super) agenda: Agenda,
    /// None unless the agenda is known to hold just the banks that are updatable.
    pub(super) landmark: Option<Landmark>,
    /// A bank whose turn has come and was not taken. To choose again would change a random ordering.
    pub(super) chosen: Option<BankId>,
    pub(super) lookout: Lookout,
    pub(super) steps: u64,
    pub(super) defaulting_steps: u64,
    /// The number of exact steps and the last state, if later steps were taken on intervals.
    enclosed: Option<(u64, EnclosedState)>,
}

pub(super) fn run(
    network: &Network,
    model: &Model,
    options: &SimulationOptions,
    observe: &mut Observer,
) -> Simulation {
    let SimulationOptions { timeout, max_memory, max_address_space, max_data, .. } = *options;
    let limits = Limits { timeout, max_memory, max_address_space, max_data, ..Limits::default() };
    let budget = Budget::new(&limits, &options.monitor, &options.tuning);
    let system = budget.govern(&System::new(network, model.clone()));
    let mut simulator = Simulator {
        system: &system,
        options,
        budget: &budget,
        observe,
        state: system.initial_state(),
        agenda: Agenda::new(&options.scheduler, network.banks().len()),
        landmark: None,
        chosen: None,
        lookout: Lookout::new(&system, &options.tuning),
        steps: 0,
        defaulting_steps: 0,
        enclosed: None,
    };
    let end = simulator.finish();
    let Simulator { state, agenda, landmark, steps, defaulting_steps, enclosed, .. } = simulator;
    let is_hasty = options.enclose && budget.cut_short().is_some();
    let in_haste = || Some((steps, enclosed_in_haste(&system, &state)?));
    let enclosed = enclosed.or_else(|| is_hasty.then(in_haste)?);
    options.monitor.set_states(steps);
    Simulation {
        stabilized: matches!(end, Ok(End::Stabilized)),
        repeat: if let Ok(End::Repeats(repeat)) = end { Some(repeat) } else { None },
        stop_reason: end.as_ref().err().map(|stopped| stopped.reason),
        looping: if let Ok(End::Loops(witness)) = &end { Some(witness.clone()) } else { None },
        limit: if let Ok(End::Converges(limit)) = end { Some(limit) } else { None },
        steps,
        defaulting_steps,
        defaults: match &enclosed {
            Some((_, last)) => DefaultRates::Enclosed(last.defaults.clone()),
            None => DefaultRates::Exact(defaults_of(&state)),
        },
        updatable: landmark.map(|_| agenda.banks()),
        state,
        exact_steps: enclosed.as_ref().map_or(steps, |&(exact, _)| exact),
        enclosure: enclosed.map(|(_, state)| state),
    }
}

impl Simulator<'_> {
    fn finish(&mut self) -> Result<End, Stopped> {
        if let Some(mut engine) = Rounded::new(self.system, &self.budget.tuning)? {
            log::info!("simulation: in whole numbers, as the targets are linear in the rates");
            if let Some(end) = self.drive(&mut engine)? {
                return Ok(end);
            }
            self.budget.monitor.note("fractions after the ledger");
        }
        log::info!("simulation: in exact fractions from step {}", self.steps);
        let mut engine = Run::from_state(self.system, self.state.clone())?;
        if let Some(end) = self.drive(&mut engine)? {
            return Ok(end);
        }
        self.budget.overdue()?;
        let books = self.options.enclose.then(|| Books::new(self.system, &self.budget.tuning));
        let run = books.as_ref().and_then(|books| EnclosedRun::after(books, &engine));
        let mut run = run.ok_or_else(|| self.budget.stop(StopReason::NumberSize))?;
        log::info!("simulation: on intervals from step {}, as a rate is too long", self.steps);
        self.budget.monitor.note("simulation on intervals");
        let (exact, end) = (self.steps, self.drive_enclosed(&mut run));
        self.enclosed = (self.steps > exact).then(|| (exact, run.enclosed_state()));
        // A stop may have left the intervals wide.
        self.budget.reason().map_or(end, |reason| Err(Stopped { reason }))
    }

    /// Takes steps until the end, or with None until the engine is spent or a rate is too long.
    fn drive<E: Engine>(&mut self, engine: &mut E) -> Result<Option<End>, Stopped> {
        let Self { system, options, budget, state, agenda, .. } = self;
        let landmark = self.landmark.get_or_insert_with(|| {
            system.network().bank_ids().for_each(|b| agenda.set(b, engine.is_updatable(b)));
            Landmark::new(0, state, agenda)
        });
        let mut affected: Vec<BankId> = Vec::new();
        let mut unpolled = E::POLL_INTERVAL;
        // Any other scheduler repeats itself if the states do.
        let is_random = matches!(options.scheduler, Scheduler::Random(_));
        let may_enclose = options.enclose && system.model().precision().is_none();
        while !engine.is_spent() {
            let chosen = self.chosen.take().or_else(|| agenda.choose());
            let Some(bank) = chosen else { return Ok(Some(End::Stabilized)) };
            let rate = engine.target(bank).clone();
            if self.steps == options.max_steps {
                return Err(budget.stop(StopReason::Steps));
            }
            // Rates that grow slowly would take minutes to reach their limit on bits.
            let is_late = may_enclose && self.steps >= self.lookout.first;
            if rate.bits() > options.max_bits || is_late && rate.bits() > budget.tuning.tie_bits {
                self.chosen = Some(bank);
                break;
            }
            unpolled += 1 + affected.len();
            if unpolled > E::POLL_INTERVAL {
                unpolled = 0;
                options.monitor.set_states(self.steps);
                budget.poll()?;
            }

            affected.clear();
            engine.step(bank, &mut affected)?;
            self.steps += 1;
            self.defaulting_steps += u64::from(state.rate(bank).is_one());
            // A bank that is updatable again at once has its own target changed, so is affected.
            agenda.set(bank, false);
            affected.iter().for_each(|&other| agenda.set(other, engine.is_updatable(other)));
            landmark.note(bank, state.rate(bank), &rate);
            system.announce(state, bank, rate);

            let step = Announcement { step: self.steps, bank, rate: Rate::Exact(state.rate(bank)) };
            if (self.observe)(step).is_break() {
                return Err(Stopped { reason: StopReason::Interrupted });
            }
            if let Some(repeat) = landmark.check(self.steps, state, agenda) {
                return Ok(Some(End::Repeats(repeat)));
            }
            if is_random
                && self.steps >= self.lookout.next
                && let Some(witness) = self.lookout.look(system, state, budget)?
            {
                return Ok(Some(End::Loops(witness)));
            }
        }
        Ok(None)
    }
}
