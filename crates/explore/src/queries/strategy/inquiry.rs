//! Puts questions to one part of the network: by samples, by a full search, or by a reduced one.

use std::cell::Cell;
use std::sync::Arc;

use seqclear_model::{BankId, System};

use super::influence::turns;
use super::play::Stage;
use super::questions::{Extremes, Question, View};
use super::spaces::{Allowed, TimedSpace};
use super::{Outcome, Prospect};
use crate::answer::{Limits, Options, Reduce, StopReason, Timing, Verdict};
use crate::bounds::convergence::Prover;
use crate::engine::analysis::Graph;
use crate::engine::search::{Searcher, Traversal, Visited};
use crate::queries::explore::explore_endstates;
use crate::solve::{Problem, full_states, order_is_irrelevant};
use crate::spaces::reduced::{Context, Reduced};
use crate::support::{
    Budget, Stopped, Threads, at_risk, components, ending, logged, size, state_at,
};
use crate::tuning::SHORT_BITS;

/// For the samples of one timing.
const TIMING_SAMPLING_SHARE: f64 = 0.1;
/// Where the full search gave up so, a reduced one has this many states in which to find a proof.
const LAST_CHANCE: u64 = 1000;
/// Once an ordering is known to be infinite, one rate each is enough past this many states each.
const TIMING_STATES: usize = 100;
/// While fractions grow, a bank on a cycle may take this many rates for each bank and contract.
const TIMING_RATES: usize = 12;
/// A search pauses at this many states, and then each time that they have doubled.
const TIMING_PAUSE: u64 = 32;
/// The polls of the budget that they may make together.
const TIMING_SAMPLING_POLLS: u64 = 100_000;
/// One that need not end is given up after this many steps for each bank.
const TIMING_SAMPLE_STEPS: usize = 100;
/// How many orderings are sampled for each timing.
const TIMING_SAMPLES: u64 = 4;

/// What all the inquiries about one network share.
pub(super) struct Means<'a> {
    pub(super) options: &'a Options,
    pub(super) threads: Threads,
    pub(super) states: Cell<u64>,
}

/// The graph of one timing. It has other edges than the solver's, which therefore cannot search it.
#[derive(Clone, Copy, PartialEq)]
enum Game {
    /// Every state, if they are few.
    Small,
    Full,
    Reduced,
}

