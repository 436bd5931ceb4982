//! A race between two default sets, where rates are too long for a search or never come to rest.
//!
//! Each "yes" is a witness as in `outcomes`. No search backs a "no", so those are rare.

use seqclear_model::{Atom, BankId, Condition, Number, State};

use super::parting::{self, Answer, Choices, Ways};
use super::{End, Job, Parting, Pick, Race};
use crate::answer::{
    DefaultRates, Fate, Options, OutcomeKind, OutcomeOptions, Rate, StopReason, Witness,
};
use crate::bounds::fates::Books;
use crate::queries::outcomes::outcomes;
use crate::runs::{Position, step};
use crate::support::{Budget, Stopped, Threads, size};
use crate::tuning::SHORT_BITS;

/// The most states at which the two announcements are tried.
const PARTINGS: u64 = 50;
/// The rounds that may follow a known way to an outcome, before that is given up.
const ROUNDS: usize = 50;
/// The share of the time for finding the outcomes, so that a timeout leaves some for the race.
const FINDING_SHARE: f64 = 0.75;
const UNPROVEN: Stopped = Stopped { reason: StopReason::Inconclusive };

impl Job<'_> {
    pub(super) fn between_outcomes(
        &self,
        picks: &[Pick; 2],
        mut ends: [Option<Witness>; 2],
        states: u64,
    ) -> Race {
        let mut ended =
            self.budget.poll().and_then(|()| self.find_outcomes(picks, states, &mut ends));
        let mut parting = None;
        if let [Some(first), Some(second)] = &ends {
            ended = ended.and(self.part_outcomes([first, second], &mut parting));
            if ended == Err(UNPROVEN) {
                if let Some(proven) = self.exactly(picks, [first, second], states) {
                    return proven;
                }
                ended = self.budget.poll().and(ended);
            }
        }
        let stop_reason = ended.err().map(|stopped| stopped.reason);
        Race { stop_reason, endstates: [None, None], outcomes: Some(ends), parting }
    }

    /// Where both outcomes are endstates, the race between those, if a short search proves all of it.
    fn exactly(&self, picks: &[Pick; 2], goals: [&Witness; 2], states: u64) -> Option<Race> {
        let tuning = &self.budget.tuning;
        let poll_work = tuning.state_work.max(50 * size(self.system) as u64);
        let budget = &self.budget.polled(tuning.optional_work / poll_work, SHORT_BITS);
        let (system, threads) = (&budget.govern(self.system), &Threads::new(1));
        let end = |goal: &Witness| {
            let ordering = goal.ordering.clone().filter(|_| goal.kind == OutcomeKind::Endstate)?;
            let mut state = system.initial_state();
            for &bank in &ordering {
                budget.admit(step(system, &mut state, bank).ok()?).ok()?;
            }
            Some(End { ordering, state })
        };
        let ends = [Some(end(goals[0])?), Some(end(goals[1])?)];
        let race = Job { system, threads, budget, ..*self }.between_endstates(picks, ends, states);
        race.ok().filter(|race| race.stop_reason.is_none())
    }

    fn part_outcomes(
        &self,
        goals: [&Witness; 2],
        parting: &mut Option<Parting>,
    ) -> Result<(), Stopped> {
        self.budget.overdue()?;
        let mut ways = ToOutcomes {
            books: &Books::new(self.system, &self.budget.tuning),
            goals,
            budget: self.budget,
        };
        let way = |side: usize| {
            let Witness { ordering, cycle, .. } = goals[side];
            let mut steps = ordering.clone().unwrap_or_default();
            // A loop through the initial state begins with a round of its turns.
            if let Some(cycle) = cycle.as_ref().filter(|_| steps.is_empty()) {
                let mut state = ways.start()?;
                for &bank in &cycle.turns {
                    steps.extend(state.step(bank)?.then_some(bank));
                }
            }
            if steps.is_empty() { Err(UNPROVEN) } else { Ok(steps) }
        };
        let mut start = parting::common_start(&ways, [&way(0)?, &way(1)?])?;
        let is_open = parting::search(&mut ways, &mut start, parting)?.is_some();
        // A stop may have left a proof unfinished.
        self.budget.poll()?;
        if is_open { Err(UNPROVEN) } else { Ok(()) }
    }

    /// Fills in the outcomes that no ordering has given, from the witnesses that `outcomes` finds
    /// within this many states. The first pick prefers few defaults, and the second many. It is an
    /// error if one is missing and may exist.
    fn find_outcomes(
        &self,
        picks: &[Pick; 2],
        states: u64,
        ends: &mut [Option<Witness>; 2],
    ) -> Result<(), Stopped> {
        if ends.iter().all(Option::is_some) {
            return Ok(());
        }
        let mut search = Options { list: usize::MAX, max_ordering: usize::MAX, ..self.remaining() };
        search.limits.max_states = search.limits.max_states.min(states);
        search.limits.timeout = search.limits.timeout.mul_f64(FINDING_SHARE);
        let options = OutcomeOptions { search, ..OutcomeOptions::default() };
        let found = outcomes(self.system.network(), self.system.model(), &options);
        let extremes = [&found.fewest.best, &found.most.best];
        let sorted = extremes[0].iter().chain(&found.default_sets).chain(extremes[1]);
        let witnesses = Vec::from_iter(sorted.filter(|witness| witness.ordering.is_some()));

        // What each side may have, with the best first.
        let mut fitting = [Vec::new(), Vec::new()];
        for (side, pick) in picks.iter().enumerate() {
            fitting[side].extend(ends[side].clone());
            let mut ranked = witnesses.clone();
            // Beside a given outcome, the one that differs most shows the most.
            match &ends[1 - side] {
                Some(given) => ranked.sort_by_key(|it| !it.banks.len().abs_diff(given.banks.len())),
                None if side == 1 => ranked.reverse(),
                None => {}
            }
            for witness in ranked.into_iter().filter(|_| ends[side].is_none()) {
                let is_new = fitting[side].iter().all(|it: &Witness| it.banks != witness.banks);
                // Two are enough for one to differ from the other side's.
                if is_new && fitting[side].len() < 2 && self.fits(pick, witness)? {
                    fitting[side].push(witness.clone());
                }
            }
        }
        let [firsts, seconds] = &fitting;
        let mut pairs = firsts.iter().flat_map(|one| seconds.iter().map(move |other| [one, other]));
        *ends = match pairs.find(|[one, other]| one.banks != other.banks) {
            Some(pair) => pair.map(|it| Some(it.clone())),
            None if firsts.is_empty() || ends[1].is_some() => [None, seconds.first().cloned()],
            None => [firsts.first().cloned(), None],
        };
        if let Some(reason) = found.stop_reason.filter(|reason| reason.ends_every_method()) {
            return Err(if reason == StopReason::Time {
                Stopped { reason }
            } else {
                self.budget.stop(reason)
            });
        }
        let is_decided = |fate| matches!(fate, Fate::Defaults | Fate::Survives);
        let is_only_one = found.banks.iter().all(|bank| is_decided(bank.fate));
        if ends.iter().all(Option::is_some) || is_only_one { Ok(()) } else { Err(UNPROVEN) }
    }

    /// Whether a pick's condition is proven to hold in the long run. Only some need the rates.
    fn fits(&self, pick: &Pick, witness: &Witness) -> Result<bool, Stopped> {
        let Pick::When(condition) = pick else { return Ok(true) };
        if let Some(answer) = holds(condition, witness, None) {
            return Ok(answer);
        }
        let ordering = witness.ordering.as_deref().unwrap_or_default();
        let end = witness.cycle.is_none().then(|| self.follow(0, ordering, &[]).ok().flatten());
        self.budget.poll()?;
        let rates = end.flatten().and_then(|given| given.rates);
        Ok(holds(condition, witness, rates.as_ref()) == Some(true))
    }
}

