//! The loop that takes the steps, counts them and keeps to the limits.

use std::ops::ControlFlow;

use seqclear_model::{BankId, Interrupted, Model, Network, Run, State, System};

use super::agenda::Agenda;
use super::engine::Engine;
use super::repeat::Landmark;
use super::rounded::Rounded;
use super::{Announcement, Repeat, Simulation, SimulationOptions};
use crate::budget::{Budget, Stopped};
use crate::{Limits, StopReason};

type Observer<'a> = dyn FnMut(Announcement) -> ControlFlow<()> + 'a;

enum End {
    Stabilized,
    Repeats(Repeat),
}

struct Simulator<'a> {
    system: &'a System,
    options: &'a SimulationOptions,
    budget: &'a Budget,
    observe: &'a mut Observer<'a>,
    /// Kept apart from the engine's, which is of no use after an interrupted step.
    state: State,
    agenda: Agenda,
    /// None until the agenda holds the banks that are updatable at the start.
    landmark: Option<Landmark>,
    steps: u64,
    defaulting_steps: u64,
}

pub(super) fn run(
    network: &Network,
    model: &Model,
    options: &SimulationOptions,
    observe: &mut Observer,
) -> Simulation {
    let limits = Limits { timeout: options.timeout, max_memory: u64::MAX, ..Limits::default() };
    let budget = Budget::new(&limits, &options.monitor);
    let system = budget.govern(&System::new(network, model.clone()));
    let mut simulator = Simulator {
        system: &system,
        options,
        budget: &budget,
        observe,
        state: system.initial_state(),
        agenda: Agenda::new(&options.scheduler, network.banks().len()),
        landmark: None,
        steps: 0,
        defaulting_steps: 0,
    };
    let end = simulator.finish();
    let Simulator { state, agenda, landmark, steps, defaulting_steps, .. } = simulator;
    options.monitor.set_states(steps);
    Simulation {
        stabilized: matches!(end, Ok(End::Stabilized)),
        repeat: if let Ok(End::Repeats(repeat)) = end { Some(repeat) } else { None },
        stop_reason: end.err().and(budget.reason()),
        steps,
        defaulting_steps,
        defaults: state.defaults().map(|(bank, rate)| (bank, rate.clone())).collect(),
        updatable: landmark.map(|_| agenda.banks()),
        state,
    }
}

impl Simulator<'_> {
    fn finish(&mut self) -> Result<End, Stopped> {
        if let Some(engine) = Rounded::new(self.system)?
            && let Some(end) = self.drive(engine)?
        {
            return Ok(end);
        }
        let engine = Run::from_state(self.system, self.state.clone())?;
        Ok(self.drive(engine)?.expect("a run is never spent"))
    }

    /// Takes steps until the end, or with None until the engine is spent.
    fn drive<E: Engine>(&mut self, mut engine: E) -> Result<Option<End>, Stopped> {
        let Self { system, options, budget, state, agenda, .. } = self;
        let landmark = self.landmark.get_or_insert_with(|| {
            system.network().bank_ids().for_each(|b| agenda.set(b, engine.is_updatable(b)));
            Landmark::new(0, state, agenda)
        });
        let mut affected: Vec<BankId> = Vec::new();
        let mut unpolled = E::POLL_INTERVAL;
        while !engine.is_spent() {
            let Some(bank) = agenda.choose() else { return Ok(Some(End::Stabilized)) };
            let rate = engine.target(bank).clone();
            if self.steps == options.max_steps {
                return Err(budget.stop(StopReason::Steps));
            }
            if rate.bits() > options.max_bits {
                return Err(budget.stop(StopReason::NumberSize));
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

            let step = Announcement { step: self.steps, bank, rate: state.rate(bank) };
            if (self.observe)(step).is_break() {
                return Err(Interrupted);
            }
            if let Some(repeat) = landmark.check(self.steps, state, agenda) {
                return Ok(Some(End::Repeats(repeat)));
            }
        }
        Ok(None)
    }
}
