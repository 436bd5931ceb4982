//! Reads and writes seqclear's network files.
