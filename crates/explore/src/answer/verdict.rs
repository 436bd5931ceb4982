//! Whether the process ends, and why a search did not find out.

use std::fmt;

/// Whether the process ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum Verdict {
    /// Every ordering is finite.
    Always,
    /// There are both an endstate and an infinite ordering.
    Sometimes,
    /// No endstate is reachable.
    Never,
    /// None of the above is proven.
    #[default]
    Unknown,
}

impl Verdict {
    /// The one rule for a verdict. It takes what is proven, if anything, of two statements: that
    /// some ordering ends, and that some ordering is infinite.
    pub(crate) fn of(some_ends: Option<bool>, some_goes_on: Option<bool>) -> Self {
        debug_assert!(
            (some_ends, some_goes_on) != (Some(false), Some(false)),
            "there is an ordering"
        );
        match (some_ends, some_goes_on) {
            (Some(false), _) => Self::Never,
            (_, Some(false)) => Self::Always,
            (Some(true), Some(true)) => Self::Sometimes,
            (None, _) | (_, None) => Self::Unknown,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
            Self::Unknown => "unknown",
        })
    }
}

/// What ended a search before it was complete.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum StopReason {
    /// [`Limits::max_states`](crate::Limits::max_states) was reached.
    States,
    /// [`Limits::max_memory`](crate::Limits::max_memory) was reached.
    Memory,
    /// [`Limits::timeout`](crate::Limits::timeout) passed.
    Time,
    /// A rate outgrew [`Limits::max_bits`](crate::Limits::max_bits).
    NumberSize,
    /// Rates converge in a way that no search can exhaust, so there may be more endstates.
    Converging,
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    Interrupted,
    /// [`SimulationOptions::max_steps`](crate::SimulationOptions::max_steps) was reached.
    Steps,
    /// Every method was tried, and a gap is left between the bounds and the witnesses.
    Inconclusive,
}

impl StopReason {
    /// False for [`Self::Inconclusive`], with which a search ends by itself.
    pub fn is_limit(self) -> bool {
        self != Self::Inconclusive
    }

    /// Whether it comes from the clock or the user, and so at a different point in each run.
    pub(crate) fn cuts_short(self) -> bool {
        matches!(self, Self::Time | Self::Interrupted)
    }

    /// Whether rates have grown too long, or would.
    pub(crate) fn is_of_rates(self) -> bool {
        matches!(self, Self::NumberSize | Self::Converging)
    }

    /// False for a limit on work, under which another method may still succeed.
    pub(crate) fn ends_every_method(self) -> bool {
        matches!(self, Self::Time | Self::Interrupted | Self::Memory)
    }
}

impl fmt::Display for StopReason {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::States => "max-states",
            Self::Memory => "max-memory",
            Self::Time => "timeout",
            Self::NumberSize => "max-bits",
            Self::Converging => "converging",
            Self::Interrupted => "interrupted",
            Self::Steps => "max-steps",
            Self::Inconclusive => "inconclusive",
        })
    }
}
