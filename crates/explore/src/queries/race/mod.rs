//! Where the ways to two endstates part, or in a market those to two default sets.

mod outcomes;
mod parting;
mod ways;

use std::sync::Arc;

use seqclear_model::{BankId, Comparison, Condition, Model, Network, ReplayError, State, System};

use super::playback::{Playback, Reached};
use crate::answer::{
    Arrival, DefaultRates, Endstate, InputError, Options, OutcomeKind, StopReason, Witness,
    defaults_of,
};
use crate::bounds::fates::Books;
use crate::queries::reach::seek_within;
use crate::runs::{is_a_market, state_after};
use crate::support::{Budget, Stopped, Threads, at_risk};
use ways::ToEndstates;

/// Those questions that stay open get this many times more, again and again.
const RACE_GROWTH: u64 = 8;
/// The states of each question of `race` at first: whether an endstate is still within reach.
const RACE_STATES: u64 = 500;

/// How one of the two ends of a [`race`] is chosen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pick {
    /// The one that this ordering ends in, or converges to.
    Ordering(Vec<BankId>),
    /// The outcome of a [`Witness`] that has a cycle.
    Loop {
        /// The steps that come first.
        ordering: Vec<BankId>,
        /// The turns that banks then take for ever.
        turns: Vec<BankId>,
    },
    /// One in which this condition holds.
    When(Condition),
    /// Any but the other.
    Any,
}

/// The settings of a [`race`]. Start from [`RaceOptions::default`] and change fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RaceOptions {
    /// The two ends. Default: any two.
    pub picks: [Pick; 2],
    /// The most states for each proof that an endstate is out of reach. What follows a race in a
    /// broken gadget is often too large to search, and the race is of use without the proof.
    /// In a market it limits the search for witnesses. Default: 4,000.
    pub proof_states: u64,
    /// How to search. It uses `reduce`, `threads`, `limits`, `monitor` and `enclose`. That is set by
    /// default, and without it a race is never between [`Race::outcomes`].
    pub search: Options,
}

impl Default for RaceOptions {
    fn default() -> Self {
        let search = Options { enclose: true, ..Options::default() };
        Self { picks: [Pick::Any, Pick::Any], proof_states: 4000, search }
    }
}

/// Why two ends cannot be chosen so. Each number is the position of a [`Pick`], from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RaceError {
    /// A condition does not fit the network.
    #[error(transparent)]
    Input(#[from] InputError),
    /// An ordering does not replay.
    #[error("ordering {}: {}", .0 + 1, .1)]
    Replay(usize, ReplayError),
    /// After an ordering, the bank of this name can still announce, and no limit is proven.
    #[error("ordering {} stops short of an endstate, as {:?} is still updatable", .0 + 1, .1)]
    NoEndstate(usize, String),
    /// Both orderings end with the same rates.
    #[error("both orderings end in the same endstate")]
    Same,
    /// They are compared by who defaults, and that is the same.
    #[error("both orderings lead to the same banks in default")]
    SameDefaults,
}

/// The rest of an ordering, from a [`Parting`] to one of the ends.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Way {
    /// The announcement that parts this way from the other, and then those to the endstate. The
    /// way to an outcome goes on with the turns of its witness, if that has a cycle.
    pub steps: Vec<BankId>,
    /// Whether the other end is out of reach after that announcement. In a complete race, false
    /// means that the way first goes on round a loop. None if neither is proven.
    pub is_decisive: Option<bool>,
}

/// A state from which both ends can be reached.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parting {
    /// The state. Its ordering is always given.
    pub state: Arrival,
    /// To the first end, and to the second.
    pub ways: [Way; 2],
    /// Whether no announcement leaves both within reach. If one does and the race is complete, it
    /// stays on a loop that leads back here. None if neither is proven.
    pub is_last: Option<bool>,
}

/// The answer of [`race`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Race {
    /// What ended the search before all was proven. It is [`StopReason::Inconclusive`] at
    /// [`RaceOptions::proof_states`].
    pub stop_reason: Option<StopReason>,
    /// The endstate for each [`Pick`]. If the search is complete, a pick with None has no endstate
    /// but at most the other's.
    pub endstates: [Option<Endstate>; 2],
    /// Given instead of the endstates where an ordering only converges or loops, and in a market
    /// unless a race between endstates is proven. The race is then about who defaults in the long
    /// run, whatever the rates.
    pub outcomes: Option<[Option<Witness>; 2]>,
    /// Where the ways to them part, if there are two.
    pub parting: Option<Parting>,
}

