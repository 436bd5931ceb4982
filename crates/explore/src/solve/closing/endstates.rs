//! The same witnesses and bounds for `explore` and `optimize`, which speak of endstates alone. So
//! no limit or loop counts as a witness, and none widens a bound.

use std::sync::Arc;

use seqclear_model::{Run, System};

use super::fates;
use super::rounds::{Closing, Inputs};
use super::witnesses::Witnesses;
use crate::answer::{Endstate, Goal, Monitor, Options, Outlook, defaults_of};
use crate::bounds::fates::{Books, Node, Propagator, Rules, Subject};
use crate::runs::{Known, Proven};
use crate::support::{Budget, Stopped, Threads, ending, logged};
use crate::tuning::{EXACT_WORK, SHORT_BITS};

pub(crate) struct EndstateSearch<'a> {
    inputs: Inputs<'a>,
    budget: &'a Arc<Budget>,
    root: Option<Node>,
    sides: Vec<Closing<'a>>,
    witnesses: Witnesses,
    /// The work of the rounds so far.
    pub(crate) work: u64,
}

impl EndstateSearch<'_> {
    /// Lends a search for these goals.
    pub(crate) fn with<T>(
        system: &System,
        goals: &[Goal],
        threads: &Threads,
        budget: &Arc<Budget>,
        task: impl FnOnce(&mut EndstateSearch) -> T,
    ) -> T {
        let books = Books::new(&budget.govern(system), &budget.tuning);
        let rules = Rules::new(&books, Subject::Endstates);
        let (root, stop) = (Propagator::root(&rules).ok(), || budget.poll().is_err());
        let inputs = Inputs { rules: &rules, seed: 0, threads, budget };
        let side = |&goal| Closing::new(inputs, goal, root.clone(), &stop);
        let sides = goals.iter().map(side).collect();
        let witnesses = Witnesses::new(Known::new(books.sheets.len(), 0, Subject::Endstates));
        task(&mut EndstateSearch { inputs, budget, root, sides, witnesses, work: 0 })
    }

    /// What it costs to evaluate every bank once.
    pub(crate) fn unit(&self) -> u64 {
        self.inputs.rules.books.work()
    }

    /// Runs rounds until it is spent or has done this much work in all, and shows their progress.
    pub(crate) fn advance(
        &mut self,
        work: u64,
        monitor: &Monitor,
        why: &str,
    ) -> Result<(), Stopped> {
        let run = || (self.rounds(work, monitor), self.work);
        let result = |&(ended, work): &(Result<(), Stopped>, u64)| {
            format!("{} after {work} units of work", ending(ended.err().map(|it| it.reason)))
        };
        logged("bounds and witnesses", why, run, result).0
    }

    fn rounds(&mut self, work: u64, monitor: &Monitor) -> Result<(), Stopped> {
        let mut ended = Ok(());
        loop {
            if !self.is_empty() {
                monitor
                    .set_progress(self.witnesses.known.progress(Goal::BOTH.map(|g| self.cost(g))));
            }
            if ended.is_err() || self.is_spent() || self.work >= work {
                return ended;
            }
            self.work += self.sides.iter().map(Closing::work).max().unwrap_or(0);
            ended = Closing::round(&mut self.sides, self.inputs, &mut self.witnesses);
        }
    }

    /// Proves what it can of each bank's fate, with a fixed amount of work.
    pub(crate) fn decide_fates(&mut self) -> Result<(), Stopped> {
        fates::decide(self.inputs, &mut self.root, &mut self.witnesses)
    }

    /// No endstate has fewer defaults, or survivors. `usize::MAX` if there is none.
    fn cost(&self, goal: Goal) -> usize {
        let root = self.root.as_ref().map_or(usize::MAX, |root| root.cost(goal));
        let sides = self.sides.iter().filter(|side| side.goal == goal);
        sides.map(Closing::bound).fold(root, usize::max).min(self.witnesses.known.cost(goal))
    }

    /// Whether it is proven that there is no endstate.
    pub(crate) fn is_empty(&self) -> bool {
        Goal::BOTH.into_iter().any(|goal| self.cost(goal) == usize::MAX)
    }

    /// Whether more rounds are unlikely to achieve anything.
    pub(crate) fn is_spent(&self) -> bool {
        self.is_empty() || self.sides.iter().all(|side| side.is_spent(&self.witnesses.known))
    }

    pub(crate) fn is_learning(&self) -> bool {
        self.sides.iter().any(Closing::is_learning)
    }

    /// The bounds and the best endstates. None if it is proven that there is no endstate.
    pub(crate) fn outlook(&self, options: &Options) -> Option<Outlook> {
        let (books, root) = (self.inputs.rules.books, self.root.as_ref()?);
        let mut outlook = (!self.is_empty()).then(|| Outlook::new(&books.system))?;
        for (bank, standing) in outlook.banks.iter_mut().zip(&root.banks) {
            let range = standing.rate().decimals();
            bank.prove(range.start(), range.end());
        }
        outlook.prove_count(Goal::Fewest, self.cost(Goal::Fewest));
        outlook.prove_count(Goal::Most, root.banks.len() - self.cost(Goal::Most));
        let mut best: Vec<_> =
            self.sides.iter().flat_map(|it| self.witnesses.best(it.goal)).collect();
        best.dedup_by_key(|proven| &proven.defaults);
        for proven in best {
            self.endstate(proven, options).inspect(|endstate| outlook.see(endstate));
        }
        Some(outlook)
    }

    /// With exact rates if they are short enough, and otherwise enclosed if that is allowed.
    fn endstate(&self, proven: &Proven, options: &Options) -> Option<Endstate> {
        let steps = proven.ordering.as_ref()?;
        let ordering = (steps.len() <= options.max_ordering).then(|| steps.clone());
        let exact = || {
            let (mut run, mut work) = (Run::new(&self.inputs.rules.books.system)?, 0);
            for &bank in steps {
                let bits = run.target(bank).bits();
                if bits > options.limits.max_bits || options.enclose && work > EXACT_WORK {
                    return Ok(None);
                }
                self.budget.poll()?;
                run.step(bank)?;
                work += if bits > SHORT_BITS { bits * run.affected().len() } else { 0 };
            }
            Ok(Some(defaults_of(run.state())))
        };
        match self.budget.keep(exact).ok().flatten() {
            Some(defaults) => Some(Endstate::exact(defaults, ordering)),
            None => options.enclose.then(|| Endstate::enclosed(proven.rates(), ordering)),
        }
    }
}
