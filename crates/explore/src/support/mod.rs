//! What every method needs and none owns: the limits, the threads, and a few small algorithms.

mod atomic;
mod bank_graph;
mod budget;
mod combinations;
mod logged;
mod memory;
mod stopped;
mod systems;
mod threads;

pub use atomic::{AtomicFile, follow_links};
pub(crate) use bank_graph::{components, shortest_cycle};
pub(crate) use budget::{Budget, MEMORY_INTERVAL, OVERTIME};
pub(crate) use combinations::cheapest;
pub(crate) use logged::{ending, logged};
pub use memory::{data_size, resident_size};
pub(crate) use stopped::Stopped;
pub(crate) use systems::{BANKS_PER_POLL, at_risk, clearing, is_large, size, state_at};
pub(crate) use threads::Threads;