/// Finds a last state from which two endstates can both be reached, and the two announcements that
/// part them. In a market it finds a late state from which two outcomes can.
///
/// It always returns: at a limit the result has the latest such state that was found.
pub fn race(network: &Network, model: &Model, options: &RaceOptions) -> Result<Race, RaceError> {
    let RaceOptions { picks, proof_states, search: options } = options;
    let budget = &Budget::new(&options.limits, &options.monitor, &options.tuning);
    let system = &budget.govern(&System::new(network, model.clone()));
    let is_market = options.enclose
        && budget.overdue().is_ok()
        && is_a_market(&Books::new(system, &options.tuning));
    let job = Job { system, options, threads: &Threads::new(options.threads), budget, is_market };
    let mut given = [None, None];
    for (at, pick) in picks.iter().enumerate() {
        match pick {
            Pick::Ordering(ordering) => given[at] = job.follow(at, ordering, &[])?,
            Pick::Loop { ordering, turns } => given[at] = job.follow(at, ordering, turns)?,
            Pick::When(condition) => InputError::check_condition(network, condition)?,
            Pick::Any => {}
        }
    }
    let are_exact = given.iter().flatten().all(|given| given.endstate.is_some());
    let are_alike =
        matches!(&given, [Some(one), Some(other)] if one.outcome.banks == other.outcome.banks);
    if are_exact && (are_alike || !is_market) {
        job.between_endstates(picks, given.map(|given| given?.endstate), *proof_states)
    } else if are_alike {
        Err(RaceError::SameDefaults)
    } else {
        Ok(job.between_outcomes(picks, given.map(|given| Some(given?.outcome)), *proof_states))
    }
}

/// Where a given ordering leads.
struct Given {
    outcome: Witness,
    /// None for a loop.
    rates: Option<DefaultRates>,
    /// If it ends, with exact rates.
    endstate: Option<End>,
}

impl Given {
    /// None unless an outcome is proven. Only with `enclose` does one count that is no endstate.
    fn of(reached: &Reached, ordering: &[BankId], enclose: bool) -> Option<Self> {
        let (has_ended, steps) = (reached.is_stabilized(), Some(ordering.to_vec()));
        if reached.steps < ordering.len() || !has_ended && !enclose {
            return None;
        }
        let rates = match (&reached.enclosure, &reached.limit, &reached.looping) {
            (None, ..) if has_ended => DefaultRates::Exact(defaults_of(&reached.state)),
            (Some(state), ..) if has_ended => DefaultRates::Enclosed(state.defaults.clone()),
            (_, Some(limit), _) => DefaultRates::Enclosed(limit.clone()),
            (.., looping) => {
                let outcome = Witness { ordering: steps, ..looping.clone()? };
                return Some(Self { outcome, rates: None, endstate: None });
            }
        };
        let kind = if has_ended { OutcomeKind::Endstate } else { OutcomeKind::Limit };
        let banks = rates.banks().collect();
        let outcome = Witness {
            kind,
            banks,
            ordering: steps,
            cycle: None,
            unpaid: None,
            accounts: None,
            below_floor: Vec::new(),
        };
        let end = || End { ordering: ordering.to_vec(), state: reached.state.clone() };
        Some(Self { outcome, endstate: (!rates.is_enclosed()).then(end), rates: Some(rates) })
    }
}

struct End {
    ordering: Vec<BankId>,
    state: State,
}

#[derive(Clone, Copy)]
struct Job<'a> {
    system: &'a System,
    options: &'a Options,
    threads: &'a Threads,
    budget: &'a Arc<Budget>,
    /// Whether its rates grow too long, at too many banks, for a search of exact states.
    is_market: bool,
}

