//! States as strings of bits, and the set that holds them.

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
