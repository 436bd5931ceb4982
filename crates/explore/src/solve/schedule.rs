//! Which search of the states runs when. Work done decides, and the clock can only end a run.
//!
//! The full search is hundreds of times faster for each state, and alone gives run lengths. The
//! reduced one often has millions of times fewer states. So a *trial* goes first: a full search that
//! is given up at a fixed number of states. Ten branching gadgets have 59,049 states, and the trial
//! answers. Eleven have 177,147, and the reduced search does, with 23.
//!
//! The symbolic search may be a million times as fast as the reduced one, or a thousand times as slow,
//! and little tells which. So each of its attempts waits until the reduced search has cost about as much.

use std::fmt;
use std::sync::Arc;

use seqclear_model::System;

use crate::answer::Reduce;
use crate::support::{Budget, size};
use crate::tuning::{
    CROWDED, GLANCE_WORK, LARGE_SEARCH, MEDIUM_TRIAL, SEEKING_START, SMALL_TRIAL, SYMBOLIC_WORK,
    TRIAL_BITS, TRIAL_SIZE,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// The full search, for about this many states.
    Trial(u64),
    Full,
    /// The reduced search, which pauses if it is *crowded*: it has many states, and its paths keep
    /// meeting. Reduction then achieves little. For a symbolic attempt it pauses there in any case.
    ReducedUntilCrowded,
    /// It goes on, and pauses again with many more states if a symbolic attempt is still to come.
    ReducedUntilLarge,
    /// It goes on to the end.
    Reduced,
    /// The attempts of the symbolic search, up to this much work.
    Symbolic(u64),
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

/// The schedule. Each method has its turn only if those before it have given up. A trial after the
/// reduced search has its turn only if that is crowded. A symbolic attempt goes ahead of the reduced
/// search if that [seems to have much choice](crate::spaces::product::Product::breadth).
pub(crate) fn methods(purpose: Purpose, reduce: Reduce) -> &'static [Method] {
    use Method::{Full, Reduced, ReducedUntilCrowded, ReducedUntilLarge, Symbolic, Trial};
    match (purpose, reduce) {
        (Purpose::Endstates, _) => &[ReducedUntilCrowded, Trial(MEDIUM_TRIAL), Reduced],
        (_, Reduce::Off) => &[Full],
        (_, Reduce::On) => &[Reduced],
        (Purpose::Verdict, Reduce::Auto) => &[
            Trial(SMALL_TRIAL),
            ReducedUntilCrowded,
            Symbolic(SYMBOLIC_WORK[0]),
            Trial(MEDIUM_TRIAL),
            ReducedUntilLarge,
            Symbolic(SYMBOLIC_WORK[1]),
            Reduced,
        ],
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
    /// The symbolic search with this much work, on the same condition.
    Symbolic(u64),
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
    use Turn::{Bounds, Full, IfCrowded, Reduced, Samples, Symbolic};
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
            Symbolic(GLANCE_WORK),
            Reduced(CROWDED),
            Symbolic(SYMBOLIC_WORK[0]),
            IfCrowded(Method::Trial(MEDIUM_TRIAL)),
            Reduced(LARGE_SEARCH),
            Symbolic(SYMBOLIC_WORK[1]),
            Reduced(u64::MAX),
        ],
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Full(method) | Self::IfCrowded(method) => method.fmt(formatter),
            Self::Reduced(_) => Method::Reduced.fmt(formatter),
            Self::Symbolic(_) => Method::Symbolic(0).fmt(formatter),
            Self::Bounds => formatter.write_str("bounds"),
            Self::Samples { .. } => formatter.write_str("samples"),
        }
    }
}

impl Method {
    pub(crate) fn is_reduced(self) -> bool {
        matches!(self, Self::ReducedUntilCrowded | Self::ReducedUntilLarge | Self::Reduced)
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
            Self::ReducedUntilCrowded | Self::ReducedUntilLarge | Self::Reduced => "reduced search",
            Self::Symbolic(_) => "symbolic search",
        })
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
                    let mut between = methods[at + 1..].iter().take_while(|it| !it.is_reduced());
                    assert!(between.any(|it| matches!(it, Method::Trial(_) | Method::Full)));
                    assert!(methods.last() == Some(&Method::Reduced));
                }
            }
        }
        // Run lengths must not wait for a reduced search that may never end.
        assert!(methods(RunLengths, Reduce::Auto).contains(&Method::Full));
    }
}