impl Job<'_> {
    /// The options for another query, which has a budget of its own.
    fn remaining(&self) -> Options {
        let mut options = self.options.clone();
        options.limits.timeout = self.budget.time_left();
        options
    }

    /// Follows an ordering as `replay` does. None if that has stopped the budget.
    fn follow(
        &self,
        at: usize,
        ordering: &[BankId],
        turns: &[BankId],
    ) -> Result<Option<Given>, RaceError> {
        let (network, model) = (self.system.network(), self.system.model());
        let play = |max_bits: usize| {
            let mut options = self.remaining();
            options.limits.max_bits = options.limits.max_bits.min(max_bits);
            let played = Playback::new(network, model, ordering.to_vec(), turns, &options);
            played.map_err(|refusal| RaceError::Replay(at, refusal))
        };
        let given = |played: &Playback| Given::of(played.reached(), ordering, self.options.enclose);
        // Long fractions are slow, and only a tie needs them.
        if self.is_market
            && let Some(given) = given(&play(self.options.tuning.tie_bits)?)
        {
            return Ok(Some(given));
        }
        let played = play(usize::MAX)?;
        let Reached { stop_reason, updatable, .. } = played.reached();
        match (given(&played), stop_reason, updatable.first()) {
            (Some(given), ..) => Ok(Some(given)),
            (None, None, Some(&bank)) => {
                Err(RaceError::NoEndstate(at, network.bank(bank).name.clone()))
            }
            (None, reason, _) => {
                self.budget.stop(reason.unwrap_or(StopReason::NumberSize));
                Ok(None)
            }
        }
    }

    fn between_endstates(
        &self,
        picks: &[Pick; 2],
        mut ends: [Option<End>; 2],
        proof_states: u64,
    ) -> Result<Race, RaceError> {
        if matches!(&ends, [Some(one), Some(other)] if one.state.rates() == other.state.rates()) {
            return Err(RaceError::Same);
        }
        let mut ended = self.budget.poll().and_then(|()| self.find(picks, &mut ends));
        let mut parting = None;
        if let [Some(first), Some(second)] = &ends {
            ended = self.part([first, second], proof_states, &mut parting);
        }
        let endstate = |end: End| Endstate::exact(defaults_of(&end.state), Some(end.ordering));
        let (stop_reason, endstates) =
            (ended.err().map(|it| it.reason), ends.map(|it| it.map(endstate)));
        Ok(Race { stop_reason, endstates, outcomes: None, parting })
    }

    /// Fills in the endstates that no ordering has given.
    fn find(&self, picks: &[Pick; 2], ends: &mut [Option<End>; 2]) -> Result<(), Stopped> {
        let freedom = |at: usize| (ends[at].is_none(), picks[at] == Pick::Any);
        let [first, second] = if freedom(0) <= freedom(1) { [0, 1] } else { [1, 0] };
        if ends[first].is_none() {
            ends[first] = self.search(&picks[first], None)?;
        }
        // One search is enough to show that there is no endstate at all.
        if ends[second].is_none() && (ends[first].is_some() || picks[first] != picks[second]) {
            ends[second] = self.search(&picks[second], ends[first].as_ref())?;
        }
        // The first may have taken the only endstate that suits the second.
        if let (None, Some(known), Pick::When(_), Pick::When(wanted)) =
            (&ends[second], &ends[first], &picks[first], &picks[second])
            && wanted.holds(self.system, &known.state)?
            && let Some(other) = self.search(&picks[first], Some(known))?
        {
            ends[second] = ends[first].replace(other);
        }
        Ok(())
    }

    fn search(&self, pick: &Pick, besides: Option<&End>) -> Result<Option<End>, Stopped> {
        let Self { system, options, threads, budget, .. } = *self;
        let mut parts = vec![Condition::endstate()];
        if let Pick::When(condition) = pick {
            parts.push(condition.clone());
        }
        parts.extend(besides.map(|end| !self.is(end)));
        let condition = &Condition::all(parts);
        let found = seek_within(system, condition, options, threads, budget);
        let end = |ordering: Vec<_>| Ok(End { state: state_after(system, &ordering)?, ordering });
        found?.map(end).transpose()
    }

    /// The condition that holds in this endstate alone.
    fn is(&self, end: &End) -> Condition {
        let rate = |bank| Condition::rate(bank, Comparison::Equal, end.state.rate(bank).clone());
        let rates = at_risk(self.system).into_iter().map(rate);
        Condition::all([Condition::endstate()].into_iter().chain(rates))
    }

    /// Gives each question a few states at first, and more while one that matters stays open.
    fn part(
        &self,
        ends: [&End; 2],
        most: u64,
        parting: &mut Option<Parting>,
    ) -> Result<(), Stopped> {
        let mut ways = ToEndstates::new(*self, ends.map(|end| self.is(end)));
        let mut start = parting::common_start(&ways, ends.map(|end| &end.ordering[..]))?;
        let mut states = RACE_STATES;
        loop {
            ways.allow(states.min(most));
            let Some(reason) = parting::search(&mut ways, &mut start, parting)? else {
                return Ok(());
            };
            if reason != StopReason::States || states.min(most) >= self.options.limits.max_states {
                return Err(Stopped { reason });
            } else if states >= most {
                return Err(Stopped { reason: StopReason::Inconclusive });
            }
            states = states.saturating_mul(RACE_GROWTH);
        }
    }
}
