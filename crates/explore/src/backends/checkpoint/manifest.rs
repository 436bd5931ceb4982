//! The small file whose replacement commits a save.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use super::CheckpointFault;
use crate::backends::identity::Identity;
use crate::support::AtomicFile;

const NAME: &str = "manifest.json";
const FORMAT: u64 = 1;
const LONGEST: u64 = 1 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: u64,
    pub(super) identity: Identity,
    /// How much of the journal counts. Anything beyond is left from a save that was cut short.
    pub(super) journal_bytes: u64,
    /// Of the identity and those bytes.
    pub(super) checksum: String,
}

/// Ready for the journal's bytes.
pub(super) fn hasher(identity: &Identity) -> XxHash3_128 {
    let mut hasher = XxHash3_128::new();
    hasher.write(&serde_json::to_vec(identity).expect("strings serialise"));
    hasher
}

impl Manifest {
    pub(super) fn new(identity: Identity, journal_bytes: u64, hasher: &XxHash3_128) -> Self {
        Self {
            format: FORMAT,
            identity,
            journal_bytes,
            checksum: format!("{:032x}", hasher.finish_128()),
        }
    }

    pub(super) fn exists(directory: &Path) -> bool {
        directory.join(NAME).exists()
    }

    pub(super) fn read(directory: &Path) -> Result<Self, CheckpointFault> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let mut text = Vec::new();
        File::open(directory.join(NAME))?.take(LONGEST).read_to_end(&mut text)?;
        let unreadable = || CheckpointFault::Damaged("its manifest cannot be parsed");
        match serde_json::from_slice::<Version>(&text).map_err(|_| unreadable())?.format {
            FORMAT => serde_json::from_slice(&text).map_err(|_| unreadable()),
            0 => Err(unreadable()),
            later => Err(CheckpointFault::TooNew(later)),
        }
    }

    pub(super) fn commit(&self, directory: &Path) -> io::Result<()> {
        let mut file = AtomicFile::create(&directory.join(NAME))?;
        writeln!(file, "{}", serde_json::to_string_pretty(self)?)?;
        file.commit()
    }
}
