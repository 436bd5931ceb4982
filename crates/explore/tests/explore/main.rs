//! The search against recorded answers, the naive oracle, and spaces whose size is known.

mod agree;
mod bank_table;
mod cases;
mod checkpoint;
mod cluster;
mod debts_only;
mod enclosed;
mod equilibria;
mod equilibria_random;
mod large;
mod limits;
mod loops;
mod optimize;
mod outcomes;
mod proofs;
mod random;
mod reductions;
mod reporting;
mod simulate;
mod stops;
mod strategy;
mod support;
mod sweep;
mod variants;
mod wide;
mod wired;
