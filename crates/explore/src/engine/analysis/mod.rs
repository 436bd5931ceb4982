//! What the visited states say about endstates and loops.
//!
//! A search stores states and no edges. So these passes expand states again, to find the strongly
//! connected components, a loop through each, and the ordering that first reached a state.

mod components;
mod endstates;
mod graph;
mod loops;

pub(crate) use components::Components;
pub(crate) use endstates::Endstates;
pub(crate) use graph::{Edge, Graph, MISFIT};
pub(crate) use loops::{cycle_through, lassos, loopings};
