//! What is to be solved, and what the methods share while they work on it.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use seqclear_model::{Bounds, Condition, Model, Network, System};

use super::Solver;
use super::wants::{LAST_RESORT, Work};
use crate::answer::{Engine, Options, Reduce, StopReason};
use crate::bounds::envelope;
use crate::bounds::fates::{Books, Learner, Node, Rules, Subject};
use crate::engine::search::{Backend, InMemory};
use crate::runs::suits_a_search;
use crate::support::{Budget, Stopped, Threads, size};
use crate::tuning::Tuning;

pub(crate) struct Problem<'a> {
    /// It may start at any reachable state, if only conditions are asked of it.
    pub(crate) system: System,
    pub(crate) options: &'a Options,
    pub(crate) threads: Threads,
    /// Only the clock, the memory and the user stop this. A limit on work stops one method.
    pub(crate) budget: Arc<Budget>,
    pub(crate) backend: &'a dyn Backend,
    pub(crate) conditions: Vec<&'a Condition>,
    /// As in [`OutcomeOptions`](crate::answer::OutcomeOptions), like the next.
    pub(crate) seed: u64,
    pub(crate) samples: Option<u64>,
    /// How many default sets of outcomes are worth a witness.
    pub(crate) default_sets: usize,
    /// As for [`Books::like`].
    pub(crate) pattern: Option<&'a Books>,
}

impl<'a> Problem<'a> {
    /// The clock starts here.
    pub(crate) fn new(network: &Network, model: &Model, options: &'a Options) -> Self {
        let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
        Self::within(&System::new(network, model.clone()), options, budget)
    }

    /// One that is part of a larger question.
    pub(crate) fn within(system: &System, options: &'a Options, budget: Arc<Budget>) -> Self {
        Self {
            system: budget.govern(system),
            options,
            threads: Threads::new(options.threads),
            budget,
            backend: &InMemory,
            conditions: Vec::new(),
            seed: 0,
            samples: None,
            default_sets: 1,
            pattern: None,
        }
    }

    /// Lends a solver for it.
    pub(crate) fn solve<T>(&self, task: impl FnOnce(&mut Solver) -> T) -> T {
        let (books, counted) = (OnceLock::new(), self.budget.only_counting());
        let (rules, budget) = (<_>::default(), &self.budget);
        let job = Job {
            problem: self,
            counted: &counted,
            is_stopped: &|| budget.poll().is_err(),
            books: &books,
            rules: &rules,
            envelope: OnceLock::new(),
            suits_a_search: OnceLock::new(),
        };
        task(&mut Solver::new(&job))
    }

    pub(crate) fn tuning(&self) -> &Arc<Tuning> {
        &self.budget.tuning
    }

    /// Whether even exact states that are costly are worth a short search.
    pub(crate) fn is_small(&self) -> bool {
        size(&self.system) <= self.tuning().small_network
    }

    /// The work of a full search of a small network. Most methods begin after it, as its witnesses
    /// are the shortest.
    pub(crate) fn small_search(&self) -> Work {
        self.tuning().small_search
    }

    /// The same for a tiny one.
    pub(crate) fn tiny_search(&self) -> Work {
        self.small_search() / 50
    }

    /// The states of the first turn of a reduced search.
    pub(crate) fn first_reduced_states(&self) -> u64 {
        self.tuning().first_pause << (2 * (self.tuning().first_tries - 1))
    }

    /// The work of that turn.
    pub(crate) fn first_reduced_search(&self) -> Work {
        self.small_search().max(self.first_reduced_states() * self.tuning().state_work) + 4
    }

    /// The work that bounds are worth if they only add to a report that may stay incomplete. It is
    /// under a millisecond for a figure of the paper.
    pub(crate) fn outlook_work(&self) -> Work {
        let work = (size(&self.system) as u64).saturating_pow(2).saturating_mul(500);
        self.small_search() + work.min(self.tuning().optional_work)
    }

    /// Whether the options leave the answer to the symbolic search.
    pub(crate) fn is_symbolic(&self) -> bool {
        self.options.engine == Some(Engine::Symbolic) && self.options.reduce != Reduce::Off
    }
}

/// What every task of the methods that visit no states needs.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub(super) rules: &'a Rules<'a>,
    pub(super) seed: u64,
    pub(super) threads: &'a Threads,
    pub(super) budget: &'a Budget,
    is_stopped: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Inputs<'a> {
    pub(super) fn learner(&self, root: &Node) -> Learner<'a> {
        self.budget.monitor.note("clause learning");
        Learner::new(self.rules, root, self.is_stopped)
    }

    pub(super) fn first_round(&self) -> Work {
        self.budget.tuning.first_round * self.rules.books.work()
    }
}

/// A problem, with what is worked out once for all methods, when the first needs it.
pub(crate) struct Job<'a> {
    problem: &'a Problem<'a>,
    /// Of the methods that visit no states. Their orderings and nodes count as states, together.
    pub(super) counted: &'a Budget,
    is_stopped: &'a (dyn Fn() -> bool + Sync),
    books: &'a OnceLock<Books>,
    rules: &'a [OnceLock<Rules<'a>>; 3],
    envelope: OnceLock<Result<Bounds, Stopped>>,
    suits_a_search: OnceLock<bool>,
}

impl<'a> Deref for Job<'a> {
    type Target = Problem<'a>;

    fn deref(&self) -> &Problem<'a> {
        self.problem
    }
}

impl<'a> Job<'a> {
    /// The orderings and nodes that have counted as states.
    pub(crate) fn counted(&self) -> u64 {
        self.counted.counted()
    }

    /// Stops before a round, once those have passed the limit on states.
    pub(super) fn check_the_count(&self) -> Result<(), Stopped> {
        match self.counted() >= self.budget.limits.max_states {
            true => Err(Stopped { reason: StopReason::States }),
            false => self.budget.overdue(),
        }
    }

    /// The balance sheets in floats.
    pub(super) fn books(&self) -> &'a Books {
        self.books.get_or_init(|| Books::like(self.pattern, &self.system, &self.budget.tuning))
    }

    pub(super) fn rules(&self, subject: Subject) -> &'a Rules<'a> {
        self.rules[subject as usize].get_or_init(|| Rules::new(self.books(), subject))
    }

    pub(super) fn inputs(&self, subject: Subject) -> Inputs<'a> {
        let Problem { seed, ref threads, .. } = *self.problem;
        let (rules, budget, is_stopped) = (self.rules(subject), self.counted, self.is_stopped);
        Inputs { rules, seed, threads, budget, is_stopped }
    }

    /// Exact intervals that hold every reachable state.
    pub(crate) fn envelope(&self) -> Result<&Bounds, Stopped> {
        let start = || envelope(&self.system, &self.system.initial_state(), self.tuning());
        self.envelope.get_or_init(start).as_ref().map_err(|&stopped| stopped)
    }

    /// Whether exact states are cheap. In a market one of them can take seconds.
    pub(super) fn suits_a_search(&self) -> bool {
        *self.suits_a_search.get_or_init(|| suits_a_search(self.books()))
    }

    /// A budget for a method that can only count its polls, each of which costs about `poll_work`.
    pub(super) fn polled(&self, work: Work, poll_work: Work, max_bits: usize) -> Arc<Budget> {
        match work {
            LAST_RESORT.. => self.budget.part(u64::MAX, usize::MAX),
            _ => self.budget.polled(work / poll_work, max_bits),
        }
    }
}
