//! Which search of the states runs when. Work done decides, and the clock can only end a run.
//!
//! The full search is hundreds of times faster for each state, and alone gives run lengths. The
//! reduced one often has millions of times fewer states. So a *trial* goes first: a full search that
//! is given up at a fixed number of states. Ten branching gadgets have 59,049 states, and the trial
//! answers. Eleven have 177,147, and the reduced search does, with 23.

use std::fmt;
use std::sync::Arc;

use seqclear_model::System;

use super::{Evidence, full};
use crate::answer::{Options, Reduce};
use crate::engine::search::{Backend, InMemory};
use crate::spaces::product::{Product, Task, Wanted};
use crate::support::{Budget, Stopped, Threads, ending, logged, size};
use crate::tuning::{CROWDED, MEDIUM_TRIAL, SEEKING_START, SMALL_TRIAL, TRIAL_BITS, TRIAL_SIZE};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// The full search, for about this many states.
    Trial(u64),
    Full,
    /// The reduced search, which pauses if it is *crowded*: it has many states, and its paths keep
    /// meeting. Reduction then achieves little.
    ReducedUntilCrowded,
    /// It goes on from that pause, if there was one.
    Reduced,
}

/// What the states are searched for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The endstates, and whether an ordering is infinite.
    Verdict,
    /// The same, where run lengths were asked for. If the reduced search gives the verdict,
    /// [`Schedule::with_run_lengths`] follows it with a full one.
    RunLengths,
    /// The endstates alone, to look up equilibria in.
    Endstates,
    /// One bank's outcomes under one timing.
    Timing,
}

/// The schedule. Each method has its turn only if those before it have given up.
pub(crate) fn methods(purpose: Purpose, reduce: Reduce) -> &'static [Method] {
    use Method::{Full, Reduced, ReducedUntilCrowded, Trial};
    match (purpose, reduce) {
        (Purpose::Endstates, _) => &[ReducedUntilCrowded, Trial(MEDIUM_TRIAL), Reduced],
        (_, Reduce::Off) => &[Full],
        (_, Reduce::On) => &[Reduced],
        (Purpose::Verdict, Reduce::Auto) => {
            &[Trial(SMALL_TRIAL), ReducedUntilCrowded, Trial(MEDIUM_TRIAL), Reduced]
        }
        (Purpose::RunLengths, Reduce::Auto) => {
            &[Trial(MEDIUM_TRIAL), ReducedUntilCrowded, Full, Reduced]
        }
        (Purpose::Timing, Reduce::Auto) => &[Trial(SMALL_TRIAL), Reduced],
    }
}

/// One turn in the search for a condition.
#[derive(Clone, Copy)]
pub(crate) enum Turn {
    Full(Method),
    /// The same, unless the reduced search is going on and its paths seldom meet.
    IfCrowded(Method),
    /// The reduced search goes on until it has this many states.
    Reduced(u64),
    Bounds,
    /// Random orderings, on a network whose rates are of this kind.
    Samples {
        are_rates_short: bool,
    },
}

/// The schedule for a condition. A small network is answered by its states, with a shortest witness.
/// In a gadget, samples wait until the reduced search has had a start, as its witnesses are shorter.
/// In a real network, one of its states can take seconds.
pub(crate) fn turns(reduce: Reduce) -> &'static [Turn] {
    use Turn::{Bounds, Full, IfCrowded, Reduced, Samples};
    const TRIAL: Turn = Full(Method::Trial(SMALL_TRIAL));
    match reduce {
        Reduce::Off => &[TRIAL, Bounds, Full(Method::Full)],
        Reduce::On => &[Bounds, Reduced(u64::MAX)],
        Reduce::Auto => &[
            TRIAL,
            Bounds,
            Samples { are_rates_short: false },
            Reduced(SEEKING_START),
            Samples { are_rates_short: true },
            Reduced(CROWDED),
            IfCrowded(Method::Trial(MEDIUM_TRIAL)),
            Reduced(u64::MAX),
        ],
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Full(method) | Self::IfCrowded(method) => method.fmt(formatter),
            Self::Reduced(_) => Method::Reduced.fmt(formatter),
            Self::Bounds => formatter.write_str("bounds"),
            Self::Samples { .. } => formatter.write_str("samples"),
        }
    }
}

impl Method {
    pub(crate) fn is_reduced(self) -> bool {
        matches!(self, Self::ReducedUntilCrowded | Self::Reduced)
    }

    /// A large network has a smaller trial, as each of its states costs more.
    pub(crate) fn budget(self, system: &System, whole: &Budget) -> Arc<Budget> {
        let Self::Trial(states) = self else { return whole.part(u64::MAX, usize::MAX) };
        whole.part(states.min(TRIAL_SIZE * states / size(system).max(1) as u64), TRIAL_BITS)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Trial(_) => "trial of the full search",
            Self::Full => "full search",
            Self::ReducedUntilCrowded | Self::Reduced => "reduced search",
        })
    }
}

