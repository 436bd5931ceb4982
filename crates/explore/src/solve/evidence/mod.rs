//! All that the methods have established, and the one place that draws the consequences.
//!
//! Say that a sampled ordering has ended, and a search has found a loop. Neither method knows that
//! the verdict is "sometimes". Or a witness has 67 defaults, and a user asks whether 50 can default.
//! So each method only adds what it found, and [`Evidence::conclude`] runs after every turn. An answer
//! is a view of the evidence.

mod conditions;
mod exact;
mod exploration;
mod outcomes;
mod proof;
mod searched;
mod tally;
mod witnesses;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use seqclear_model::{BankId, Bounds};

use super::job::Job;
use super::wants::{Fact, Want};
use crate::answer::{Endstate, Exploration, Goal, OtherOutcomes, Verdict};
use crate::bounds::fates::Subject;
use crate::runs::Proven;
use crate::spaces::product::Breadth;
use crate::support::Stopped;
pub(crate) use conditions::Finding;
use conditions::Sought;
pub(super) use exact::FairLoops;
pub(super) use outcomes::Findings;
pub(super) use searched::{Factored, Searched};
pub(super) use tally::{End, Group, Tally};
pub(super) use witnesses::Witnesses;

pub(crate) struct Evidence {
    /// In exact numbers, of the endstates.
    pub(crate) searched: Searched,
    pub(crate) factored: Option<Factored>,
    /// Exact intervals that hold every endstate, and that every fair ordering comes to stay within.
    pub(crate) enclosure: Option<Bounds>,
    pub(crate) samples: Vec<Endstate>,

    /// Bounds and witnesses in floats: of the endstates,
    endstates: Findings,
    /// of the orderings that come to rest,
    pub(super) at_rest: Findings,
    /// and of all fair orderings.
    pub(super) all: Findings,
    /// Whether every fair ordering comes to rest.
    pub(crate) settles: Option<bool>,
    /// Whether no swap matters, so that rates only fall, and to one vector.
    pub(crate) has_one_outcome: bool,
    /// Of the witnesses that never come to rest, the first with the most defaults.
    restless: Option<Proven>,
    /// Where they are known exactly, or there are none.
    other_outcomes: Option<OtherOutcomes>,
    has_no_other_outcomes: bool,
    pub(super) tally: Option<Tally>,

    conditions: Vec<Sought>,
    pub(super) hints: Hints,
}

/// What one method has seen that tells another whether it is worth a turn. It proves nothing.
#[derive(Default)]
pub(super) struct Hints {
    /// Of the largest independent part.
    pub(super) breadth: Option<Breadth>,
    /// Whether the reduced search has come to long fractions.
    pub(super) has_long_rates: bool,
    /// Whether it keeps coming to states that it knows. By the condition that it looks for, if any.
    paths_meet: BTreeMap<Option<usize>, bool>,
}

impl Hints {
    pub(super) fn see_paths(&mut self, condition: Option<usize>, meet: bool) {
        *self.paths_meet.entry(condition).or_default() |= meet;
    }

    pub(super) fn do_paths_meet(&self, condition: Option<usize>) -> Option<bool> {
        self.paths_meet.get(&condition).copied()
    }
}

impl Evidence {
    pub(super) fn new(job: &Job) -> Self {
        let system = &job.system;
        Self {
            searched: Searched::new(system, Exploration::default()),
            factored: None,
            enclosure: None,
            samples: Vec::new(),
            endstates: Findings::new(system, 0, Subject::Endstates),
            at_rest: Findings::new(system, job.default_sets, Subject::AtRest),
            all: Findings::new(system, job.default_sets, Subject::LongRun),
            settles: system.model().is_monotone().then_some(true),
            has_one_outcome: false,
            restless: None,
            other_outcomes: None,
            has_no_other_outcomes: false,
            tally: None,
            conditions: job.conditions.iter().map(|_| Sought::default()).collect(),
            hints: Hints::default(),
        }
    }

    pub(crate) fn has(&self, fact: Fact) -> bool {
        let searched = &self.searched;
        match fact {
            Fact::Verdict => self.verdict() != Verdict::Unknown,
            Fact::EndstateCount => searched.found.endstate_count.is_some(),
            Fact::Endstates => searched.is_listed || searched.has_no_endstate(),
            Fact::States => searched.is_whole,
            Fact::Extreme(goal) => {
                searched.has_no_endstate() || self.bound(goal) >= self.best(goal)
            }
            Fact::Outlook => false,
            Fact::OtherOutcomes => self.other_outcomes.is_some() || !self.may_have_other_outcomes(),
            Fact::Outcomes => self.all.is_complete(),
            Fact::AtRest => self.at_rest.is_complete(),
            Fact::Fates | Fact::Loops => self.has_every_fate(),
            Fact::Figures => self.all.proof.is_exact,
            Fact::Observed => self.tally.is_some(),
            Fact::Holds(at) => self.conditions[at].finding.is_some(),
        }
    }

    /// It rests only on witnesses that an answer about endstates can show.
    pub(crate) fn verdict(&self) -> Verdict {
        let known = |yes: bool, no: bool| {
            debug_assert!(!(yes && no), "two methods contradict each other");
            (yes || no).then_some(yes)
        };
        Verdict::of(
            known(self.has_an_endstate(), self.searched.has_no_endstate()),
            known(self.goes_on(), self.searched.is_finite),
        )
    }

