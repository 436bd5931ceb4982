//! Visits the states of any graph, and knows nothing of how banks move.
//!
//! A [`Space`](search::Space) gives the edges out of a state. [`packed`] stores each state as a few
//! words, [`search`] visits them in rounds, and [`analysis`] reads endstates, loops and witnesses
//! off what was visited. `docs/internals/engine.md` says why it is fast.

pub(crate) mod analysis;
pub(crate) mod packed;
pub(crate) mod search;
