//! Why a symbolic search has no answer.

use std::fmt;

use seqclear_model::Interrupted;

use crate::answer::StopReason;
use crate::support::Stopped;

/// The stop of a search that more work may complete.
pub(crate) const OUT_OF_WORK: Stopped = Stopped { reason: StopReason::Steps };

#[derive(Debug, Clone, Copy)]
pub(crate) enum Failure {
    Unsuitable(Unsuitable),
    Stopped(Stopped),
}

/// Why more work would not help.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Unsuitable {
    Rates,
    Length,
    Defaults,
    Inputs,
    Size,
    AddressSpace,
}

impl fmt::Display for Unsuitable {
    /// A clause, to follow "as".
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Rates => "a bank takes too many distinct rates",
            Self::Length => "the rates grow into very long fractions",
            Self::Defaults => "swaps freeze only after too many defaults",
            Self::Inputs => "the banks' rates depend on too many combinations of other rates",
            Self::Size => "too many banks and swaps can change",
            Self::AddressSpace => "the system refuses the address space or the threads for it",
        })
    }
}

impl From<Unsuitable> for Failure {
    fn from(why: Unsuitable) -> Self {
        Self::Unsuitable(why)
    }
}

impl From<Stopped> for Failure {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

impl From<Interrupted> for Failure {
    fn from(interrupted: Interrupted) -> Self {
        Self::Stopped(interrupted.into())
    }
}