    /// Whether it has a witness of one. A stop can come between a find and the writing of that.
    pub(crate) fn has_an_endstate(&self) -> bool {
        self.best(Goal::Fewest) < usize::MAX
    }

    /// Whether it has a witness of an infinite ordering.
    pub(crate) fn goes_on(&self) -> bool {
        self.searched.goes_on()
    }

    /// No endstate has fewer defaults than this, or survivors.
    fn bound(&self, goal: Goal) -> usize {
        let outlook = self.searched.known();
        let exact = match goal {
            Goal::Fewest => outlook.fewest.bound,
            Goal::Most => outlook.banks.len() - outlook.most.bound,
        };
        exact.max(self.endstates.proof.cost(goal))
    }

    /// The same figure of the best endstate. `usize::MAX` if none was found.
    fn best(&self, goal: Goal) -> usize {
        let outlook = self.searched.known();
        let cost =
            |end: &Endstate| goal.cost(end.defaults.len() as u32, outlook.banks.len() as u32);
        let exact = outlook.best().map(cost).min().map_or(usize::MAX, |cost| cost as usize);
        exact.min(self.endstates.witnesses.known.cost(goal))
    }

    /// Holds the fewest or the most defaults in an endstate, if there is one.
    pub(crate) fn range(&self, goal: Goal) -> RangeInclusive<usize> {
        let banks = self.searched.known().banks.len();
        let [bound, best] = [self.bound(goal), self.best(goal)].map(|cost| cost.min(banks));
        match goal {
            Goal::Fewest => bound..=best,
            Goal::Most => banks - best..=banks - bound,
        }
    }

    /// The banks in default in the best endstate.
    pub(super) fn best_defaults(&self, goal: Goal) -> Option<Vec<BankId>> {
        let witnesses = &self.endstates.witnesses;
        if witnesses.known.cost(goal) == self.best(goal) {
            return witnesses.best(goal).map(|proven| proven.defaults.clone());
        }
        let outlook = self.searched.known();
        let extreme = if goal == Goal::Fewest { &outlook.fewest } else { &outlook.most };
        extreme.best.as_ref().map(|best| best.defaults.banks().collect())
    }

    pub(super) fn add_enclosure(&mut self, enclosure: Bounds) {
        self.searched.outlook().prove(&enclosure);
        self.searched.outlook().count();
        self.enclosure = Some(enclosure);
    }

    pub(super) fn add_samples(&mut self, samples: Vec<Endstate>) {
        samples.iter().for_each(|sample| self.searched.outlook().see(sample));
        self.samples = samples;
    }

    /// Adds a search that has ended by itself. A report gives the figures of the last such one.
    pub(super) fn add_complete(&mut self, mut searched: Searched) {
        searched.include(&mut self.searched);
        self.searched = searched;
    }

    /// Adds one that was stopped. A report gives the figures of the first, unless a later one has
    /// more to say.
    pub(super) fn add_partial(&mut self, job: &Job, mut searched: Searched) {
        let is_better = searched.has_the_main_answers() && !self.searched.has_the_main_answers();
        if self.searched.found.states == 0 || is_better {
            std::mem::swap(&mut self.searched, &mut searched);
        }
        self.searched.include(&mut searched);
        self.searched.add_endstates(searched.found.endstates, job.options);
    }

    /// Adds a reduced search that will not go on. The figures of one that was stopped wait for the
    /// end of the run.
    pub(super) fn add_factored(&mut self, job: &Job, factored: Factored) -> Result<(), Stopped> {
        let factored = self.factored.insert(factored);
        if factored.product.stop_reason().is_some() {
            return Ok(());
        }
        let (mut totals, written) = factored.totals(job);
        match (factored.aim(), factored.bar) {
            (Some(goal), Some(bar)) if !factored.product.has_endstate() => {
                totals.outlook().prove_count(goal, bar);
            }
            (Some(_), None) if !factored.product.has_endstate() => totals.prove_no_endstate(),
            _ => {}
        }
        self.add_complete(totals);
        written
    }

    /// Draws what follows for each subject from what is known of the others.
    pub(super) fn conclude(&mut self, job: &Job, wants: &[Want]) {
        let is_of_outcomes = wants.iter().any(|want| want.fact.is_of_outcomes());
        self.conclude_across_subjects();
        let is_searched = self.has(Fact::Endstates) && self.searched.found.states > 0;
        if is_of_outcomes && is_searched && !self.searched.is_concluded && !self.all.proof.is_exact
        {
            self.searched.is_concluded = true;
            self.describe_the_limit(job);
            // A stop leaves the budget stopped, which the driver sees.
            _ = self.conclude_from_the_search(job);
            self.conclude_across_subjects();
        }
        _ = self.conclude_for_conditions(job);
        let shown = if is_of_outcomes { &self.all } else { &self.endstates };
        if (is_of_outcomes || shown.is_begun) && !shown.proof.is_empty() {
            job.budget.monitor.set_progress(shown.progress());
        }
    }
}