/// Runs the searches of one run, and holds what they share.
#[derive(Clone, Copy)]
pub(crate) struct Schedule<'a> {
    /// Governed by the budget.
    pub(crate) system: &'a System,
    pub(crate) options: &'a Options,
    pub(crate) threads: &'a Threads,
    pub(crate) budget: &'a Arc<Budget>,
    pub(crate) backend: &'a dyn Backend,
}

/// What the last method to run has found.
pub(crate) enum Searched {
    Full(Evidence),
    /// With the last full search that gave up, and what that had found.
    Reduced(Result<Box<Product>, Stopped>, Option<(Method, Evidence)>),
}

impl Schedule<'_> {
    pub(crate) fn search_states(&self, purpose: Purpose) -> Searched {
        let Self { system, options, threads, budget, backend } = *self;
        let wanted =
            if purpose == Purpose::Endstates { Wanted::Endstates } else { Wanted::Verdict };
        let task = Task { options, threads, budget, backend, wanted };
        let (mut trial, mut paused) = (None, None);
        let mut why = "as the first on the schedule";
        let methods = methods(purpose, options.reduce);
        for &method in methods {
            if !method.is_reduced() {
                let full = self.full(method, why);
                // A paused search still has to report what it found.
                let is_last = methods.last() == Some(&method)
                    || budget.reason().is_some() && paused.is_none();
                if full.is_complete() || is_last {
                    return Searched::Full(full);
                }
                (trial, why) = (Some((method, full)), "as the full search gave up");
                continue;
            }
            let run = || {
                let mut product = paused.take().map_or_else(|| Product::new(system, budget), Ok)?;
                product.search(&task, method == Method::ReducedUntilCrowded);
                Ok(product)
            };
            let result = |ran: &Result<Product, Stopped>| match ran {
                Ok(product) => product.to_string(),
                Err(stopped) => ending(Some(stopped.reason)),
            };
            match logged(method, why, run, result) {
                Ok(product) if product.is_paused() => {
                    (paused, why) = (Some(product), "as the reduced search is crowded");
                }
                ended => return Searched::Reduced(ended.map(Box::new), trial),
            }
        }
        unreachable!("each schedule ends with a method that does not give up")
    }

    /// Runs a full search. One that gives up leaves the budget to the next method.
    pub(crate) fn full(&self, method: Method, why: &str) -> Evidence {
        debug_assert!(!method.is_reduced());
        let own = method.budget(self.system, &self.budget.apart());
        // A small trial is over before a save or a message would pay.
        let is_small = method == Method::Trial(SMALL_TRIAL);
        let backend = if is_small { &InMemory } else { self.backend };
        let system = &own.govern(self.system);
        let run = || full::explore(&Schedule { system, budget: &own, backend, ..*self });
        let evidence = logged(method, why, run, |Evidence { found, .. }| {
            format!("{} after {} states", ending(found.stop_reason), found.states)
        });
        // The clock must not be why another method answers.
        if let Some(reason) = own.reason().filter(|reason| reason.cuts_short()) {
            self.budget.stop(reason);
        }
        evidence
    }

    /// Replaces a complete answer without run lengths by that of a full search, if this completes.
    pub(super) fn with_run_lengths(&self, evidence: Evidence, is_small: bool) -> Evidence {
        let (method, why) = match (self.options.reduce, self.options.path_stats) {
            (Reduce::Auto, true) => (Method::Full, "as run lengths were asked for"),
            (Reduce::Auto, false) if is_small => (Method::Trial(SMALL_TRIAL), "for run lengths"),
            _ => return evidence,
        };
        Some(self.full(method, why)).filter(Evidence::is_complete).unwrap_or(evidence)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_search_waits_for_a_full_one_and_the_last_method_never_gives_up() {
        use Purpose::{Endstates, RunLengths, Timing, Verdict};
        for purpose in [Verdict, RunLengths, Endstates, Timing] {
            for reduce in [Reduce::Auto, Reduce::On, Reduce::Off] {
                let methods = methods(purpose, reduce);
                assert!(matches!(methods.last(), Some(Method::Full | Method::Reduced)));
                if let Some(at) = methods.iter().position(|&it| it == Method::ReducedUntilCrowded) {
                    assert!(
                        matches!(methods[at + 1..], [full, Method::Reduced] if !full.is_reduced())
                    );
                }
            }
        }
        // Run lengths must not wait for a reduced search that may never end.
        assert!(methods(RunLengths, Reduce::Auto).contains(&Method::Full));
    }
}
