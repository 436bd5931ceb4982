//! The orderings that a page can play, replayed by the model.

use seqclear_explore::{DefaultRates, EnclosedDefaults, Endstate, Exploration, Goal};
use seqclear_model::{BankId, Explainer, Model, Number, Replay, Step, System};
use serde::Serialize;

use crate::explain::reasons;
use crate::explore::outlook::extreme;
use crate::text::numbers::{amount, assets, count, counted, interval, rate};
use crate::text::witness::label;

/// The most steps of one run.
const MOST_STEPS: usize = 3000;
/// About how many bytes the steps of all runs may take, and the rates of all endstates.
const STEP_BYTES: usize = 1_500_000;
const LISTED_RATES: usize = 15_000;
const MOST_LISTED: usize = 500;
const MOST_LOOPS: usize = 20;
/// The most updatable banks that a step names.
const NAMED: usize = 60;
/// The most changes to contracts that a step names.
const CAUSES: usize = 4;
/// A run is cut at fractions of this length, as each step can double it.
const MOST_BITS: usize = 8192;

/// A rate to read, and to draw.
#[derive(Serialize)]
pub(super) struct Rate(pub(super) String, pub(super) f32);

impl Rate {
    fn new(model: &Model, number: &Number) -> Self {
        Self(rate(model, number), number.to_f64() as f32)
    }
}

/// The first of some banks, and how many there are.
#[derive(Serialize, Default)]
pub(super) struct Banks(Vec<usize>, usize);

impl Banks {
    fn new(banks: impl ExactSizeIterator<Item = BankId>) -> Self {
        let all = banks.len();
        Self(banks.take(NAMED).map(BankId::index).collect(), all)
    }
}

#[derive(Serialize)]
pub(super) struct Move {
    pub(super) bank: usize,
    pub(super) to: Rate,
    assets: String,
    liabilities: String,
    /// The banks that are updatable afterwards.
    then: Banks,
    /// What has changed since the bank last announced. That depends on the steps before, so a
    /// move of the state graph has only the reason that holds if nothing has changed.
    pub(super) why: Vec<String>,
}

impl Move {
    /// Takes the step, unless the system is interrupted.
    pub(super) fn take(replay: &mut Replay, bank: BankId) -> Option<Self> {
        let model = replay.system().model();
        let Step { to, balance_sheet: sheet, .. } = replay.step(bank).ok()?;
        let (to, assets, liabilities) =
            (Rate::new(model, to), assets(&sheet.assets), amount(&sheet.liabilities));
        let then = Banks::new(replay.updatable());
        Some(Self { bank: bank.index(), to, assets, liabilities, then, why: Vec::new() })
    }
}

/// Where a run leads.
#[derive(Serialize)]
pub(super) struct Outcome {
    name: &'static str,
    pub(super) rates: Vec<(usize, Rate)>,
}

impl Outcome {
    fn within(name: &'static str, ranges: &EnclosedDefaults) -> Self {
        let rates = ranges.iter().map(|(bank, range)| {
            (bank.index(), Rate(interval(range), range.start().to_f64() as f32))
        });
        Self { name, rates: rates.collect() }
    }

    fn new(name: &'static str, model: &Model, rates: &[(BankId, Number)]) -> Self {
        let rates = rates.iter().map(|(bank, rate)| (bank.index(), Rate::new(model, rate)));
        Self { name, rates: rates.collect() }
    }
}

#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub(super) struct Run {
    label: String,
    note: String,
    pub(super) moves: Vec<Move>,
    pub(super) outcome: Option<Outcome>,
    /// Whether the moves stop short of the outcome.
    cut: bool,
    /// The number of moves before a cycle that the others complete.
    cycle_from: Option<usize>,
    /// Its place in the list of endstates, from 1.
    pub(super) listed: Option<usize>,
    /// The length of the whole ordering.
    length: Option<usize>,
}

