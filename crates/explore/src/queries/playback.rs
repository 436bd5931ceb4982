//! A given ordering, followed in memory that does not grow with its steps.
//!
//! A report starts with where the ordering ends, and must not start at all if a step is wrong. So
//! the ordering is followed twice: once to check it, and once more to show each step.

use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use seqclear_model::{
    BankId, Interrupted, Model, Network, Number, Replay, ReplayError, State, Step, System,
};

use super::due::Due;
use crate::answer::{
    DefaultRates, EnclosedDefaults, EnclosedSheet, EnclosedState, Limits, Monitor, Options,
    StopReason, Witness, defaults_of,
};
use crate::bounds::fates::Books;
use crate::runs::{EnclosedRun, Repetition, enclosed_in_haste};
use crate::support::{Budget, Stopped, at_risk, is_large};

/// One announcement that was followed on intervals. Its fields are those of a [`Step`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EnclosedStep {
    /// The bank that announced.
    pub bank: BankId,
    /// Holds its rate before.
    pub from: RangeInclusive<Number>,
    /// Holds the rate that it announced.
    pub to: RangeInclusive<Number>,
    /// Its position just before.
    pub sheet: EnclosedSheet,
}

/// One step of a [`Playback`].
#[derive(Debug, Clone, Copy)]
pub enum PlayedStep<'a> {
    /// In exact numbers.
    Exact(&'a Step),
    /// On intervals, after a rate outgrew [`Limits::max_bits`].
    Enclosed(&'a EnclosedStep),
}

type Observer<'a> = Option<&'a mut dyn FnMut(PlayedStep, &Due) -> ControlFlow<()>>;

/// Where a given ordering leads.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reached {
    /// What kept the rest of the ordering from being taken, or its cycle from being proven.
    pub stop_reason: Option<StopReason>,
    /// The number of steps taken.
    pub steps: usize,
    /// How many of them were exact. That is all of them, unless `enclosure` is given.
    pub exact_steps: usize,
    /// The state after the last exact step.
    pub state: State,
    /// The state after the last step, if that was taken on intervals, or a large network was stopped
    /// with long rates.
    pub enclosure: Option<EnclosedState>,
    /// The banks that are proven able to take the next step, in order.
    pub updatable: Vec<BankId>,
    /// The banks of which that is not known either way, in order.
    pub undecided: Vec<BankId>,
    /// Where the last state is not known to be an endstate: the rates that every fair ordering is
    /// proven to converge to from there. No ordering changes who is in default.
    pub limit: Option<EnclosedDefaults>,
    /// What the turns of [`Playback::new`] are proven to lead to after the last step.
    pub looping: Option<Witness>,
}

impl Reached {
    /// The banks in default after the last step, with their rates.
    pub fn defaults(&self) -> DefaultRates {
        match &self.enclosure {
            Some(last) => DefaultRates::Enclosed(last.defaults.clone()),
            None => DefaultRates::Exact(defaults_of(&self.state)),
        }
    }

    /// Whether the last state is proven to be an endstate.
    pub fn is_stabilized(&self) -> bool {
        self.updatable.is_empty() && self.undecided.is_empty()
    }
}

/// An ordering that has been checked, and whose steps can be shown without keeping them.
pub struct Playback {
    player: Player,
    ordering: Vec<BankId>,
    reached: Reached,
}

impl fmt::Debug for Playback {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Playback").field("reached", &self.reached).finish_non_exhaustive()
    }
}

impl Playback {
    /// Follows the ordering, and refuses a step whose bank is proven not to be updatable. If `turns`
    /// are given, those banks then take turns for ever, as in a [`Cycle`](crate::Cycle). It refuses
    /// turns that are proven to leave out a bank that becomes updatable.
    ///
    /// Of the options it uses `enclose`, `monitor`, and the limits on time, memory and bits.
    pub fn new(
        network: &Network,
        model: &Model,
        ordering: Vec<BankId>,
        turns: &[BankId],
        options: &Options,
    ) -> Result<Self, ReplayError> {
        if let Some(at) = turns.iter().position(|&bank| !network.contains(bank)) {
            let step = ordering.len() + at + 1;
            return Err(ReplayError::not_updatable(network, step, turns[at], std::iter::empty()));
        }
        let player = Player::new(network, model, options);
        let mut reached = player.follow(&ordering, turns, None)?;
        reached.enclosure = reached.enclosure.or_else(|| player.in_haste(&reached.state));
        Ok(Self { player, ordering, reached })
    }

    /// The same steps, to be shown under limits that count from now.
    #[doc(hidden)]
    pub fn with_limits(&self, limits: &Limits, monitor: &Monitor) -> Self {
        let (limits, monitor, enclose) = (limits.clone(), monitor.clone(), self.player.encloses);
        let options = Options { limits, monitor, enclose, ..Options::default() };
        let player = Player::new(self.system().network(), self.system().model(), &options);
        Self { player, ordering: self.ordering.clone(), reached: self.reached.clone() }
    }

