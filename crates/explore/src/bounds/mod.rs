//! What can be proven of every ordering without following any.
//!
//! Give each bank an interval for its rate, and the balance sheets give an interval for each target.
//! This is abstract interpretation. [`envelope()`] does it in exact numbers, for all the states that
//! can follow one. [`fates`] does it in floats, for the outcomes of a large network, and branches on
//! who defaults. [`convergence`] adds algebra, to prove that no endstate can follow a state.

pub(crate) mod convergence;
mod envelope;
pub(crate) mod fates;
mod tighten;

pub(crate) use envelope::{enclose, envelope};
pub(crate) use tighten::{Grid, cover, holds, shrink};
