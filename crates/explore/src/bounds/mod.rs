//! What can be proven of every ordering without following any.
//!
//! Give each bank an interval for its rate, and the balance sheets give an interval for each target.
//! This is abstract interpretation. [`envelope()`] does it in exact numbers, for all the states that
//! can follow one. [`fates`] does it in floats, for the outcomes of a large network, and searches
//! who defaults. [`convergence`] adds algebra, to prove that no endstate can follow a state.

mod condition;
pub(crate) mod convergence;
pub(crate) mod ending;
mod envelope;
pub(crate) mod fates;
mod tighten;

pub(crate) use condition::{
    may_hold_before_the_end, may_hold_in_an_endstate, may_hold_on_the_way, never_holds, on_the_way,
};
pub(crate) use envelope::{enclose, enclosing_rounds, envelope};
pub(crate) use tighten::{Grid, cover, holds, shrink};
