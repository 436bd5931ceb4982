//! What the targets share. `docs/internals/testing.md` says how to run them.

use std::path::PathBuf;
use std::{env, fs, process};

/// Writes a file in a folder of this process, and gives its path.
pub fn file(name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    let folder = env::temp_dir().join(format!("seqclear-fuzz-{}", process::id()));
    let path = folder.join(name);
    fs::create_dir_all(folder).and_then(|()| fs::write(&path, contents)).unwrap();
    path
}

/// The parts of an input that holds several files, between form feeds. Those that it lacks are empty.
pub fn parts<const N: usize>(input: &[u8]) -> [&[u8]; N] {
    let mut parts = input.splitn(N, |byte| *byte == b'\x0c');
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}