fn holds(condition: &Condition, witness: &Witness, rates: Option<&DefaultRates>) -> Option<bool> {
    let has_ended = witness.kind == OutcomeKind::Endstate;
    condition.decide(&|atom| match atom {
        Atom::Rate(bank, how, value) => match witness.banks.binary_search(bank) {
            Err(_) => Some(how.admits(Number::ONE.cmp(value))),
            Ok(_) if *value >= Number::ONE => Some(how.admits(std::cmp::Ordering::Less)),
            Ok(at) => match rates?.iter().nth(at)?.1 {
                Rate::Exact(rate) => Some(how.admits(rate.cmp(value))),
                Rate::Enclosed(range) => how.throughout(range.start(), range.end(), value),
            },
        },
        Atom::Defaults(how, count) => Some(how.admits(witness.banks.len().cmp(count))),
        Atom::Updatable(_) => has_ended.then_some(false),
        Atom::Endstate => Some(has_ended),
    })
}

struct ToOutcomes<'a> {
    books: &'a Books,
    goals: [&'a Witness; 2],
    budget: &'a Budget,
}

impl<'a> Ways for ToOutcomes<'a> {
    type State = Position<'a>;

    fn start(&self) -> Result<Position<'a>, Stopped> {
        Position::new(self.books)
    }

    fn step(&self, state: &mut Position<'a>, bank: BankId) -> Result<(), Stopped> {
        self.budget.poll()?;
        if state.step(bank)? { Ok(()) } else { Err(UNPROVEN) }
    }

    fn exact<'s>(state: &'s Position<'a>) -> Option<&'s State> {
        state.exact()
    }

    fn rates(state: &Position<'a>) -> DefaultRates {
        state.rates()
    }

    /// In a market most steps are corrections that keep both outcomes, and there is no end to those.
    fn choices(&self, state: &Position<'a>, known: [BankId; 2]) -> Result<Choices, Stopped> {
        let mut banks = known.to_vec();
        banks.dedup();
        Ok(Choices { banks, are_all: state.maybe_updatable().all(|bank| known.contains(&bank)) })
    }

    fn allowed(&self) -> u64 {
        PARTINGS
    }

    fn retrace(
        &self,
        state: &Position<'a>,
        side: usize,
        hint: &[BankId],
    ) -> Result<Option<Vec<BankId>>, Stopped> {
        let Witness { banks, cycle, .. } = self.goals[side];
        let turns = cycle.as_ref().map_or(&[][..], |cycle| &cycle.turns);
        // A way needs a step to begin with, and one more round leads to the same loop.
        let steps = if hint.len() > turns.len() { hint.to_vec() } else { [hint, turns].concat() };
        let most = steps.len() + ROUNDS * self.books.at_risk.len();
        match state.outcome(&steps, turns, &self.budget.polled(most as u64, usize::MAX)) {
            Ok(proven) => Ok(proven.filter(|it| it.defaults == *banks).and_then(|it| it.ordering)),
            Err(Stopped { reason }) if reason.ends_every_method() => Err(self.budget.stop(reason)),
            Err(_) => Ok(None),
        }
    }

    fn ask(
        &mut self,
        state: &Position<'a>,
        side: usize,
        hint: &[BankId],
    ) -> Result<Answer, Stopped> {
        let goal = &self.goals[side].banks;
        let stays_down =
            |bank| self.books.system.model().is_monotone() && goal.binary_search(&bank).is_err();
        let is_elsewhere =
            || !state.defaults().eq(goal.iter().copied()) && state.clone().is_final();
        if state.defaults().any(stays_down) || is_elsewhere() {
            return Ok(Answer::No);
        }
        Ok(self.retrace(state, side, hint)?.map_or(Answer::Unknown(UNPROVEN.reason), Answer::Yes))
    }
}