/// Replays orderings until the room for them or the time is used up.
pub(super) struct Recorder<'a> {
    /// None if even the initial state took too long.
    start: Option<(Replay<'a>, Explainer<'a>)>,
    model: &'a Model,
    is_late: &'a dyn Fn() -> bool,
    room: usize,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(system: &'a System, is_late: &'a dyn Fn() -> bool) -> Self {
        let start = || Replay::new(system).ok().zip(Explainer::new(system).ok());
        let start = (!is_late()).then(start).flatten();
        Self { start, model: system.model(), is_late, room: STEP_BYTES }
    }

    pub(super) fn first_updatable(&self) -> Banks {
        self.start.as_ref().map(|(start, _)| Banks::new(start.updatable())).unwrap_or_default()
    }

    pub(super) fn runs(&mut self, found: &Exploration) -> Vec<Run> {
        let mut runs = Vec::new();
        let extremes = [(Goal::Fewest, &found.fewest), (Goal::Most, &found.most)];
        for (goal, proven) in extremes {
            let best = found.outlook.as_ref().and_then(|outlook| extreme(found, outlook, goal).1);
            if let Some(best) = best.filter(|_| found.endstate_count != Some(1_u8.into())) {
                let seen = if proven.is_some() { "" } else { " seen" };
                runs.push(self.ending(format!("{}{seen}", label(goal)), best));
            }
        }
        let extremes = runs.len();
        for (at, witness) in found.loops.iter().take(MOST_LOOPS).enumerate() {
            let parts = witness.prefix.as_deref().zip(witness.cycle.as_deref());
            let ordering = parts.map(|(prefix, cycle)| [prefix, cycle].concat());
            let kind = if witness.fair { "fair" } else { "unfair" };
            let mut run = self.given(format!("Loop {} ({kind})", at + 1), ordering.as_deref());
            if let Some((prefix, cycle)) = parts.filter(|_| !run.cut) {
                run.cycle_from = Some(prefix.len());
                let (first, last) = (count(prefix.len() + 1), count(prefix.len() + cycle.len()));
                run.note = format!("Steps {first} to {last} can repeat for ever.");
            }
            runs.push(run);
        }
        let is_bare = runs.is_empty() && found.endstates.is_empty();
        if found.limit.is_some() || found.enclosure.is_some() || found.endless.is_some() || is_bare
        {
            runs.push(self.sample(found));
        }
        let (others, mut rates) = (runs.len(), 0);
        for (at, endstate) in found.endstates.iter().take(MOST_LISTED).enumerate() {
            let run = self.ending(format!("Endstate {}", at + 1), endstate);
            runs.push(Run { listed: Some(at + 1), ..run });
            rates += endstate.defaults.len();
            if rates > LISTED_RATES {
                break;
            }
        }
        // A page opens on its first run, which is an endstate if there is one.
        runs.rotate_left(if extremes == 0 { others } else { 0 });
        runs
    }

    fn ending(&mut self, name: String, endstate: &Endstate) -> Run {
        let label = format!("{name}: {}", counted(endstate.defaults.len(), "default"));
        let outcome = Some(match &endstate.defaults {
            DefaultRates::Enclosed(ranges) => Outcome::within("The endstate", ranges),
            DefaultRates::Exact(rates) => Outcome::new("The endstate", self.model, rates),
        });
        Run { outcome, ..self.given(label, endstate.ordering.as_deref()) }
    }

    fn given(&mut self, label: String, ordering: Option<&[BankId]>) -> Run {
        let mut banks = ordering.unwrap_or_default().iter().copied();
        let (moves, length) = (self.record(|_| banks.next()), ordering.map(<[_]>::len));
        let note = match length {
            None => "This ordering is too long to keep; --full-orderings gives it.".to_owned(),
            Some(all) if all > moves.len() => format!(
                "This run is cut after {} of its {}; --json gives the whole ordering.",
                count(moves.len()),
                counted(all, "step")
            ),
            Some(_) => String::new(),
        };
        Run { label, cut: !note.is_empty(), note, moves, length, ..Run::default() }
    }

    /// The banks take turns, which is fair, or just those of a proven endless ordering do.
    fn sample(&mut self, found: &Exploration) -> Run {
        let outcome = match (&found.limit, &found.enclosure) {
            (Some(limit), _) => Some(Outcome::new("The limit", self.model, limit)),
            (None, Some(ranges)) => Some(Outcome::within("The long run", ranges)),
            (None, None) => None,
        };
        let endless = found.endless.as_ref().filter(|_| outcome.is_none());
        let endless = endless.and_then(|it| Some((it.prefix.as_deref()?, &it.banks)));
        let prefix = endless.map_or(&[][..], |(prefix, _)| prefix);
        let turns = match (&outcome, endless) {
            (Some(outcome), _) => 4 * outcome.rates.len(),
            (None, Some((_, banks))) => 4 * banks.len(),
            (None, None) => usize::MAX,
        };
        let moves = self.record(|replay| {
            let (taken, last) = (replay.steps().len(), replay.steps().last());
            if let Some(&bank) = prefix.get(taken) {
                return Some(bank);
            }
            if taken - prefix.len() >= turns.clamp(16, 200) {
                return None;
            }
            let may = |bank: &BankId| endless.is_none_or(|(_, banks)| banks.contains(bank));
            let ready = || replay.updatable().filter(may);
            ready().find(|&bank| last.is_none_or(|step| bank > step.bank)).or(ready().next())
        });
        let (label, rest) = match (&outcome, endless) {
            (Some(_), _) if found.limit.is_none() => {
                ("A sample towards the long run", "All fair orderings come to the same intervals.")
            }
            (Some(_), _) => ("A sample towards the limit", "No number of steps gets there."),
            (None, Some(_)) => ("The start of an endless ordering", "It can go on for ever."),
            (None, None) => ("A sample ordering", "It proves nothing about the others."),
        };
        let steps = counted(moves.len(), "step");
        let note = format!("A sample of {steps}, in which banks take turns. {rest}");
        Run { label: label.to_owned(), note, moves, outcome, cut: true, ..Run::default() }
    }

    fn record(&mut self, mut next: impl FnMut(&Replay) -> Option<BankId>) -> Vec<Move> {
        let Some((mut replay, mut explainer)) = self.start.clone() else { return Vec::new() };
        // A third of what is left, so that later runs get some too.
        let (mut moves, reserve) = (Vec::new(), self.room / 3 * 2);
        while moves.len() < MOST_STEPS && self.room > reserve && !(self.is_late)() {
            let Some(mut step) = next(&replay).and_then(|bank| Move::take(&mut replay, bank))
            else {
                break;
            };
            let bank = BankId::new(step.bank);
            let Ok(why) = explainer.step(bank, replay.state().rate(bank).clone()) else { break };
            step.why = reasons(replay.system().network(), &why, CAUSES);
            let bytes = serde_json::to_vec(&step).map_or(0, |json| json.len());
            self.room = self.room.saturating_sub(bytes);
            moves.push(step);
            if replay.steps().last().is_some_and(|step| step.to.bits() > MOST_BITS) {
                break;
            }
        }
        moves
    }
}
