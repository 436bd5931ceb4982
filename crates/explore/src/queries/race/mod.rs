//! Where the ways to two endstates part.

mod parting;
mod ways;

use std::sync::Arc;

use seqclear_model::{
    BankId, Comparison, Condition, Model, Network, Replay, ReplayError, State, System,
};

use crate::answer::{Arrival, Endstate, InputError, Options, StopReason, defaults_of};
use crate::runs::state_after;
use crate::solve::Seeker;
use crate::support::{Budget, Stopped, Threads, at_risk};
use crate::tuning::{RACE_GROWTH, RACE_STATES};
use ways::Ways;

/// How one of the two endstates of a [`race`] is chosen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pick {
    /// The one that this ordering ends in.
    Ordering(Vec<BankId>),
    /// One in which this condition holds.
    When(Condition),
    /// Any but the other.
    Any,
}

/// The settings of a [`race`]. Start from [`RaceOptions::default`] and change fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RaceOptions {
    /// The two endstates. Default: any two.
    pub picks: [Pick; 2],
    /// The most states for each proof that an endstate is out of reach. What follows a race in a
    /// broken gadget is often too large to search, and the race is of use without the proof.
    /// Default: 4,000.
    pub proof_states: u64,
    /// How to search. It uses `reduce`, `threads`, `limits` and `monitor`.
    pub search: Options,
}

impl Default for RaceOptions {
    fn default() -> Self {
        Self { picks: [Pick::Any, Pick::Any], proof_states: 4000, search: Options::default() }
    }
}

/// Why two endstates cannot be chosen so. Each number is the position of a [`Pick`], from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum RaceError {
    /// A condition does not fit the network.
    #[error(transparent)]
    Input(#[from] InputError),
    /// An ordering does not replay.
    #[error("ordering {}: {}", .0 + 1, .1)]
    Replay(usize, ReplayError),
    /// After an ordering, the bank of this name can still announce.
    #[error("ordering {} stops short of an endstate, as {:?} is still updatable", .0 + 1, .1)]
    NoEndstate(usize, String),
    /// Both orderings end with the same rates.
    #[error("both orderings end in the same endstate")]
    Same,
}

/// The rest of an ordering, from a [`Parting`] to one of the endstates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Way {
    /// The announcement that parts this way from the other, and then those to the endstate.
    pub steps: Vec<BankId>,
    /// Whether the other endstate is out of reach after that announcement. In a complete race, false
    /// means that the way first goes on round a loop. None if neither is proven.
    pub is_decisive: Option<bool>,
}

/// A state from which both endstates can be reached.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parting {
    /// The state. Its ordering is always given.
    pub state: Arrival,
    /// To the first endstate, and to the second.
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
    /// Where the ways to them part, if there are two.
    pub parting: Option<Parting>,
}

/// Finds a last state from which two endstates can both be reached, and the two announcements that
/// part them.
///
/// It always returns: at a limit the result has the latest such state that was found.
pub fn race(network: &Network, model: &Model, options: &RaceOptions) -> Result<Race, RaceError> {
    let RaceOptions { picks, proof_states, search: options } = options;
    let budget = &Budget::new(&options.limits, &options.monitor, &options.tuning);
    let system = &budget.govern(&System::new(network, model.clone()));
    let job = Job { system, options, threads: &Threads::new(options.threads), budget };
    let mut ends = [None, None];
    for (at, pick) in picks.iter().enumerate() {
        match pick {
            Pick::Ordering(ordering) => ends[at] = job.follow(at, ordering)?,
            Pick::When(condition) => InputError::check_condition(network, condition)?,
            Pick::Any => {}
        }
    }
    if matches!(&ends, [Some(one), Some(other)] if one.state.rates() == other.state.rates()) {
        return Err(RaceError::Same);
    }
    let (mut parting, mut ended) = (None, budget.poll().and_then(|()| job.find(picks, &mut ends)));
    if let [Some(first), Some(second)] = &ends {
        ended = job.part([first, second], *proof_states, &mut parting);
    }
    let endstate = |end: End| Endstate::exact(defaults_of(&end.state), Some(end.ordering));
    let stop_reason = ended.err().map(|stopped| stopped.reason);
    Ok(Race { stop_reason, endstates: ends.map(|end| end.map(endstate)), parting })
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
}

impl Job<'_> {
    /// None if the budget has stopped.
    fn follow(&self, at: usize, ordering: &[BankId]) -> Result<Option<End>, RaceError> {
        let Ok(mut replay) = Replay::new(self.system) else { return Ok(None) };
        for &bank in ordering {
            match replay.advance(bank) {
                Err(ReplayError::Interrupted(_)) => return Ok(None),
                taken => taken.map_err(|refusal| RaceError::Replay(at, refusal))?,
            }
            if self.budget.admit(replay.state().rate(bank)).and(self.budget.poll()).is_err() {
                return Ok(None);
            }
        }
        if let Some(bank) = replay.updatable().next() {
            return Err(RaceError::NoEndstate(at, self.system.network().bank(bank).name.clone()));
        }
        Ok(Some(End { ordering: ordering.to_vec(), state: replay.state().clone() }))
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
        let Self { system, options, threads, budget } = *self;
        let mut parts = vec![Condition::endstate()];
        if let Pick::When(condition) = pick {
            parts.push(condition.clone());
        }
        parts.extend(besides.map(|end| !self.is(end)));
        let condition = &Condition::all(parts);
        let found = Seeker { system, condition, options, threads, budget }.run();
        let end = |ordering: Vec<_>| Ok(End { state: state_after(system, &ordering)?, ordering });
        found.ordering?.map(end).transpose()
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
        let mut ways = Ways::new(*self, ends.map(|end| self.is(end)));
        let mut start = parting::common_start(self.system, ends.map(|end| &end.ordering[..]))?;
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