    /// Where the ordering leads, or how far it was followed.
    pub fn reached(&self) -> &Reached {
        &self.reached
    }

    /// Intervals for the last exact state, if time has run out and its balance sheets would be slow.
    #[doc(hidden)]
    pub fn enclosure_in_haste(&self) -> Option<EnclosedState> {
        self.player.in_haste(&self.reached.state)
    }

    /// The system that is replayed.
    pub fn system(&self) -> &System {
        &self.player.system
    }

    /// Shows the steps that were taken, each with the banks that could have taken it, until `observe`
    /// has had enough. The limits go on from where they were. Returns the one that cut the steps short.
    pub fn show(
        &self,
        mut observe: impl FnMut(PlayedStep, &Due) -> ControlFlow<()>,
    ) -> Option<StopReason> {
        self.player.budget.begin_grace();
        let shown =
            self.player.follow(&self.ordering[..self.reached.steps], &[], Some(&mut observe));
        shown.expect("the steps were checked").stop_reason.filter(|_| self.reached.steps > 0)
    }

    /// The positions, from 0, of the steps that led to the last one that this bank has taken, and of
    /// that one. They are an ordering by themselves, in which each bank sees and announces the same.
    /// The limits go on from where they were.
    pub fn steps_behind(&self, bank: BankId) -> Result<Vec<usize>, StopReason> {
        let mut steps = Vec::with_capacity(self.reached.steps);
        let cut = self.show(|step, _| {
            steps.push(match step {
                PlayedStep::Exact(step) => (step.bank, !step.to.is_one()),
                PlayedStep::Enclosed(step) => (step.bank, !step.to.start().is_one()),
            });
            ControlFlow::Continue(())
        });
        let banks = Vec::from_iter(self.system().network().contains(bank).then_some(bank));
        let kept = || self.system().steps_behind(&steps, &banks, &[]);
        cut.map_or_else(|| kept().map_err(|stop| Stopped::from(stop).reason), Err)
    }
}

struct Player {
    system: System,
    budget: Arc<Budget>,
    encloses: bool,
}

impl Player {
    fn new(network: &Network, model: &Model, options: &Options) -> Self {
        let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
        let system = budget.govern(&System::new(network, model.clone()));
        Self { system, budget, encloses: options.enclose }
    }

    fn in_haste(&self, state: &State) -> Option<EnclosedState> {
        let is_hasty = self.encloses && self.budget.cut_short().is_some();
        is_hasty.then(|| enclosed_in_haste(&self.system, state))?
    }

    fn follow(
        &self,
        ordering: &[BankId],
        turns: &[BankId],
        observe: Observer,
    ) -> Result<Reached, ReplayError> {
        let mut reached = Reached {
            stop_reason: None,
            steps: 0,
            exact_steps: 0,
            state: self.system.initial_state(),
            enclosure: None,
            updatable: Vec::new(),
            undecided: at_risk(&self.system),
            limit: None,
            looping: None,
        };
        let reason = match self.take(ordering, turns, observe, &mut reached) {
            Ok(()) if reached.steps < ordering.len() => Some(StopReason::NumberSize),
            Ok(()) if turns.is_empty() || reached.is_stabilized() => None,
            Ok(()) => reached.looping.is_none().then_some(StopReason::Inconclusive),
            Err(ReplayError::Interrupted(_)) => self.budget.reason(),
            Err(refusal) => return Err(refusal),
        };
        Ok(Reached { stop_reason: reason, ..reached })
    }

