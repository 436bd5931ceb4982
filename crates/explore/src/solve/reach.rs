//! The methods that look for a state in which a condition holds. They take their
//! [turns](super::schedule::turns) until one has an answer.

use std::cell::LazyCell;
use std::sync::Arc;

use seqclear_model::{BankId, Condition, System};

use super::schedule::{Method, Turn, turns};
use super::{debts_only, symbolic};
use crate::answer::{Options, ReachMethod, Search, StopReason};
use crate::bounds::convergence::Prover;
use crate::bounds::{envelope, never_holds};
use crate::engine::analysis::Graph;
use crate::engine::search::{Searcher, Space, Traversal, Visited};
use crate::runs::{has_short_rates, seek};
use crate::spaces::Sought;
use crate::spaces::reduced::Reduced;
use crate::spaces::symbolic::{Failure, OUT_OF_WORK};
use crate::support::{Budget, Stopped, Threads, ending, logged};
use crate::tuning::{SAMPLES, SEEKING_POLLS};

/// What a method has come to.
pub(crate) struct Finding {
    /// An ordering after which the condition holds, or None if it is proven that there is none.
    pub(crate) ordering: Result<Option<Vec<BankId>>, Stopped>,
    pub(crate) method: ReachMethod,
    pub(crate) states: u64,
}

/// The result of a method that has done its share, and has no answer.
const UNDECIDED: Stopped = Stopped { reason: StopReason::Inconclusive };

pub(crate) struct Seeker<'a> {
    /// It may start at any reachable state.
    pub(crate) system: &'a System,
    pub(crate) condition: &'a Condition,
    /// For `reduce` and `engine`.
    pub(crate) options: &'a Options,
    pub(crate) threads: &'a Threads,
    /// Only the clock and the user stop this. A limit on work stops one method.
    pub(crate) budget: &'a Arc<Budget>,
}

