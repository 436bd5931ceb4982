//! The graphs that the engine can search.
//!
//! [`unreduced`] has every state, and an edge for each step. [`reduced`] leaves out orderings that
//! end the same way, which is partial-order reduction. [`product`] splits a network into parts that
//! cannot affect each other, and searches the reduced graph of each once. [`Sought`] is the
//! unreduced graph in a search for a condition. [`symbolic`] has every state too, but in sets, which
//! it searches by itself.

mod groups;
pub(crate) mod product;
pub(crate) mod reduced;
mod sought;
mod state_graph;
pub(crate) mod symbolic;
pub(crate) mod unreduced;

pub(crate) use sought::Sought;
pub use state_graph::first_states;
pub(crate) use state_graph::state_graph;
