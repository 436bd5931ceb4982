//! How much choice the reduced search would have, before it is begun.
//!
//! Follow one path, and multiply the numbers of edges out of its states. That is Knuth's estimate of
//! the paths in a tree. It is 1 for the counter, and millions for thirty banks that rescue each other.

use seqclear_model::{Part, System};

use super::{Pauses, Product, Task};
use crate::runs::has_short_rates;
use crate::spaces::reduced::{Context, Walker};
use crate::support::{Budget, Stopped, at_risk};
use crate::tuning::{FORCED_EDGES, SYMBOLIC_PATHS};

impl Product {
    /// Whether the largest part that waits seems to have many paths.
    pub(crate) fn has_many_paths(&self, budget: &Budget) -> bool {
        self.waiting.back().is_some_and(|part| has_many_paths(&part.system, budget) == Ok(true))
    }

    /// Searches the parts up to the first that seems to have many paths. One of them may have no
    /// endstate, and so decide the whole.
    pub(crate) fn search_the_narrow(&mut self, task: &Task) {
        let is_narrow = |part: &&Part| has_many_paths(&part.system, task.budget) == Ok(false);
        let smaller = self.waiting.iter().take(self.waiting.len().saturating_sub(1));
        self.search_next(smaller.take_while(is_narrow).count(), task, Pauses::default());
    }
}

/// It is false where rates grow long, as an edge can then take seconds.
fn has_many_paths(system: &System, budget: &Budget) -> Result<bool, Stopped> {
    if !has_short_rates(system) {
        return Ok(false);
    }
    let (mut state, mut paths, mut forced) = (system.initial_state(), 1_u64, 0);
    // A path that goes round a loop would pass any number.
    for _ in 0..at_risk(system).len() {
        let context = Context::new(system, &state, budget)?;
        let mut walker = Walker::new(system, &context, &state, budget);
        let mut now = walker.start()?;
        let choices = walker.choices(&mut now)?;
        paths = paths.saturating_mul(choices.len().max(1) as u64);
        forced += usize::from(choices.len() == 1);
        if choices.is_empty() || paths >= SYMBOLIC_PATHS || forced == FORCED_EDGES {
            break;
        }
        walker.walk(&mut now, choices[choices.len() / 2])?;
        state = now.state;
    }
    Ok(paths >= SYMBOLIC_PATHS)
}