impl Seeker<'_> {
    pub(crate) fn run(&self) -> Finding {
        if symbolic::is_requested(self.options)
            && let Some(ordering) = symbolic::as_requested(|work, why| self.symbolic(work, why))
        {
            return Finding { ordering, method: ReachMethod::Symbolic, states: 0 };
        }
        let mut may_be_symbolic =
            symbolic::is_allowed(self.system, self.options.engine, self.budget);
        let mut paused = Some(Traversal::new(self.system, Search::Bfs));
        let (mut last, is_short) = (None, LazyCell::new(|| has_short_rates(self.system)));
        for &turn in turns(self.options.reduce) {
            let is_idle = match (turn, &paused) {
                (Turn::Reduced(_), None) => true,
                (Turn::Symbolic(_), _) if !may_be_symbolic || !*is_short => true,
                (Turn::IfCrowded(_) | Turn::Symbolic(_), Some(search)) => {
                    !search.visited.paths_keep_meeting()
                }
                (Turn::Samples { are_rates_short }, _) => *is_short != are_rates_short,
                _ => false,
            };
            if is_idle {
                continue;
            }
            let why = "to find the condition or rule it out";
            let log = |run: &mut dyn FnMut() -> Finding| logged(turn, why, run, summary);
            let found = match turn {
                Turn::Full(method) | Turn::IfCrowded(method) => log(&mut || self.full(method)),
                Turn::Bounds => log(&mut || self.bounds()),
                Turn::Samples { .. } => log(&mut || self.samples()),
                Turn::Reduced(states) => log(&mut || self.reduced(&mut paused, states)),
                Turn::Symbolic(work) => {
                    let ordering = self.symbolic(work, why).map_err(|failure| match failure {
                        Failure::Stopped(stopped) => stopped,
                        Failure::Unsuitable(_) => UNDECIDED,
                    });
                    may_be_symbolic = ordering == Err(OUT_OF_WORK);
                    Finding { ordering, method: ReachMethod::Symbolic, states: 0 }
                }
            };
            match found.ordering {
                Ok(_) => return found,
                Err(Stopped { reason }) if reason.cuts_short() => {
                    self.budget.stop(reason);
                    return found;
                }
                // These have no limits but the user's, which is the one to report.
                Err(_) if matches!(turn, Turn::Reduced(_) | Turn::Full(Method::Full)) => {
                    last = Some(found);
                }
                Err(_) => {}
            }
        }
        last.expect("each schedule has a search that does not give up")
    }

    fn full(&self, method: Method) -> Finding {
        let own = method.budget(self.system, self.budget);
        let system = own.govern(self.system);
        let mut space = Sought::new(&system, self.condition, &self.budget.tuning);
        let search = Traversal::new(&system, Search::Bfs);
        let mut searcher = Searcher::new(search, &mut space, self.threads, &own);
        searcher.run_until(&|visited| !visited.endstates.is_empty());
        let visited = searcher.into_visited();
        let ordering = conclude(&space, &visited, &own);
        Finding { ordering, method: ReachMethod::Full, states: visited.states }
    }

    /// Goes on with the search, and leaves it `paused` again if it gets to this many states.
    fn reduced(&self, paused: &mut Option<Traversal>, states: u64) -> Finding {
        let own = self.budget.part(u64::MAX, usize::MAX);
        let system = own.govern(self.system);
        let prover = Prover::new(&system, &own);
        let mut space = Reduced::new(system, &own).cut_by(prover.as_ref()).seeking(self.condition);
        let search = paused.take().expect("its turn comes only while it can go on");
        let mut searcher = Searcher::new(search, &mut space, self.threads, &own);
        let is_found = |visited: &Visited| !visited.endstates.is_empty();
        let more = searcher.run_until(&|visited| is_found(visited) || visited.states >= states);
        let search = searcher.suspend();
        let (method, states) = (ReachMethod::Reduced, search.visited.states);
        if more && !is_found(&search.visited) {
            *paused = Some(search);
            return Finding { ordering: Err(UNDECIDED), method, states };
        }
        Finding { ordering: conclude(&space, &search.visited, &own), method, states }
    }

    fn symbolic(&self, work: u64, why: &str) -> Result<Option<Vec<BankId>>, Failure> {
        let condition = self.condition;
        symbolic::attempt(self.system, work, self.budget, why, |space, _, _| space.seek(condition))
    }

    fn bounds(&self) -> Finding {
        let own = self.budget.part(u64::MAX, usize::MAX);
        let system = &own.govern(self.system);
        let prove = || {
            let mut envelope = envelope(system, &system.initial_state(), &own.tuning)?;
            debts_only::raise_to_the_clearing(system, &mut envelope, &own)?;
            let prover = Prover::new(system, &own);
            let is_proven =
                never_holds(system, &envelope, self.condition, prover.as_ref(), &own.tuning)?;
            own.poll()?;
            if is_proven { Ok(None) } else { Err(UNDECIDED) }
        };
        Finding { ordering: prove(), method: ReachMethod::Bounds, states: 0 }
    }

    fn samples(&self) -> Finding {
        let max_bits = self.budget.limits.max_bits;
        let system = &self.budget.polled(SEEKING_POLLS, usize::MAX).govern(self.system);
        let found = (0..SAMPLES)
            .find_map(|seed| seek(system, self.condition, &[], seed, max_bits).transpose());
        let ordering = found.unwrap_or(Err(UNDECIDED)).map(Some);
        Finding { ordering, method: ReachMethod::Sample, states: 0 }
    }
}

/// The answer of a search that will not go on.
fn conclude<S: Space>(
    space: &S,
    visited: &Visited,
    budget: &Budget,
) -> Result<Option<Vec<BankId>>, Stopped> {
    let Some(&state) = visited.endstates.first() else {
        return budget.reason().map_or(Ok(None), |reason| Err(Stopped { reason }));
    };
    budget.keep(|| Graph::new(space, visited, budget).ordering_to(state, usize::MAX))
}

fn summary(found: &Finding) -> String {
    let what = match &found.ordering {
        Ok(Some(_)) => "found it".to_owned(),
        Ok(None) => "ruled it out".to_owned(),
        Err(stopped) => ending(Some(stopped.reason)),
    };
    format!("{what} after {} states", found.states)
}
