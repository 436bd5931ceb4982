//! Why a network could not be built.

use std::ops::RangeInclusive;

use seqclear_model::NetworkError;

/// Why a network could not be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum GadgetError {
    /// A size or a position is too small or too large.
    #[error("{what} must be from {} to {}, but is {found}", .allowed.start(), .allowed.end())]
    OutOfRange {
        /// Which number.
        what: &'static str,
        /// The values that it may take.
        allowed: RangeInclusive<usize>,
        /// Its value.
        found: usize,
    },
    /// A literal is 0, or names a variable that the formula does not have.
    #[error("clause {clause} has the literal {literal}, which names no variable")]
    Literal {
        /// The clause, counted from 1.
        clause: usize,
        /// The literal.
        literal: i32,
    },
    /// The text of a Turing machine is malformed, for this reason.
    #[error("{0}")]
    Machine(String),
    /// The network cannot take this many more swaps.
    #[error("the network has too few banks with liabilities for {0} new swaps")]
    TooManySwaps(usize),
    /// A bank or a contract breaks the rules of the model.
    #[error(transparent)]
    Network(#[from] NetworkError),
}

pub(crate) fn check_range(
    what: &'static str,
    found: usize,
    allowed: RangeInclusive<usize>,
) -> Result<(), GadgetError> {
    if allowed.contains(&found) {
        return Ok(());
    }
    Err(GadgetError::OutOfRange { what, allowed, found })
}
