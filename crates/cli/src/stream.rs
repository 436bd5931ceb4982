//! A file that is too long to hold in memory, and still appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::TempPath;

/// A file being written. Dropping it leaves a regular file at its path as it was.
pub(crate) struct Stream {
    pub(crate) out: BufWriter<File>,
    /// The draft and the file that it will replace. A pipe or a device is written to directly.
    rename: Option<(TempPath, PathBuf)>,
}

impl Stream {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        // Opening also refuses a file that is protected against writing, as a rename would not.
        let (target, permissions) = match File::options().append(true).open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                (std::path::absolute(path)?, None)
            }
            Err(error) => return Err(error),
            Ok(file) if !path.is_file() => {
                return Ok(Self { out: BufWriter::new(file), rename: None });
            }
            Ok(_) if is_standard_stream(path) => {
                return Err(io::Error::other("standard output or error already goes there"));
            }
            Ok(file) => (fs::canonicalize(path)?, Some(file.metadata()?.permissions())),
        };
        // Opened here because tempfile's own files are private to their owner.
        let draft = tempfile::Builder::new()
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        let (file, draft) = draft.into_parts();
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        Ok(Self { out: BufWriter::new(file), rename: Some((draft, target)) })
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        let file = self.out.into_inner()?;
        if let Some((draft, target)) = self.rename {
            file.sync_all()?;
            draft.persist(target)?;
        }
        Ok(())
    }
}

/// Replacing the file that standard output or error goes to would lose what is printed.
fn is_standard_stream(path: &Path) -> bool {
    let streams = [Handle::stdout(), Handle::stderr()];
    Handle::from_path(path).is_ok_and(|file| streams.iter().flatten().any(|stream| *stream == file))
}
