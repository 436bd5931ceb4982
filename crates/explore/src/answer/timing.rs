//! The moments at which one bank may announce.

use std::fmt;

/// When a bank announces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Timing {
    /// At any moment at which it is updatable.
    #[default]
    Any,
    /// As soon as it is updatable.
    Early,
    /// Only when no other bank is updatable.
    Late,
    /// At moments that it picks, in view of what the others have announced.
    Adaptive,
}

impl fmt::Display for Timing {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Any => "any",
            Self::Early => "early",
            Self::Late => "late",
            Self::Adaptive => "adaptive",
        })
    }
}
