//! States as strings of bits, and the set that holds them.

mod arena;
mod layout;
mod slots;
mod store;

pub(crate) use layout::Layout;
pub(crate) use slots::Slots;
pub(crate) use store::{Link, SHARDS, Shard, StateId, Store, hash, shard_of};
