//! Gives the turns that the agenda calls for, counts the steps and watches for an end.

use std::ops::ControlFlow;

use seqclear_model::{BankId, Model, Network, Run, State, System};

use super::agenda::Agenda;
use super::engine::Tracking;
use super::looping::Lookout;
use super::repeat::Landmark;
use super::rounded::Rounded;
use super::{Announcement, Repeat, Scheduler, Simulation, SimulationOptions};
use crate::answer::{
    DefaultRates, EnclosedDefaults, EnclosedState, Limits, Rate, StopReason, Witness, defaults_of,
};
use crate::bounds::fates::Books;
use crate::runs::{Caps, Chooser, EnclosedRun, Halt, enclosed_in_haste, follow};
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
    fn drive(&mut self, engine: &mut impl Tracking) -> Result<Option<End>, Stopped> {
        let Self { system, options, budget, .. } = *self;
        let mut landmark = self.landmark.take().unwrap_or_else(|| {
            system.network().bank_ids().for_each(|b| self.agenda.set(b, engine.is_updatable(b)));
            Landmark::new(0, &self.state, &self.agenda)
        });
        let caps = Caps { steps: options.max_steps - self.steps, bits: options.max_bits };
        let may_enclose = options.enclose && system.model().precision().is_none();
        let mut exact = ExactSteps {
            late: if may_enclose { self.lookout.first } else { u64::MAX },
            simulator: self,
            landmark: &mut landmark,
            affected: Vec::new(),
            end: None,
        };
        let halt = follow(engine, &mut exact, caps);
        let end = exact.end;
        self.landmark = Some(landmark);
        match halt? {
            Halt::Done => {}
            Halt::TooManySteps => return Err(budget.stop(StopReason::Steps)),
            Halt::LongRate(bank) => self.chosen = Some(bank),
        }
        Ok(end)
    }
}

/// The simulator, while one engine takes its steps.
struct ExactSteps<'s, 'a> {
    simulator: &'s mut Simulator<'a>,
    landmark: &'s mut Landmark,
    /// From this step on a rate over `tie_bits` is too long. Rates that grow slowly would take
    /// minutes to reach their limit on bits.
    late: u64,
    affected: Vec<BankId>,
    end: Option<End>,
}

impl<E: Tracking> Chooser<E> for ExactSteps<'_, '_> {
    #[inline]
    fn choose(&mut self, engine: &mut E) -> Result<Option<BankId>, Stopped> {
        let Simulator { options, budget, agenda, chosen, steps, .. } = &mut *self.simulator;
        if self.end.is_some() || engine.is_spent() {
            return Ok(None);
        }
        let Some(bank) = chosen.take().or_else(|| agenda.choose()) else {
            self.end = Some(End::Stabilized);
            return Ok(None);
        };
        let is_late = (self.late..options.max_steps).contains(steps);
        if is_late && engine.due(bank)?.is_some_and(|rate| rate.bits() > budget.tuning.tie_bits) {
            *chosen = Some(bank);
            return Ok(None);
        }
        Ok(Some(bank))
    }

    fn poll(&self) -> Result<(), Stopped> {
        self.simulator.options.monitor.set_states(self.simulator.steps);
        self.simulator.budget.poll()
    }

    #[inline]
    fn note(&mut self, engine: &E, bank: BankId) -> Result<(), Stopped> {
        let Simulator {
            system,
            options,
            budget,
            observe,
            state,
            agenda,
            lookout,
            steps,
            defaulting_steps,
            ..
        } = &mut *self.simulator;
        let rate = engine.rate(bank);
        *steps += 1;
        *defaulting_steps += u64::from(state.rate(bank).is_one());
        // A bank that is updatable again at once has its own target changed, so is affected.
        agenda.set(bank, false);
        for &other in engine.affected(&mut self.affected) {
            agenda.set(other, engine.is_updatable(other));
        }
        self.landmark.note(bank, state.rate(bank), rate);
        system.announce(state, bank, rate.clone());

        if observe(Announcement { step: *steps, bank, rate: Rate::Exact(rate) }).is_break() {
            return Err(Stopped { reason: StopReason::Interrupted });
        }
        // Any other scheduler repeats itself if the states do.
        let is_random = matches!(options.scheduler, Scheduler::Random(_));
        if let Some(repeat) = self.landmark.check(*steps, state, agenda) {
            self.end = Some(End::Repeats(repeat));
        } else if is_random && *steps >= lookout.next {
            self.end = lookout.look(system, state, budget)?.map(End::Loops);
        }
        Ok(())
    }
}
