//! How much choice the reduced search would have, before it is begun.
//!
//! Follow one path, and multiply the numbers of edges out of its states. That is Knuth's estimate of
//! the paths in a tree. It is 1 for the counter, and millions for thirty banks that rescue each other.

use seqclear_model::System;

use super::Product;
use crate::runs::has_short_rates;
use crate::spaces::reduced::{Context, Walker};
use crate::support::{Budget, Stopped, at_risk};
use crate::tuning::FORCED_EDGES;

impl Product {
    /// The estimate for the largest part that waits, as far as `enough`. It is 0 where rates grow
    /// long, as an edge can then take seconds.
    pub(crate) fn paths(&self, enough: u64, budget: &Budget) -> Result<u64, Stopped> {
        match self.waiting.back() {
            Some(part) if has_short_rates(&part.system) => paths(&part.system, enough, budget),
            _ => Ok(0),
        }
    }
}

fn paths(system: &System, enough: u64, budget: &Budget) -> Result<u64, Stopped> {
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
