//! The gadgets and networks, under all orderings where that is feasible and under seeded ones where
//! it is not.

mod best_time;
mod builder;
mod counter;
mod families;
mod figures;
mod formulas;
mod maxsat;
mod monotone;
mod pinned;
mod random;
mod schedule;
mod support;
mod turing;