    fn take(
        &self,
        ordering: &[BankId],
        turns: &[BankId],
        mut observe: Observer,
        reached: &mut Reached,
    ) -> Result<(), ReplayError> {
        let mut replay = Replay::new(&self.system)?;
        let mut due = Due::of(replay.updatable());
        let exact = self.take_exactly(&mut replay, &mut due, ordering, &mut observe, reached);
        (reached.updatable, reached.undecided) = (replay.updatable().collect(), Vec::new());
        reached.exact_steps = reached.steps;
        exact?;

        let rest = if self.encloses { &ordering[reached.steps..] } else { &[] };
        let seeks_limit = observe.is_none();
        if rest.is_empty() && (reached.is_stabilized() || !seeks_limit) {
            return Ok(());
        }
        self.budget.overdue().map_err(Interrupted::from)?;
        let books = Books::new(&self.system, &self.budget.tuning);
        let mut run = EnclosedRun::after(&books, replay.run());
        if let Some(run) = &mut run {
            if observe.is_none() {
                due = Due::of(replay.updatable());
            }
            let enclosed = self.take_enclosed(run, &mut due, rest, observe, &mut reached.steps);
            reached.updatable = due.updatable.all.into_iter().collect();
            reached.undecided = due.undecided.all.into_iter().collect();
            reached.enclosure = (reached.steps > reached.exact_steps).then(|| run.enclosed_state());
            enclosed?;
            if seeks_limit && !reached.is_stabilized() && !run.books.always_ends() {
                let limit = run.limit().or_else(|| self.on_intervals(&books, ordering)?.limit());
                reached.limit = limit.map(|limit| limit.rates().enclosed_defaults());
            }
            // A stop leaves intervals wide, and a limit unproven.
            if let Some(reason) = self.budget.reason().filter(|_| is_large(&self.system)) {
                return Err(Interrupted::from(Stopped { reason }).into());
            }
        }
        if turns.is_empty() || reached.steps < ordering.len() || reached.is_stabilized() {
            return Ok(());
        }
        let (turns, budget) = (Vec::from_iter(turns.iter().map(|bank| bank.index())), &self.budget);
        let repetition = match run.filter(|_| reached.enclosure.is_some()) {
            Some(run) => Repetition::after_enclosed(&run, &turns, &mut 0, budget),
            None => Repetition::after(&books, replay.run(), &turns, &mut 0, budget),
        };
        let repetition = repetition.map_err(Interrupted::from)?;
        if let Some((bank, true)) = repetition.as_ref().and_then(Repetition::passed_over) {
            let bank = self.system.network().bank(bank).name.clone();
            return Err(ReplayError::PassedOver { bank });
        }
        reached.looping = repetition.and_then(|it| Some(it.witness(Vec::new())?.witness(0)));
        Ok(())
    }

    /// The run on intervals from the start. Witnesses are proven on those, and the search for a box
    /// can turn on their last digits.
    fn on_intervals<'b>(&self, books: &'b Books, ordering: &[BankId]) -> Option<EnclosedRun<'b>> {
        if ordering.len() > Options::default().max_ordering {
            return None;
        }
        let mut run = EnclosedRun::new(books)?;
        for bank in ordering {
            self.budget.poll().ok()?;
            run.refresh();
            run.target(bank.index())?;
            run.step(bank.index());
        }
        Some(run)
    }

    /// Ends after a rate that is too long: each step can double the length. Only an observer needs
    /// `due`, so without one it is not kept up.
    fn take_exactly(
        &self,
        replay: &mut Replay,
        due: &mut Due,
        ordering: &[BankId],
        observe: &mut Observer,
        reached: &mut Reached,
    ) -> Result<(), ReplayError> {
        for &bank in ordering {
            self.poll(reached.steps)?;
            let step = observe.is_some().then(|| replay.preview(bank));
            replay.advance(bank)?;
            // The replay's own state is of no use after a step that is interrupted.
            let rate = replay.state().rate(bank);
            self.system.announce(&mut reached.state, bank, rate.clone());
            reached.steps += 1;
            if let Some(step) = &step {
                show(observe, PlayedStep::Exact(step), due)?;
                let run = replay.run();
                let others = run.affected().iter().chain([&bank]);
                due.advance(others.map(|&other| (other, Some(run.is_updatable(other)))));
            }
            if rate.bits() > self.budget.limits.max_bits {
                break;
            }
        }
        Ok(())
    }

    /// Ends at a bank that may or may not be updatable.
    fn take_enclosed(
        &self,
        run: &mut EnclosedRun,
        due: &mut Due,
        ordering: &[BankId],
        mut observe: Observer,
        steps: &mut usize,
    ) -> Result<(), ReplayError> {
        for &bank in ordering {
            self.poll(*steps)?;
            let (sure, open) = (&due.updatable.all, &due.undecided.all);
            if !sure.contains(&bank) && !open.contains(&bank) {
                let (network, others) = (self.system.network(), sure.union(open).copied());
                return Err(ReplayError::not_updatable(network, *steps + 1, bank, others));
            }
            if open.contains(&bank) || run.target(bank.index()).is_none() {
                break;
            }
            let before = observe
                .is_some()
                .then(|| (run.enclosed_rate(bank.index()), run.enclosed_sheet(bank.index())));
            let others = run.advance(bank.index());
            *steps += 1;
            let shown = before.map_or(Ok(()), |(from, sheet)| {
                let step = EnclosedStep { bank, from, to: run.enclosed_rate(bank.index()), sheet };
                show(&mut observe, PlayedStep::Enclosed(&step), due)
            });
            let others = others.iter().map(|&other| (BankId::new(other), run.is_updatable(other)));
            due.advance([(bank, Some(false))].into_iter().chain(others));
            shown?;
        }
        Ok(())
    }

    fn poll(&self, steps: usize) -> Result<(), Interrupted> {
        self.budget.monitor.set_states(steps as u64);
        Ok(self.budget.poll()?)
    }
}

fn show(observe: &mut Observer, step: PlayedStep, due: &Due) -> Result<(), Interrupted> {
    let has_enough = observe.as_mut().is_some_and(|observe| observe(step, due).is_break());
    if has_enough { Err(Interrupted) } else { Ok(()) }
}
