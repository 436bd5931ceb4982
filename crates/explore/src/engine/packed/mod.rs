//! States as strings of bits, and the set that holds them.
//!
//! Most banks take few rates. One that has only been at 1 and at 0 needs one bit, and one that never
//! moves needs none. So each rate gets a number when it first turns up, and a state is those numbers.

mod layout;
mod rows;
mod slots;
mod store;
mod table;
mod wire;

pub(crate) use layout::Layout;
pub(crate) use slots::Slots;
pub(crate) use store::{Link, SHARDS, Shard, StateId, Store, hash, shard_of};
pub(crate) use wire::SlotValue;
