//! How much choice the reduced search would have, before it is begun.
//!
//! Follow one path, and multiply the numbers of edges out of its states. That is Knuth's estimate of
//! the paths in a tree. It is 1 for the counter, and millions for thirty banks that rescue each other.

use seqclear_model::{Part, System};

use super::{Product, Task};
use crate::runs::has_short_rates;
use crate::spaces::reduced::{Context, Walker};
use crate::support::{Budget, Stopped, at_risk};
use crate::tuning::FORCED_EDGES;

impl Product {
    /// The estimate for the largest part that waits, as far as `enough`.
    pub(crate) fn paths(&self, enough: u64, budget: &Budget) -> u64 {
        self.waiting.back().map_or(0, |part| paths(&part.system, enough, budget).unwrap_or(0))
    }

    /// Searches the parts up to the first that seems to have this many paths. One of them may have no
    /// endstate, and so decide the whole.
    pub(crate) fn search_the_narrow(&mut self, many: u64, task: &Task) {
        let is_narrow =
            |part: &&Part| paths(&part.system, many, task.budget).is_ok_and(|it| it < many);
        let smaller = self.waiting.iter().take(self.waiting.len().saturating_sub(1));
        self.search_next(smaller.take_while(is_narrow).count(), task, false);
    }
}

/// It is 0 where rates grow long, as an edge can then take seconds.
fn paths(system: &System, enough: u64, budget: &Budget) -> Result<u64, Stopped> {
    if !has_short_rates(system) {
        return Ok(0);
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
        if choices.is_empty() || paths >= enough || forced == FORCED_EDGES {
            break;
        }
        walker.walk(&mut now, choices[choices.len() / 2])?;
        state = now.state;
    }
    Ok(paths)
}