pub(super) struct Inquiry<'a> {
    system: &'a System,
    bank: BankId,
    means: &'a Means<'a>,
    budget: &'a Arc<Budget>,
    /// None if no search is needed, as no swap matters.
    context: Option<Context>,
    turns: Vec<BankId>,
    prover: Option<Prover<'a>>,
    /// What the search of all orderings has found out.
    may_never_end: Cell<Option<bool>>,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(
        system: &'a System,
        bank: BankId,
        means: &'a Means<'a>,
        budget: &'a Arc<Budget>,
    ) -> Result<Self, Stopped> {
        budget.overdue()?;
        let reduces = means.options.reduce != Reduce::Off;
        let context = match reduces && order_is_irrelevant(system, budget) {
            true => None,
            false => Some(Context::new(system, &system.initial_state(), budget)?),
        };
        let turns = context.as_ref().map_or_else(|| at_risk(system), turns);
        let prover = Prover::new(system, budget).filter(|_| reduces);
        Ok(Self { system, bank, means, budget, context, turns, prover, may_never_end: None.into() })
    }

    pub(super) fn stage(&self) -> Stage<'_> {
        Stage { system: self.system, bank: self.bank, turns: &self.turns, budget: self.budget }
    }

    /// False proves that the bank's steps change neither the endstate nor whether there is one.
    pub(super) fn is_read(&self) -> bool {
        self.context.as_ref().is_some_and(|context| context.role(self.bank).part.is_some())
    }

    /// What a few orderings show, in case the search gets nowhere.
    pub(super) fn sample(&self, timing: Timing) -> Prospect {
        let finite = self.system.model().is_monotone();
        let mut found = Prospect { may_never_end: finite.then_some(false), ..Prospect::default() };
        let long = self.budget.share(TIMING_SAMPLING_SHARE);
        let brief = long.polled(TIMING_SAMPLING_POLLS, usize::MAX);
        let most = if finite { usize::MAX } else { TIMING_SAMPLE_STEPS * self.turns.len() };
        for seed in (0..TIMING_SAMPLES).filter(|_| self.context.is_some() && long.overdue().is_ok())
        {
            // An ordering that is sure to end is worth waiting for.
            let budget = if finite && seed == 0 { &long } else { &brief };
            let stage = Stage { system: &budget.govern(self.system), budget, ..self.stage() };
            if let Ok(Some(mut outcome)) = stage.sample(timing, seed, most) {
                outcome.ordering.take_if(|steps| steps.len() > self.means.options.max_ordering);
                found.see(&outcome);
            }
        }
        found
    }

    /// Goes on from what is known, for this share of the time that is left.
    pub(super) fn prospect(&self, timing: Timing, mut known: Extremes, share: f64) -> Prospect {
        if self.context.is_none() {
            return self.debts_only();
        }
        let stop_reason = self.ask(timing, &mut known, share);
        Prospect { stop_reason, ..known.found }
    }

    fn debts_only(&self) -> Prospect {
        let options = &Options {
            enclose: false,
            reduce: Reduce::On,
            engine: None,
            ..self.means.options.clone()
        };
        let found = explore_endstates(&Problem::within(
            self.system,
            options,
            self.budget.part(u64::MAX, usize::MAX),
        ));
        self.means.states.update(|states| states + found.states);
        let only = found.fewest.and_then(|end| {
            let state = state_at(self.system, end.defaults.exact()?);
            let outcome = Outcome::at(self.system, &state, self.bank);
            Some(Outcome { ordering: end.ordering, proven: true, ..outcome })
        });
        let known = found.stabilizes != Verdict::Unknown;
        Prospect {
            best: only.clone(),
            worst: only,
            may_never_end: known.then_some(found.stabilizes == Verdict::Never),
            // The monotone model has its verdict even if the solve was stopped.
            stop_reason: found.stop_reason.filter(|_| found.endstate_count.is_none()),
        }
    }

    /// Returns what kept the question from being answered.
    pub(super) fn ask(
        &self,
        timing: Timing,
        question: &mut impl Question,
        share: f64,
    ) -> Option<StopReason> {
        let (share, mut stop, mut patience) = (self.budget.share(share), None, u64::MAX);
        let games: &[Game] = match self.means.options.reduce {
            Reduce::Auto => &[Game::Small, Game::Reduced],
            Reduce::On => &[Game::Reduced],
            Reduce::Off => &[Game::Full],
        };
        for &game in games {
            if question.is_answered() {
                break;
            } else if let Err(stopped) = self.budget.overdue() {
                return Some(stopped.reason);
            }
            let small = full_states(self.system, share.tuning.small_search);
            let budget = &match game {
                Game::Small => share.part(small, SHORT_BITS),
                Game::Full | Game::Reduced => share.part(u64::MAX, usize::MAX),
            };
            let (system, before) = (budget.govern(self.system), self.means.states.get());
            let search = || match game == Game::Reduced {
                true => {
                    let space = Reduced::new(system, budget).cut_by(self.prover.as_ref());
                    self.search(
                        &mut space.timed(self.bank, timing),
                        game,
                        timing,
                        budget,
                        patience,
                        question,
                    )
                }
                false => {
                    let space = &mut Allowed::new(&system, self.bank, timing, &budget.tuning);
                    self.search(space, game, timing, budget, patience, question)
                }
            };
            stop = logged(
                if game == Game::Reduced { "reduced search" } else { "full search" },
                format_args!("for the timing \"{timing}\""),
                search,
                |&stop| {
                    format!("{} after {} states", ending(stop), self.means.states.get() - before)
                },
            );
            if budget.reason().is_none() {
                patience = LAST_CHANCE;
            }
        }
        stop
    }

    /// Gives up after `patience` states, if fractions are still growing then.
    fn search<S: TimedSpace>(
        &self,
        space: &mut S,
        game: Game,
        timing: Timing,
        budget: &Budget,
        patience: u64,
        question: &mut impl Question,
    ) -> Option<StopReason> {
        let Self { system, bank, means: Means { options, threads, states }, .. } = *self;
        let mut searcher =
            Searcher::new(Traversal::new(system, options.search), space, threads, budget);
        let (mut pause, mut longest) = (TIMING_PAUSE, 0);
        let stop = loop {
            let more = searcher.run_to(pause);
            let (space, visited) = (searcher.space(), &searcher.visited);
            let whole = !more && budget.reason().is_none();
            let grew =
                visited.layout.longest_value() > longest.max(budget.tuning.graph.converging_bits);
            (pause, longest) = (visited.states * 2, visited.layout.longest_value());
            let prover = self.prover.as_ref().filter(|_| !whole && (grew || !more));
            if more && prover.is_none() {
                continue;
            }
            let (graph, max_ordering) = (Graph::new(space, visited, budget), options.max_ordering);
            let view = &mut View { graph, system, bank, timing, whole, prover, max_ordering };
            let begin_grace = || match game {
                Game::Small => budget.begin_long_grace(),
                _ => budget.begin_grace(),
            };
            begin_grace();
            if question.look(view).is_err() {
                begin_grace();
                _ = question.look(view);
            }
            if timing == Timing::Any {
                self.may_never_end.set(question.may_never_end());
            }
            if question.is_answered() {
                break None;
            } else if !more || budget.reason().is_some() {
                // Only a graph too large to store is left unanswered without a reason.
                break budget.reason().or(Some(StopReason::Memory));
            } else if visited.states >= patience || self.has_many_rates(visited) {
                match self.may_never_end.get() {
                    Some(false) => {}
                    Some(true) => break Some(StopReason::Converging),
                    None => break Some(StopReason::NumberSize),
                }
            }
        };
        states.update(|states| states + searcher.visited.states);
        stop
    }

    /// Infinitely many states need infinitely many rates, of banks that read each other in a cycle.
    fn has_many_rates(&self, visited: &Visited) -> bool {
        let Some(context) = &self.context else { return false };
        let scale = (self.means.options.limits.max_bits / Limits::default().max_bits).max(1);
        let allowed = |each: usize| scale.saturating_mul(each * size(self.system));
        let crowded = self.may_never_end.get() == Some(true)
            && visited.states > allowed(TIMING_STATES) as u64;
        let most = allowed(if crowded { 1 } else { TIMING_RATES });
        let readers = |bank| context.core_readers(bank).iter().copied();
        let mut cycles = components(context.core.clone(), readers);
        cycles.retain(|banks| banks.len() > 1 || readers(banks[0]).any(|bank| bank == banks[0]));
        cycles.iter().flatten().any(|bank| visited.layout.values_in(bank.index()) > most)
    }
}
