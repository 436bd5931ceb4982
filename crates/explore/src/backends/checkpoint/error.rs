//! Why a checkpoint cannot be used.

use std::io;
use std::path::PathBuf;

/// A checkpoint was refused, or could not be read or saved. What it held is unchanged.
#[derive(Debug, thiserror::Error)]
#[error("{directory:?}: {fault}")]
pub struct CheckpointError {
    /// The checkpoint's directory.
    pub directory: PathBuf,
    /// What is wrong.
    pub fault: CheckpointFault,
}

/// The cause of a [`CheckpointError`].
#[derive(Debug, thiserror::Error)]
pub enum CheckpointFault {
    /// Another search holds its lock.
    #[error("the checkpoint is in use by another run")]
    InUse,
    /// It was made by a search that differs in this way.
    #[error("the checkpoint is for {0}")]
    Foreign(String),
    /// Its format has this version, which a later release made.
    #[error("the checkpoint has format {0}, which needs a later release")]
    TooNew(u64),
    /// Its files are not as they were written.
    #[error("the checkpoint is damaged: {0}")]
    Damaged(&'static str),
    /// The system refused to read or write it.
    #[error("the checkpoint cannot be read or written: {0}")]
    Io(#[from] io::Error),
}
