//! Renders seqclear's results.
