//! Whether states are searched one by one or as sets.

use std::fmt;

/// How states are searched.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Engine {
    /// One by one, with or without reduction.
    #[default]
    Explicit,
    /// As sets, in decision diagrams. It needs banks that take few distinct rates.
    Symbolic,
}

impl fmt::Display for Engine {
    /// The name that JSON reports use.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
        })
    }
}
