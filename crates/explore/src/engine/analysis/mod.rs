//! What the visited states say about endstates, loops and run lengths.

mod components;
mod endstates;
mod graph;
mod loops;

pub(crate) use components::Components;
pub(crate) use endstates::Endstates;
pub(crate) use graph::{Edge, Graph};
pub(crate) use loops::{cycle_through, lassos, loopings};
