//! Places for a search's states other than this process's memory: a checkpoint on disk, or the
//! processes of a cluster. The layers below see only the traits of the engine.

pub(crate) mod checkpoint;
pub(crate) mod cluster;
mod identity;
