//! How much choice the reduced search would have, before it is begun.
//!
//! Follow one path, and multiply the numbers of edges out of its states. That is Knuth's estimate of
//! the paths in a tree. It is 1 for the counter, and millions for thirty banks that rescue each other.
//!
//! Paths meet, so there may be far fewer states. The estimate of those assumes that all orders of the
//! same edges meet: 30, 26 and 22 choices in a row give 30 × 26 × 22 / 3! states.

use seqclear_model::{Part, System};

use super::{Pauses, Product, Task};
use crate::spaces::reduced::{Context, Walker};
use crate::support::{Budget, Stopped, at_risk};
use crate::tuning::Tuning;

/// The estimate of the reduced graph's paths ends after this many edges that were the only choice.
const FORCED_EDGES: usize = 2;

/// What one path suggests of a reduced graph.
#[derive(Clone, Copy)]
pub(crate) struct Breadth {
    paths: u64,
    /// Counted only until they are many.
    states: u64,
}

impl Breadth {
    const LEAST: Self = Self { paths: 1, states: 1 };

    pub(crate) fn has_many_paths(self, tuning: &Tuning) -> bool {
        self.paths >= tuning.many_paths
    }

    pub(crate) fn has_some_states(self, tuning: &Tuning) -> bool {
        self.states >= tuning.many_states / 64
    }

    pub(crate) fn has_many_states(self, tuning: &Tuning) -> bool {
        self.states >= tuning.many_states
    }

    /// Rates must stay short, or an edge can take seconds.
    fn of(system: &System, budget: &Budget) -> Result<Self, Stopped> {
        let (mut breadth, tuning) = (Self::LEAST, &budget.tuning);
        let (mut state, mut sets, mut forced) = (system.initial_state(), 1_u64, 0);
        // A path that goes round a loop would pass any number.
        for depth in 1..=at_risk(system).len() as u64 {
            let context = Context::new(system, &state, budget)?;
            let mut walker = Walker::new(system, &context, &state, budget);
            let mut now = walker.start()?;
            let choices = walker.choices(&mut now)?;
            let edges = choices.len().max(1) as u64;
            breadth.paths = breadth.paths.saturating_mul(edges);
            sets = sets * edges / depth;
            breadth.states = breadth.states.max(sets);
            forced += usize::from(choices.len() == 1);
            let is_known =
                breadth.has_many_states(tuning) || breadth.has_many_paths(tuning) && edges <= depth;
            if choices.is_empty() || is_known || forced == FORCED_EDGES {
                break;
            }
            walker.walk(&mut now, choices[choices.len() / 2])?;
            state = now.state;
        }
        Ok(breadth)
    }
}

impl Product {
    /// That of the largest part that waits.
    pub(crate) fn breadth(&self, budget: &Budget) -> Breadth {
        let largest = self.waiting.back();
        largest.and_then(|part| Breadth::of(&part.system, budget).ok()).unwrap_or(Breadth::LEAST)
    }

    /// Searches the parts up to the first that seems to have many paths. One of them may have no
    /// endstate, and so decide the whole.
    pub(crate) fn search_the_narrow(&mut self, task: &Task) {
        let is_narrow = |part: &&Part| {
            Breadth::of(&part.system, task.budget)
                .is_ok_and(|it| !it.has_many_paths(&task.budget.tuning))
        };
        let smaller = self.waiting.iter().take(self.waiting.len().saturating_sub(1));
        self.search_next(smaller.take_while(is_narrow).count(), task, Pauses::NEVER);
    }
}

#[cfg(test)]
mod tests {
    use seqclear_model::{Model, Network};
    use seqclear_oracle::random::switches;

    use super::*;

    fn breadth(network: &Network) -> [bool; 3] {
        let budget = Budget::standard();
        let found = Breadth::of(&System::new(network, Model::reversible()), &budget).unwrap();
        [Breadth::has_many_paths, Breadth::has_some_states, Breadth::has_many_states]
            .map(|has| has(found, &budget.tuning))
    }

    #[test]
    fn a_counter_is_narrow_and_banks_that_rescue_each_other_are_wide() {
        assert_eq!(breadth(&seqclear_gadgets::counter(3).unwrap()), [false; 3]);
        assert_eq!(breadth(&switches(1, 60, true)), [true; 3]);
    }

    #[test]
    fn a_long_row_of_small_choices_has_many_paths_but_seems_to_have_few_states() {
        assert_eq!(breadth(&seqclear_gadgets::branching(30).unwrap()), [true, false, false]);
    }
}
