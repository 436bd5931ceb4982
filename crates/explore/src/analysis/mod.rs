//! What the visited states say about endstates, loops and run lengths.

mod components;
mod endstates;
mod graph;
mod loops;
mod paths;

pub(crate) use components::Components;
pub(crate) use endstates::Endstates;
pub(crate) use graph::{Edge, Graph};
pub(crate) use loops::{cycle_through, lassos, loopings};
pub(crate) use paths::{longest_runs, shortest_runs};
