//! Writing a file so that no reader ever sees half of it.

use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Replaces the file at `path` in one step, or leaves it as it was.
///
/// A new file gets the usual permissions and an existing one keeps its own. Symbolic links are
/// followed. What cannot be replaced, such as `/dev/stdout` or a named pipe, is written to directly.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    match (follow_links(path)?, existing) {
        (Some(target), None) => replace(&target, contents, None),
        (Some(target), Some(metadata)) if metadata.is_file() => {
            // A rename would replace even a file that is protected against writing.
            OpenOptions::new().write(true).open(&target)?;
            replace(&target, contents, Some(metadata.permissions()))
        }
        // Appending keeps what is already in a log that standard output is redirected to.
        _ => OpenOptions::new().append(true).open(path)?.write_all(contents),
    }
}

/// The directory entry that `path` leads to, which need not exist, or `None` for an open descriptor.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let directory = fs::canonicalize(directory_of(&path))?;
        if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
            return Ok(None);
        }
        if !path.is_symlink() {
            return Ok(Some(path));
        }
        path = directory.join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, contents: &[u8], permissions: Option<Permissions>) -> io::Result<()> {
    // Opened here because tempfile's own files are private to their owner.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut file = tempfile::Builder::new().make_in(directory_of(path), create)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file_mut().write_all(contents)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}
