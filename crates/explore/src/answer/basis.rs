//! What a row of figures describes, since not every network has endstates.

use std::fmt;

use super::{Exploration, Verdict};

/// What the figures of a [`BankTable`](crate::BankTable) or a [`Summary`](crate::Summary) describe.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Basis {
    /// All the endstates, of which there is at least one.
    Endstates,
    /// All the endstates, but it is unknown whether there is one.
    EndstatesIfAny,
    /// The [limit](Exploration::limit) of a network that never stabilizes.
    Limit,
    /// The [intervals](Exploration::enclosure) that every fair ordering comes to stay within.
    Enclosure,
    /// The end of one ordering.
    OneEndstate,
    /// A state of one ordering that is not known to be an endstate.
    Unsettled,
    /// The [outcomes](crate::outcomes) of all fair orderings.
    Outcomes,
    /// Nothing: there are no figures.
    Nothing,
}

impl Basis {
    pub(crate) fn of(found: &Exploration) -> Self {
        if found.limit.is_some() {
            Self::Limit
        } else if found.enclosure.is_some() {
            Self::Enclosure
        } else if found.outlook.is_none() {
            Self::Nothing
        } else if found.stabilizes == Verdict::Always || found.endstates_found.bits() > 0 {
            Self::Endstates
        } else {
            Self::EndstatesIfAny
        }
    }

    /// Whether there surely is such a state, so that a bound that leaves one value is attained.
    pub(crate) fn exists(self) -> bool {
        !matches!(self, Self::EndstatesIfAny | Self::Nothing)
    }
}

impl fmt::Display for Basis {
    /// The name that JSON and CSV reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Endstates => "endstates",
            Self::EndstatesIfAny => "endstates-if-any",
            Self::Limit => "limit",
            Self::Enclosure => "enclosure",
            Self::OneEndstate => "one-endstate",
            Self::Unsettled => "unsettled",
            Self::Outcomes => "outcomes",
            Self::Nothing => "none",
        })
    }
}
