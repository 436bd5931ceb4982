//! States as strings of bits, and the set that holds them.
//!
//! Most banks take few rates. One that has only been at 1 and at 0 needs one bit, and one that never
//! moves needs none. So each rate gets a number when it first turns up, and a state is those numbers.
//!
//! [`store`] is the set. Its shards are [`plain`], with a [`table`] as their index, or [`compact`],
//! with a [`set`] and named [`steps`]. [`forms`] turns one into the other.

mod compact;
mod forms;
mod ids;
mod layout;
mod plain;
mod rows;
mod set;
mod slots;
mod steps;
mod store;
mod table;
mod wire;

pub(crate) use ids::{Link, SHARDS, StateId, hash, shard_of};
pub(crate) use layout::Layout;
pub(crate) use slots::Slots;
pub(crate) use steps::COMPACT_BITS;
pub(crate) use store::{Shard, Store};
pub(crate) use wire::SlotValue;
